"""Choose among columns that each hold a part of the week, such as R_MF_9A_6P or SAT_RATE2."""

import re

import pandas as pd

from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.inventory import times
from parkgeo.sources.inventory.times import Days, Span
from parkgeo.sources.tabular import Table, find_column
from parkgeo.sources.tabular.columns import words
from parkgeo.sources.values import parse_number

_PARTS_OF_DAY = {
    "morning|am": (6, 12),
    "midday": (11, 15),
    "afternoon|pm": (12, 18),
    "daytime|day": (8, 18),
    "evening|eve|soir|abend|avond": (18, 22),
    "night|overnight|nuit|nacht": (22, 30),
}


def days_of(column: str) -> Days:
    name = re.sub(rf"\b(m|mo|mon) (?=f\b|{times.DAYS})", r"\1-", words(column))
    return times.days_in(name)


def span_of(table: Table, column: str) -> Span | None:
    """The hours that a column is for, from its name or from start and end columns beside it."""
    name = words(column)
    if clock := re.search(
        r"\b(\d{1,4}(?: ?[ap]m?|h)?) ?(?:to )?(?<=[ apmh])(\d{1,4} ?[aph]?m?)\b", name
    ):
        return times.parse_span(f"{clock[1]}-{clock[2].strip()}")
    ends = [find_column(table, re.sub("rate|price", end, name)) for end in ("start", "end")]
    if ends[0] and ends[1] and ends[0] != column:
        start, end = (table.parsed(c, parse_number).median() for c in ends if c)
        if pd.notna(start + end):
            return (start / 60, end / 60) if end > 24 else (start, end)
    return next((s for part, s in _PARTS_OF_DAY.items() if re.search(rf"\b({part})\b", name)), None)


def is_day_part(table: Table, column: str) -> bool:
    return bool(days_of(column) or span_of(table, column))


def by_fit(table: Table, columns: list[str], settings: Settings) -> list[str]:
    """These columns, with those for the day and for most of the shift first."""
    day = WEEKDAYS.index(settings.day)

    def fit(column: str) -> tuple[bool, float]:
        days, span = days_of(column), span_of(table, column)
        hours = times.overlap(span, settings.shift) if span else settings.shift.hours
        return day in (days or times.EVERY_DAY) and hours > 0, hours + 24 * (day in days)

    timed = [column for column in columns if span_of(table, column)]
    # Beside a set of columns by the hour, one with no hours is a leftover such as RATE_MISC.
    has_set = len(timed) > 1 and any(fit(column)[0] for column in timed)
    return sorted(timed if has_set else columns, key=fit, reverse=True)
