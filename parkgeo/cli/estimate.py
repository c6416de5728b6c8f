"""`parkgeo estimate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.files import require_writable
from parkgeo.settings import Settings

NOT_ESTIMATED = (
    *("officers", "mixed_rounds", "days", "search_curve", "net_cost", "citation_cost"),
    *("beats", "neighbourhoods", "days_per_year", "tiles"),
)
"""Settings that only a whole plan uses."""


@with_settings(without=(*NOT_ESTIMATED, "solver"))
def estimate(
    settings: Settings,
    out: OutFolder = Path("parkgeo-plan"),
    form: Annotated[
        Literal["street", "thesis"],
        typer.Option(help="Measure travel on the streets, or from areas as the thesis does."),
    ] = "street",
    routes: Annotated[
        bool, typer.Option("--routes", help="Also build routes at the estimate's frequencies.")
    ] = False,
) -> None:
    """Draw patrol zones and estimate their cost in seconds, with no routing."""
    from parkgeo import estimating
    from parkgeo.outputs.estimate_folder import summary_rows, warnings, write_estimate

    require_writable(out)
    result = estimating.estimate(settings, form=form, routes=routes)
    written = write_estimate(result, out)
    terminal.say(f"\nEstimate for {result.name}")
    terminal.show_table(("", ""), summary_rows(result))
    for text in (*result.notes, *warnings(result)):
        terminal.warn(text)
    terminal.report_written(out, written)
