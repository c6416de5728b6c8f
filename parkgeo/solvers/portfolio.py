"""Choose the solvers that suit a problem, and run them side by side."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING

from parkgeo import cores
from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.model.travel import MatrixTravel
from parkgeo.solvers import subsets
from parkgeo.solvers.best_so_far import BestSoFar, Tour
from parkgeo.solvers.budget import Budget, Method
from parkgeo.solvers.first_plan import first_plans, starting_tours, usable_tours
from parkgeo.solvers.infeasible import no_plan, refuse_impossible_limits
from parkgeo.solvers.reach import Reach, quick_bound
from parkgeo.solvers.threads import run_together
from parkgeo.units import Floats

if TYPE_CHECKING:
    from parkgeo.solvers.search.tours import City

log = logging.getLogger(__name__)

MOST_PASSES_IN_A_TABLE = 6000
"""Their distances take 290 MB."""


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    method: Method = "auto",
    start: Sequence[Route] = (),
    bound: bool = True,
    settles: bool = False,
) -> Solution:
    """Find cheap routes and a bound that no plan can beat. docs/solvers.md describes how.

    Without a `time_limit`, or if it `settles`, it stops when more time is unlikely to save much.
    `iterations` limits the work instead, and a seed then repeats its plan. `start` need not be
    complete or valid, but if it is valid, the result is no dearer. `bound=False` leaves every core
    to the search and returns a weak bound. Ctrl-C returns the best plan so far, as `interrupted`.

    Raises InfeasibleError if no plan within the limits is found.
    """
    if not problem.block_count:
        return Solution((), 0.0, 0.0, "optimal")
    if time_limit is None:
        time_limit = math.inf if iterations else default_time_limit(problem)
        settles = not iterations
    so_far = BestSoFar(problem, Budget(time_limit, iterations or math.inf, seed, method, settles))
    small = len(problem.pass_block) <= MOST_PASSES_IN_A_TABLE
    tabled = isinstance(problem.travel, MatrixTravel)
    tours = usable_tours(problem, start)
    so_far.offer(tours)
    interrupted = False
    try:
        miles = problem.travel.table() if small or tabled else None
        reach = Reach.of(problem, miles)
        refuse_impossible_limits(problem, reach)
        so_far.prove(quick_bound(problem, reach))
        if miles is None:
            _solve_by_region(so_far, tours, bound=bound)
        elif method != "search" and subsets.seconds_needed(problem) < min(time_limit, 1.0):
            subsets.decide(so_far, miles)
        else:
            _Whole(so_far, miles, reach, tours).solve(bound=bound)
    except KeyboardInterrupt:
        if so_far.routes is None:
            raise
        log.warning("Interrupted: keeping the best plan found so far.")
        interrupted = True
    if (solution := so_far.solution()) is None:
        raise no_plan(problem, miles, proved=so_far.is_decided)
    return replace(solution, interrupted=interrupted)


def default_time_limit(problem: Problem) -> float:
    """For a search that does not settle sooner."""
    count = problem.block_count
    return max(min(max(count / 40, 15.0), 23.0), count / 600)


def _together(so_far: BestSoFar, tasks: Sequence[Callable[[], None]]) -> None:
    run_together(tasks, so_far.budget, so_far.news)


def _solve_by_region(so_far: BestSoFar, tours: list[Tour], *, bound: bool) -> None:
    from parkgeo.solvers import compiling
    from parkgeo.solvers.proof.prover import prove_by_flow
    from parkgeo.solvers.search.annealing import warm_up
    from parkgeo.solvers.search.regions import search_by_region

    if so_far.budget.method == "exact":
        log.warning("There are too many blocks for the exact solver, so the search is used.")
    so_far.budget = so_far.budget.after(partial(compiling.finish, warm_up))
    # The flow may finish whatever the time, as the first sweep does.
    proofs = [partial(prove_by_flow, so_far, replace(so_far.budget, seconds=math.inf))] * bound
    _together(so_far, [*proofs, partial(search_by_region, so_far, tours, so_far.budget.seed)])


@dataclass
class _Whole:
    """The solvers for a problem whose distances fit in one table.

    Their modules are imported late: numba, PyVRP and Pyomo each take longer to import than the
    smallest problems take to solve.
    """

    so_far: BestSoFar
    miles: Floats
    reach: Reach
    start: list[Tour]
    _plans: list[list[Route]] = field(init=False)
    _city: "City" = field(init=False)
    _compiled: bool = field(init=False)

    def solve(self, *, bound: bool) -> None:
        from parkgeo.solvers import compiling
        from parkgeo.solvers.search.annealing import warm_up
        from parkgeo.solvers.search.city import build_city

        so_far = self.so_far
        self._plans = first_plans(so_far.problem, self.miles)
        for plan in self._plans:
            so_far.offer([route.passes for route in plan])
        repeatable = not so_far.budget.is_by_clock
        compiling.begin(warm_up)
        self._compiled = not compiling.is_under_way(warm_up)
        # Without PyVRP, as on macOS, nothing could route while the search compiles.
        if self._compiled or repeatable or not bound or not find_spec("pyvrp"):
            compiling.finish(warm_up)
            self._compiled = True
        self._city = build_city(so_far.problem, self.miles)
        # However long the preparation took, half of the time is left for solving.
        limit = so_far.budget.seconds
        so_far.budget = replace(
            so_far.budget, seconds=max(limit, so_far.budget.elapsed + limit / 2)
        )

        if not bound and so_far.budget.method != "exact":
            _together(so_far, [self._search])
        elif repeatable or cores.allowed() == 1:
            # In turn, so that neither ever depends on how far the other has got.
            _together(so_far, [partial(self._search, 0.7)])
            _together(so_far, [self._prove])
        else:
            _together(so_far, [self._search, self._prove])

    def _search(self, share_of_time: float = 1.0) -> None:
        from parkgeo.solvers.search.population import Search

        so_far = self.so_far
        if self._compiled or self._route_while_compiling():
            budget = so_far.budget.part(share_of_time, so_far.budget.iterations)
            if not (self._compiled or budget.seconds):  # The wait for the compiler left no plan.
                budget = replace(budget, seconds=so_far.budget.seconds / 2)
            search = Search(so_far.problem, self._city, budget, so_far.offer)
            search.run(starting_tours(so_far.problem, self._plans, self.start))
        so_far.has_settled = so_far.budget.settles

    def _route_while_compiling(self) -> bool:
        """Improve the first plan with PyVRP. Returns whether to go on to the compiled search."""
        from parkgeo.solvers import compiling
        from parkgeo.solvers.search.annealing import warm_up
        from parkgeo.solvers.vrp import improve_each_frequency

        so_far, problem = self.so_far, self.so_far.problem
        routes, improving = self._plans[0], True
        while compiling.is_under_way(warm_up) and (left := so_far.budget.seconds_left):
            if improving:
                turn = replace(so_far.budget.part(1), seconds=min(left, problem.block_count / 500))
                before = sum(map(problem.cost, routes))
                routes = improve_each_frequency(problem, self.miles, routes, turn, turn.seed)
                so_far.offer([route.passes for route in routes])
                improving = sum(map(problem.cost, routes)) < before - 1e-9
            else:
                so_far.budget.cancelled.wait(0.05)
        if so_far.budget.cancelled.is_set() or (so_far.routes and not so_far.budget.seconds_left):
            return False
        compiling.finish(warm_up)
        return True

    def _prove(self) -> None:
        from parkgeo.solvers.proof.prover import prove

        so_far = self.so_far
        prove(so_far, self.miles, self.reach, so_far.routes or self._plans[0], so_far.budget.method)
