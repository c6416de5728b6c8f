"""Zone first, route second: take each block's frequency from the continuum model, then route."""

from dataclasses import replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Problem, Route
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.chosen_blocks import solve_blocks
from parkgeo.units import Floats, Ints


def route_by_frequency(
    problem: Problem, frequency: Floats, expected_routes: Ints, budget: Budget
) -> list[Route]:
    """Route each frequency's blocks by themselves, sharing out the budget by their number.

    `frequency` is by block, with 0 for one to leave out. Under a limit on routes, a frequency may
    take its `expected_routes` and any that are spare.
    """
    routes: list[Route] = []
    rates, sizes = np.unique(frequency[frequency > 0], return_counts=True)
    for rate, share in zip(rates[::-1], budget.split(sizes[::-1].tolist()), strict=True):
        blocks = np.flatnonzero(frequency == rate)
        reserved = len(routes) + int(expected_routes[problem.frequencies < rate].sum())
        most = problem.max_routes and problem.max_routes - reserved
        alone = replace(problem, frequencies=np.array([rate]), surcharge=None, max_routes=most)
        try:
            found = solve_blocks(alone, blocks, share)
        except InfeasibleError:
            raise InfeasibleError(
                f"The {len(blocks):,} blocks that are patrolled {rate:.3g} times an hour do not "
                "fit into routes of their own. Raise --max-routes or the limits on a tour, or use "
                "parkgeo plan, which can move blocks between frequencies."
            ) from None
        routes += [problem.cheapest_route(route.passes) for route in found.routes]
    return routes
