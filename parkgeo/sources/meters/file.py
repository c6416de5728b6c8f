"""From a meter file to one record for each of its rows, used or skipped with a reason."""

import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.meter_table import Meters, meter_table
from parkgeo.sources.meters import identity, spaces, status, usage
from parkgeo.sources.meters.curblr import is_curblr, read_curblr
from parkgeo.sources.meters.durations import read_time_limits
from parkgeo.sources.meters.own_blocks import is_own_blocks, read_own_blocks
from parkgeo.sources.meters.paid_hours import read_paid_hours
from parkgeo.sources.meters.prices import read_prices
from parkgeo.sources.meters.reading import Reading, records
from parkgeo.sources.meters.repeats import merge_repeats
from parkgeo.sources.street_map import Bounds
from parkgeo.sources.tables import locate, read_table
from parkgeo.sources.tables.projection import centres, km_outside
from parkgeo.sources.tables.table import Shapes
from parkgeo.units import Bools, Floats

NO_LOCATION = "no location"
STRAY = "stray point, far from all the others"
NO_SPACES = "no spaces"
_STRAY_KM = 50


def read_meters(settings: Settings, near: Bounds | None = None, *, located: bool = True) -> Meters:
    """Read `settings.meters`. `near` is the street map's extent, which checks the coordinates.

    With `located` off, the file and its rows may lack coordinates.
    """
    if settings.meters is None:
        raise InputError("Name the meter file with --meters.")
    table = read_table(settings.meters, "--meters", layer=settings.layer, prefer=("blocks",))
    reading = Reading(table, settings.columns)
    shapes = _shapes(reading, settings, near, is_needed=located)

    if is_own_blocks(table):
        fields = read_own_blocks(reading)
    elif is_curblr(table):
        fields = read_curblr(reading, settings)
    else:
        fields = _read_columns(reading, settings, shapes, located=located)

    meters = meter_table(shapes, **fields).fillna({"source": "inventory", "kind": "kerb"})
    meters["record_id"] = meters["record_id"].fillna(identity.row_names(reading))
    points = centres(shapes)
    for reason, applies in (
        (NO_LOCATION, shapely.is_missing(shapes) & located),
        (STRAY, _strays(points, near)),
        (status.FREE, meters["price"] == 0),
        (NO_SPACES, meters["spaces"] == 0),
    ):
        meters.loc[meters["skip_reason"].isna() & applies, "skip_reason"] = reason
    if free := int(((meters["skip_reason"] == status.FREE) & (meters["price"] == 0)).sum()):
        reading.notes.append(
            f"Skipped {records(free)} with a price of 0 as free parking. If 0 stands for unknown, "
            "blank those cells, or add --column price=none and give --price."
        )
    return Meters(meters, tuple(dict.fromkeys(reading.notes)), reading.roles)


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
    spots = identity.spots_of(centres(shapes))
    ids = identity.read_ids(reading, spots)
    if not located:  # rows with no place of their own are in one spot if they share an id
        by_id = ids.fillna(identity.row_names(reading)).factorize()[0]
        spots = spots.fillna(pd.Series(by_id + len(spots)))
    streets = identity.read_streets(reading)
    types = spaces.read_types(reading)
    reasons = status.read_status(reading)
    reading.in_use = reasons.isna() & spots.notna()
    rows = {"record_id": ids, "spot": spots, "is_twin": spaces.are_twins(types)}
    rows |= {"skip_reason": reasons, "paid_hours": read_paid_hours(reading, settings)}
    merged = merge_repeats(reading, pd.DataFrame(rows), settings)
    reading.in_use &= merged["skip_reason"].isna()
    time_limits = read_time_limits(reading, settings)
    fields = {
        "record_id": ids,
        "street": streets,
        "side": identity.read_sides(reading, shapes),
        "kind": spaces.read_kinds(shapes, types, streets),
        "skip_reason": merged["skip_reason"],
        "paid_hours": merged["paid_hours"],
        "spaces": spaces.read_spaces(reading, shapes, spots.where(reading.in_use), types),
        "price": read_prices(reading, settings, time_limits),
        "time_limit": time_limits,
    }
    fields |= usage.read_usage(reading) | usage.read_enforcement(reading)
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
