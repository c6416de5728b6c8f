"""The blocks layer of an earlier plan, perhaps edited in a GIS, as meters again."""

import pandas as pd

from parkgeo.sources.inventory import usage
from parkgeo.sources.inventory.reading import Reading
from parkgeo.sources.tables import METER_NUMBER_COLUMNS
from parkgeo.sources.tabular import Table, find_column
from parkgeo.sources.values import parse_number

_MARKS = ("block_id", "source", "spaces", "mean_stay")
_CHOICES = {
    "source": ("inventory", "osm_tag", "osm_machine", "zone", "assumed"),
    "kind": ("kerb", "lot"),
    "side": ("left", "right", "both"),
}
_ROLES = {"record_id": "id", "paid_hours": "hours"}
_MOST = {"occupancy": 1 - 1e-9, "max_violation": 1 - 1e-9}


def is_own_blocks(table: Table) -> bool:
    return all(find_column(table, name) for name in _MARKS)


def read_own_blocks(reading: Reading) -> dict[str, pd.Series]:
    """The columns that were inputs to the plan, exactly as they stand. Its results are ignored."""
    table, fields = reading.table, {}
    for name in ("record_id", "street", "paid_hours", *_CHOICES, *METER_NUMBER_COLUMNS):
        role = _ROLES.get(name, name)
        column = find_column(table, "block_id" if name == "record_id" else name)
        if role in reading.overrides:
            column = next(iter(reading.candidates(role)), None)
        if column is None:
            continue
        reading.use(role, column)
        if name in METER_NUMBER_COLUMNS:
            numbers = table.parsed(column, _number)
            is_switched_off = (numbers == 0) & (name in ("spaces", "price"))
            usable = usage.within(
                reading, role, numbers.mask(is_switched_off, 1), _MOST.get(name, 1e9)
            )
            fields[name] = usable.mask(is_switched_off, 0)
        elif name in _CHOICES:
            choices = table.text(column).str.lower().replace("curb", "kerb")
            fields[name] = choices.where(choices.isin(_CHOICES[name]))
        else:
            fields[name] = table.text(column)
    return fields


def _number(text: str) -> float | None:
    """A GIS writes no thousands marks, so 1,125 is a decimal."""
    return parse_number(text.replace(",", "."))
