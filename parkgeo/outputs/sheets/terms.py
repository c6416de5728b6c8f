"""The paid hours and time limits that an officer enforces on each block."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from parkgeo.pipeline.plan import Plan
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import Shift
from parkgeo.sources.hours import paid_windows

Hours = tuple[tuple[float, float], ...]


class Terms(NamedTuple):
    hours: Hours
    """The paid periods that touch the shift; none if they are not known."""
    limits: tuple[float, ...]
    """In hours, the shortest first; none if they are not known."""


def terms_by_block(plan: Plan, weekday: str) -> dict[Any, Terms]:
    stated: dict[Any, set[float]] = defaultdict(set)
    meters = plan.meters.dropna(subset=["block_id", "time_limit"])
    for block_id, limit in zip(meters["block_id"], meters["time_limit"], strict=True):
        stated[block_id].add(limit)
    terms, blocks = {}, plan.blocks[["block_id", "paid_hours", "time_limit"]]
    for block_id, text, shortest in blocks.astype(object).itertuples(index=False):
        limits = stated[block_id] | (set() if math.isnan(shortest) else {shortest})
        hours = _hours(text, weekday, plan.settings.shift) if isinstance(text, str) else ()
        terms[block_id] = Terms(hours, tuple(sorted(limits)))
    return terms


def usual(terms: Iterable[Terms]) -> Terms:
    """Return the commonest hours, and the commonest limits."""
    hours, limits = (Counter(each).most_common(1)[0][0] for each in zip(*terms, strict=True))
    return Terms(hours, limits)


@cache
def _hours(text: str, weekday: str, shift: Shift) -> Hours:
    periods: list[tuple[float, float]] = []
    for days_on in (0, 1):
        for start, end in paid_windows(text, (WEEKDAYS.index(weekday) + days_on) % 7) or ():
            start, end = start + 24 * days_on, end + 24 * days_on
            # Hours that run through midnight are one period.
            if periods and periods[-1][1] >= start:
                start = periods.pop()[0]
            periods.append((start, end))
    return tuple((start, end) for start, end in periods if start < shift.end and end > shift.start)
