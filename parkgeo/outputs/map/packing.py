"""Shapes in few characters, for map.js to unpack."""

import numpy as np
import shapely

UNITS_PER_DEGREE = 100_000


def packed(shape: shapely.Geometry) -> list[int]:
    """Latitude and longitude in whole units, each point as the step from the one before."""
    points = np.rint(shapely.get_coordinates(shape)[:, ::-1] * UNITS_PER_DEGREE).astype(int)
    points[1:] = points[1:] - points[:-1]
    return points.ravel().tolist()


def rings(area: shapely.Geometry) -> list[list[int]]:
    outline = area.simplify(1 / UNITS_PER_DEGREE)
    return [packed(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
