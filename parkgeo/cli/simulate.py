"""`parkgeo simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from parkgeo.cli import terminal


def simulate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder written by plan.")],
    days: Annotated[
        int | None, typer.Option(metavar="N", help="Days to simulate. Default: by size.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed repeats a run.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: the plan's folder.")
    ] = None,
) -> None:
    """Check a plan by simulating cars, payments and tickets under its timetable."""
    from parkgeo import simulating
    from parkgeo.outputs import simulation_words
    from parkgeo.outputs.simulation_folder import write_simulation

    simulation = simulating.simulate(folder, days=days, seed=seed)
    written = write_simulation(simulation, out or (folder.parent if folder.is_file() else folder))
    terminal.say(f"\n{simulation_words.verdict(simulation)}\n")
    terminal.show_table(simulation_words.HEADER, simulation_words.rows(simulation))
    for text in simulation_words.differences(simulation):
        terminal.say(f"\n{text}")
    terminal.say(f"\nWritten to {written['page']} and {written['summary'].name}")
    terminal.announce(**written)
