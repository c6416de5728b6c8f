"""Route the blocks of one frequency as an ordinary vehicle routing problem, with PyVRP."""

import math
import warnings
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from parkgeo.model.problem import DEPOT, Problem, Route
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats, Ints

_UNITS_PER_MILE = 1e5
_FAR = 2**40


def improve_each_frequency(
    problem: Problem, miles: Floats, routes: Sequence[Route], budget: Budget, seed: int
) -> list[Route]:
    """Reroute the blocks of each frequency among themselves, sharing the time by their number."""
    improved: list[Route] = []
    left = problem.block_count
    for frequency in sorted({route.frequency for route in routes}):
        start = [route.passes for route in routes if route.frequency == frequency]
        blocks = problem.pass_block[np.concatenate(start)]
        share = budget.part(len(blocks) / left)
        left -= len(blocks)
        tours = route_blocks(problem, miles, blocks, share, seed, vehicles=len(start), start=start)
        improved += map(problem.cheapest_route, tours)
    return improved


def route_blocks(
    problem: Problem,
    miles: Floats,
    blocks: Ints,
    budget: Budget,
    seed: int,
    *,
    vehicles: int,
    start: Sequence[Tour] = (),
) -> list[list[int]]:
    """The passes of short tours through these blocks. They may break limits that are tight."""
    passes = np.unique(problem.block_passes[blocks])
    data = _problem_data(problem, miles, passes, vehicles)
    initial = [np.searchsorted(passes, tour).tolist() for tour in start]
    iteration = count()
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        result = pyvrp.solve(
            data,
            lambda _: budget.spent(next(iteration)) >= 1,
            seed,
            collect_stats=False,
            initial_solution=pyvrp.Solution(data, initial) if initial else None,
        )
    return [
        [int(passes[activity.idx]) for activity in route if activity.is_client()]
        for route in result.best.routes()
    ]


def _problem_data(
    problem: Problem, miles: Floats, passes: Ints, vehicles: int
) -> pyvrp.ProblemData:
    """Each pass is a client, and a block's two passes are a group of which one is visited."""
    stops = np.append(DEPOT, passes)
    distance: Any = _units(miles[np.ix_(stops, stops)] + problem.pass_miles[stops])
    np.fill_diagonal(distance, 0)
    blocks = problem.pass_block[passes]
    pairs = np.searchsorted(passes, problem.block_passes[np.unique(blocks)]).tolist()
    pairs = [pair for pair in pairs if pair[0] != pair[1]]
    group = {client: number for number, pair in enumerate(pairs) for client in pair}
    checking = _units(problem.inspection_hours[blocks] * problem.speed_mph).tolist()
    clients = [
        pyvrp.Client(
            client + 1, service_duration=time, required=client not in group, group=group.get(client)
        )
        for client, time in enumerate(checking)
    ]
    limits = {
        "max_distance": problem.max_tour_miles,
        "shift_duration": problem.max_tour_hours * problem.speed_mph,
    }
    units: dict[str, Any] = {
        name: int(min(most * _UNITS_PER_MILE, _FAR))
        for name, most in limits.items()
        if math.isfinite(most)
    }
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * len(stops),
        clients=clients,
        depots=[pyvrp.Depot(DEPOT)],
        vehicle_types=[pyvrp.VehicleType(vehicles).replace(**units)],
        distance_matrices=[distance],
        duration_matrices=[distance],
        groups=[pyvrp.ClientGroup(pair) for pair in pairs],
    )


def _units(miles: Floats) -> Ints:
    """Rounded up, so that a tour within a limit here is within it in miles."""
    return np.ceil(np.minimum(miles * _UNITS_PER_MILE, _FAR)).astype(np.int64)
