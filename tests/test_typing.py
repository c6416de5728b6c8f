"""A type checker knows the settings."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

PROGRAM = """
import pandas as pd
import parkgeo

settings = parkgeo.Settings(city="Urbana, IL", max_violation="1%", depot=(40.1, -88.2))
plan = parkgeo.plan(settings, meters=pd.DataFrame(), records=["a.csv"], shift="9-17", fine=None)
parkgeo.simulate(plan, days=2, records="a.csv")
parkgeo.plan(fien=30)  # wrong
parkgeo.plan(fine="dear")  # wrong
parkgeo.plan(meters=3)  # wrong
parkgeo.Settings(oficers=3)  # wrong
parkgeo.Settings(mode="fly")  # wrong
settings.changed(week="yes")  # wrong
parkgeo.paln()  # wrong
"""
# Following every import would take a minute.
OPTIONS = """
[mypy]
follow_imports = skip
ignore_missing_imports = True
incremental = False
[mypy-parkgeo,parkgeo.settings.*,parkgeo.api.plan,parkgeo.api.simulate,pydantic,pydantic.main]
follow_imports = silent
"""


@pytest.mark.slow
def test_mypy_rejects_misspelled_keywords_and_wrong_types(tmp_path):
    (tmp_path / "mypy.ini").write_text(OPTIONS)
    command = [sys.executable, "-m", "mypy", "--config-file", tmp_path / "mypy.ini", "-c", PROGRAM]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    wrong = {n for n, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"^<string>:(\d+): error", said, re.M))) == wrong, said
