"""What the map draws, as plain data. The page shows its text as text, never as markup."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.block_story import block_story
from parkgeo.outputs.map.packing import UNITS_PER_DEGREE, packed, rings
from parkgeo.outputs.map.patrols import patrol_data
from parkgeo.pipeline.plan import Plan

_MAIN_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}


def merged_streets(edges: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Whole streets in place of their edges, which are smaller and leave room for a name."""
    rank = np.select(
        [edges["highway"].isin(_MAIN_ROADS), edges["street"]], ["main", "minor"], "path"
    )
    groups = edges.assign(rank=rank).groupby(["rank", "name"])["geometry"]
    rows = [(*key, _merged(lines.to_numpy())) for key, lines in groups]
    return gpd.GeoDataFrame(rows, columns=["rank", "name", "geometry"], crs=edges.crs)


def map_data(plan: Plan, streets: gpd.GeoDataFrame) -> dict[str, Any]:
    classes = palette.frequency_classes(plan.blocks["frequency"])
    needs = palette.frequency_classes(plan.zones["frequency"])
    areas = plan.review.neighbourhoods
    return {
        "unitsPerDegree": UNITS_PER_DEGREE,
        "classes": [{"colour": group.colour, "weight": group.weight} for group in classes],
        "streets": [
            {
                "name": street.name,
                "rank": street.rank,
                "lines": list(map(packed, street.geometry.geoms)),
            }
            for street in streets.itertuples()
        ],
        **_blocks(plan, classes),
        **patrol_data(plan),
        "zones": [
            {
                "colour": needs[palette.class_of(zone.frequency, needs)].colour,
                "rings": rings(zone.geometry),
            }
            for zone in plan.zones.itertuples()
        ],
        "neighbourhoods": [
            {"name": area.name, "rings": rings(area.geometry)}
            for area in (() if areas is None else areas.dropna().itertuples())
        ],
        "depot": packed(plan.depot.geometry[0]),
    }


def _merged(lines: np.ndarray) -> shapely.MultiLineString:
    return shapely.multilinestrings(
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    )


def _blocks(plan: Plan, classes: list[palette.Band]) -> dict[str, Any]:
    blocks = plan.blocks
    records = list(blocks.itertuples())
    stories = [block_story(block, plan) for block in records]
    # Most blocks share their story with many others.
    story_index, distinct = pd.factorize(pd.Series(stories))
    shares_street = blocks.geometry.to_wkb().duplicated(keep=False)
    rows = [
        {
            "street": block.street,
            "where": words.whereabouts(block),
            "facts": f"Block {block.block_id}, {words.count(block.spaces, 'space')}",
            "story": int(story),
            "class": palette.class_of(block.frequency, classes),
            "side": {"left": -1, "right": 1}.get(block.side, 0) if shared else 0,
            "lot": block.kind == "lot",
            "dashed": not block.meets_target,
            "line": packed(block.geometry),
        }
        for block, story, shared in zip(records, story_index, shares_street, strict=True)
    ]
    if plan.beats is not None:
        for row, name in zip(rows, blocks["beat_id"], strict=True):
            row["beat"] = "" if pd.isna(name) else words.beat(name)
    if plan.today:
        bands = palette.violation_classes(blocks["violation_today"])
        for row, share in zip(rows, blocks["violation_today"], strict=True):
            band = bands[palette.class_of(share, bands)]
            row["today"] = {"colour": band.colour, "weight": band.weight}
    return {"blocks": rows, "stories": [list(story) for story in distinct]}
