"""`parkgeo init`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from parkgeo.cli import terminal
from parkgeo.cli.help import program
from parkgeo.cli.options import with_settings
from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.staging import require_replaceable, write_file


def _city_names_the_streets(values: dict[str, Any]) -> dict[str, Any]:
    """A city is downloaded only where no street file is given. With one, it is the title."""
    if values["city"] and values["streets"]:
        return values | {"city": None, "title": values["title"] or values["city"]}
    return values


@with_settings(without=("revise",), prepare=_city_names_the_streets)
def init(
    settings: Settings,
    out: Annotated[
        Path, typer.Option(metavar="FILE.toml", help="The settings file to write.")
    ] = Path("parkgeo.toml"),
    yes: Annotated[
        bool, typer.Option("--yes", help="Ask nothing: the flags are all the answers.")
    ] = False,
) -> None:
    """Answer a few questions, see how your files are read, and get a settings file."""
    from parkgeo.cli.init.interview import Interview
    from parkgeo.outputs.summary.first_settings import first_settings

    if out.suffix.lower() != ".toml":
        raise InputError(f"--out names a settings file, so end {out.name} with .toml.")
    require_replaceable(out, "--out")
    interview = Interview(settings, asks=not yes)
    interview.hold()
    write_file(out, first_settings(interview.settings, interview.doubts, out.parent))
    name = f'"{out}"' if shlex.quote(out.as_posix()) != out.as_posix() else out
    terminal.say(
        f"\nWritten: {out}. It plans one shift, {interview.settings.shift}, and has lines that "
        "switch on beats, the whole week and your own wages."
        if not interview.settings.week
        else f"\nWritten: {out}."
    )
    terminal.say(f"Next: {program()} plan --config {name}")
    terminal.result(files={"settings": str(out)}, doubts=interview.doubts)
