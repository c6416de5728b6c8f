"""Choose and run the solvers for a problem."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import DEPOT, Problem, Route, Solution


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
    """Routes by nearest neighbour, for each frequency in turn."""
    passes = np.arange(len(problem.pass_block))
    miles = problem.travel.matrix(passes, passes) + problem.pass_miles
    level = np.where(problem.allowed, problem.service_cost, np.inf).argmin(axis=1)
    checking = problem.inspection_hours[problem.pass_block]
    routes = []
    for index, frequency in enumerate(problem.frequencies):
        waiting = (level[problem.pass_block] == index) & (passes != DEPOT)
        while waiting.any():
            tour, here, length, busy = [], DEPOT, 0.0, 0.0
            while True:
                closed = length + miles[here] + miles[:, DEPOT]
                hours = closed / problem.speed_mph + busy + checking
                fits = waiting & (closed <= problem.max_tour_miles)
                fits &= hours <= problem.max_tour_hours
                if not fits.any():
                    break
                step = int(np.where(fits, miles[here], np.inf).argmin())
                length, busy, here = length + miles[here, step], busy + checking[step], step
                waiting &= problem.pass_block != problem.pass_block[step]
                tour.append(step)
            if not tour:
                raise InfeasibleError("A block is out of reach. Raise --max-tour-minutes.")
            routes.append(Route(float(frequency), tuple(tour)))
    if problem.max_routes is not None and len(routes) > problem.max_routes:
        raise InfeasibleError(f"The plan found has {len(routes)} routes. Raise --max-routes.")
    return Solution(tuple(routes), sum(map(problem.cost, routes)), problem.floor, "feasible")
