"""Rows that repeat a meter: its history, its schedule row by row, or plain copies."""

from functools import cache

import numpy as np
import pandas as pd

from parkgeo.settings import Settings
from parkgeo.sources.doubts import Answer
from parkgeo.sources.meters import times
from parkgeo.sources.meters.reading import Reading, records
from parkgeo.sources.meters.status import PLANNED
from parkgeo.sources.meters.tariffs import parse_tariff
from parkgeo.sources.moments import dates_in, is_date
from parkgeo.sources.roles import Clue
from parkgeo.sources.tables import columns_named

REPEATED = "repeats another row of the same meter"

_SPACES_OF_A_METER = "(meter)?(space|bay|stall|head)(no|nr|num|number|letter)?"
_DATE_NAMES = (
    ".*(effective|asof|snapshot|validfrom|startdate|version).*",
    ".*(updat|modif|edit|chang).*",
    ".*<date>.*",
)
DATE_CLUES = tuple(Clue(names, is_date, "<removed_on>|end|expir") for names in _DATE_NAMES)


def merge_repeats(reading: Reading, rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Skip all but one row of each meter, and give that one the hours of its other current rows.

    `rows` has record_id, spot, is_twin, skip_reason, paid_hours and has_terms. The row that stays
    is the latest, then one in service, then the one whose hours cover most of the shift.
    """
    is_known = rows["record_id"].notna() & rows["spot"].notna() & (rows["skip_reason"] != PLANNED)
    same = rows[is_known][rows["record_id"][is_known].duplicated(keep=False)]
    if same.empty:
        _note_crowds(reading, rows)
        return rows
    reading.choose({"date": DATE_CLUES})
    dated = reading.take("date")
    same = same.assign(
        date=dates_in(reading.table, dated).dt.normalize() if dated else pd.NaT,
        in_use=same["skip_reason"].isna(),
        fit=hours_in_shift(same["paid_hours"], settings),
    )
    reading.explained.update(spaces := columns_named(reading.table, _SPACES_OF_A_METER))
    ids = [same["record_id"], *(reading.table.text(column)[same.index] for column in spaces)]
    dates = same.groupby(ids, dropna=False)["date"]
    spots = same.groupby(ids, dropna=False)["spot"].transform("nunique")
    # One id in two spots is a meter that moved if each has its date, and otherwise two meters.
    has_moved = dates.transform("nunique") >= spots
    same["meter"] = same.groupby([*ids, same["spot"].mask(has_moved, -1)], dropna=False).ngroup()
    same["date"] = _with_terms_kept(same)
    same["heads"] = np.where(same["is_twin"], 2, 1)
    same = same.sort_values(
        ["date", "in_use", "has_terms", "fit"], na_position="first", kind="stable"
    )
    meters = same.groupby("meter")
    same["is_current"] = same["date"].isna() | (same["date"] == meters["date"].transform("last"))
    is_kept = same["is_current"] & (meters.cumcount(ascending=False) < same["heads"])
    repeats = same.index[~is_kept & same["in_use"]]
    if len(repeats):
        which = f'the latest by "{dated}"' if (~same["is_current"]).any() else "one of them"
        reading.notes.append(
            f'Skipped {records(len(repeats))} where rows share a "{reading.first("id")}", and kept '
            f"{which}. If every row is a space of its own, add --column id=none."
        )
    hours = combined_hours(same[same["is_current"] & same["in_use"]])
    return rows.assign(
        skip_reason=rows["skip_reason"].mask(rows.index.isin(repeats), REPEATED),
        paid_hours=hours.reindex(rows.index).fillna(rows["paid_hours"]),
    )


def _with_terms_kept(rows: pd.DataFrame) -> pd.Series:
    """Dates by which a later row that states no terms does not wipe out the last that did."""
    meter, date = rows["meter"], rows["date"]
    stated = date.where(rows["in_use"] & rows["has_terms"])
    latest_in_use = date.where(rows["in_use"]).groupby(meter).transform("max")
    return date.mask(stated == stated.groupby(meter).transform("max"), latest_in_use)


def hours_in_shift(hours: pd.Series, settings: Settings) -> pd.Series:
    covered = {t: times.hours_in_shift(_periods(t), settings) for t in hours.dropna().unique()}
    return hours.map(covered).astype(float)


def _periods(hours: str) -> times.Periods:
    tariff = parse_tariff(hours if ":" in hours else f"{hours} 00:00-24:00")
    return [(period.days, period.span) for period in tariff.periods]


def combined_hours(rows: pd.DataFrame) -> pd.Series:
    """For meters whose rows state different hours, all those hours."""
    distinct = rows[["meter", "paid_hours"]].dropna().drop_duplicates()
    schedules = distinct[distinct.duplicated("meter", keep=False)].groupby("meter")["paid_hours"]
    together = cache(lambda texts: times.opening_hours(p for own in texts for p in _periods(own)))
    return rows["meter"].map(schedules.agg(tuple).map(together)).astype("str")


def _note_crowds(reading: Reading, rows: pd.DataFrame) -> None:
    """With no ids, rows on one spot may be twin meters or the same meter again."""
    spots = rows["spot"][rows["skip_reason"].isna()]
    is_crowded = spots.groupby(spots).transform("size").reindex(rows.index) > 2
    crowded = int(is_crowded.sum())
    if crowded and rows["record_id"].isna().all() and "id" not in reading.overrides:
        reading.ask(
            f"{records(crowded)} share their spot with two or more others, and each was counted.",
            is_crowded,
            Answer("--column id=NAME", "keeps one row for each id"),
            Answer("--column id=none", reading.in_use),
        )
