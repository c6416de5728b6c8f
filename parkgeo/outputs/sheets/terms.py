"""The paid hours and time limits that an officer enforces on each block."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from parkgeo.pipeline.plan import Plan
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import Shift
from parkgeo.sources.hours import paid_windows

Hours = tuple[tuple[float, float], ...]


class Terms(NamedTuple):
    hours: Hours
    """The parts of the shift that are paid; none if they are not known."""
    limits: tuple[float, ...]
    """In hours, the shortest first; none if they are not known."""


def terms_by_day(plan: Plan) -> dict[str, dict[Any, Terms]]:
    """Return them by weekday and block id. A block has the limit of each of its meters."""
    stated: dict[Any, set[float]] = defaultdict(set)
    for table in (plan.meters, plan.blocks):
        for block_id, limit in zip(table["block_id"].tolist(), table["time_limit"], strict=True):
            if not math.isnan(limit):
                stated[block_id].add(limit)
    shift, ids, texts = plan.settings.shift, plan.blocks["block_id"], plan.blocks["paid_hours"]
    blocks = [(i, text, tuple(sorted(stated[i]))) for i, text in zip(ids, texts, strict=True)]
    return {
        day: {i: Terms(_in_shift(text, day, shift), limits) for i, text, limits in blocks}
        for day in plan.tours["weekday"].unique()
    }


def usual(terms: Iterable[Terms]) -> Terms:
    """Return the commonest hours, and the commonest limits."""
    hours, limits = (Counter(each).most_common(1)[0][0] for each in zip(*terms, strict=True))
    return Terms(hours, limits)


@lru_cache(maxsize=4096)
def posted_hours(text: Any, weekday: str, shift: Shift) -> Hours:
    """Return the whole of each paid period that touches the shift."""
    periods: list[tuple[float, float]] = []
    for days_on in (0, 1) if isinstance(text, str) else ():
        for start, end in paid_windows(text, (WEEKDAYS.index(weekday) + days_on) % 7) or ():
            start, end = start + 24 * days_on, end + 24 * days_on
            # Hours that run through midnight are one period.
            if periods and periods[-1][1] >= start:
                start = periods.pop()[0]
            periods.append((start, end))
    return tuple((start, end) for start, end in periods if start < shift.end and end > shift.start)


@lru_cache(maxsize=4096)
def _in_shift(text: Any, weekday: str, shift: Shift) -> Hours:
    periods = posted_hours(text, weekday, shift)
    return tuple((max(start, shift.start), min(end, shift.end)) for start, end in periods)
