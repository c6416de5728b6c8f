"""Breed a few plans, on every core, and cull them until the budget is spent on the best alone.

One annealing settles early on how many tours there are and where they go. Several settle on
different answers, and each is often best in some part of the city.

Each of up to 20 plans begins with every frequency annealed apart, since a heat that suits the cheap
miles of rare tours leaves frequent ones frozen. A trial's result replaces the plan most like it, if
it is cheaper. Trials run on every core, but are drawn and judged in turn, so that a seed repeats.
Set partitioning over the plans' tours is not used, as it saves under 0.1%.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import cycle, pairwise

import numpy as np

from parkgeo import cores
from parkgeo.model.problem import Problem
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.search.tours import City
from parkgeo.solvers.search.trials import Outcome, Proposer, Trial, Ways

MOVES_PER_ITERATION = 200
_LEAST_WIDTH = 3
_FIRST_EFFORT = 20
"""An *effort* is a number of moves for each block."""
_LEAST_TO_BREED, _EFFORT_FOR_ONE, _MOST_PLANS = 500, 150, 20
_FOUNDING_SHARE, _BREEDING_SHARE = 0.22, 0.8
_GRAFTS = 0.6
_NOTICED, _PATIENCE, _SETTLING_EFFORT = 0.001, 500, 3000
"""A search that settles ends once this much effort has saved less than that share of the cost."""
_HOPELESS_EFFORT = 100_000
"""Any search ends after this much effort in vain."""


@dataclass(eq=False)
class _Plan:
    costs: dict[Ways, float] = field(default_factory=dict)
    """By tour."""
    excess: float = math.inf

    @property
    def score(self) -> tuple[float, float]:
        return self.excess, sum(self.costs.values())

    def likeness(self, other: "_Plan") -> int:
        one, two = ({leg for tour in p.costs for leg in pairwise(tour)} for p in (self, other))
        return len(one & two) + len(one & {leg[::-1] for leg in two})


class Search:
    """Trials run side by side, but are drawn and judged in turn, so a seed repeats its plan."""

    def __init__(
        self,
        problem: Problem,
        city: City,
        budget: Budget,
        offer: Callable[[list[Tour]], object] | None = None,
        threads: int | None = None,
    ) -> None:
        self._problem, self._city, self._budget, self._offer = problem, city, budget, offer
        self._threads = threads or cores.allowed()
        self._rng = np.random.default_rng(budget.seed)
        self._propose = Proposer(problem, city, self._rng)
        self._plans: list[_Plan] = []
        self._best = _Plan()
        self._under_way: deque[tuple[_Plan | None, Trial, Future[Outcome]]] = deque()
        self._alive = 1
        """The plans that trials are being made of."""
        self._drawn = self._done = 0.0
        self._gains = [(0.0, math.inf)]
        """The effort done, and the best cost then."""

    def run(self, starts: Sequence[list[Tour]]) -> list[Tour]:
        with ThreadPoolExecutor(self._threads, "parkgeo-search") as pool:
            first = min(_FIRST_EFFORT, self._effort_left() / len(starts) / 4)
            self._work(pool, ((None, self._propose.whole(tours, first)) for tours in starts))
            ranks = sorted(range(len(starts)), key=lambda index: self._plans[index].score)
            effort, founders = self._effort_left(), [starts[index] for index in ranks]
            if effort < _LEAST_TO_BREED:
                count = self._threads if self._budget.is_by_clock else 1
                self._work(pool, self._found(founders[:1], count, effort / count))
            else:
                count = min(round(math.sqrt(effort / _EFFORT_FOR_ONE)), _MOST_PLANS)
                self._plans, founders = [], founders[: max(count // 2, 1)]
                self._work(pool, self._found(founders, count, effort * _FOUNDING_SHARE / count))
                self._work(pool, self._breed(count, effort))
        return [*self._best.costs]

    def _found(
        self, founders: list[list[Tour]], count: int, effort: float
    ) -> Iterator[tuple[None, Trial]]:
        self._alive = count
        for tours, _ in zip(cycle(founders), range(count)):
            if self._budget.seconds_left:
                yield None, self._propose.founder(tours, min(effort, _HOPELESS_EFFORT / 50))

    def _breed(self, count: int, effort: float) -> Iterator[tuple[_Plan | None, Trial]]:
        begun, rng = self._spent(), self._rng
        effort = min(max(math.sqrt(effort), 40), 400)
        self._gains = [(self._done, math.inf if self._best.excess else self._best.score[1])]
        while (spent := self._spent()) < 1 and not self._has_stalled():
            left = math.ceil(count * max(1 - (spent - begun) / (1 - begun) / _BREEDING_SHARE, 1e-9))
            self._plans = self._ranked()[:left] or [self._best]
            self._alive = len(self._plans)
            if self._best.excess:
                yield None, self._propose.whole([*self._best.costs], 4 * effort)
                continue
            valid = [plan for plan in self._plans if not plan.excess] or [self._best]
            plan, *others = (valid[index] for index in rng.permutation(len(valid)))
            if others and rng.random() < _GRAFTS:
                yield plan, self._propose.graft([*plan.costs], [*others[0].costs], 0.7 * effort)
            else:
                patches = [trial.replaced for own, trial, _ in self._under_way if own is plan]
                busy = frozenset[Ways]().union(*patches)
                yield plan, self._propose.reheat([*plan.costs], busy, 2 * effort)

    def _work(self, pool: ThreadPoolExecutor, trials: Iterator[tuple[_Plan | None, Trial]]) -> None:
        for plan, trial in trials:
            job = pool.submit(trial.run, self._problem, self._city, self._budget)
            self._under_way.append((plan, trial, job))
            self._drawn += trial.all_moves / self._problem.block_count
            while len(self._under_way) >= self._width():
                self._judge()
        while self._under_way:
            self._judge()

    def _width(self) -> int:
        """The trials to keep under way. If a seed must repeat, the cores have no say in that."""
        if self._budget.is_by_clock:
            return self._threads + (self._threads > 1)
        return max(self._alive, _LEAST_WIDTH)

    def _judge(self) -> None:
        """A child takes the place of the plan most like it if it is better, which keeps variety."""
        problem, (parent, trial, job) = self._problem, self._under_way.popleft()
        excess, tours = job.result()
        self._done += trial.all_moves / problem.block_count
        routes = [problem.cheapest_route(tour) for tour in (*tours, *trial.added)]
        child = _Plan({route.passes: problem.cost(route) for route in routes}, excess)
        if parent is None:
            self._plans.append(child)
        else:
            child.costs |= {t: cost for t, cost in parent.costs.items() if t not in trial.replaced}
            if (
                excess
                or not trial.replaced <= parent.costs.keys()
                or len(child.costs) > (problem.max_routes or math.inf)
                or not all(map(problem.fits, routes))
            ):
                return
            rivals = [plan for plan in self._plans if child.score < plan.score]
            if rivals and (rival := max(self._plans, key=child.likeness)) in rivals:
                rival.costs, rival.excess = child.costs, 0.0
        if child.score < self._best.score:
            self._best = _Plan(child.costs, child.excess)
            self._gains.append((self._done, math.inf if excess else child.score[1]))
            if self._offer:
                self._offer([*child.costs])

    def _ranked(self) -> list[_Plan]:
        return sorted(self._plans, key=lambda plan: plan.score)

    def _has_stalled(self) -> bool:
        cost = self._gains[-1][1]
        settles = self._budget.settles and math.isfinite(cost)
        patience, noticed = (_PATIENCE, _NOTICED) if settles else (_HOPELESS_EFFORT, 1e-9)
        earlier = [then for done, then in self._gains if done <= self._done - patience]
        if not earlier or math.isinf(cost):
            return bool(earlier)
        return earlier[-1] - cost <= noticed * max(abs(cost), cost - self._problem.floor)

    def _spent(self) -> float:
        """The share of the budget."""
        moves = self._drawn * self._problem.block_count
        by_effort = self._drawn / _SETTLING_EFFORT if self._budget.settles else 0.0
        return max(self._budget.spent(moves / MOVES_PER_ITERATION), by_effort)

    def _effort_left(self) -> float:
        """At the pace so far."""
        budget = self._budget
        most = budget.iterations * MOVES_PER_ITERATION / self._problem.block_count
        most = min(most, _SETTLING_EFFORT if budget.settles else 10 * _HOPELESS_EFFORT)
        if not budget.is_by_clock or not self._done:
            return max(most - self._drawn, 1)
        pace = self._done / max(budget.elapsed, 1e-3) * self._threads
        return max(min(most - self._drawn, pace * budget.seconds_left), 1)
