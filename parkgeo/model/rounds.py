"""Rounds: the routes of a plan, grouped by the timetable that they share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from parkgeo.model.problem import Problem, Route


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
