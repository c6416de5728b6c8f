"""Read each district's name, price, hours, time limit and spaces, as a meter's are read."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from parkgeo.settings import Settings
from parkgeo.sources.areas import area_names, name_column, polygons_of
from parkgeo.sources.currency import main_currency
from parkgeo.sources.meter_table import Meters, meter_table
from parkgeo.sources.meters import durations, paid_hours, prices, spaces, status
from parkgeo.sources.meters.doubts import weighed
from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.meters.unused import telling_columns
from parkgeo.sources.roles import Clue
from parkgeo.sources.tables import Table, locate, read_table
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import parse_number
from parkgeo.sources.vocabulary import extended

_FLAG = "--paid-zone"
_HAS_A_FIGURE = re.compile(r"\d").search
_CLUES = {
    # In a few rows, one odd cell would hide a column whose name is plain.
    "spaces": (*spaces.CLUES, Clue(spaces.CLUES[1].names, _HAS_A_FIGURE, "<not_count>", least=0)),
    "price": prices.CLUES,
    "time_limit": durations.CLUES,
    "hours": paid_hours.HOURS_CLUES,
    "days": paid_hours.DAYS_CLUES,
}


def read_districts(settings: Settings) -> Meters:
    """Return a record for each row of `settings.paid_zone`, whose `record_id` is its name."""
    assert settings.paid_zone
    with extended(settings.vocabulary):
        table = read_table(settings.paid_zone, _FLAG)
        found = districts_of(table, settings, {} if settings.meters else settings.columns)
    if settings.paid_hours and len(own := found.records.dropna(subset="paid_hours")):
        note = (
            f"--paid-hours does not replace the hours of {listing(own['record_id'], 3)}. "
            f"Change those in {table.name}."
        )
        found = replace(found, notes=(*found.notes, note))
    return _beside_meter_file(found, table.name) if settings.meters else found


def _beside_meter_file(found: Meters, name: str) -> Meters:
    """That file has the spaces, and --column speaks of it, so it cannot settle these doubts."""
    cure = f"Correct that column of {name}."
    doubts = tuple(replace(d, finding=f"{d.finding} {cure}", answers=()) for d in found.doubts)
    note = f"The meter file counts the spaces, so the counts in {name} were not used."
    notes = (*found.notes, note) if found.records["spaces"].notna().any() else found.notes
    return replace(found, records=found.records.assign(spaces=math.nan), doubts=doubts, notes=notes)


def has_terms(districts: Meters) -> bool:
    return bool(districts.roles.keys() & _CLUES.keys()) or districts.records["spaces"].notna().any()


def districts_of(table: Table, settings: Settings, columns: Mapping[str, str]) -> Meters:
    """`columns` are the user's own choices of a column for a role."""
    reading, located = Reading(table, columns), locate(table, columns=columns)
    shapes = polygons_of(table, located.shapes, _FLAG)
    reading.roles |= {role: [column] for role, column in located.columns.items()}
    reading.in_use = shapes.notna()
    reading.choose(_CLUES)
    hours = paid_hours.read_paid_hours(reading)
    paid_hours.ask_about_hours(reading, hours, settings)
    limits = durations.read_time_limits(reading, settings)
    records = meter_table(
        shapes,
        source="zone",
        paid_hours=hours,
        time_limit=limits,
        price=prices.read_prices(reading, settings, limits),
        spaces=_spaces(reading),
        # Where only the days are named, it is assumed that they are paid throughout.
        assumed=reading.missing("str").mask(~hours.fillna(":").str.contains(":"), "paid_hours"),
        record_id=_names(reading, shapes.notna()),
    )
    for reason, applies in (
        ("no spaces", records["spaces"] == 0),
        (status.FREE, records["price"] == 0),
        ("not a polygon", shapes.isna()),
    ):
        records.loc[applies, "skip_reason"] = reason
    currency, mixed = main_currency(prices.read_currencies(reading)[reading.in_use].tolist())
    # Districts weigh alike, since the one in doubt may be the one whose count is missing.
    doubts, slight = weighed(reading, records.assign(spaces=math.nan))
    read = [column for names in reading.roles.values() for column in names]
    return Meters(
        records,
        notes=tuple(dict.fromkeys((*reading.notes, *slight))),
        roles=reading.roles,
        doubts=(*doubts, *mixed),
        currency=currency,
        cells=pd.DataFrame({column: table.text(column) for column in read}),
        unused=telling_columns(table, table.columns, read),
    )


def _spaces(reading: Reading) -> pd.Series:
    typed = reading.overrides.get("spaces", "")
    if typed not in reading.table.columns and (each := parse_number(typed)) and each > 0:
        return reading.missing().fillna(round(each))
    counts = spaces.read_counts(reading)
    for column in reading.roles.get("spaces", ()):
        # No district has 1.300 spaces, so that point parts thousands, as in much of Europe.
        counts = counts.mask(
            reading.table.text(column).str.fullmatch(r"\d\d?\.\d{3}"), 1000 * counts
        )
    return counts.round()


def _names(reading: Reading, is_area: pd.Series) -> pd.Series:
    """A column such as ZONE_HOURS is named like a district, and holds one of its terms."""
    table = reading.table
    taken = {column for columns in reading.roles.values() for column in columns}
    others = replace(table, cells=table.cells.drop(columns=list(taken)))
    column = next(iter(reading.candidates("id")), None) or name_column(others)
    return area_names(table, column and reading.use("id", column), is_area)
