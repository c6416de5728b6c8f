"""The blocks layer of an earlier plan, perhaps edited in a GIS, as meters again."""

import math
import re
from functools import partial
from typing import Any

import pandas as pd

from parkgeo.sources.hours import paid_windows
from parkgeo.sources.meter_table import METER_NUMBER_COLUMNS, METER_TEXT_COLUMNS
from parkgeo.sources.meters.paid_hours import parse_hours
from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.tables import Table, find_column
from parkgeo.sources.values import parse_number, parse_price

_CHOICES = {
    "source": ("inventory", "osm_tag", "osm_machine", "zone", "assumed"),
    "kind": ("kerb", "lot"),
    "side": ("left", "right", "both"),
}
# A stay of more than a day was typed in minutes.
_TOO_HIGH = {"occupancy": 1, "max_violation": 1, "mean_stay": 24.001, "stay_sd": 72.001}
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
        elif name == "paid_hours":
            fields[name] = _hours(reading, column)
        elif name in _CHOICES:
            choices = table.text(column).str.lower().replace("curb", "kerb")
            fields[name] = choices.where(choices.isin(_CHOICES[name]))
        else:
            fields[name] = table.text(column)
    if "assumed" in fields:
        fields["assumed"] = _still_assumed(pd.DataFrame(fields))
    return fields


def _hours(reading: Reading, column: str) -> pd.Series:
    """Ours are in OpenStreetMap's syntax, but an editor may type them as a sign shows them."""
    hours = reading.table.parsed(
        column, lambda text: parse_hours(text) if paid_windows(text, 0) is None else text, "str"
    )
    reading.note_unread(column, hours, "paid hours")
    return hours


def _still_assumed(blocks: pd.DataFrame) -> pd.Series:
    """A cell holds "price=1, spaces=12". A value stays an assumption until someone changes it."""
    if {"stay_sd", "mean_stay"} <= set(blocks):
        blocks = blocks.assign(stay_spread=blocks["stay_sd"] / blocks["mean_stay"])

    def unchanged(block: dict[str, Any]) -> str:
        listed = re.findall(r"(\w+)=(\d[\d.]*(?:e[-+]\d+)?)", str(block["assumed"]))
        return ", ".join(
            name
            for name, value in listed
            if isinstance(now := block.get(name), float)
            and math.isclose(now, parse_number(value) or 0, rel_tol=1e-4)
        )

    return pd.Series(map(unchanged, blocks.to_dict("records")), index=blocks.index, dtype="str")


def _numbers(reading: Reading, name: str, column: str) -> pd.Series:
    numbers = reading.table.parsed(column, parse_number)
    if name in ("price", "fine"):
        numbers = numbers.fillna(reading.table.parsed(column, parse_price))
    # A price of 0, or no spaces, is how a block is switched off.
    is_low = numbers < 0 if name in ("spaces", "price") else numbers <= 0
    is_high = numbers >= _TOO_HIGH.get(name, math.inf)
    usable = numbers.mask(is_low | is_high)
    reading.note_unread(column, usable, f"usable {name}")
    return usable
