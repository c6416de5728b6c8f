"""`parkgeo simulate`."""

from pathlib import Path
from typing import Annotated

import typer

import parkgeo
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
    from parkgeo.outputs.simulation import text as simulation_text
    from parkgeo.outputs.simulation.files import write_simulation

    simulation = parkgeo.simulate(folder, days=days, seed=seed)
    written = write_simulation(simulation, out or (folder.parent if folder.is_file() else folder))
    terminal.say(f"\n{simulation_text.verdict(simulation)}\n")
    terminal.show_table(simulation_text.HEADER, simulation_text.rows(simulation))
    for text in simulation_text.differences(simulation):
        terminal.say(f"\n{text}")
    terminal.finish(written)
