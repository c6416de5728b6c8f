"""A second table about the same meters, such as their rates or their spaces, joined by id."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.doubts import Answer
from parkgeo.sources.meters import identity, paid_hours, spaces, status
from parkgeo.sources.meters.reading import ALL_PAID, THESE, Reading, records
from parkgeo.sources.meters.repeats import combined_hours, hours_in_shift
from parkgeo.sources.tables import Table, find_column, read_table
from parkgeo.sources.tables.columns import is_named, require_column, squeezed
from parkgeo.sources.tables.table import distinct_names, listing
from parkgeo.sources.values import id_key

_KEY_NAMES = "|".join((*identity.ID_NAMES, ".*<number>"))
_SPACE_NAMES = f"{identity.SPACE_ID_NAMES}|(parking)?<space><number>?"


def join_table(reading: Reading, path: Path, settings: Settings) -> None:
    """Add the columns of the table at `path` to the one being read. Its rows stay as they are."""
    table, other = reading.table, read_table(path, "--join")
    own_key, other_key = _key_columns(reading, other)
    keys = _keys(table, own_key)
    rows = _one_row_each(reading, other, other_key, keys, settings)
    added = rows.reindex(keys).reset_index(drop=True)
    # Where both have a column, the meter file's cells stand and the other fills its gaps.
    cells = table.cells.copy()
    for column in list(added):
        if same := next((c for c in table.columns if squeezed(c) == squeezed(column)), None):
            cells[same] = table.text(same).fillna(added.pop(column))
    cells = pd.concat([cells, added], axis="columns")
    reading.table = replace(table, cells=cells.set_axis(distinct_names(cells), axis="columns"))
    reading.use("join", own_key)
    is_lost = ~keys.isin(rows.index)
    reading.notes.append(
        f'{other.name} was joined to {records((~is_lost).sum())}, by its "{other_key}" and their '
        f'"{own_key}". Change that with --column join=NAME:OTHER_NAME.'
    )
    if is_lost.any() and not reading.is_set_to("paid", "all"):
        reading.ask_of_terms(
            f"{other.name} has no row for {records(is_lost.sum())}, such as "
            f'"{own_key}" {listing(table.text(own_key)[is_lost].fillna("").unique()[:3])}. They '
            "were kept without its values.",
            is_lost,
            Answer("--column join=NAME:OTHER_NAME", "joins by other columns"),
            Answer(ALL_PAID, f"keeps {THESE} as they are"),
        )


def _keys(table: Table, column: str) -> pd.Series:
    return table.parsed(column, id_key, "str")


def _key_columns(reading: Reading, other: Table) -> tuple[str, str]:
    """The user's pair, or else the pair that matches the most meters and tells the most apart."""
    table = reading.table
    for own in reading.candidates("join") if "join" in reading.overrides else ():
        name = reading.qualifier("join") or own
        if find_column(other, name) or not reading.roles.get("join"):
            return own, require_column(other, "join", name)
    scores = {}
    for own in table.columns:
        for theirs in other.columns:
            is_same = squeezed(own) == squeezed(theirs)
            are_ids = all(is_named(c, _KEY_NAMES) for c in (own, theirs))
            is_row_number = any(is_named(c, identity.ROW_ID_NAMES) for c in (own, theirs))
            if (is_same or are_ids) and not is_row_number:
                keys = _keys(table, own)
                found = keys[keys.isin(_keys(other, theirs).dropna())]
                share = len(found) / len(keys)
                if len(found) and (are_ids or share > 0.5):
                    scores[own, theirs] = (share > 0.5, is_same, are_ids, found.nunique())
    if not scores:
        raise InputError(
            f"No column of {other.name} matches an id in {table.name}. Name the pair with "
            f"--column join=NAME:OTHER_NAME. The first is among {listing(table.columns, 30)}, "
            f"and the second among {listing(other.columns, 30)}."
        )
    return max(scores, key=scores.__getitem__)


def _one_row_each(
    reading: Reading, other: Table, key: str, wanted: pd.Series, settings: Settings
) -> pd.DataFrame:
    """By key. Several rows for one meter are its schedule, or else its spaces."""
    keys = _keys(other, key)
    rows = pd.DataFrame({c: other.text(c) for c in other.columns if c != key}, index=keys.index)
    if not keys.dropna().duplicated().any():
        return rows[keys.notna()].set_axis(keys.dropna())
    theirs = Reading(other)
    theirs.choose(
        {"spaces": spaces.CLUES, "hours": paid_hours.HOURS_CLUES, "days": paid_hours.DAYS_CLUES}
    )
    in_service = status.read_status(theirs).isna()
    hours = paid_hours.read_paid_hours(theirs).where(in_service)
    is_explained = hours.groupby(keys).transform("nunique") > 1
    if is_explained.any():
        together = combined_hours(pd.DataFrame({"meter": keys, "paid_hours": hours}))
        timing = [*theirs.roles.get("hours", ()), *theirs.roles.get("days", ()), *theirs.explained]
        rows = rows.drop(columns=timing, errors="ignore")
        rows[f"hours in {other.name}"] = together.fillna(hours)
    space_ids = [column for column in rows if is_named(column, _SPACE_NAMES)]
    if space_ids and not theirs.claims["spaces"]:
        counts = rows[space_ids[0]].where(in_service).groupby(keys).transform("nunique")
        rows = rows.drop(columns=space_ids).assign(spaces=counts.map("{:.0f}".format))
        is_explained |= True
    order = pd.DataFrame({"in_service": in_service, "fit": hours_in_shift(hours, settings)})
    best = order[keys.notna()].sort_values(list(order), ascending=False, kind="stable").index
    best = best[~keys[best].duplicated()]
    compared = rows[[c for c in rows if not is_named(c, identity.ROW_ID_NAMES)]].assign(_key=keys)
    variants = compared[in_service & ~is_explained].drop_duplicates()["_key"].dropna()
    is_unclear = wanted.isin(variants[variants.duplicated()])
    if not reading.is_set_to("paid", "all"):
        reading.ask_of_terms(
            f"{other.name} has several different rows for {records(is_unclear.sum())}, and the "
            "first was taken. To choose another, leave one row for each meter in that file.",
            is_unclear,
            Answer(ALL_PAID, f"keeps the first for {THESE}"),
        )
    return rows.loc[best].set_axis(keys[best])
