"""`parkgeo simulate`."""

from pathlib import Path
from typing import Annotated

import typer

import parkgeo
from parkgeo.cli import terminal
from parkgeo.cli.options import with_settings
from parkgeo.settings import Settings, group
from parkgeo.staging import require_writable


@with_settings(only=("Records",))
def simulate(
    settings: Settings,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder written by plan.")],
    days: Annotated[
        int | None, typer.Option(metavar="N", help="Days to simulate. Default: by size.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed repeats a run.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: the plan's folder.")
    ] = None,
) -> None:
    """Check a plan's timetable against simulated cars, and with --records against real ones."""
    from parkgeo.outputs.common import input_words
    from parkgeo.outputs.simulation import text as simulation_text
    from parkgeo.outputs.simulation.files import write_simulation

    given = {n: getattr(settings, n) for n in settings.model_fields_set if group(n) == "Records"}
    out = out or (folder.parent if folder.is_file() else folder)
    require_writable(out, "simulate", settings.input_files)
    simulation = parkgeo.simulate(folder, days=days, seed=seed, **given)
    written = write_simulation(simulation, out)
    terminal.say(f"\n{simulation_text.verdict(simulation)}\n")
    terminal.show_table(simulation_text.HEADER, simulation_text.rows(simulation))
    for text in simulation_text.differences(simulation):
        terminal.say(f"\n{text}")
    notes = simulation_text.caveats(simulation)
    if replay := simulation.replay:
        terminal.say(f"\n{simulation_text.replayed(replay)}\n")
        terminal.show_table(input_words.LOG_HEADER, input_words.log_rows(replay.logs))
        notes += [note for log in replay.logs for note in log.notes]
    terminal.finish(written, *notes)
