"""The shifts on offer, and the weeks of them that one person may work."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, groupby, permutations

import numpy as np

from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, DayShift, spans
from parkgeo.units import Bools

WorkWeek = tuple[DayShift, ...]
"""One person's shifts, in order."""

FULL_TIME = 0.9
"""The least share of the weekly hours that makes a week full-time."""
_PART_TIME = 0.75
"""A part-time week is shorter than this share, where benefits commonly begin."""
_MOST_DAYS_AT_ANOTHER_TIME = 2
_MOST_STARTS = 16


@dataclass(frozen=True)
class Rules:
    weekly_hours: float
    days_off: int
    rest_hours: float
    patterns: Collection[tuple[int, float]] = ()
    """The department's own weeks, as days and hours a day. Without any, all are open."""
    has_own_shifts: bool = False

    def allow(self, week: WorkWeek) -> bool:
        """Tell whether one person may work these shifts, of which there is at most one a day."""
        hours = hours_of(week)
        if hours > self.weekly_hours + 1e-9 or not self._is_a_contract(week):
            return False
        free = free_spells(week)
        if sum(free) < self.days_off or max(free, default=0) < min(self.days_off, 2):
            return False
        starts, ends = zip(*(shift.in_week for shift in week), strict=True)
        rests = (b - a for a, b in zip(ends, [*starts[1:], starts[0] + 168], strict=True))
        return min(rests) >= self.rest_hours - 1e-9

    def lengths(self, shortest: float, longest: float, paid_spans: Iterable[float]) -> set[float]:
        """Return the lengths of shift to choose from.

        They are those that make a full-time week, a short one for part-timers, and those that
        fill a day's paid hours alone or after another.
        """
        if self.patterns:
            return {hours for _, hours in self.patterns}
        full_days = (self.weekly_hours / days for days in range(1, 8 - self.days_off))
        usual = {math.floor(hours * SLOTS_AN_HOUR) / SLOTS_AN_HOUR for hours in full_days}
        usual = {hours for hours in (*usual, shortest, longest) if shortest <= hours <= longest}
        fitting = {span - before for span in paid_spans for before in (0, *usual)}
        return usual | {hours for hours in fitting if shortest <= hours <= longest}

    def _is_a_contract(self, week: WorkWeek) -> bool:
        if self.patterns:
            return any(
                len(week) == days and all(shift.hours == hours for shift in week)
                for days, hours in self.patterns
            )
        share = hours_of(week) / self.weekly_hours
        return self.has_own_shifts or len(week) == 1 or not _PART_TIME <= share < FULL_TIME


def usual_spans(wanted: Bools) -> list[float]:
    """Return the commonest lengths of the unbroken hours that need officers."""
    lengths, counts = np.unique([end - start for start, end in spans(wanted)], return_counts=True)
    return lengths[np.argsort(-counts, kind="stable")[:2]].tolist()


def shifts_for(wanted: Bools, lengths: Iterable[float]) -> list[DayShift]:
    """Return the shifts worth weighing for these half hours, on every day that they are of use.

    Each begins as the hours do, ends as they do, or lies within them a whole number of hours on.
    """
    times = set()
    for start, end in spans(wanted):
        step = 1 + (min(end - start, 24) > _MOST_STARTS)
        for length in lengths:
            within = np.arange(start, min(end - length, start + 24), step).tolist()
            times |= {(at % 24, at % 24 + length) for at in (start, *within, end - length)}
    offered = (DayShift(day, *own) for day in range(7) for own in sorted(times))
    return [shift for shift in offered if wanted[shift.slots].any()]


def steady_weeks(shifts: Iterable[DayShift], rules: Rules) -> list[WorkWeek]:
    """Return every week in which a person works the same hours on each of their days."""
    weeks = (week for own in _by_times(shifts) for week in _subsets(own, 7 - rules.days_off))
    return [week for week in weeks if rules.allow(week)]


def relief_weeks(shifts: Iterable[DayShift], rules: Rules) -> list[WorkWeek]:
    """Return the weeks in which a person works other hours on one or two days."""
    weeks = {
        tuple(sorted((*usual, *other)))
        for main, second in permutations(_by_times(shifts), 2)
        for usual in _subsets(main, 6 - rules.days_off)
        for other in _subsets(
            [shift for shift in second if all(shift.day != own.day for own in usual)],
            min(_MOST_DAYS_AT_ANOTHER_TIME, len(usual), 7 - rules.days_off - len(usual)),
        )
    }
    return sorted(filter(rules.allow, weeks))


def hours_of(week: WorkWeek) -> float:
    return sum(shift.hours for shift in week)


def free_spells(week: WorkWeek) -> tuple[int, ...]:
    """Return the lengths of the runs of whole days off. A night shift takes the next day too."""
    return _runs_without(frozenset(d % 7 for s in week for d in (s.day, s.day + (s.end > 24))))


@lru_cache(maxsize=128)
def _runs_without(worked: frozenset[int]) -> tuple[int, ...]:
    is_free = ((min(worked) + later) % 7 not in worked for later in range(7))
    return tuple(len(list(days)) for free, days in groupby(is_free) if free)


def _by_times(shifts: Iterable[DayShift]) -> list[list[DayShift]]:
    groups = defaultdict(list)
    for shift in sorted(shifts):
        groups[shift.times].append(shift)
    return list(groups.values())


def _subsets(shifts: list[DayShift], most: int) -> Iterator[WorkWeek]:
    return (own for size in range(1, most + 1) for own in combinations(shifts, size))
