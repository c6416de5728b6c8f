"""From the ground to a still drawing, whose y runs downward."""

import math
from dataclasses import dataclass
from typing import Protocol, Self

import geopandas as gpd
import numpy as np
import shapely

from parkgeo.settings import Settings
from parkgeo.units import METRES_IN, Floats

WIDTH = 680
_MARGIN = 30
_SMALLEST_VIEW_M = 300
_WORTH_TURNING = 1.3
"""North is up unless turning the map enlarges it by this much."""


class Mapped(Protocol):
    """A plan, or as much of one as a still drawing needs."""

    @property
    def blocks(self) -> gpd.GeoDataFrame: ...
    @property
    def beats(self) -> gpd.GeoDataFrame | None: ...
    @property
    def depot(self) -> gpd.GeoDataFrame: ...
    @property
    def settings(self) -> Settings: ...
    @property
    def credits_osm(self) -> bool: ...


def local_crs(plan: Mapped) -> str:
    """Metres east and north of the depot."""
    lon, lat = shapely.get_coordinates(plan.depot.geometry)[0]
    return f"+proj=tmerc +lon_0={lon} +lat_0={lat} +datum=WGS84"


@dataclass(frozen=True, eq=False)
class Frame:
    height: int
    centre: Floats
    """In metres, once turned."""
    units_per_metre: float
    north: float = 0.0
    """Degrees clockwise from the top of the drawing."""

    @classmethod
    def around(cls, points: Floats, least_height: int, most_height: int, north: float = 0) -> Self:
        turned = points @ _turning(north)
        span = np.maximum(np.ptp(turned, axis=0), _SMALLEST_VIEW_M)
        scale = min((np.array([WIDTH, most_height]) - 2 * _MARGIN) / span)
        height = max(round(span[1] * scale) + 2 * _MARGIN, least_height)
        return cls(height, (turned.min(axis=0) + turned.max(axis=0)) / 2, scale, north)

    @classmethod
    def turned_to_fit(cls, points: Floats, least_height: int, most_height: int) -> Self:
        """Upright, or with the longer side of the points across the drawing or down it."""
        corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(points)))
        east, north = corners[min(1, len(corners) - 1)] - corners[0]
        square = round(math.degrees(math.atan2(north, east))) % 90
        upright, *turned = (
            cls.around(points, least_height, most_height, angle)
            for angle in (0, square, square - 90)
        )
        best = max(turned, key=lambda frame: frame.units_per_metre)
        return best if best.units_per_metre > _WORTH_TURNING * upright.units_per_metre else upright

    @property
    def ground(self) -> shapely.Polygon:
        """What is in view, in metres."""
        half = np.array([WIDTH, self.height]) / 2 / self.units_per_metre
        corners = self.centre + half * [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        return shapely.Polygon(corners @ _turning(-self.north))

    def points(self, metres: Floats) -> Floats:
        from_centre = (metres @ _turning(self.north) - self.centre) * self.units_per_metre
        return from_centre * (1, -1) + (WIDTH / 2, self.height / 2)

    def place(self, shapes: np.ndarray) -> np.ndarray:
        return shapely.transform(shapes, self.points)

    def clip(self, placed: np.ndarray) -> np.ndarray:
        return shapely.clip_by_rect(placed, 0, 0, WIDTH, self.height)

    def scale_bar(self, units: str) -> tuple[float, str]:
        per_unit = self.units_per_metre * METRES_IN[units]
        power = 10 ** math.floor(math.log10(WIDTH / 5 / per_unit))
        length = max(step * power for step in (1, 2, 5) if step * power * per_unit <= WIDTH / 5)
        return round(length * per_unit, 1), f"{length:g} {'mi' if units == 'miles' else units}"


def svg_path(lines: np.ndarray | list[shapely.LineString], decimals: int = 1) -> str:
    """Each point as the step from the one before, which is shorter."""
    parts = shapely.get_parts(shapely.simplify(lines, 0.3, preserve_topology=False))
    points, line = shapely.get_coordinates(parts, return_index=True)
    moves = np.diff(points.round(decimals), axis=0, prepend=0).round(decimals) + 0.0
    starts = np.diff(line, prepend=-1) > 0
    return "".join(
        f"{'m' if start else ' '}{x:g} {y:g}"
        for start, (x, y) in zip(starts.tolist(), moves.tolist(), strict=True)
    ).replace(" -", "-")


def _turning(degrees: float) -> Floats:
    """Turns rows of points clockwise."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])
