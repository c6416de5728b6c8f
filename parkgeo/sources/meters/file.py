"""From a meter file to one record for each of its rows, used or skipped with a reason."""

import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.city_areas import area_columns
from parkgeo.sources.currency import main_currency
from parkgeo.sources.meter_table import Meters, meter_table
from parkgeo.sources.meters import durations, identity, paid_hours, prices, spaces, status, usage
from parkgeo.sources.meters.cds import is_cds, read_cds
from parkgeo.sources.meters.curblr import is_curblr, read_curblr
from parkgeo.sources.meters.day_parts import periods_with_own_terms
from parkgeo.sources.meters.doubts import weighed
from parkgeo.sources.meters.joins import join_table
from parkgeo.sources.meters.own_blocks import is_own_blocks, read_own_blocks
from parkgeo.sources.meters.paid import read_paid
from parkgeo.sources.meters.reading import Reading, records
from parkgeo.sources.meters.repeats import merge_repeats
from parkgeo.sources.meters.unknowns import ask_about_unknowns
from parkgeo.sources.meters.unused import telling_columns
from parkgeo.sources.street_map import Bounds
from parkgeo.sources.tables import locate, read_table
from parkgeo.sources.tables.projection import centres, km_outside
from parkgeo.sources.tables.table import Shapes
from parkgeo.sources.vocabulary import extended
from parkgeo.units import Bools, Floats

NO_LOCATION = "no location"
STRAY = "stray point, far from all the others"
NO_SPACES = "no spaces"
_STRAY_KM = 50
_CLUES = {
    "id": identity.ID_CLUES,
    "street": identity.STREET_CLUES,
    "spaces": spaces.CLUES,
    "price": prices.CLUES,
    "time_limit": durations.CLUES,
    "hours": paid_hours.HOURS_CLUES,
    "days": paid_hours.DAYS_CLUES,
    **usage.clues(),
}


def read_meters(settings: Settings, near: Bounds | None = None, *, located: bool = True) -> Meters:
    """Read `settings.meters`. `near` is the street map's extent, which checks the coordinates.

    With `located` off, the file and its rows may lack coordinates.
    """
    if settings.meters is None:
        raise InputError("Name the meter file with --meters.")
    with extended(settings.vocabulary):
        table = read_table(settings.meters, "--meters", layer=settings.layer, prefer=("blocks",))
        return _read(Reading(table, settings.columns), settings, near, located=located)


def _read(reading: Reading, settings: Settings, near: Bounds | None, *, located: bool) -> Meters:
    table = reading.table
    shapes = _shapes(reading, settings, near, is_needed=located)
    is_plain = False
    if is_own_blocks(table):
        fields = read_own_blocks(reading)
    elif is_curblr(table):
        fields = read_curblr(reading, settings)
    elif is_cds(table):
        fields = read_cds(reading, settings)
    else:
        for path in settings.join:
            join_table(reading, path, settings)
        fields, is_plain = _read_columns(reading, settings, shapes, located=located), True
    if settings.join and not (is_plain or is_cds(table)):
        raise InputError(f"{table.name} has all its terms within it. Leave out --join.")
    periods = frozenset().union(*fields.pop("periods", reading.missing()).dropna())
    currencies = fields.pop("currency", reading.missing("str"))

    meters = meter_table(shapes, **fields).fillna({"source": "inventory", "kind": "kerb"})
    is_daily = meters["paid_hours"].str.match(r"Mo-Su \d[^;]*$") & (not is_own_blocks(table))
    meters.loc[is_daily, "paid_days"] = "Mo-Su"
    meters.loc[is_daily, "paid_hours"] = meters["paid_hours"].str.removeprefix("Mo-Su ")
    meters["record_id"] = meters["record_id"].fillna(identity.row_names(reading))
    for reason, applies in (
        (NO_LOCATION, shapely.is_missing(shapes) & located),
        (STRAY, _strays(centres(shapes), near)),
        (status.FREE, meters["price"] == 0),
        (NO_SPACES, meters["spaces"] == 0),
    ):
        meters.loc[meters["skip_reason"].isna() & applies, "skip_reason"] = reason
    if free := int(((meters["skip_reason"] == status.FREE) & (meters["price"] == 0)).sum()):
        reading.notes.append(
            f"Skipped {records(free)} with a price of 0 as free parking. If 0 stands for unknown, "
            "blank those cells, or add --column price=none and give --price."
        )
    reading.in_use = meters["skip_reason"].isna()
    if is_plain and reading.in_use.any():
        ask_about_unknowns(reading, meters, settings)
    lost = meters["skip_reason"][meters["skip_reason"].isin((NO_LOCATION, STRAY, NO_SPACES))]
    if len(lost) + free > reading.in_use.sum() and "paid" not in reading.overrides:
        finding = (
            f"Only {reading.in_use.sum():,} of {records(len(meters))} are used, as {len(lost):,} "
            f"have no place or no spaces and {free:,} a price of 0."
        )
        reading.ask(finding, reading.in_use, reading.keeping_all())
    currency, mixed = main_currency(currencies[reading.in_use].tolist())
    doubts, slight = weighed(reading, meters)
    notes = tuple(dict.fromkeys((*reading.notes, *slight)))
    read = [column for columns in reading.roles.values() for column in columns]
    cells = pd.DataFrame({c: reading.table.text(c) for c in read if c in reading.table.columns})
    unused = telling_columns(table, table.columns, read) if is_plain else {}
    areas, raised = area_columns(reading.table, is_plan=is_own_blocks(table)), (*doubts, *mixed)
    return Meters(meters, notes, reading.roles, raised, currency, cells, unused, periods, areas)


def _shapes(
    reading: Reading, settings: Settings, near: Bounds | None, *, is_needed: bool
) -> Shapes:
    try:
        found = locate(
            reading.table, crs=settings.crs, near=near, columns=reading.overrides, crs_flag="--crs"
        )
    except InputError:
        if is_needed:
            raise
        return np.full(len(reading.table), None)
    reading.roles |= {role: [column] for role, column in found.columns.items()}
    reading.notes += found.notes
    return _repaired(found.shapes)


def _read_columns(
    reading: Reading, settings: Settings, shapes: Shapes, *, located: bool
) -> dict[str, pd.Series]:
    reading.choose(_CLUES)
    spots = identity.spots_of(centres(shapes))
    ids = identity.read_ids(reading, spots)
    if not located:  # rows with no place of their own are in one spot if they share an id
        by_id = ids.fillna(identity.row_names(reading)).factorize()[0]
        spots = spots.fillna(pd.Series(by_id + len(spots)))
    streets = identity.read_streets(reading)
    hours, has_price = paid_hours.read_paid_hours(reading), prices.have_prices(reading)
    reasons = status.read_status(reading)
    reading.in_use = reasons.isna() & spots.notna()
    reasons = reasons.fillna(read_paid(reading, has_price))
    reading.in_use &= reasons.isna()
    types = spaces.read_types(reading)
    rows = {"record_id": ids, "spot": spots, "is_twin": spaces.matching(types, "<twin>")}
    rows |= {"skip_reason": reasons, "paid_hours": hours, "has_terms": has_price | hours.notna()}
    merged = merge_repeats(reading, pd.DataFrame(rows), settings)
    reading.in_use &= merged["skip_reason"].isna()
    paid_hours.ask_about_hours(reading, merged["paid_hours"], settings)
    time_limits = durations.read_time_limits(reading, settings)
    fields = {
        "record_id": ids,
        "street": streets,
        "side": identity.read_sides(reading, shapes),
        "kind": spaces.read_kinds(shapes, types, streets),
        "skip_reason": merged["skip_reason"],
        "paid_hours": merged["paid_hours"],
        **spaces.read_spaces(reading, shapes, spots.where(reading.in_use), types),
        "price": prices.read_prices(reading, settings, time_limits),
        "currency": prices.read_currencies(reading),
        "time_limit": time_limits,
        "periods": pd.Series([periods_with_own_terms(reading)]),
    }
    assumed = fields.get("assumed", reading.missing("str"))
    # Where the file names only the days, it is assumed that they are paid throughout.
    is_open = ~merged["paid_hours"].fillna(":").str.contains(":")
    fields["assumed"] = assumed.mask(is_open, (assumed + ", ").fillna("") + "paid_hours")
    fields |= usage.read_usage(reading)
    return fields | {"occupancy": usage.bounded_occupancy(reading, fields["occupancy"])}


def _repaired(shapes: Shapes) -> Shapes:
    """Valid shapes, with one-part collections as that part."""
    shapes = shapes.copy()
    is_broken = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    shapes[is_broken] = shapely.make_valid(shapes[is_broken], method="structure")
    is_single = (shapely.get_type_id(shapes) > 3) & (shapely.get_num_geometries(shapes) == 1)
    shapes[is_single] = shapely.get_geometry(shapes[is_single], 0)
    return shapes


def _strays(points: Floats, near: Bounds | None) -> Bools:
    """Points far from the streets and from the bulk of the file, as after a slip of the keys."""
    is_located = np.isfinite(points[:, 0])
    if not is_located.any():
        return is_located
    low, high = (np.quantile(points[is_located], q, axis=0, method="nearest") for q in (0.26, 0.74))
    is_far = km_outside(points, (low[0], low[1], high[0], high[1])) > _STRAY_KM
    return is_located & is_far & (km_outside(points, near) > 1 if near else True)
