"""A roster set to work on a territory: who goes where and when, and what drivers then feel."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from parkgeo.model.tally import KIND_OF_WEEKDAY
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.workload import Workload, dawn_of
from parkgeo.settings.notation import Shift
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.shifts.week.dispatch import Day, dispatch
from parkgeo.shifts.week.gaps import felt_frequency
from parkgeo.shifts.week.posts import Duty, Post, assign_posts, stagger_breaks
from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.week.work_weeks import WorkWeek
from parkgeo.units import Bools, Floats, Ints

_MOST_TIMETABLES, _FEW_MISSED = 6, 20
"""Real drivers are owed a visit, so a timetable that misses just a few blocks is made again."""


class ShiftDays(NamedTuple):
    """The days on which one shift time has the same prices, drivers and paid spaces."""

    hours: Shift
    days: tuple[int, ...]

    @property
    def slots(self) -> Bools:
        marked = np.zeros(WEEK_SLOTS, dtype=bool)
        marked[np.concatenate([DayShift(day, *self.hours).slots for day in self.days])] = True
        return marked


@dataclass(frozen=True, eq=False)
class Worked:
    """Tables are by half hour and block."""

    week: WeekDemand
    circuits: Circuits
    posts: Mapping[Duty, Mapping[int, Post]]
    days: Mapping[Duty, Day]

    @classmethod
    def of(
        cls,
        workload: Workload,
        weeks: Sequence[WorkWeek],
        before: Mapping[Duty, Mapping[int, Post]] | None = None,
    ) -> Self:
        """`before` are the posts of a plan that is being revised."""
        outlook, circuits = workload.outlook, workload.circuits
        duties = [Duty(person, shift) for person, own in enumerate(weeks) for shift in own]
        busy = outlook.officers_needed(sum(duty.shift.hours for duty in duties))
        breaks = stagger_breaks(duties, outlook.workday, busy)
        if circuits.are_beats:
            return cls.on_posts(workload, assign_posts(duties, workload.of_beats, before), breaks)
        return cls.on_posts(workload, every_route(duties, circuits), breaks)

    @classmethod
    def on_posts(
        cls,
        workload: Workload,
        posts: Mapping[Duty, Mapping[int, Post]],
        breaks: Mapping[Duty, float],
    ) -> Self:
        """A duty that finds nothing to do is left out."""
        week, orders, tried = workload.outlook.week, workload.orders, []
        for attempt in range(_MOST_TIMETABLES if week.evidence else 1):
            days = dispatch(replace(orders, seed=orders.seed + attempt), posts, breaks)
            tried.append(
                cls(week, orders.circuits, posts, {d: own for d, own in days.items() if own.legs})
            )
            if not 0 < tried[-1].blocks_missed <= _FEW_MISSED:
                break
        return min(tried, key=lambda worked: worked.blocks_missed)

    @property
    def blocks_missed(self) -> int:
        """Those on some loop that no officer reaches all week."""
        is_due = (self.circuits.circuit_of >= 0) & (self.staffed_hours.sum(axis=0) > 0)
        return len(np.setdiff1d(np.flatnonzero(is_due), self.visits[0]))

    @property
    def paid_hours(self) -> float:
        return sum(duty.shift.hours for duty in self.days)

    @cached_property
    def on_duty(self) -> Ints:
        slots = [slot for duty in self.days for slot in duty.shift.slots]
        return np.bincount(slots, minlength=WEEK_SLOTS)

    @cached_property
    def visits(self) -> tuple[Ints, Floats]:
        """The block and the time of each, in the order of the days."""
        made = [visit for day in self.days.values() for leg in day.legs for visit in leg.visits]
        return np.array([v.stop.block for v in made]), np.array([v.arrive for v in made])

    @property
    def visit_slots(self) -> Ints:
        return (self.visits[1] * SLOTS_AN_HOUR + 1e-9).astype(int) % WEEK_SLOTS

    @cached_property
    def staffed_hours(self) -> Floats:
        """The paid hours in which anyone is on duty."""
        return self.week.hours * (self.on_duty > 0)[:, None]

    @cached_property
    def _felt(self) -> tuple[Floats, Floats]:
        return felt_frequency(*self.visits, self.staffed_hours, dawn_of(self.week))

    @property
    def frequency(self) -> Floats:
        return self._felt[0]

    @property
    def gaps(self) -> Floats:
        """By visit, the paid hours since the one before."""
        return self._felt[1]

    @cached_property
    def violations(self) -> Floats:
        """Space-hours."""
        return self.week.violations(self.frequency)

    @cached_property
    def shifts(self) -> list[ShiftDays]:
        week, days = self.week, defaultdict(list)
        for shift in sorted({duty.shift for duty in self.days}):
            spaces = ((week.hours[shift.slots] > 0) @ week.paid.spaces).max()
            drivers = frozenset(week.drivers_of[shift.slots]) - {-1}
            days[shift.times, drivers, round(4 * np.log(spaces))].append(shift.day)
        shifts = (ShiftDays(Shift(*times), tuple(own)) for (times, *_), own in days.items())
        return sorted(shifts, key=lambda s: (KIND_OF_WEEKDAY[s.days[0]], s.hours, s.days))

    def over_limit(self, slots: Bools) -> Floats:
        """Return each block's violations in these half hours over those that its limit allows."""
        week = self.week
        allowed = (week.by_half_hour("max_violation") * week.hours)[slots].sum(axis=0)
        return self.violations[slots].sum(axis=0) / np.maximum(allowed * week.paid.spaces, 1e-300)


def every_route(duties: Sequence[Duty], circuits: Circuits) -> dict[Duty, dict[int, Post]]:
    """Return the posts of officers on routes, any of whom may take any route."""
    return dict.fromkeys(duties, dict.fromkeys(range(WEEK_SLOTS), tuple(range(len(circuits)))))
