"""Download a city's streets, parking, shops and turn restrictions.

OSMnx writes and sends the queries. Its graph builder is passed over, because it drops relations
and merges paid ways with their neighbours, so the replies are read as an Overpass file would be.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np
import shapely
from osmnx import _overpass
from shapely import Polygon

from parkgeo.errors import InputError, ServiceError
from parkgeo.sources import limits
from parkgeo.sources.osm.assemble import assemble
from parkgeo.sources.osm.cache import Cache
from parkgeo.sources.osm.elements import Elements
from parkgeo.sources.osm.geocode import geocode_city
from parkgeo.sources.osm.measure import LocalPlane, area_m2
from parkgeo.sources.osm.overpass import collect, json_records
from parkgeo.sources.osm.services import OVERPASS, Question, ask
from parkgeo.sources.osm.tags import EATING_AMENITIES, MOTORWAYS, PARKING_AMENITIES, ROADS
from parkgeo.sources.street_map import Geocoded, StreetMap

MARGIN_M = 1000
"""Routes between blocks at the edge of town may need streets outside it."""
TILE_M = 25_000

# OSMnx's own filters drop parking aisles when driving, and roads with mapped sidewalks on foot.
_PATHS = {"pedestrian", "footway", "path", "steps", "cycleway", "track", "corridor", "busway"}
_HIGHWAYS = {"drive": ROADS, "walk": (ROADS | _PATHS) - MOTORWAYS}
_FEATURES: dict[str, bool | str | list[str]] = {
    "amenity": [*PARKING_AMENITIES, *EATING_AMENITIES],
    "vending": True,
    "shop": True,
    "type": ["restriction", "restriction:motorcar"],
}


def download_city(city: str, mode: str) -> StreetMap:
    cache = Cache()
    geocoded = geocode_city(city, cache)
    tiles = _tiles(geocoded)
    streets = f'["highway"]["highway"~"^({"|".join(sorted(_HIGHWAYS[mode]))})$"]'
    elements = Elements()
    for number, tile in enumerate(tiles, start=1):
        part = f" (part {number} of {len(tiles)})" if len(tiles) > 1 else ""
        send = partial(_overpass._download_overpass_network, tile, mode, streets)
        # Among several tiles, one may well be all water.
        read = partial(_read_streets, geocoded) if len(tiles) == 1 else _read
        elements.update(ask(_question(streets, tile, f"streets{part}", send), read, cache))
        send = partial(_overpass._download_overpass_features, tile, _FEATURES)
        what = f"parking, shops and turn restrictions{part}"
        elements.update(ask(_question(str(_FEATURES), tile, what, send), _read, cache))
    cache.report_age()
    _require_streets(geocoded, elements)
    return replace(assemble(elements), geocoded=geocoded)


def _question(query: str, tile: Polygon, what: str, send: Callable[[], Iterator[Any]]) -> Question:
    key = f"{query} in {shapely.to_wkt(tile, rounding_precision=4)}"
    return Question(key, f"Downloading {what} from OpenStreetMap", OVERPASS, lambda: next(send()))


def _read(reply: Any) -> Elements:
    return collect(json_records(reply))


def _read_streets(geocoded: Geocoded, reply: Any) -> Elements:
    elements = _read(reply)
    _require_streets(geocoded, elements)
    return elements


def _require_streets(geocoded: Geocoded, elements: Elements) -> None:
    streets = (way for way in elements.ways.values() if "highway" in way.tags)
    if not any(sum(node in elements.coordinates for node in way.nodes) > 1 for way in streets):
        raise ServiceError(
            f"{OVERPASS} has no streets in {geocoded.name}. If that is the wrong place, add the "
            "state or country to --city. Otherwise try again later, or give --streets FILE."
        )


def _tiles(geocoded: Geocoded) -> list[Polygon]:
    """Convex pieces that cover the place and its margin, each small enough for one query."""
    hull = geocoded.boundary.convex_hull
    # An outline on both sides of the 180th meridian has a hull that goes round the world.
    if area_m2(hull) > limits.MAX_PLACE_KM2 * 1e6 or hull.bounds[2] - hull.bounds[0] > 90:
        raise InputError(
            f"{geocoded.name} spans more than {limits.MAX_PLACE_KM2:,} km², which is the limit for "
            "--city. Name a town or district in it, or give --streets FILE."
        )
    plane = LocalPlane(hull)
    area = plane.to_metres([hull])[0].buffer(MARGIN_M).simplify(MARGIN_M / 20)
    west, south, east, north = area.bounds
    columns, rows = (
        pairwise(np.linspace(low, high, math.ceil((high - low) / TILE_M) + 1))
        for low, high in ((west, east), (south, north))
    )
    pieces = (area & shapely.box(x0, y0, x1, y1) for (x0, x1), (y0, y1) in product(columns, rows))
    return [plane.to_degrees(piece) for piece in pieces if piece.area]
