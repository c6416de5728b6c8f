"""Split the fall in violations from today to the plan into its causes.

Today becomes the plan in five steps, and each changes one thing. So the parts add up to the whole.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.today.books import passed_hours
from parkgeo.units import Floats

CAUSES = ("fine or price", "more staff", "shorter travel", "better hours", "better blocks")


class Patrolled(NamedTuple):
    """A shift of the plan."""

    demand: Demand
    frequency: Floats
    weight: float
    """Its part in the plan's share of spaces in violation."""

    @property
    def today(self) -> Floats:
        return self.demand.governing["present_frequency"].to_numpy()

    def checks(self, frequency: Floats) -> float:
        """Return the spaces checked over all its days, at these frequencies."""
        return float(frequency * self.demand.window_hours.sum(axis=0) @ self.demand.spaces)


def split_gain(shifts: Sequence[Patrolled], staff_ratio: float) -> dict[str, float]:
    """`staff_ratio` is the plan's staff over today's."""
    weights = [shift.weight / shift.demand.spaces.sum() for shift in shifts]

    def share(frequencies: Sequence[Floats], *, is_today: bool = False) -> float:
        responses = (s.demand.response_today if is_today else s.demand.response for s in shifts)
        spaces = [r.violations(f).sum() for r, f in zip(responses, frequencies, strict=True)]
        return float(np.dot(spaces, weights) / sum(shift.weight for shift in shifts))

    todays = [shift.today for shift in shifts]
    before, after = np.array([(s.checks(s.today), s.checks(s.frequency)) for s in shifts]).T
    same_staff, staffed = (_pace_with(shifts, ratio) for ratio in (1, staff_ratio))
    steps = [
        share(todays, is_today=True),
        share([today * same_staff for today in todays]),
        share([today * staffed for today in todays]),
        share([today * after.sum() / before.sum() for today in todays]),
        share([today * pace for today, pace in zip(todays, after / before, strict=True)]),
        share([shift.frequency for shift in shifts]),
    ]
    return dict(zip(CAUSES, (-np.diff(steps).round(12) + 0.0).tolist(), strict=True))


def work_hours(demand: Demand, frequency: Floats, *, is_today: bool = False) -> float:
    """Return the travel, checking and tickets of all the shift's days, on loops like today's."""
    assert demand.today
    response = demand.response_today if is_today else demand.response
    visits = frequency * passed_hours(demand.windows)
    tickets = float(response.tickets_per_hour(frequency) @ demand.window_hours.sum(axis=0))
    each = demand.today.fit.travel_hours + demand.checking_hours
    return float(visits @ each) + demand.officer.writing_hours(tickets)


def _pace_with(shifts: Sequence[Patrolled], staff_ratio: float) -> float:
    """Return how much more often that staff could make today's loops.

    Tickets take their share of the time, so a higher fine also frees some.
    """

    def work(pace: float) -> float:
        return sum(work_hours(shift.demand, shift.today * pace) for shift in shifts)

    today = sum(work_hours(shift.demand, shift.today, is_today=True) for shift in shifts)
    pace, at_hand = staff_ratio, staff_ratio * today
    for _ in range(8):
        pace *= at_hand / work(pace)
    return pace
