"""The manual must describe the product as it is."""

import re

import pytest
import typer

from docs import make_settings
from parkgeo.cli import app
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def test_the_settings_page_is_current():
    assert text_of(make_settings.PAGE) == make_settings.page(), "Run python docs/make_settings.py"


def test_the_typed_keywords_are_current():
    written = text_of(make_settings.KEYWORDS)
    assert written == make_settings.keywords(), "Run python docs/make_settings.py"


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
            assert set(re.findall(r"--[\w-]+", rest)) <= known | {"--help", "--help-all"}, rest


@pytest.mark.slow
def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = re.search(r"```python\n(.*?)```", text_of(ROOT / "docs" / "python.md"), re.S)[1]
    exec(example.replace("time_limit=5", "time_limit=0.5"), {})
    assert "Measured(predicted=" in capsys.readouterr().out
    assert (tmp_path / "helsinki-plan" / "report.html").exists()
