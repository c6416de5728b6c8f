"""The table that `parkgeo calibrate` wrote, perhaps edited, or the same in a plan's blocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.tally import DAY_KINDS, KIND_OF_WEEKDAY
from parkgeo.settings import WEEKDAYS
from parkgeo.sources.block_rows import Placed, place_rows
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import SHAPEFILE_NAME_LENGTH, squeezed
from parkgeo.sources.values import fold, parse_number, parse_share
from parkgeo.units import Floats

_VIOLATION = ("violation_share", "violation_today")
_OF_VIOLATIONS = ("violation_today", "violation_hours", "violation_spread")
_WEEK_HOURS = 168
"""The longest stay that a log may hold, and so that calibrate may write."""
_MOST = {
    "violation_share": 1,
    "occupancy": 1,
    "mean_stay": _WEEK_HOURS,
    "stay_spread": 10,
    "violation_hours": _WEEK_HOURS,
    "violation_spread": 10,
    "frequency_today": 60,
    "fine_today": 1e9,
    "price_today": 1e9,
}
_DAYS = dict(zip(WEEKDAYS, KIND_OF_WEEKDAY.tolist(), strict=True)) | {
    name: index for index, kind in enumerate(DAY_KINDS) for name in (kind, f"{kind}s")
}


@dataclass(frozen=True, eq=False)
class Calibrated:
    hourly: dict[str, Floats]
    """By block, kind of day and hour; NaN where the table is silent."""
    past_limit: bool
    not_measured: frozenset[str]
    notes: tuple[str, ...]
    is_from_plan: bool = False
    """A plan's blocks mark what was assumed, but not whether the rest was given or measured."""


def is_calibration(table: Table) -> bool:
    return bool(_column(table, *_VIOLATION) and _column(table, "block_id", "meter_ids"))


def read_calibration(table: Table, blocks: pd.DataFrame, links: pd.DataFrame) -> Calibrated:
    """A blank day or hour stands for all of them. Rows for the same block and hour are averaged."""
    placed = _blocks(table, blocks, links)
    rows = placed.block.to_frame().join(_times(table), how="inner")
    cell = np.ravel_multi_index(rows.to_numpy(int).T, shape := (links["block"].max() + 1, 3, 24))
    hourly = {}
    for name, most in _MOST.items():
        if column := _column(table, *(_VIOLATION if name in _VIOLATION else [name])):
            means = _numbers(table, column, most)[rows.index].groupby(cell).mean()
            hourly[name] = means.reindex(range(np.prod(shape))).to_numpy().reshape(shape)
    doubted = ", ".join(
        [*_texts(table, "not_measured").dropna(), *_texts(table, "assumed").dropna()]
    )
    doubted = doubted.replace("present_violation", _VIOLATION[0]).replace(
        "present_frequency", "frequency_today"
    )
    lost = len(table) - rows.index.nunique()
    note = f"{lost:,} of the {len(table):,} rows of {table.name} match no block, and were not used."
    return Calibrated(
        {name: values for name, values in hourly.items() if np.isfinite(values).any()},
        past_limit=_is_past_limit(table),
        not_measured=frozenset(name for name in _MOST if name in doubted),
        notes=(*table.notes, *placed.notes, *([note] if lost else [])),
        is_from_plan=not _column(table, _VIOLATION[0]),
    )


def has_fit_without_today(table: Table) -> bool:
    """Tell whether these are a plan's blocks with real drivers, less the column that says so."""
    return bool(_column(table, "regard") and not _column(table, *_VIOLATION))


def _column(table: Table, *names: str) -> str | None:
    """Find a column by its whole name, since a plan's own `violation` is not today's."""
    columns = {squeezed(name): column for name, column in _cut_short(table).items()}
    columns |= {squeezed(column): column for column in table.columns}
    return next((columns[key] for key in map(squeezed, names) if key in columns), None)


def _cut_short(table: Table) -> dict[str, str]:
    """Return the columns of a plan's blocks whose names a shapefile has cut to ten letters.

    Three names begin alike, and each GIS numbers them in its own way, so they go by their order.
    """
    cut = [column for column in table.columns if len(column) == SHAPEFILE_NAME_LENGTH]
    alike = [column for column in cut if column.lower().startswith("violatio")]
    found = dict(zip(_OF_VIOLATIONS, alike, strict=True)) if len(alike) == 3 else {}
    whole = {name[:SHAPEFILE_NAME_LENGTH]: name for name in ("frequency_today", "price_today")}
    return found | {whole[column.lower()]: column for column in cut if column.lower() in whole}


def _texts(table: Table, name: str) -> pd.Series:
    column = _column(table, name)
    return table.text(column) if column else pd.Series(index=table.cells.index, dtype="str")


def _is_past_limit(table: Table) -> bool:
    kinds = _texts(table, "offence").str.lower().str.removesuffix("s")
    if column := _column(table, "offence"):
        table.require(column, kinds.isin(["overstay", "unpaid"]), "Write overstay or unpaid.")
    return bool(kinds.eq("overstay").any())


def _blocks(table: Table, blocks: pd.DataFrame, links: pd.DataFrame) -> Placed:
    placed = place_rows(table, _column(table, "block_id", "meter_ids"), blocks, links)
    if placed.block.empty:
        example = links.iloc[0]
        raise InputError(
            f"No row of {table.name} matches a block of this plan, where a block_id looks like "
            f'"{example["block_id"]}" and a meter like "{example["record_id"]}". Run parkgeo '
            "calibrate again with these --meters."
        )
    return placed


def _times(table: Table) -> pd.DataFrame:
    """By row, each kind of day and hour that it speaks of."""
    days, hours = _texts(table, "day"), _texts(table, "hour")
    day = days.map(lambda text: _DAYS.get(fold(text)), na_action="ignore").astype(float)
    hour = hours.str.removesuffix(":00").str.removesuffix(":00").map(parse_number, "ignore")
    blank = "or leave it blank for all of them"
    if column := _column(table, "day"):
        table.require(column, day.notna(), f"Write weekday, saturday or sunday, {blank}.")
    if column := _column(table, "hour"):
        table.require(column, hour.isin(range(24)), f"Write a whole number from 0 to 23, {blank}.")
    day, hour = (
        own.map(lambda value, n=count: range(n) if np.isnan(value) else [value]).explode()
        for own, count in ((day, len(DAY_KINDS)), (hour.astype(float), 24))
    )
    return day.to_frame("day").join(hour.rename("hour"))


def _numbers(table: Table, column: str, most: float) -> pd.Series:
    numbers = table.parsed(column, parse_share)
    unit = "a share, such as 0.08 or 8%" if most == 1 else f"a number up to {most:g}"
    table.require(column, numbers.between(0, most), f"Write {unit}, or leave the cell blank.")
    return numbers
