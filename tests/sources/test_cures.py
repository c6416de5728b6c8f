"""A doubt's cure is an option of every command that can print the doubt."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

import parkgeo.sources
from parkgeo.cli import app

SOURCES = Path(parkgeo.sources.__file__).parent


def offered(*paths):
    texts = (path.read_text(encoding="utf-8") for path in paths)
    return set(re.findall(r"(?:Answer|Choice)\(\s*f?[\"'](--[a-z-]+)", " ".join(texts)))


@pytest.mark.parametrize(
    "name", ["plan", "estimate", "sweep", "evaluate", "blocks", "calibrate", "count", "inspect"]
)
def test_a_command_takes_the_cures_of_its_doubts(name):
    options = {flag for option in get_command(app).commands[name].params for flag in option.opts}
    cures = offered(*SOURCES.glob("meters/*.py"), SOURCES / "currency.py")
    assert {"--price", "--fallback-price", "--column"} <= cures
    if name != "inspect":  # It weighs no fine against the prices.
        cures |= {"--fine", "--wage"}
    if "--records" in options:
        fit = SOURCES.parent / "pipeline/today/plausibility.py"
        cures |= offered(*SOURCES.glob("records/*.py"), fit)
    assert cures <= options
