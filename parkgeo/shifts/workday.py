"""The shift, and the rounds that are driven in it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from parkgeo.model.problem import Problem, Route

_BREAK_SHARE_OF_SHIFT = 0.6
_ROUNDING_MINUTES = 2
"""Rosters count whole minutes, which can lengthen a tour by one at either end."""


@dataclass(frozen=True)
class Workday:
    """One shift that every officer works, with one break each. Hours after midnight."""

    start: float
    end: float
    break_minutes: float = 0.0

    @property
    def hours(self) -> float:
        return self.end - self.start

    @property
    def minutes(self) -> int:
        return round(self.hours * 60)

    @property
    def rest(self) -> int:
        """The break in whole minutes."""
        return math.ceil(self.break_minutes)

    @property
    def working_hours(self) -> float:
        return self.hours - self.break_minutes / 60

    @property
    def longest_tour_hours(self) -> float:
        """Whenever a tour this long leaves, its officer can rest before it or after it."""
        kept = 2 * self.rest + _ROUNDING_MINUTES if self.rest else 0
        return max(self.minutes - kept, 0) / 60

    def break_starts(self, longest_tour_hours: float) -> range:
        """The minutes of the shift at which a break may begin: its middle, if tours allow."""
        needed = math.ceil(longest_tour_hours * 60) + 2 * self.rest + _ROUNDING_MINUTES
        margin = max(int(self.minutes - max(_BREAK_SHARE_OF_SHIFT * self.minutes, needed)) // 2, 0)
        return range(margin, self.minutes - margin - self.rest + 1)


@dataclass(frozen=True)
class Round:
    """Routes of one frequency that leave in turn. A plain route is a round by itself."""

    routes: tuple[Route, ...]
    lags: tuple[float, ...] = (0.0,)
    """By route, the hours from the start of a cycle to its departure."""

    @classmethod
    def of(cls, route: Route) -> Self:
        return cls((route,))

    @property
    def cycle_hours(self) -> float:
        return 1 / self.routes[0].frequency


def routes_of(rounds: Iterable[Round]) -> list[Route]:
    """In the order of their numbers in a timetable."""
    return [route for round_ in rounds for route in round_.routes]


def patrol_cost(problem: Problem, route: Route) -> float:
    """A route's travel and inspection an hour, also at a frequency that is not the problem's."""
    inspections = problem.inspection_cost[problem.blocks_of(route)].sum()
    return float(route.frequency * (problem.cost_per_mile * problem.miles(route) + inspections))
