"""`parkgeo count`."""

from pathlib import Path
from typing import Annotated

import typer

from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.settings import Settings
from parkgeo.staging import require_writable

_OPTIONS = ("Place", "Meters", "mode", "shift", "day", "seed", "title")
# The sheet shows no money, but the doubts about the meter file offer these as cures.
_CURES = ("price", "fallback_price", "currency", "fine", "wage")


@with_settings(only=(*_OPTIONS, *_CURES), without=("demand",))
def count(
    settings: Settings,
    blocks: Annotated[int, typer.Option(metavar="N", min=1, help="Blocks in the sample.")] = 40,
    out: OutFolder = Path("parkgeo-plan"),
) -> None:
    """Print a sheet for counting violations on a sample of blocks, where a town has no logs."""
    from parkgeo.analysis.sample import count_sample
    from parkgeo.outputs.common import cautions, words
    from parkgeo.outputs.count.files import write_count_sheet
    from parkgeo.pipeline.assessment import find_demand

    require_writable(out, "count")
    # Records in a settings file do not change the sample, and their doubts have no cure here.
    demand = find_demand(settings.changed(records=None))
    sample = count_sample(demand, blocks)
    written = write_count_sheet(sample, demand.place.name, settings, out)
    terminal.say(
        f"\nA sample of {words.extent(sample)}. Print {written['page'].name}, type the counts into "
        f"{written['table'].name}, and give that to parkgeo plan as --records."
    )
    terminal.finish(written, *cautions.guess_warning(demand.blocks))
