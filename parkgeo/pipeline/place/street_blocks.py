"""Build the street network and find its metered blocks, unless an earlier run has."""

import secrets
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import geopandas as gpd
import pandas as pd
import shapely

from parkgeo.network.blocks import Blocks, build_blocks
from parkgeo.network.conditions import PatrolHours
from parkgeo.network.osm_parking import paid_parking
from parkgeo.network.paid_districts import beside_meters, meters_in_districts
from parkgeo.network.paid_streets import guess_meters
from parkgeo.network.streets import StreetNetwork, build_network
from parkgeo.pipeline.place.cache import digest, remembered
from parkgeo.pipeline.place.cache_keys import block_inputs, street_file
from parkgeo.progress import step
from parkgeo.settings import Settings, flag
from parkgeo.sources.areas import read_areas
from parkgeo.sources.districts import packaged_districts, read_districts
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters import read_meters
from parkgeo.sources.osm import is_commercial, load_street_map
from parkgeo.sources.street_map import Geocoded, StreetMap, StreetsAsRead
from parkgeo.units import WGS84

_OSM_IS_PARTIAL = (
    "Paid parking was taken from OpenStreetMap, which may not hold all of it. "
    "For the city's own list, use --meters."
)


class Streets(NamedTuple):
    network: StreetNetwork
    directions: str
    geocoded: Geocoded | None
    stamp: str
    """Of this one building of them, so that saved blocks never meet another network."""
    as_read: StreetsAsRead | None


def lay_out(settings: Settings, hours: PatrolHours) -> tuple[Streets, Meters, Blocks]:
    """An answer from the cache skips these steps, so they return their notes and log none."""
    street_map = cache(partial(load_street_map, settings))
    download = digest(street_map()) if settings.city is not None else None

    def street_inputs() -> object:
        return download or street_file(settings), settings.mode, hours

    def build_streets() -> Streets:
        source = street_map()
        step(10, "Building the street network")
        network = build_network(source, settings.mode, hours)
        as_read = source.as_read and replace(
            source.as_read, lines=None
        )  # Only `inspect` draws them.
        return Streets(network, source.directions, source.geocoded, secrets.token_hex(), as_read)

    streets = remembered(street_inputs, build_streets)
    step(15, "Finding the metered blocks")
    meters, blocks = remembered(
        lambda: (streets.stamp, street_inputs(), block_inputs(settings)),
        lambda: _metered_blocks(settings, streets, street_map),
    )
    return streets, meters, blocks


def _metered_blocks(
    settings: Settings, streets: Streets, street_map: Callable[[], StreetMap]
) -> tuple[Meters, Blocks]:
    network, boundary = streets.network, _boundary(settings, streets)
    from_osm = not (settings.meters or settings.paid_zone)
    may_guess = streets.geocoded if from_osm and settings.guess else None
    if may_guess and (known := packaged_districts(may_guess.osm_id, settings)):
        meters = meters_in_districts(known, network, partial(_shops, street_map), may_guess.name)
        return meters, build_blocks(meters.records, network, boundary, settings)
    meters = (
        paid_parking(street_map()) if from_osm else _given_meters(settings, network, street_map)
    )
    earlier = is_earlier_plan(meters)
    blocks = build_blocks(meters.records, network, boundary, settings, keep_ids=earlier)
    if blocks.table.empty and may_guess:
        meters = _with_guess(meters, street_map, network, boundary)
        blocks = build_blocks(meters.records, network, boundary, settings)
    elif from_osm:
        meters = replace(meters, notes=(*meters.notes, _OSM_IS_PARTIAL))
    return meters, blocks


def is_earlier_plan(meters: Meters) -> bool:
    return meters.columns.get("id") == "block_id"


def _area(settings: Settings, name: str, network: StreetNetwork) -> shapely.Geometry:
    areas = read_areas(getattr(settings, name), flag(name))
    return areas.to_crs(network.crs).make_valid().union_all()


def _boundary(settings: Settings, streets: Streets) -> shapely.Geometry | None:
    if settings.boundary:
        return _area(settings, "boundary", streets.network)
    if streets.geocoded and not (settings.meters or settings.paid_zone):
        # The download reaches past the city, into its neighbours' paid streets.
        return gpd.GeoSeries([streets.geocoded.boundary], crs=WGS84).to_crs(streets.network.crs)[0]
    return None


def _given_meters(
    settings: Settings, network: StreetNetwork, street_map: Callable[[], StreetMap]
) -> Meters:
    listed = None
    if settings.meters:
        listed = read_meters(settings, near=tuple(network.edges.to_crs(WGS84).total_bounds))
        if not settings.paid_zone:
            return listed
    districts, shops = read_districts(settings), partial(_shops, street_map)
    zone = meters_in_districts(districts, network, shops, str(settings.paid_zone), alone=not listed)
    return beside_meters(listed, zone) if listed else zone


def _shops(street_map: Callable[[], StreetMap]) -> list[shapely.Geometry]:
    return [feature.geometry for feature in street_map().features if is_commercial(feature)]


def _with_guess(
    unusable: Meters,
    street_map: Callable[[], StreetMap],
    network: StreetNetwork,
    town: shapely.Geometry,
) -> Meters:
    geocoded = street_map().geocoded
    assert geocoded
    guess = guess_meters(network.stretches, town, geocoded.centre, _shops(street_map))
    return replace(guess, records=pd.concat([unusable.records, guess.records], ignore_index=True))
