"""Split the fall in violations from today to the plan into its causes.

Today becomes the plan in five steps, and each changes one thing. So the parts add up to the whole.
"""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.today.books import passed_hours
from parkgeo.units import Floats

CAUSES = ("fine or price", "more staff", "shorter travel", "better hours", "better blocks")


class Patrolled(NamedTuple):
    """Periods that have the same drivers and prices. Tables are by period and block."""

    demand: Demand
    frequency: Floats
    today: Floats
    """The frequency today."""
    paid_hours: Floats
    passed_hours: Floats
    """How long loops pass each block, which one shift's do even while it is free."""
    weight: Floats
    """The part of each of its spaces in the plan's share in violation."""

    @classmethod
    def of_shift(cls, demand: Demand, frequency: Floats) -> "Patrolled":
        today = demand.governing["present_frequency"].to_numpy() if demand.today else 0 * frequency
        paid, passed = demand.window_hours.sum(axis=0), passed_hours(demand.windows)
        return cls(demand, *np.array([frequency, today, paid, passed, demand.due])[:, None])

    def as_one_period(self) -> "Patrolled":
        """Return its hours added up, which suits any frequency that holds all through them."""
        hours = (self.paid_hours, self.passed_hours, self.weight)
        paid, passed, weight = (table.sum(axis=0, keepdims=True) for table in hours)
        return self._replace(paid_hours=paid, passed_hours=passed, weight=weight)

    def checks(self, frequency: Floats) -> Floats:
        """Return the spaces checked in each period, at these frequencies."""
        return frequency * self.paid_hours @ self.demand.spaces

    def work_hours(self, frequency: Floats, *, is_today: bool = False) -> float:
        """Return the hours of travel, checking and tickets, on loops like today's."""
        demand = self.demand
        assert demand.today
        response = demand.response_today if is_today else demand.response
        tickets = float((response.tickets_per_hour(frequency) * self.paid_hours).sum())
        each = demand.today.fit.travel_hours + demand.checking_hours
        return float((frequency * self.passed_hours @ each).sum()) + demand.officer.writing_hours(
            tickets
        )


def violation_share(
    parts: Sequence[Patrolled], frequencies: Iterable[Floats], responses: Iterable[Response]
) -> float:
    """Return the share of all spaces in violation, given a frequency and response by part."""
    each = zip(parts, frequencies, responses, strict=True)
    spaces = sum((part.weight @ part.demand.spaces).sum() for part in parts)
    return float(sum((own.violations(f) * part.weight).sum() for part, f, own in each) / spaces)


def split_gain(parts: Sequence[Patrolled], staff_ratio: float) -> dict[str, float]:
    """`staff_ratio` is the plan's staff over today's."""

    def share(paces: Iterable[Floats | float]) -> float:
        frequencies = (part.today * pace for part, pace in zip(parts, paces, strict=False))
        return violation_share(parts, frequencies, responses)

    responses = [part.demand.response for part in parts]
    before = [part.checks(part.today) for part in parts]
    after = [part.checks(part.frequency) for part in parts]
    steps = [
        violation_share(parts, (p.today for p in parts), (p.demand.response_today for p in parts)),
        share(repeat(_pace_with(parts, 1))),
        share(repeat(_pace_with(parts, staff_ratio))),
        share(repeat(np.concatenate(after).sum() / np.concatenate(before).sum())),
        share((a / np.maximum(b, 1e-12))[:, None] for a, b in zip(after, before, strict=True)),
        violation_share(parts, (part.frequency for part in parts), responses),
    ]
    return dict(zip(CAUSES, (-np.diff(steps).round(12) + 0.0).tolist(), strict=True))


def _pace_with(parts: Sequence[Patrolled], staff_ratio: float) -> float:
    """Return how much more often that staff could make today's loops.

    Tickets take their share of the time, so a higher fine also frees some.
    """
    today = sum(part.work_hours(part.today, is_today=True) for part in parts)
    pace, at_hand = staff_ratio, staff_ratio * today
    for _ in range(8):
        pace *= at_hand / sum(part.work_hours(part.today * pace) for part in parts)
    return pace
