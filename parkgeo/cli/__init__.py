"""The `parkgeo` command: arguments, progress and messages, and no planning logic."""

import atexit
import gc
import os
import signal
import sys
import tempfile
from typing import Annotated

import typer

from parkgeo.cli import terminal
from parkgeo.cli.blocks import blocks
from parkgeo.cli.calibrate import calibrate
from parkgeo.cli.compare import compare
from parkgeo.cli.count import count
from parkgeo.cli.cover import cover
from parkgeo.cli.estimate import estimate
from parkgeo.cli.evaluate import evaluate
from parkgeo.cli.help import Command, Commands, program, with_help_all
from parkgeo.cli.init import init
from parkgeo.cli.inspect import inspect
from parkgeo.cli.plan import plan
from parkgeo.cli.simulate import simulate
from parkgeo.cli.solve import solve
from parkgeo.cli.sweep import sweep
from parkgeo.errors import InputError, ParkgeoError
from parkgeo.staging.workshop import is_full_disk
from parkgeo.version import __version__

app = typer.Typer(
    cls=Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    init,
    plan,
    cover,
    compare,
    inspect,
    calibrate,
    count,
    blocks,
    estimate,
    sweep,
    evaluate,
    simulate,
    solve,
):
    app.command(cls=Command)(with_help_all(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"parkgeo {__version__}")
        raise typer.Exit


@app.callback()
@with_help_all
def _start(
    json_lines: Annotated[
        bool, typer.Option("--json", help="Report progress as JSON lines, for another program.")
    ] = False,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and stop.")
    ] = False,
) -> None:
    """Plan parking patrols: how often, by which routes and with how many officers."""
    terminal.start(machine_readable=json_lines)


def main() -> None:
    """Run a command. The exit status is 0 on success, 2 for bad input and 1 otherwise."""
    # Leaving by an exception lets a half-written output folder be cleared away.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    # A run makes millions of lasting objects and few cycles. Searching them all for cycles, again
    # and again and once more on leaving, would take a quarter of its time.
    gc.set_threshold(100_000, 50, 50)
    atexit.register(gc.freeze)
    try:
        app(prog_name=program())
    except ParkgeoError as error:
        terminal.fail(str(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
    except SystemExit as stop:
        if stop.code != 128 + signal.SIGINT:
            raise
        terminal.fail("Interrupted. Earlier outputs are unchanged.")
        sys.exit(1)
    except Exception as error:
        if os.environ.get("PARKGEO_DEBUG"):
            raise
        if is_full_disk(error):
            terminal.fail(
                f"The disk is full. Free some space, in {tempfile.gettempdir()} too, and run "
                "again. Earlier outputs are unchanged."
            )
            sys.exit(1)
        terminal.fail(
            f"parkgeo could not finish: {type(error).__name__}: {error}. Earlier outputs are "
            "unchanged. Set PARKGEO_DEBUG=1 and run again to get details for a bug report."
        )
        sys.exit(1)
