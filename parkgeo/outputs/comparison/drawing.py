"""The map of what changed."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.analysis.comparison.result import Comparison
from parkgeo.outputs.common.palette import Band
from parkgeo.outputs.map.still import still_map
from parkgeo.settings import Settings

CLASSES = [
    Band(3, 3, "Removed", "#c1121f", 3),
    Band(2, 2, "Added", "#0072b2", 3),
    Band(1, 1, "Moved", "#e69f00", 1.5),
    Band(0, 0, "As before", "#7f8c99", -0.6),
]


@dataclass(frozen=True, eq=False)
class _Layers:
    blocks: gpd.GeoDataFrame
    beats: gpd.GeoDataFrame | None
    depot: gpd.GeoDataFrame
    settings: Settings
    credits_osm: bool


def still(comparison: Comparison) -> dict[str, Any]:
    changes, new = comparison.blocks, comparison.new
    blocks = pd.concat(
        [
            changes.removed.assign(change=3),
            changes.added.assign(change=2),
            changes.kept.assign(change=changes.kept["is_moved"].astype(int)),
        ],
        ignore_index=True,
    )
    # A stored plan has no street layer, so its routes stand in, and its blocks give the names.
    routes = (plan.layer("routes")[["geometry"]] for plan in (comparison.old, new))
    named = blocks[["street", "geometry"]].dissolve("street").line_merge()
    streets = pd.concat(
        [
            *(own.assign(name="") for own in routes),
            named.to_frame("geometry").reset_index(names="name"),
        ],
        ignore_index=True,
    )
    streets["rank"] = np.where(streets["name"] == "", "main", "minor")
    credits_osm = any(plan.summary.get("credits_osm", True) for plan in (comparison.old, new))
    layers = _Layers(blocks, new.beats, new.layer("depot"), new.settings, credits_osm)
    drawn = still_map(layers, streets, blocks["change"], CLASSES, (blocks["change"] < 3).to_numpy())
    # The beats' own colors would pass for those of changes.
    return drawn | {"beats": [beat | {"colour": "#8fae9b"} for beat in drawn["beats"]]}
