"""Find the place that --city names, and say what was matched."""

import logging
import re
from dataclasses import dataclass, replace
from functools import partial
from operator import methodcaller
from typing import Any

import shapely
from shapely import Point
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from parkgeo.errors import InputError
from parkgeo.sources.osm.cache import Cache
from parkgeo.sources.osm.measure import area_m2, widened
from parkgeo.sources.osm.overpass import lon_lat
from parkgeo.sources.osm.services import NOMINATIM, Question, ask
from parkgeo.sources.street_map import Geocoded

log = logging.getLogger(__name__)

POINT_RADIUS_M = 2000
_SMALLEST_PLACE_M2 = 50_000
_LONGEST_NAME = 300
_SITE = r"\S*openstreetmap\.org/"
_NUMBER = "[0-9]{3,}"  # Three digits at least, since N1 and W12 are postcodes.
# "R126133", "relation 126133" or "https://www.openstreetmap.org/relation/126133#map=12"
_OSM_ID = re.compile(rf"(?:{_SITE})?(r|w|n|relation|way|node)[ /]?({_NUMBER})(?:[#?]\S*)?", re.I)


@dataclass(frozen=True)
class _Match:
    geocoded: Geocoded
    is_settlement: bool
    importance: float

    @property
    def has_outline(self) -> bool:
        return area_m2(self.geocoded.boundary) >= _SMALLEST_PLACE_M2


def geocode_city(city: str, cache: Cache) -> Geocoded:
    text = " ".join(city.split())
    if not 0 < len(text) <= _LONGEST_NAME or not text.isprintable():
        raise InputError('--city needs the name of a place, such as "Urbana, IL".')
    osm_id = _OSM_ID.fullmatch(text)
    query = osm_id[1][0].upper() + osm_id[2] if osm_id else text
    # Asked for the tenth match, OSMnx requests ten, and we choose among them.
    send = methodcaller("geocode_to_gdf", query, by_osmid=bool(osm_id), which_result=10)
    question = Question(f"place {query.casefold()}", f'Looking up "{text}"', NOMINATIM, send)
    matches = ask(question, partial(_read_matches, text), cache)

    best = _best(matches)
    geocoded = best.geocoded
    if best.has_outline:
        km2 = area_m2(geocoded.boundary) / 1e6
        log.info("Matched %s (OSM id %s, %s km²)", geocoded.name, geocoded.osm_id, f"{km2:,.1f}")
    else:
        log.warning(
            "Matched %s (OSM id %s), which has no town boundary, so the plan covers %g km around "
            "it. If that is the wrong place, add the state or country to --city.",
            *(geocoded.name, geocoded.osm_id, POINT_RADIUS_M / 1000),
        )
        geocoded = replace(geocoded, boundary=widened(geocoded.centre, POINT_RADIUS_M))
    others = [
        m.geocoded for m in matches if m.is_settlement and m.geocoded.osm_id != geocoded.osm_id
    ]
    for other in others[:3]:
        log.info("If you meant %s, use --city %s", other.name, other.osm_id)
    return geocoded


def _best(matches: list[_Match]) -> _Match:
    """The most important settlement; of a town mapped as a point and an outline, the outline."""
    first = next((match for match in matches if match.is_settlement), matches[0])
    outlines = (
        match
        for match in matches
        if match.has_outline
        and match.geocoded.name.split(",")[0] == first.geocoded.name.split(",")[0]
        and match.geocoded.boundary.intersects(first.geocoded.centre)
    )
    return first if first.has_outline else next(outlines, first)


def _read_matches(text: str, results: list[dict[str, Any]]) -> list[_Match]:
    if results == []:
        raise InputError(
            f'OpenStreetMap knows no place "{text}". Check the spelling, write it like '
            '"Urbana, Illinois, USA", or give its OSM id, like --city R126133.'
        )
    return sorted(map(_read_match, results), key=lambda match: -match.importance)


def _read_match(result: dict[str, Any]) -> _Match:
    centre = Point(lon_lat(result))
    osm_id = f"{result.get('osm_type', '')[:1].upper()}{result.get('osm_id', 'none')}"
    geocoded = Geocoded(str(result["display_name"]), osm_id, _outline(result, centre), centre)
    kind = result.get("class", result.get("category"))
    is_settlement = kind in ("boundary", "place") and result.get("type") != "house"
    return _Match(geocoded, is_settlement, float(result.get("importance") or 0))


def _outline(result: dict[str, Any], centre: Point) -> BaseGeometry:
    try:
        return shapely.make_valid(shape(result.get("geojson") or centre), method="structure")
    except ShapelyError:
        return centre
