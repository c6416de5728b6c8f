"""Which of a street's conditional rules bind a patrol, given its hours and its car.

Days and hours apply if they overlap the shift in any season. A weight or a size applies if it is
true of a car of 2 t, 5 m long, 1.9 m wide and 1.8 m high. Other traffic and weather never apply.
"""

import operator
import re
from functools import lru_cache

import numpy as np

from parkgeo.sources.hours import CALENDAR_SHAPE, read_calendar
from parkgeo.sources.osm.conditional import split_condition
from parkgeo.sources.street_map import Rules
from parkgeo.units import Bools

PatrolHours = tuple[tuple[float, float], ...]
"""When patrols are out: starts and ends, in hours since Monday began. The week wraps round."""
ALL_WEEK: PatrolHours = ((0, 7 * 24),)

# In tonnes and metres.
_CAR = {"weight": 2, "weightrating": 2.5, "axleload": 1, "length": 5, "width": 1.9, "height": 1.8}
_CAR |= {"axles": 2, "wheels": 4, "occupants": 1}
_UNITS = {"kg": 0.001, "lbs": 0.000454, "lb": 0.000454, "st": 0.907, "ft": 0.305, "'": 0.305}
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARE |= {"=": operator.eq}
# As in "weight>7.5" and "length >= 30 ft".
_MEASURE = re.compile(r"(?:max)?([a-z]+) *([<>]=?|=) *(\d+(?:[.,]\d+)?) *([a-z]+|')?.*")
_OTHER_TRAFFIC = (
    "hgv|goods|bus|psv|taxi|coach|bicycle|moped|motorcycle|trailer|caravan|hazmat|agricultural"
    "|forestry|emergency|delivery|disabled|customers?|residents?|permit(?:_holders?)?|private"
    "|fuel|emissions?|stay"
)
_NO_ORDINARY_DAY = "wet|snow|ice|flood(?:ed|ing)?"
_NOT_A_PATROL = re.compile(rf"(?:{_OTHER_TRAFFIC}|{_NO_ORDINARY_DAY})\b")


@lru_cache(maxsize=4096)
def values_during(rules: Rules, hours: PatrolHours, default: str) -> frozenset[str]:
    """Every value that may hold at some moment of these hours, in any season.

    A condition that cannot be read may hold or not, so both its value and the next are given.
    """
    found = set()
    undecided = _calendar_of(hours)
    for value, condition in (*rules, (default, "")):
        parts = [_when(part.strip()) for part in split_condition(condition) if part]
        applies = undecided
        for known in (part for part in parts if part is not None):
            applies = applies & known
        if applies.any():
            found.add(value)
        if all(part is not None for part in parts):
            undecided = undecided & ~applies
    return frozenset(found)


def _calendar_of(hours: PatrolHours) -> Bools:
    calendar = np.zeros(CALENDAR_SHAPE, dtype=bool)
    for start, end in hours:
        calendar[:, np.arange(round(start * 60), round(end * 60)) % CALENDAR_SHAPE[1]] = True
    return calendar


def _when(condition: str) -> Bools | bool | None:
    """The minutes in which a condition holds for a patrol, or None if that is unknown."""
    words = condition.lower()
    if (measure := _MEASURE.fullmatch(words)) and measure[1] in _CAR:
        limit = float(measure[3].replace(",", ".")) * _UNITS.get(measure[4], 1)
        return bool(_COMPARE[measure[2]](_CAR[measure[1]], limit))
    if _NOT_A_PATROL.match(words):
        return False
    return read_calendar(condition)
