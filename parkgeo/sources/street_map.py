"""Streets as the sources hand them on, whichever file or service they came from."""

from collections.abc import Mapping
from dataclasses import dataclass

from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""


@dataclass(frozen=True, slots=True)
class Way:
    """An OSM highway. Every node has coordinates; a way with gaps comes as several pieces."""

    id: int
    nodes: tuple[int, ...]
    tags: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class TurnRestriction:
    """A turn that cars must not take, or with `only`, the one turn that they may."""

    from_way: int
    via_node: int
    to_way: int
    only: bool = False
    via_ways: tuple[int, ...] = ()
    """Ways between `from_way` and `to_way`, in order; `via_node` is where they begin."""


@dataclass(frozen=True, slots=True)
class Feature:
    """A car park, bay, ticket machine, barrier, shop or restaurant, in longitude and latitude."""

    id: str
    geometry: BaseGeometry
    tags: Mapping[str, str]


@dataclass(frozen=True)
class Geocoded:
    """What the geocoder matched."""

    name: str
    osm_id: str
    boundary: BaseGeometry
    centre: Point


@dataclass(frozen=True, eq=False)
class StreetMap:
    ways: tuple[Way, ...]
    coordinates: Mapping[int, tuple[float, float]]
    """Longitude and latitude by node."""
    restrictions: tuple[TurnRestriction, ...] = ()
    features: tuple[Feature, ...] = ()
    geocoded: Geocoded | None = None

    def line(self, way: Way) -> LineString:
        return LineString([self.coordinates[node] for node in way.nodes])
