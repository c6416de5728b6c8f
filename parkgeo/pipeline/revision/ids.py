"""Know a block again by its place, so that it keeps its id when the meters or streets change."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.network.blocks import Blocks
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.units import Ints

_NEAR_M = 15.0
"""A newer street map may draw a street this far from where it was."""
_ALONG = (0.2, 0.5, 0.8)
_OTHER_NAME, _OTHER_SIDE, _OTHER_SPACES = 8.0, 3.0, 0.01
"""What each difference counts for, in meters of distance."""
_FLIPPED = {"left": "right", "right": "left"}


def same_blocks(old: gpd.GeoDataFrame, new: gpd.GeoDataFrame) -> Ints:
    """Return, by new block, the position of the old block in the same place, or -1.

    Of a block that was cut in two or joined to another, the part most like it counts.
    """
    crs = new.crs if new.crs.is_projected else new.estimate_utm_crs()
    before, now = (shapely.line_merge(own.geometry.to_crs(crs).to_numpy()) for own in (old, new))
    row, match = shapely.STRtree(before).query(now, "dwithin", distance=_NEAR_M)
    apart = np.array([_farthest(now[row], before[match]), _farthest(before[match], now[row])])

    def column(table: gpd.GeoDataFrame, name: str, rows: Ints) -> pd.Series:
        return table[name].iloc[rows].reset_index(drop=True)

    def differ(name: str) -> pd.Series:
        return column(new, name, row) != column(old, name, match)

    starts, ends = (shapely.line_interpolate_point(now[row], at, normalized=True) for at in (0, 1))
    along = (shapely.line_locate_point(before[match], point) for point in (starts, ends))
    side = column(old, "side", match)
    side = side.mask(next(along) > next(along), side.replace(_FLIPPED))
    cost = apart.sum(axis=0) + _OTHER_NAME * differ("street") + _OTHER_SPACES * differ("spaces")
    cost += _OTHER_SIDE * (side != column(new, "side", row))
    # Short blocks lie within reach of their neighbors, which must not take their ids.
    reach = np.minimum(
        _NEAR_M, np.minimum(shapely.length(now[row]), shapely.length(before[match])) / 6
    )
    is_same = (apart.min(axis=0) <= np.maximum(reach, 1)) & ~differ("kind")

    found, taken = np.full(len(new), -1), set()
    for pair in cost[is_same].sort_values(kind="stable").index:
        if found[row[pair]] < 0 and match[pair] not in taken:
            found[row[pair]] = match[pair]
            taken.add(match[pair])
    return found


def with_earlier_ids(blocks: Blocks, earlier: EarlierPlan) -> Blocks:
    """Give each block the id that it had, and each new one an id that no block has ever had."""
    known = earlier.every_block
    match = same_blocks(known, blocks.table)
    if (match[match >= 0] < len(earlier.blocks)).sum() == 0:
        raise InputError(
            f"No block of the plan in {earlier.folder} is among these meters. Check that they are "
            "of the same place, or leave out --revise to plan afresh."
        )
    highest = int(known["block_id"].str.extract(r"^B(\d{1,9})$")[0].astype(float).fillna(0).max())
    fresh = (f"B{number:04d}" for number in highest + (match < 0).cumsum())
    ids = np.where(match < 0, list(fresh), known["block_id"].to_numpy()[match])
    renamed = dict(zip(blocks.table["block_id"], ids.tolist(), strict=True))
    tables = {
        name: table.assign(block_id=table["block_id"].map(renamed).astype("str"))
        for name, table in (
            ("table", blocks.table),
            ("links", blocks.links),
            ("records", blocks.records),
        )
    }
    return replace(blocks, **tables)


def _farthest(lines: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return how far each line strays from its other, apart from at its ends."""
    points = (shapely.line_interpolate_point(lines, at, normalized=True) for at in _ALONG)
    return np.max([shapely.distance(own, others) for own in points], axis=0)
