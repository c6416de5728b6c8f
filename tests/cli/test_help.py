"""--help fits a screen, and --help-all has the rest."""

import re
import shlex

import pytest
import typer
from typer.testing import CliRunner

from parkgeo.cli import app, terminal
from parkgeo.settings import Settings, flag

COMMANDS = typer.main.get_command(app).commands


@pytest.fixture(autouse=True)
def _log_left_alone(monkeypatch):
    monkeypatch.setattr(terminal, "start", lambda **_: None)


def help_of(*arguments):
    run = CliRunner().invoke(app, arguments, terminal_width=78)
    assert run.exit_code == 0
    return run.output


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_fifty_lines_and_leads_with_examples_that_parse(command):
    lines = help_of(*command.split(), "--help").splitlines()
    assert len(lines) <= 50 and lines[0] == "Examples:"
    for example in lines[1 : lines.index("")]:
        _, name, *arguments = shlex.split(example)
        COMMANDS[name].make_context(name, arguments)


@pytest.mark.parametrize("command", ["", "plan"])
def test_help_all_has_every_flag(command):
    shown = set(re.findall(r"^  (--[\w-]+)", help_of(*command.split(), "--help-all"), re.M))
    assert shown >= set(map(flag, Settings.model_fields))
