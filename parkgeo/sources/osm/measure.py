"""Metres from shapes in longitude and latitude."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import shapely
from pyproj import Geod, Transformer
from shapely.geometry.base import BaseGeometry

from parkgeo.units import WGS84

EARTH = Geod(ellps="WGS84")


def area_m2(shape: BaseGeometry) -> float:
    if not shape.area:
        return 0.0
    outline = shapely.orient_polygons(shape).segmentize(1)  # A long edge is no geodesic.
    return abs(EARTH.geometry_area_perimeter(outline)[0])


def widened(shape: BaseGeometry, metres: float) -> BaseGeometry:
    plane = LocalPlane(shape)
    return plane.to_degrees(plane.to_metres([shape])[0].buffer(metres, quad_segs=4))


class LocalPlane:
    """A flat map in metres, centred on a shape."""

    def __init__(self, around: BaseGeometry) -> None:
        centre = around.centroid
        local = f"+proj=aeqd +lon_0={centre.x:f} +lat_0={centre.y:f} +datum=WGS84"
        self._transform = Transformer.from_crs(WGS84, local, always_xy=True).transform

    def to_metres(self, shapes: Iterable[BaseGeometry]) -> np.ndarray:
        array = np.fromiter(shapes, dtype=object)
        return shapely.transform(array, self._transform, interleaved=False)

    def to_degrees(self, shape: BaseGeometry) -> BaseGeometry:
        inverse = partial(self._transform, direction="INVERSE")
        return shapely.transform(shape, inverse, interleaved=False)
