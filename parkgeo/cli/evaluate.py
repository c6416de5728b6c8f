"""`parkgeo evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

import parkgeo
from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.settings import Settings
from parkgeo.staging import require_writable


@with_settings(without=("search_curve", "neighbourhoods", "days_per_year", "tiles", "Week"))
def evaluate(
    settings: Settings,
    file: Annotated[
        Path | None, typer.Argument(metavar="[BEATS]", help="The same as --beats.")
    ] = None,
    out: OutFolder = Path("parkgeo-plan"),
) -> None:
    """Score the present beats by the same model, beside a plan for the same place."""
    from parkgeo.outputs.common import cautions, plan_words
    from parkgeo.outputs.evaluation.files import write_evaluation

    settings = settings.changed(beats=file or settings.beats)
    require_writable(out, "evaluate", settings.input_files)
    result = parkgeo.evaluate(settings)
    written = write_evaluation(result, out)
    terminal.say(f"\nPresent beats and a plan for {result.name}")
    terminal.show_table(plan_words.COMPARISON_HEADER, plan_words.comparison(result))
    terminal.finish(written, *result.notes, *cautions.guess_warning(result.blocks))
