"""What the map draws, as plain data. The page shows its text as text, never as markup."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.outputs import palette, words
from parkgeo.outputs.block_story import block_story
from parkgeo.result import Plan

_UNITS_PER_DEGREE = 100_000
_MAIN_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}


def map_data(plan: Plan) -> dict[str, Any]:
    classes = palette.frequency_classes(plan.blocks["frequency"])
    return {
        "unitsPerDegree": _UNITS_PER_DEGREE,
        "classes": [{"colour": group.colour, "weight": group.weight} for group in classes],
        "streets": _streets(plan.streets),
        **_blocks(plan, classes),
        "routes": [
            {"id": int(number), "colour": palette.route_colour(number), "line": _packed(line)}
            for number, line in zip(plan.routes["route_id"], plan.routes.geometry, strict=True)
        ],
        "depot": _packed(plan.depot.geometry[0]),
    }


def _packed(shape: shapely.Geometry) -> list[int]:
    """Latitude and longitude in whole units, each point as the step from the one before."""
    points = np.rint(shapely.get_coordinates(shape)[:, ::-1] * _UNITS_PER_DEGREE).astype(int)
    return np.diff(points, axis=0, prepend=0).ravel().tolist()


def _streets(streets: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    """Whole streets in place of their edges, which are smaller and leave room for a name."""
    main = streets["highway"].isin(_MAIN_ROADS)
    rank = np.select([main, streets["street"]], ["main", "minor"], "path")
    return [
        {"name": name, "rank": kind, "lines": [_packed(line) for line in _merged(edges)]}
        for (kind, name), edges in streets.geometry.groupby([rank, streets["name"]])
    ]


def _merged(edges: gpd.GeoSeries) -> np.ndarray:
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges.to_numpy())))


def _blocks(plan: Plan, classes: list[palette.FrequencyClass]) -> dict[str, Any]:
    blocks = plan.blocks
    stories = [block_story(block, plan.settings) for block in blocks.itertuples()]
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
            "route": int(block.route_id) if pd.notna(block.route_id) else None,
            "side": {"left": -1, "right": 1}.get(block.side, 0) if shared else 0,
            "lot": block.kind == "lot",
            "dashed": not block.meets_target,
            "line": _packed(block.geometry),
        }
        for block, story, shared in zip(
            blocks.itertuples(), story_index, shares_street, strict=True
        )
    ]
    return {"blocks": rows, "stories": [list(story) for story in distinct]}
