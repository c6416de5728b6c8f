"""From a place and its meters to blocks on a street network."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from parkgeo import cores
from parkgeo.errors import InputError
from parkgeo.network.blocks import Blocks
from parkgeo.network.conditions import PatrolHours
from parkgeo.network.routing import Routing
from parkgeo.network.streets import StreetNetwork
from parkgeo.notes import Kind, Note
from parkgeo.pipeline.place.cache import remembered
from parkgeo.pipeline.place.closures import route_around_closures
from parkgeo.pipeline.place.name import place_name
from parkgeo.pipeline.place.paid_hours import weekdays
from parkgeo.pipeline.place.street_blocks import is_earlier_plan, lay_out
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.pipeline.revision.ids import with_earlier_ids
from parkgeo.settings import Settings, flag
from parkgeo.settings.notation import file_of
from parkgeo.settings.unused import unused_note
from parkgeo.sources.areas import read_areas
from parkgeo.sources.calibration_table import has_fit_without_today, is_calibration
from parkgeo.sources.demand import apply_demand
from parkgeo.sources.limits import MAX_BLOCKS
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters.doubts import doubts_about
from parkgeo.sources.street_map import StreetsAsRead
from parkgeo.sources.tables import Table, read_table

_log = logging.getLogger(__name__)

_MOST_PASSES_KEPT = 4000
"""Their table of distances takes 128 MB."""
_SUPPLY_METERS = "Give the city's meter file with --meters, or a polygon with --paid-zone."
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
    calibration: Table | None
    """Today's violations, where --demand is a table of them or --meters an earlier plan."""
    closed_blocks: gpd.GeoDataFrame
    """Those that a closure takes out. They keep their ids for when it is lifted."""
    neighbourhoods: gpd.GeoDataFrame | None = None
    meters_as_read: Meters | None = None
    earlier: EarlierPlan | None = None
    """The stored plan that is being revised, whose ids the blocks have."""
    streets_as_read: StreetsAsRead | None = None

    @property
    def network(self) -> StreetNetwork:
        return self.routing.network


def patrol_hours(settings: Settings) -> PatrolHours:
    """The shift on each planned day. A street's rule that holds in any of them holds in all."""
    start, end = settings.shift
    return tuple((24 * day + start, 24 * day + end) for day in sorted(set(weekdays(settings))))


def find_place(settings: Settings, hours: PatrolHours | None = None) -> Place:
    """With streets as they are in `hours`, which by default are those of the settings."""
    cores.limit_to(settings.cores)
    _require_files(settings)
    areas = read_areas(path, "--neighbourhoods") if (path := settings.neighbourhoods) else None
    streets, meters, blocks = lay_out(settings, hours or patrol_hours(settings))
    street_doubts = _street_doubts(streets.as_read, settings)
    _check_count(blocks, settings)
    if earlier := EarlierPlan.read(settings.revise) if settings.revise else None:
        blocks = with_earlier_ids(blocks, earlier)
    every_block = blocks.table
    blocks, routing = route_around_closures(streets.network, blocks, settings)

    for text in (doubts := (*street_doubts, *doubts_about(meters, settings))):
        _log.warning("%s", text, extra={"doubt": True})

    street_notes = (*(streets.as_read.notes if streets.as_read else ()), *blocks.notes)
    if settings.street_columns and not streets.as_read:
        street_notes += (unused_note("The streets are no centerline layer", ["street_columns"]),)
    if settings.mode == "drive" and streets.directions == "doubtful":
        street_notes = (_NO_ONE_WAYS, *street_notes)

    links, demand_notes = blocks.links, tuple[str, ...]()
    table = read_table(settings.demand, "--demand") if settings.demand else None
    calibration = table if table and is_calibration(table) else None
    if table and not calibration:
        links, demand_notes = apply_demand(table, blocks.table, links)
    if not calibration and settings.meters and is_earlier_plan(meters):
        table = read_table(settings.meters, "--meters", layer=settings.layer, prefer=("blocks",))
        calibration = table if is_calibration(table) else None
        if has_fit_without_today(table) and not (settings.records or settings.present_violation):
            demand_notes += (Note(Kind.FIT_NOT_READ, file=table.name),)
    return Place(
        name=place_name(settings, streets.geocoded),
        blocks=blocks.table,
        links=links,
        meters=blocks.records,
        routing=_with_kept_distances(routing),
        notes=(*street_notes, *meters.notes, *demand_notes),
        doubts=doubts,
        currency=meters.currency,
        calibration=calibration,
        closed_blocks=every_block[~every_block["block_id"].isin(blocks.table["block_id"])],
        neighbourhoods=areas,
        meters_as_read=meters,
        earlier=earlier,
        streets_as_read=streets.as_read,
    )


def skip_counts(records: pd.DataFrame) -> dict[str, int]:
    """How many records were left out for each reason, commonest first."""
    return {str(reason): int(n) for reason, n in records["skip_reason"].value_counts().items()}


def _street_doubts(read: StreetsAsRead | None, settings: Settings) -> tuple[str, ...]:
    if read and read.doubts and settings.strict:
        raise InputError("\n".join(("--strict stops at a doubt about the streets.", *read.doubts)))
    return read.doubts if read else ()


def _with_kept_distances(routing: Routing) -> Routing:
    if len(routing.pass_block) > _MOST_PASSES_KEPT:
        return routing
    return replace(routing, travel=replace(routing.travel, keep=remembered))


def _require_files(settings: Settings) -> None:
    """A mistyped path should not wait for a download or a solve to be noticed."""
    shapes = ("closed", "boundary", "paid_zone", "neighbourhoods")
    for name in ("meters", *shapes, "demand", "records", "beats"):
        given = getattr(settings, name)
        for path in [given] if isinstance(given, Path) else given or ():
            if not file_of(path).exists():
                raise InputError(f"There is no file {path}. Check the path given to {flag(name)}.")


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
    if blocks.on_closed_streets:
        cure = "Try another --mode, or another --shift or --day where a closure is for some hours."
    raise InputError(
        f"None of the {len(blocks.records):,} meter records can be used ({reasons}). "
        + (cure if settings.meters or settings.boundary else _SUPPLY_METERS)
    )
