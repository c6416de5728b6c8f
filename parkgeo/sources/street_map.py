"""Streets as the sources hand them on, whichever file or service they came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""
Rules = tuple[tuple[str, str], ...]
"""Values with their conditions. The first that applies holds; an empty one always applies."""
ALWAYS: Rules = (("yes", ""),)
Signs = tuple[tuple[int, str], ...]
"""The names on the street signs along a line, in order, each after its number of segments."""


@dataclass(frozen=True, slots=True)
class Way:
    """An OSM highway. Every node has coordinates; a way with gaps comes as several pieces."""

    id: int
    nodes: tuple[int, ...]
    tags: Mapping[str, str]
    signs: Signs = ()
    """Given only if the way has several names, of which its tags hold one."""


@dataclass(frozen=True, slots=True)
class TurnRestriction:
    """A turn that cars must not take, or with `only`, the one turn that they may."""

    from_way: int
    via_node: int
    to_way: int
    only: bool = False
    via_ways: tuple[int, ...] = ()
    """Ways between `from_way` and `to_way`, in order; `via_node` is where they begin."""
    turns_back: bool = False
    """From a way onto itself, whether the turn is the U-turn, as against straight on."""
    hours: Rules = ALWAYS
    """Whether it binds, as "yes" or "no", under each condition."""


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
class StreetsAsRead:
    """What was made of a centerline layer, for the card that shows its reading."""

    name: str
    rows: int
    rows_used: int
    driven_m: float
    one_way_m: float
    columns: Mapping[str, tuple[str, ...]]
    """By role."""
    codes: tuple[tuple[str, str, int, str], ...]
    """A column, a code in it, its number of rows and its meaning."""
    examples: tuple[tuple[Mapping[str, str], str, str, str], ...]
    """A row's cells, and the name, class and direction that were read from them."""
    doubts: tuple[str, ...]
    notes: tuple[str, ...]
    is_from_osm: bool
    lines: gpd.GeoDataFrame | None
    """Each line as it was drawn, with its street, class, direction and any problem."""


def credits_osm(layer: StreetsAsRead | None) -> bool:
    """Whether the streets are OpenStreetMap's, as all are but a city's own layer."""
    return layer is None or layer.is_from_osm


@dataclass(frozen=True, eq=False)
class StreetMap:
    ways: tuple[Way, ...]
    coordinates: Mapping[int, tuple[float, float]]
    """Longitude and latitude by node."""
    restrictions: tuple[TurnRestriction, ...] = ()
    features: tuple[Feature, ...] = ()
    geocoded: Geocoded | None = None
    directions: Literal["known", "doubtful", "lost"] = "known"
    """Of one-way streets. A saved graph may not say which they are, or which way they run."""
    as_read: StreetsAsRead | None = None

    def line(self, way: Way) -> LineString:
        return LineString([self.coordinates[node] for node in way.nodes])
