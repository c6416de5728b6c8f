"""The map as a still drawing: sharp on paper, and visible where a mail preview runs no script."""

import math
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.outputs.common import palette
from parkgeo.pipeline.plan import Plan
from parkgeo.units import METRES_IN, Bools

WIDTH, HEIGHT = 680, 440
_MARGIN = 24
_SMALLEST_VIEW_M = 400
_LETTER_WIDTH = 5.2
_MOST_NAMES = 14


@dataclass(frozen=True)
class _Frame:
    """From the ground to the drawing, whose y runs downward."""

    crs: Any
    centre: np.ndarray
    units_per_metre: float

    def place(self, shapes: gpd.GeoSeries) -> np.ndarray:
        scale = self.units_per_metre * np.array([1, -1])
        return shapely.transform(
            shapes.to_crs(self.crs).to_numpy(),
            lambda points: (points - self.centre) * scale + (WIDTH / 2, HEIGHT / 2),
        )


def still_map(
    plan: Plan,
    streets: gpd.GeoDataFrame,
    values: pd.Series,
    classes: list[palette.Band],
    met: Bools,
) -> dict[str, Any]:
    """What map/still.html draws: blocks in the class of their value, dashed unless `met`."""
    frame = _frame(plan)
    lines = shapely.clip_by_rect(frame.place(streets.geometry), 0, 0, WIDTH, HEIGHT)
    blocks = frame.place(plan.blocks.geometry)
    group = np.array([palette.class_of(value, classes) for value in values])
    main_first = np.argsort(-shapely.length(lines) * np.where(streets["rank"] == "main", 2, 1))
    return {
        "size": (WIDTH, HEIGHT),
        "streets": {rank: _path(lines[streets["rank"] == rank]) for rank in ("minor", "main")},
        "thickness": float(np.clip(22 * frame.units_per_metre, 1.6, 4)),
        "blocks": [
            (classes[index], dashed, _path(blocks[(group == index) & (met != dashed)]))
            for index in reversed(range(len(classes)))
            for dashed in (False, True)
        ],
        "names": _names(streets["name"].to_numpy()[main_first], lines[main_first]),
        "depot": shapely.get_coordinates(frame.place(plan.depot.geometry))[0].round(1),
        "scale": _scale_bar(frame, plan.settings.units),
    }


def _frame(plan: Plan) -> _Frame:
    lon, lat = shapely.get_coordinates(plan.depot.geometry)[0]
    crs = f"+proj=tmerc +lon_0={lon} +lat_0={lat} +datum=WGS84"
    corners = np.vstack([plan.blocks.to_crs(crs).total_bounds.reshape(2, 2), [0, 0]])
    span = np.maximum(np.ptp(corners, axis=0), _SMALLEST_VIEW_M)
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return _Frame(crs, centre, min((np.array([WIDTH, HEIGHT]) - 2 * _MARGIN) / span))


def _path(lines: np.ndarray) -> str:
    parts = shapely.get_parts(shapely.simplify(lines, 0.3))
    return "".join(
        "M" + " ".join(f"{value:.1f}" for value in shapely.get_coordinates(part).ravel())
        for part in parts[~shapely.is_empty(parts)]
    )


def _names(names: np.ndarray, lines: np.ndarray) -> list[tuple[str, float, float, float]]:
    """Name, x, y and angle for the first streets that run straight for long enough."""
    placed: list[tuple[str, float, float, float]] = []
    taken = shapely.Polygon()
    for name, line in zip(names, lines, strict=True):
        width = _LETTER_WIDTH * len(name)
        if len(placed) == _MOST_NAMES or not name or line.length < width:
            continue
        corners = shapely.get_coordinates(
            max(shapely.get_parts(line), key=shapely.length).simplify(2)
        )
        longest = np.linalg.norm(np.diff(corners, axis=0), axis=1).argmax()
        start, end = sorted(corners[longest : longest + 2], key=lambda corner: corner[0])
        length = math.dist(start, end)
        middle, reach = (start + end) / 2, (end - start) / length * width / 2
        room = shapely.LineString([middle - reach, middle + reach]).buffer(9)
        if (
            length >= width
            and not room.intersects(taken)
            and room.within(shapely.box(0, 0, WIDTH, HEIGHT))
        ):
            taken = taken.union(room)
            x, y = middle.round(1)
            placed.append((name, x, y, round(math.degrees(math.atan2(*reach[::-1])))))
    return placed


def _scale_bar(frame: _Frame, units: str) -> tuple[float, str]:
    per_unit = frame.units_per_metre * METRES_IN[units]
    power = 10 ** math.floor(math.log10(WIDTH / 5 / per_unit))
    length = max(step * power for step in (1, 2, 5) if step * power * per_unit <= WIDTH / 5)
    return round(length * per_unit, 1), f"{length:g} {'mi' if units == 'miles' else units}"
