"""The manual must describe the product as it is."""

import re

import pytest
import typer

from parkgeo.cli import app
from parkgeo.cli.options import default_text
from parkgeo.settings import Settings, flag
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", Settings.model_fields)
def test_each_setting_is_listed_with_its_default_and_meaning(name):
    field = Settings.model_fields[name]
    row = re.search(rf"^\| `{flag(name)}[ `].*", text_of(ROOT / "docs" / "settings.md"), re.M)
    assert row[0].endswith(f"| {default_text(field)} | {field.description} |".replace("  ", " "))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_shown_have_the_flags_shown(page):
    commands = typer.main.get_command(app).commands
    for name, rest in re.findall(r"parkgeo (\w+)( [^`\n|]*--[^`\n|]*)", text_of(page)):
        if name in commands:
            known = {o for p in commands[name].params for o in (*p.opts, *p.secondary_opts)}
            assert set(re.findall(r"--[\w-]+", rest)) <= known | {"--help"}, rest


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = re.search(r"```python\n(.*?)```", text_of(ROOT / "docs" / "python.md"), re.S)[1]
    exec(example.replace("time_limit=5", "time_limit=0.5"), {})
    assert "Measured(predicted=" in capsys.readouterr().out
    assert (tmp_path / "helsinki-plan" / "report.html").exists()
