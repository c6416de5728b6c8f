"""`parkgeo estimate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import parkgeo
from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.settings import Settings
from parkgeo.staging import require_writable

NOT_ESTIMATED = (
    *("officers", "mixed_rounds", "days", "search_curve", "net_cost", "citation_cost"),
    *("neighbourhoods", "days_per_year", "tiles", "Week"),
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
    from parkgeo.outputs.estimate.files import summary_rows, warnings, write_estimate

    require_writable(out, "estimate", settings.input_files)
    result = parkgeo.estimate(settings, form=form, routes=routes)
    written = write_estimate(result, out)
    terminal.say(f"\nEstimate for {result.name}")
    terminal.show_table(("", ""), summary_rows(result))
    terminal.finish(written, *result.notes, *warnings(result))
