"""Choose the shifts that meet a week's need with the fewest paid hours.

Each shift is planned alone, for every block that is paid in it. So shifts do not overlap, and each
takes the officers of its busiest half hour.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from parkgeo.shifts.week.milp import solved
from parkgeo.units import Floats, Ints

SLOTS_AN_HOUR = 2
WEEK_SLOTS = 7 * 24 * SLOTS_AN_HOUR

_FUSS = 1e-3
"""Among choices of equal paid hours, fewer shifts and fewer different times are preferred."""


@dataclass(frozen=True, order=True)
class DayShift:
    """One shift on one weekday, with 0 for Monday. A night shift ends after 24."""

    day: int
    start: float
    end: float

    @property
    def hours(self) -> float:
        return self.end - self.start

    @property
    def slots(self) -> Ints:
        """The half hours of the week that it touches. Sunday night runs into Monday."""
        first, after = ((24 * self.day + edge) * SLOTS_AN_HOUR for edge in (self.start, self.end))
        return np.arange(int(first), int(np.ceil(after))) % WEEK_SLOTS


def choose_shifts(
    need: Floats,
    lengths: tuple[float, float],
    most_times: int,
    officers_for: Callable[[float, float], int],
) -> list[DayShift] | None:
    """None where no shifts within these limits cover every half hour that has a need.

    `officers_for` gives the officers who meet a need that lasts so many hours.
    """
    shifts = [s for s in candidates(need, lengths) if need[s.slots].any()]
    by_slot = defaultdict(list)
    for index, shift in enumerate(shifts):
        for slot in shift.slots:
            by_slot[slot].append(index)
    if not shifts or not set(np.flatnonzero(need)) <= by_slot.keys():
        return None
    times = sorted({(shift.start, shift.end) for shift in shifts})

    model = pyo.ConcreteModel()
    model.worked = pyo.Var(range(len(shifts)), domain=pyo.Binary)
    model.used = pyo.Var(times, domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    for slot, covering in by_slot.items():
        on_duty = sum(model.worked[index] for index in covering)
        model.rules.add(on_duty == 1 if need[slot] else on_duty <= 1)
    for index, shift in enumerate(shifts):
        model.rules.add(model.worked[index] <= model.used[shift.start, shift.end])
    model.rules.add(sum(model.used.values()) <= most_times)
    paid = (
        s.hours * officers_for(need[s.slots].max(), np.count_nonzero(need[s.slots]) / SLOTS_AN_HOUR)
        + _FUSS
        for s in shifts
    )
    model.paid_hours = pyo.Objective(
        expr=sum(hours * model.worked[index] for index, hours in enumerate(paid))
        + _FUSS * sum(model.used.values())
    )
    if not solved(model):
        return None
    return sorted(shift for index, shift in enumerate(shifts) if model.worked[index].value > 0.5)


def candidates(need: Floats, lengths: tuple[float, float]) -> list[DayShift]:
    """They begin and end on the hour, unless the need or the limits call for half hours."""
    needed = (need > 0).reshape(-1, SLOTS_AN_HOUR)
    is_whole = (needed == needed[:, :1]).all() and all(length % 1 == 0 for length in lengths)
    step = 1 if is_whole else 1 / SLOTS_AN_HOUR
    shortest, longest = lengths
    hours = np.arange(np.ceil(shortest / step), longest // step + 1) * step
    return [
        DayShift(day, start, start + length)
        for day in range(7)
        for start in np.arange(0.0, 24, step).tolist()
        for length in hours.tolist()
    ]
