"""Download a city's streets, parking, shops and turn restrictions.

OSMnx writes and sends the queries. Its graph builder is passed over, because it drops relations
and merges paid ways with their neighbours, so the replies are read as an Overpass file would be.

The area is the place's convex hull with a margin, in tiles if it is over 25 km across. A query that
runs out of time or memory is asked again in quarters, and then in sixteenths.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, product
from types import ModuleType
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from parkgeo.errors import InputError, ServiceError
from parkgeo.sources import limits
from parkgeo.sources.osm.assemble import assemble
from parkgeo.sources.osm.cache import Cache
from parkgeo.sources.osm.elements import Elements
from parkgeo.sources.osm.geocode import geocode_city
from parkgeo.sources.osm.measure import LocalPlane, area_m2, widened
from parkgeo.sources.osm.overpass import collect, json_records
from parkgeo.sources.osm.services import OVERPASS, Question, TooMuchError, ask
from parkgeo.sources.osm.tags import EATING_AMENITIES, MOTORWAYS, PARKING_AMENITIES, ROADS
from parkgeo.sources.street_map import Geocoded, StreetMap

log = logging.getLogger(__name__)

MARGIN_M = 1000
"""Routes between blocks at the edge of town may need streets outside it."""
TILE_M = 25_000
_MOST_SPLITS = 2
_OSMNX_MARGIN_M = 500
"""OSMnx asks for streets this far around a tile, and their turn restrictions must come too."""

# OSMnx's own filters drop parking aisles when driving, and roads with mapped sidewalks on foot.
_PATHS = {"pedestrian", "footway", "path", "steps", "cycleway", "track", "corridor", "busway"}
# No car is routed on a pedestrian street, but a meter on one must be skipped for that reason.
_HIGHWAYS = {"drive": ROADS | {"pedestrian"}, "walk": (ROADS | _PATHS) - MOTORWAYS}
_FEATURES: dict[str, bool | str | list[str]] = {
    "amenity": [*PARKING_AMENITIES, *EATING_AMENITIES],
    "vending": True,
    "shop": True,
    "type": ["restriction", "restriction:motorcar", "restriction:motor_vehicle"],
}


@dataclass(frozen=True)
class _Query:
    text: str
    send: Callable[[Polygon, ModuleType], object]

    def key(self, tile: Polygon) -> str:
        return f"{self.text} in {shapely.to_wkt(tile, rounding_precision=4)}"


def download_city(city: str, mode: str) -> StreetMap:
    cache = Cache()
    geocoded = geocode_city(city, cache)
    tiles = _tiles(geocoded)
    highways = f'["highway"]["highway"~"^({"|".join(sorted(_HIGHWAYS[mode]))})$"]'
    streets = _Query(highways, partial(_send_for_streets, highways))
    features = _Query(str(_FEATURES), _send_for_features)
    # Among several tiles, one may well be all water.
    read = partial(_read_streets, geocoded) if len(tiles) == 1 else _read
    elements = Elements()
    try:
        for number, tile in enumerate(tiles, start=1):
            part = f" (part {number} of {len(tiles)})" if len(tiles) > 1 else ""
            elements.update(_download(streets, tile, f"streets{part}", cache, read))
            what = f"parking, shops and turn restrictions{part}"
            elements.update(_download(features, tile, what, cache, _read))
    except ServiceError as error:
        resumes = " What has arrived is saved, so a rerun resumes from here."
        raise ServiceError(f"{error}{resumes if cache.is_writable else ''}") from None
    cache.report_age()
    _require_streets(geocoded, elements)
    return replace(assemble(elements), geocoded=geocoded)


def _send_for_streets(highways: str, tile: Polygon, osmnx: ModuleType) -> object:
    return osmnx.graph_from_polygon(tile, custom_filter=highways)


def _send_for_features(tile: Polygon, osmnx: ModuleType) -> object:
    return osmnx.features_from_polygon(widened(tile, _OSMNX_MARGIN_M), _FEATURES)


def _download(
    query: _Query,
    tile: Polygon,
    what: str,
    cache: Cache,
    read: Callable[[Any], Elements],
    splits: int = _MOST_SPLITS,
) -> Elements:
    """The tile in one query or, where that is too much for the server, in quarters."""
    if cache.holds(query.key(tile)) or not _was_split(query, tile, cache, splits):
        progress = f"Downloading {what} from OpenStreetMap"
        question = Question(query.key(tile), progress, OVERPASS, partial(query.send, tile))
        try:
            return ask(question, read, cache)
        except TooMuchError:
            if not splits:
                raise
            log.info("That area is too much for %s at once, so it is split", OVERPASS)
    elements, quarters = Elements(), _quarters(tile)
    for number, quarter in enumerate(quarters, start=1):
        piece = f"{what}, piece {number} of {len(quarters)}"
        elements.update(_download(query, quarter, piece, cache, _read, splits - 1))
    return elements


def _was_split(query: _Query, tile: Polygon, cache: Cache, splits: int) -> bool:
    return splits > 0 and any(
        cache.holds(query.key(quarter)) or _was_split(query, quarter, cache, splits - 1)
        for quarter in _quarters(tile)
    )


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
    columns, rows = math.ceil((east - west) / TILE_M), math.ceil((north - south) / TILE_M)
    return [plane.to_degrees(piece) for piece in _cut(area, columns, rows)]


def _quarters(tile: Polygon) -> list[Polygon]:
    return _cut(tile, 2, 2)


def _cut(area: Polygon, columns: int, rows: int) -> list[Polygon]:
    west, south, east, north = area.bounds
    xs, ys = np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)
    cells = product(pairwise(xs), pairwise(ys))
    pieces = (area & shapely.box(x0, y0, x1, y1) for (x0, x1), (y0, y1) in cells)
    return [piece for piece in pieces if piece.area]
