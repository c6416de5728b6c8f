"""From a place and its meters to blocks on a street network."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.network.blocks import Blocks, build_blocks
from parkgeo.network.conditions import PatrolHours
from parkgeo.network.paid_streets import guess_meters, streets_in_zone
from parkgeo.network.routing import Routing, build_routing
from parkgeo.network.streets import StreetNetwork, build_network
from parkgeo.pipeline.paid_hours import weekdays
from parkgeo.pipeline.place_name import place_name
from parkgeo.progress import step
from parkgeo.settings import Settings, flag
from parkgeo.sources.areas import read_areas
from parkgeo.sources.calibration_table import is_calibration
from parkgeo.sources.demand import apply_demand
from parkgeo.sources.limits import MAX_BLOCKS
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters import read_meters
from parkgeo.sources.meters.doubts import doubts_about
from parkgeo.sources.osm import is_commercial, load_street_map, paid_parking
from parkgeo.sources.street_map import StreetMap
from parkgeo.sources.tables import Table, read_table
from parkgeo.units import WGS84

_log = logging.getLogger(__name__)

_SUPPLY_METERS = "Give the city's meter file with --meters, or a polygon with --paid-zone."
_OSM_IS_PARTIAL = (
    "Paid parking was taken from OpenStreetMap, which may not hold all of it. "
    "For the city's own list, use --meters."
)
_NO_ONE_WAYS = (
    "The street graph has no one-way street, as if it had been saved for walking or had lost its "
    "directions, so tours may drive the wrong way. Give --streets a graph saved for driving, or "
    "use --mode walk."
)


@dataclass(frozen=True, eq=False)
class Place:
    """Where the meters are and how to get between them. No price or policy changes it."""

    name: str
    blocks: gpd.GeoDataFrame
    """In the network's projection, and in the order of the problem's blocks."""
    links: pd.DataFrame
    """Each record's part in each block; see `Blocks.links`."""
    meters: gpd.GeoDataFrame
    routing: Routing
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    currency: str | None
    is_earlier_plan: bool
    """Whether the meters are the blocks of an earlier plan."""
    calibration: Table | None
    """The table given as --demand, where it is one that `calibrate` wrote."""

    @property
    def network(self) -> StreetNetwork:
        return self.routing.network


def patrol_hours(settings: Settings) -> PatrolHours:
    """The shift on each planned day. A street's rule that holds in any of them holds in all."""
    start, end = settings.shift
    return tuple((24 * day + start, 24 * day + end) for day in sorted(set(weekdays(settings))))


def find_place(settings: Settings, hours: PatrolHours | None = None) -> Place:
    """With streets as they are in `hours`, which by default are those of the settings."""
    _require_files(settings)
    street_map = load_street_map(settings)
    step(10, "Building the street network")
    network = build_network(street_map, settings.mode, hours or patrol_hours(settings))

    step(15, "Finding the metered blocks")
    boundary = _boundary(settings, street_map, network)
    meters = _meters(settings, street_map, network)
    earlier = meters.columns.get("id") == "block_id"
    blocks = build_blocks(meters.records, network, boundary, settings, keep_ids=earlier)
    from_osm = not (settings.meters or settings.paid_zone)
    if blocks.table.empty and from_osm and settings.guess and street_map.geocoded:
        meters = _with_guess(meters, street_map, network, boundary)
        blocks = build_blocks(meters.records, network, boundary, settings)
    elif from_osm:
        meters = replace(meters, notes=(*meters.notes, _OSM_IS_PARTIAL))
    _check_count(blocks, settings)

    for text in (doubts := doubts_about(meters, settings)):
        _log.warning("%s", text, extra={"doubt": True})

    street_notes = blocks.notes
    if settings.mode == "drive" and street_map.directions == "doubtful":
        street_notes = (_NO_ONE_WAYS, *street_notes)

    links, demand_notes = blocks.links, tuple[str, ...]()
    table = read_table(settings.demand, "--demand") if settings.demand else None
    calibration = table if table and is_calibration(table) else None
    if table and not calibration:
        links, demand_notes = apply_demand(table, links)
    return Place(
        name=place_name(settings, street_map),
        blocks=blocks.table,
        links=links,
        meters=blocks.records,
        routing=build_routing(network, blocks.table, settings),
        notes=(*street_notes, *meters.notes, *demand_notes),
        doubts=doubts,
        currency=meters.currency,
        is_earlier_plan=earlier,
        calibration=calibration,
    )


def skip_counts(records: pd.DataFrame) -> dict[str, int]:
    """How many records were left out for each reason, commonest first."""
    return {str(reason): int(n) for reason, n in records["skip_reason"].value_counts().items()}


def _require_files(settings: Settings) -> None:
    """A mistyped path should not wait for a download or a solve to be noticed."""
    for name in ("meters", "boundary", "paid_zone", "demand", "records", "beats", "neighbourhoods"):
        given = getattr(settings, name)
        for path in [given] if isinstance(given, Path) else given or ():
            if not Path(str(path).partition("|")[0]).exists():
                raise InputError(f"There is no file {path}. Check the path given to {flag(name)}.")


def _area(settings: Settings, name: str, network: StreetNetwork) -> shapely.Geometry:
    areas = read_areas(getattr(settings, name), flag(name))
    return areas.to_crs(network.crs).make_valid().union_all()


def _boundary(
    settings: Settings, street_map: StreetMap, network: StreetNetwork
) -> shapely.Geometry | None:
    if settings.boundary:
        return _area(settings, "boundary", network)
    if street_map.geocoded and not (settings.meters or settings.paid_zone):
        # The download reaches past the city, into its neighbours' paid streets.
        return gpd.GeoSeries([street_map.geocoded.boundary], crs=WGS84).to_crs(network.crs)[0]
    return None


def _meters(settings: Settings, street_map: StreetMap, network: StreetNetwork) -> Meters:
    listed = None
    if settings.meters:
        listed = read_meters(settings, near=tuple(network.edges.to_crs(WGS84).total_bounds))
    if not settings.paid_zone:
        return listed or paid_parking(street_map)
    zone = streets_in_zone(network.stretches, _area(settings, "paid_zone", network))
    if zone.empty:
        raise InputError(
            f"No street lies inside {settings.paid_zone}. Check that --paid-zone covers the same "
            "place as the streets, and that the file states its coordinate system."
        )
    if listed is None:
        return Meters(zone)
    return replace(listed, records=pd.concat([listed.records, zone], ignore_index=True))


def _with_guess(
    unusable: Meters, street_map: StreetMap, network: StreetNetwork, town: shapely.Geometry
) -> Meters:
    assert street_map.geocoded
    shops = [feature.geometry for feature in street_map.features if is_commercial(feature)]
    guess = guess_meters(network.stretches, town, street_map.geocoded.centre, shops)
    return replace(guess, records=pd.concat([unusable.records, guess.records], ignore_index=True))


def _check_count(blocks: Blocks, settings: Settings) -> None:
    if len(blocks.table) > MAX_BLOCKS:
        raise InputError(
            f"There are {len(blocks.table):,} metered blocks, and the limit is {MAX_BLOCKS:,}. "
            "Plan one district at a time with --boundary."
        )
    if not blocks.table.empty:
        return
    if blocks.records.empty and not settings.meters:
        raise InputError(f"The street data shows no paid parking here. {_SUPPLY_METERS}")
    reasons = "; ".join(f"{n:,} {reason}" for reason, n in skip_counts(blocks.records).items())
    cure = "Check that the meters, the streets and any --boundary cover the same place, and --crs."
    if blocks.records["skip_reason"].str.contains(" closed |reversible").any():
        cure = "Try another --mode, or another --shift or --day where a closure is for some hours."
    raise InputError(
        f"None of the {len(blocks.records):,} meter records can be used ({reasons}). "
        + (cure if settings.meters or settings.boundary else _SUPPLY_METERS)
    )
