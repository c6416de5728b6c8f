"""Zone first, route second: take each block's frequency from the continuum model, then route."""

import math
from dataclasses import replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Problem, Route
from parkgeo.solvers.portfolio import default_time_limit, solve
from parkgeo.units import Floats, Ints


def route_by_frequency(
    problem: Problem,
    frequency: Floats,
    expected_routes: Ints,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
) -> list[Route]:
    """Route each frequency's blocks by themselves, sharing out the time or steps by their number.

    `frequency` is by block, with 0 for one to leave out. Under a limit on routes, a frequency may
    take its `expected_routes` and any that are spare.
    """
    if time_limit is None and iterations is None:
        time_limit = default_time_limit(problem)
    routes: list[Route] = []
    for rate in np.unique(frequency[frequency > 0])[::-1]:
        blocks = np.flatnonzero(frequency == rate)
        share = len(blocks) / np.count_nonzero(frequency)
        part, passes = problem.subset(blocks)
        reserved = len(routes) + int(expected_routes[problem.frequencies < rate].sum())
        most = problem.max_routes and problem.max_routes - reserved
        try:
            found = solve(
                replace(part, frequencies=np.array([rate]), surcharge=None, max_routes=most),
                time_limit=time_limit and time_limit * share,
                seed=seed,
                iterations=iterations and math.ceil(iterations * share),
                bound=False,
            )
        except InfeasibleError:
            raise InfeasibleError(
                f"The {len(blocks):,} blocks that are patrolled {rate:.3g} times an hour do not "
                "fit into routes of their own. Raise --max-routes or the limits on a tour, or use "
                "parkgeo plan, which can move blocks between frequencies."
            ) from None
        if found.interrupted:
            raise KeyboardInterrupt
        routes += [problem.cheapest_route(passes[list(r.passes)].tolist()) for r in found.routes]
    return routes
