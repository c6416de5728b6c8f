"""Zone first, route second: take each block's frequency from the continuum model, then route."""

import math
from dataclasses import replace

import numpy as np

from parkgeo.model.problem import Problem, Route
from parkgeo.solvers.portfolio import solve
from parkgeo.units import Ints


def route_levels(
    problem: Problem,
    levels: Ints,
    expected_routes: Ints,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
) -> list[Route]:
    """Route each frequency's blocks by themselves, sharing out the time or steps by their number.

    Under a limit on routes, a frequency may take its `expected_routes` and any that are spare.
    """
    if time_limit is None and iterations is None:
        time_limit = min(max(problem.block_count / 20, 3), 30)
    routes: list[Route] = []
    for level in np.unique(levels)[::-1]:
        blocks = np.flatnonzero(levels == level)
        share = len(blocks) / problem.block_count
        part, passes = problem.subset(blocks)
        frequency = problem.frequencies[level : level + 1]
        reserved = len(routes) + int(expected_routes[:level].sum())
        found = solve(
            replace(
                part,
                frequencies=frequency,
                surcharge=None,
                max_routes=problem.max_routes and problem.max_routes - reserved,
            ),
            time_limit=time_limit and time_limit * share,
            seed=seed,
            iterations=iterations and math.ceil(iterations * share),
            bound=False,
        )
        routes += [problem.cheapest_route(passes[list(r.passes)].tolist()) for r in found.routes]
    return routes
