"""The map as a still drawing: sharp on paper, and visible where a mail preview runs no script."""

from itertools import islice
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.frame import WIDTH, Frame, Mapped, local_crs, svg_path
from parkgeo.outputs.map.lettering import Lettering, Name
from parkgeo.units import Bools

_HEIGHT = 440
_MOST_NAMES = 14
_NEARBY = 9.0 * (np.indices((5, 5)).reshape(2, -1).T - 2)


def still_map(
    plan: Mapped,
    streets: gpd.GeoDataFrame,
    values: pd.Series,
    classes: list[palette.Band],
    met: Bools,
) -> dict[str, Any]:
    """What map/still.html draws: blocks in the class of their value, dashed unless `met`."""
    crs = local_crs(plan)
    blocks = plan.blocks.geometry.to_crs(crs)
    frame = Frame.around(np.vstack([blocks.total_bounds.reshape(2, 2), [0, 0]]), _HEIGHT, _HEIGHT)
    lines = frame.clip(frame.place(streets.geometry.to_crs(crs).to_numpy()))
    blocks, depot = frame.place(blocks.to_numpy()), frame.points(np.zeros(2)).round(1)
    group = np.array([palette.class_of(value, classes) for value in values])
    lettering = Lettering(_HEIGHT)
    lettering.reserve(depot[0], depot[1], 8, 8)
    lettering.reserve(WIDTH / 2, _HEIGHT, WIDTH / 2, 24)
    lettering.avoid(blocks, 2)
    return {
        "size": (WIDTH, _HEIGHT),
        "streets": {rank: svg_path(lines[streets["rank"] == rank]) for rank in ("minor", "main")},
        "thickness": float(np.clip(22 * frame.units_per_metre, 1.6, 4)),
        "blocks": [
            (classes[index], dashed, svg_path(blocks[(group == index) & (met != dashed)]))
            for index in reversed(range(len(classes)))
            for dashed in (False, True)
        ],
        "beats": [] if plan.beats is None else _beats(plan.beats, crs, frame, lettering),
        "names": _names(streets, lines, lettering),
        "depot": depot,
        "scale": frame.scale_bar(plan.settings.units),
    }


def _beats(
    beats: gpd.GeoDataFrame, crs: str, frame: Frame, lettering: Lettering
) -> list[dict[str, Any]]:
    """Each one's outline and colour, and its name where there is room."""
    drawn = []
    areas = frame.place(beats.geometry.to_crs(crs).to_numpy())
    for name, area, colour in zip(
        map(words.label, beats["beat_id"]), areas, palette.beat_colours(beats), strict=True
    ):
        around = shapely.get_coordinates(area.point_on_surface()) + _NEARBY
        free = lettering.spot(around, 4 + 3 * len(name), 3 * np.hypot(*_NEARBY.T))
        at = None if free is None else around[free].round(1)
        drawn.append({"name": name, "path": svg_path([area.boundary]), "colour": colour, "at": at})
    return drawn


def _names(streets: gpd.GeoDataFrame, lines: np.ndarray, lettering: Lettering) -> list[Name]:
    """Of the longest streets, main roads first."""
    weight = shapely.length(lines) * np.where(streets["rank"] == "main", 2, 1)
    longest = streets.assign(line=lines, weight=weight).nlargest(4 * _MOST_NAMES, "weight")
    named = longest[longest["name"] != ""].drop_duplicates("name")
    placed = (
        lettering.name(s.name, np.array([s.line]), 9, gap=8, most_cost=12)
        for s in named.itertuples()
    )
    return list(islice(filter(None, placed), _MOST_NAMES))
