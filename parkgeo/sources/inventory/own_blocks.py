"""The blocks layer of an earlier plan, perhaps edited in a GIS, as meters again."""

from functools import partial

import pandas as pd

from parkgeo.sources.inventory.reading import Reading
from parkgeo.sources.tables import METER_NUMBER_COLUMNS, METER_TEXT_COLUMNS
from parkgeo.sources.tabular import Table, find_column
from parkgeo.sources.values import parse_number, parse_price

_CHOICES = {
    "source": ("inventory", "osm_tag", "osm_machine", "zone", "assumed"),
    "kind": ("kerb", "lot"),
    "side": ("left", "right", "both"),
}
_ROLES = {"record_id": "id", "paid_hours": "hours", "kind": "type", "skip_reason": "status"}


def is_own_blocks(table: Table) -> bool:
    """Also once some columns have been deleted, or their names cut short."""
    has = partial(find_column, table)
    return bool(
        has("block_id") and (has("required_frequency") or (has("source") and has("stay_sd")))
    )


def read_own_blocks(reading: Reading) -> dict[str, pd.Series]:
    """The columns that were inputs to the plan, exactly as they stand. Its results are ignored."""
    table, fields = reading.table, {}
    for name in (*METER_TEXT_COLUMNS, *METER_NUMBER_COLUMNS):
        role = _ROLES.get(name, name)
        column = find_column(table, name, *(["block_id"] if name == "record_id" else []))
        if role in reading.overrides:
            column = next(iter(reading.candidates(role)), None)
        if column is None:
            continue
        reading.use(role, column)
        if name in METER_NUMBER_COLUMNS:
            fields[name] = _numbers(reading, name, column)
        elif name in _CHOICES:
            choices = table.text(column).str.lower().replace("curb", "kerb")
            fields[name] = choices.where(choices.isin(_CHOICES[name]))
        else:
            fields[name] = table.text(column)
    return fields


def _numbers(reading: Reading, name: str, column: str) -> pd.Series:
    numbers = reading.table.parsed(column, parse_number)
    if name in ("price", "fine"):
        numbers = numbers.fillna(reading.table.parsed(column, parse_price))
    # A price of 0, or no spaces, is how a block is switched off.
    is_low = numbers < 0 if name in ("spaces", "price") else numbers <= 0
    is_high = (numbers >= 1) & (name in ("occupancy", "max_violation"))
    usable = numbers.mask(is_low | is_high)
    reading.note_unread(column, usable, f"usable {name}", "Those cells were read as blank.")
    return usable
