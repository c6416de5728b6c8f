"""Paid hours in OSM's opening_hours syntax, reduced to the hours of an ordinary week."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]

from parkgeo.settings.notation import clock
from parkgeo.units import Bools

Windows = tuple[tuple[float, float], ...]

OSM_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_MINUTE, _WEEK = timedelta(minutes=1), timedelta(weeks=1)
_DAY_MINUTES = 24 * 60
# A fixed year, so that the same text always gives the same plan.
_MID_MONTHS = [datetime(2026, month, 14) for month in range(1, 13)]
_MONDAYS = [day - timedelta(days=day.weekday()) for day in _MID_MONTHS]
_LONGEST_TEXT = 2000

CALENDAR_SHAPE = (len(_MONDAYS), len(OSM_DAYS) * _DAY_MINUTES)
"""A calendar marks each minute of one week from every month, so that seasons can be combined."""


def paid_windows(paid_hours: str, weekday: int) -> Windows | None:
    """The paid intervals of a weekday (0 is Monday), in hours after midnight.

    Empty for a day with none, and None where the text cannot be read. Holidays are ignored, and
    seasonal hours are those of the longest season in which anything is paid.
    """
    week = _week_of(paid_hours)
    return None if week is None else week[weekday]


def read_calendar(text: str) -> Bools | None:
    """The minutes that the text covers, in CALENDAR_SHAPE, or None where it cannot be read."""
    hours = _parse(text)
    if hours is None:
        return None
    calendar = np.zeros(CALENDAR_SHAPE, dtype=bool)
    for week, monday in zip(calendar, _MONDAYS, strict=True):
        for start, end, state, _ in hours.intervals(monday, monday + _WEEK):
            if state != State.CLOSED:
                week[(start - monday) // _MINUTE : (end - monday) // _MINUTE] = True
    return calendar


def write_calendar(calendar: Bools) -> str:
    """A calendar's ordinary week in opening_hours syntax."""
    return (write_week(_ordinary_week(calendar)) or "off").replace("Mo-Su 00:00-24:00", "24/7")


def write_week(week: Sequence[Iterable[tuple[float, float]]]) -> str:
    """Return each day's intervals as text, such as "Mo-Fr 08:00-18:00; Sa 08:00-13:00"."""
    rules: dict[str, list[int]] = {}
    for day, windows in enumerate(week):
        if times := ",".join(f"{clock(a)}-{'24:00' if b == 24 else clock(b)}" for a, b in windows):
            rules.setdefault(times, []).append(day)
    # After a semicolon, a day's rule would cut off the hours left from the night before.
    joint = ", " if any(end > 24 for windows in week for _, end in windows) else "; "
    return joint.join(f"{day_list(days)} {times}" for times, days in rules.items())


def day_list(days: list[int]) -> str:
    firsts = [OSM_DAYS[day] for day in days if day - 1 not in days]
    lasts = [OSM_DAYS[day] for day in days if day + 1 not in days]
    return ",".join(a if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


@lru_cache(maxsize=16_384)
def _week_of(text: str) -> tuple[Windows, ...] | None:
    calendar = read_calendar(text)
    return None if calendar is None else _ordinary_week(calendar)


def _ordinary_week(calendar: Bools) -> tuple[Windows, ...]:
    seasons = Counter(week.tobytes() for week in calendar if week.any())
    commonest = max(seasons, key=seasons.__getitem__, default=calendar[0].tobytes())
    return windows_of(np.frombuffer(commonest, dtype=bool))


def windows_of(week: Bools) -> tuple[Windows, ...]:
    """Return each day's intervals, from a mark for each minute of the week."""
    days = week.reshape(len(OSM_DAYS), _DAY_MINUTES)
    changes = (np.flatnonzero(np.diff(day, prepend=False, append=False)) / 60 for day in days)
    return tuple(tuple((a, b) for a, b in times.reshape(-1, 2).tolist()) for times in changes)


def _parse(text: str) -> OpeningHours | None:
    # Alone, a comment such as "see sign" would count as all day.
    text = re.sub(r'"[^"]*"', "", text).strip(" ;")
    if not text or len(text) > _LONGEST_TEXT:
        return None
    for attempt in (text, _mended(text)):
        try:
            return OpeningHours(attempt)
        except (ParserError, UnicodeError):
            continue
    return None


def _mended(text: str) -> str:
    """Correct the slips that mappers often make, as in "Mo-Fr 9-18 Sa 9.30-14; Su 24h"."""
    text = re.sub(r"\b24 ?h\b", "00:00-24:00", text.replace("–", "-"))
    time = r"(\d{1,2})(?:[:.](\d\d))?"  # 9, 9.30 or 09:30
    text = re.sub(
        rf"(?<![\w:.]){time} ?- ?{time}(?![\w:.])",
        lambda m: f"{m[1]:0>2}:{m[2] or '00'}-{m[3]:0>2}:{m[4] or '00'}",
        text,
    )
    return re.sub(rf"(?<=:\d\d) +(?={'|'.join(OSM_DAYS)})", "; ", text)
