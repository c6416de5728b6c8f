"""`parkgeo evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.errors import InputError
from parkgeo.files import require_writable
from parkgeo.settings import Settings


@with_settings(without=("search_curve", "neighbourhoods", "days_per_year", "tiles"))
def evaluate(
    settings: Settings,
    file: Annotated[
        Path | None, typer.Argument(metavar="[BEATS]", help="The same as --beats.")
    ] = None,
    out: OutFolder = Path("parkgeo-plan"),
) -> None:
    """Score the present beats by the same model, beside a plan for the same place."""
    from parkgeo import planning
    from parkgeo.outputs import words
    from parkgeo.outputs.evaluation import write_evaluation

    if not (beats := file or settings.beats):
        raise InputError(
            "Give the present beats with --beats FILE: a layer or table of blocks, with a route "
            "and a frequency for each."
        )
    require_writable(out)
    result = planning.plan(settings, beats=beats)
    written = write_evaluation(result, out)
    terminal.say(f"\nPresent beats and a plan for {result.name}")
    terminal.show_table(words.COMPARISON_HEADER, words.comparison(result))
    for text in (*result.notes, *words.guess_warning(result.blocks)):
        terminal.warn(text)
    terminal.report_written(out, written)
