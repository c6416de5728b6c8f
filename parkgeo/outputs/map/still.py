"""The map as a still drawing: sharp on paper, and visible where a mail preview runs no script."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.frame import WIDTH, Frame, Mapped, local_crs, svg_path
from parkgeo.outputs.map.lettering import Lettering, Name
from parkgeo.units import Bools, Ints

_HEIGHT = 440
_MOST_NAMES = 14
_NEARBY = np.indices((5, 5)).reshape(2, -1).T - 2.0


def still_map(
    plan: Mapped,
    streets: gpd.GeoDataFrame,
    values: pd.Series,
    classes: list[palette.Band],
    met: Bools,
) -> dict[str, Any]:
    """Return what map/still.html draws: blocks in the class of their value, dashed unless `met`."""
    group = np.array([palette.class_of(value, classes) for value in values])
    return Backdrop(plan, streets).still(group, classes, met)


class Backdrop:
    """The streets, names and beats, laid out once for any number of stills."""

    def __init__(
        self,
        plan: Mapped,
        streets: gpd.GeoDataFrame,
        type_size: int = 9,
        most_height: int = _HEIGHT,
    ) -> None:
        crs = local_crs(plan)
        blocks = plan.blocks.geometry.to_crs(crs)
        corners = np.vstack([blocks.total_bounds.reshape(2, 2), [0, 0]])
        frame = Frame.around(corners, _HEIGHT, most_height)
        lines = frame.clip(frame.place(streets.geometry.to_crs(crs).to_numpy()))
        self._blocks, depot = frame.place(blocks.to_numpy()), frame.points(np.zeros(2)).round(1)
        lettering = Lettering(frame.height)
        lettering.reserve(depot[0], depot[1], type_size, type_size)
        lettering.reserve(WIDTH / 2, frame.height, WIDTH / 2, 15 + type_size)
        lettering.avoid(self._blocks, 2)
        self._shared = {
            "size": (WIDTH, frame.height),
            "type_size": type_size,
            "streets": {r: svg_path(lines[streets["rank"] == r]) for r in ("minor", "main")},
            "thickness": float(np.clip(22 * frame.units_per_metre, type_size / 5.5, 4)),
            "beats": []
            if plan.beats is None
            else _beats(plan.beats, crs, frame, lettering, type_size),
            "names": street_names(streets, lines, lettering, type_size),
            "depot": depot,
            "credits_osm": plan.credits_osm,
            "scale": frame.scale_bar(plan.settings.units),
        }

    def still(self, group: Ints, classes: list[palette.Band], met: Bools) -> dict[str, Any]:
        """`group` is the position of each block's class."""
        blocks = [
            (classes[index], dashed, svg_path(self._blocks[(group == index) & (met != dashed)]))
            for index in reversed(range(len(classes)))
            for dashed in (False, True)
        ]
        return self._shared | {"blocks": blocks}


def _beats(
    beats: gpd.GeoDataFrame, crs: str, frame: Frame, lettering: Lettering, size: int
) -> list[dict[str, Any]]:
    areas = frame.place(beats.geometry.to_crs(crs).to_numpy())
    names = map(words.label, beats["beat_id"])
    return outlines(zip(names, areas, palette.beat_colours(beats), strict=True), lettering, size)


def outlines(
    areas: Iterable[tuple[str, shapely.Geometry, str]], lettering: Lettering, size: int
) -> list[dict[str, Any]]:
    """Return each named and colored area as a path, with a place for its name if there is room."""
    drawn, nearby = [], size * _NEARBY
    for name, area, colour in areas:
        around = shapely.get_coordinates(area.point_on_surface()) + nearby
        free = lettering.spot(around, (4 + 3 * len(name)) * size / 9, 3 * np.hypot(*nearby.T))
        at = None if free is None else around[free].round(1)
        drawn.append({"name": name, "path": svg_path([area.boundary]), "colour": colour, "at": at})
    return drawn


def street_names(
    streets: gpd.GeoDataFrame, lines: np.ndarray, lettering: Lettering, size: int
) -> list[Name]:
    """Place the names of the longest streets, main roads first."""
    weight = shapely.length(lines) * np.where(streets["rank"] == "main", 2, 1)
    longest = streets.assign(line=lines, weight=weight).nlargest(4 * _MOST_NAMES, "weight")
    named = longest[longest["name"] != ""].drop_duplicates("name")
    placed = (
        lettering.name(s.name, np.array([s.line]), size, gap=size - 1, most_cost=size**2 / 6.75)
        for s in named.itertuples()
    )
    return list(islice(filter(None, placed), _MOST_NAMES))
