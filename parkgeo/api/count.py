"""A street count, for a town that has no logs."""

from pathlib import Path
from typing import Unpack

import pandas as pd

from parkgeo.analysis.sample import count_sample
from parkgeo.errors import InputError
from parkgeo.outputs.count.files import write_count_sheet
from parkgeo.pipeline.assessment import find_demand
from parkgeo.settings import Settings
from parkgeo.settings.keywords import Keywords
from parkgeo.sources.street_map import credits_osm
from parkgeo.staging import require_writable


def count_sheet(
    settings: Settings | None = None,
    *,
    blocks: int = 40,
    out: str | Path | None = None,
    **values: Unpack[Keywords],
) -> pd.DataFrame:
    """A sample of blocks to count. With `out`, write its sheet and the table to fill in."""
    if blocks < 1:
        raise InputError(f"--blocks cannot be {blocks}: it should be 1 or more.")
    require_writable(out, "count")
    demand = find_demand((settings or Settings()).changed(**values))
    sample = count_sample(demand, blocks)
    if out is not None:
        place = demand.place
        write_count_sheet(
            sample, place.name, demand.settings, out, credits_osm=credits_osm(place.streets_as_read)
        )
    return sample
