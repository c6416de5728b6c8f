"""Choose the solvers that suit a problem, and run them side by side."""

import logging
import math
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from typing import Literal

from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.solvers import subsets
from parkgeo.solvers.first_plan import first_plan
from parkgeo.solvers.infeasible import no_plan, refuse_impossible_limits
from parkgeo.solvers.race import Budget, Race
from parkgeo.solvers.reach import Reach, quick_bound


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    method: Literal["auto", "exact", "search"] = "auto",
    start: Sequence[Route] = (),
    bound: bool = True,
) -> Solution:
    if not problem.block_count:
        return Solution((), 0.0, 0.0, "optimal")
    if time_limit is None:
        time_limit = math.inf if iterations else min(max(problem.block_count / 5, 10), 60)
    race = Race(problem, Budget(time_limit, iterations or math.inf))
    miles = problem.travel.table()
    reach = Reach.of(problem, miles)
    refuse_impossible_limits(problem, reach)
    race.prove(quick_bound(problem, reach))
    if subsets.seconds_needed(problem) < min(time_limit, 1):
        tours = subsets.optimal_tours(problem, miles)
        race.offer(tours or [])
        race.prove(race.cost)
    else:
        from parkgeo.solvers.search.city import build_city
        from parkgeo.solvers.search.rounds import search

        tours = [route.passes for route in first_plan(problem, miles)]
        race.offer(tours)
        race.offer([route.passes for route in start])
        search(race, build_city(problem, miles), race.tours() or tours, race.budget, seed)
    if (solution := race.solution()) is None:
        raise no_plan(problem, miles, proved=race.is_decided)
    return solution
