"""What the solvers share while they run side by side: the clock, the best plan and the bound."""

import math
import threading
from collections.abc import Sequence

from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.solvers.budget import Budget

Tour = Sequence[int]
"""The passes of a route."""

PROOF_TOLERANCE = 1e-6
"""A plan is optimal when the bound is within this share of its avoidable cost."""


class BestSoFar:
    """The cheapest valid plan and the highest bound so far. Costs here are avoidable costs."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem = problem
        self.budget = budget
        self.routes: tuple[Route, ...] | None = None
        self.cost = math.inf
        self.bound = 0.0
        self.has_settled = False
        """Whether the search has ended of its own accord."""
        self._lock = threading.Lock()

    @property
    def is_decided(self) -> bool:
        """Whether the plan is proved optimal or, with an infinite bound, that there is none."""
        return self.bound >= self.cost * (1 - PROOF_TOLERANCE) - 1e-12

    def offer(self, tours: Sequence[Tour]) -> bool:
        """Keep these tours if they are the cheapest plan yet. Returns whether they are valid."""
        if sum(map(len, tours)) != self.problem.block_count:
            return False
        routes = sorted(
            (self.problem.cheapest_route(tour) for tour in tours if len(tour)),
            key=lambda route: (-route.frequency, route.passes),
        )
        if not self.problem.is_valid(routes):
            return False
        cost = sum(map(self.problem.cost, routes)) - self.problem.floor
        with self._lock:
            # Ties go the same way whichever thread comes first.
            if (cost, _order(routes)) < (self.cost, _order(self.routes or ())):
                self.routes, self.cost = tuple(routes), cost
        self._stop_if_decided()
        return True

    def prove(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, float(bound))
        self._stop_if_decided()

    def solution(self) -> Solution | None:
        if self.routes is None:
            return None
        cost = float(sum(map(self.problem.cost, self.routes)))
        if self.is_decided:
            return Solution(self.routes, cost, cost, "optimal")
        return Solution(self.routes, cost, self.problem.floor + self.bound, "feasible")

    def news(self) -> str:
        if (solution := self.solution()) is None:
            return "no plan within the limits yet"
        gap = self.problem.avoidable_gap(solution)
        return f"best plan costs {solution.cost:,.2f} an hour, gap {gap:.1%} of avoidable cost"

    def _stop_if_decided(self) -> None:
        # Which thread finds an optimum first is chance, so a run that must repeat goes on.
        if self.is_decided and self.budget.is_by_clock:
            self.budget.cancelled.set()


def _order(routes: Sequence[Route]) -> list[tuple[int, ...]]:
    return [route.passes for route in routes]
