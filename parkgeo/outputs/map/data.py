"""What the map draws, as plain data. The page shows its text as text, never as markup."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.block_story import block_story
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock

_UNITS_PER_DEGREE = 100_000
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
        "unitsPerDegree": _UNITS_PER_DEGREE,
        "classes": [{"colour": group.colour, "weight": group.weight} for group in classes],
        "streets": [
            {
                "name": street.name,
                "rank": street.rank,
                "lines": list(map(_packed, street.geometry.geoms)),
            }
            for street in streets.itertuples()
        ],
        **_blocks(plan, classes),
        "routes": _routes(plan),
        "officers": _officers(plan),
        "zones": [
            {
                "colour": needs[palette.class_of(zone.frequency, needs)].colour,
                "rings": _rings(zone.geometry),
            }
            for zone in plan.zones.itertuples()
        ],
        "neighbourhoods": [
            {"name": area.name, "rings": _rings(area.geometry)}
            for area in (() if areas is None else areas.dropna().itertuples())
        ],
        "depot": _packed(plan.depot.geometry[0]),
    }


def _merged(lines: np.ndarray) -> shapely.MultiLineString:
    return shapely.multilinestrings(
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    )


def _packed(shape: shapely.Geometry) -> list[int]:
    """Latitude and longitude in whole units, each point as the step from the one before."""
    points = np.rint(shapely.get_coordinates(shape)[:, ::-1] * _UNITS_PER_DEGREE).astype(int)
    return np.diff(points, axis=0, prepend=0).ravel().tolist()


def _rings(area: shapely.Geometry) -> list[list[int]]:
    outline = area.simplify(1 / _UNITS_PER_DEGREE)
    return [_packed(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]


def _blocks_by(visits: pd.DataFrame, column: str, plan: Plan) -> dict[int, list[int]]:
    """The positions of the blocks that each route or officer visits."""
    position = pd.Series(pd.Index(plan.blocks["block_id"]).get_indexer(visits["block_id"]))
    groups = position.groupby(visits[column].to_numpy())
    return {key: group.unique().tolist() for key, group in groups}


def _routes(plan: Plan) -> list[dict[str, Any]]:
    served = _blocks_by(plan.visits, "route_id", plan)
    return [
        {
            "id": int(route.route_id),
            "colour": palette.route_colour(route.route_id),
            "blocks": served.get(route.route_id, []),
            "line": _packed(route.geometry),
        }
        for route in plan.routes.itertuples()
    ]


def _officers(plan: Plan) -> list[dict[str, Any]]:
    """Each officer's first working day."""
    day = plan.tours["day"].min()
    tours, breaks, visits = (t[t["day"] == day] for t in (plan.tours, plan.breaks, plan.visits))
    served = _blocks_by(visits, "officer", plan)
    whole = tours["last_stop"] - tours["first_stop"] + 1 == tours["route_id"].map(
        plan.routes.set_index("route_id")["blocks"]
    )
    task = np.where(whole, "Route ", "Part of route ") + tours["route_id"].astype(str)
    duties = pd.concat([tours.assign(task=task), breaks.assign(task="Break")]).sort_values(
        "start_h"
    )
    return [
        {
            "id": int(officer),
            "routes": rows["route_id"].dropna().astype(int).unique().tolist(),
            "blocks": served.get(officer, []),
            "duties": [[f"{clock(r.start_h)}–{clock(r.end_h)}", r.task] for r in rows.itertuples()],
        }
        for officer, rows in duties.groupby("officer")
    ]


def _blocks(plan: Plan, classes: list[palette.Band]) -> dict[str, Any]:
    blocks = plan.blocks
    stories = [block_story(block, plan) for block in blocks.itertuples()]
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
            "line": _packed(block.geometry),
        }
        for block, story, shared in zip(
            blocks.itertuples(), story_index, shares_street, strict=True
        )
    ]
    if plan.today:
        bands = palette.violation_classes(blocks["violation_today"])
        for row, share in zip(rows, blocks["violation_today"], strict=True):
            row["todayColour"] = bands[palette.class_of(share, bands)].colour
    return {"blocks": rows, "stories": [list(story) for story in distinct]}
