"""Small problems of every awkward kind, and their optimum by trying every plan."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
from scipy.sparse import csr_array

from parkgeo.model.problem import Problem
from parkgeo.model.travel import GraphTravel, MatrixTravel, PlaneTravel
from parkgeo.solvers import subsets

FREQUENCIES = np.array([0.5, 1.0, 2.0])


def plane(blocks, seed=0, **changes):
    """Points in a square mile, with no limits."""
    rng = np.random.default_rng(seed)
    problem = Problem(
        frequencies=FREQUENCIES,
        required_frequency=rng.choice([0.4, 0.5, 1.0, 1.7], blocks),
        inspection_cost=rng.uniform(0, 0.4, blocks),
        inspection_hours=rng.uniform(0, 0.05, blocks),
        pass_block=np.arange(-1, blocks),
        pass_miles=np.zeros(blocks + 1),
        travel=PlaneTravel(rng.random((blocks + 1, 2))),
        cost_per_mile=1.5,
    )
    return replace(problem, **changes)


def streets(blocks, seed=0, side=4, **changes):
    """Blocks on a grid of two-way streets. Most can be served in either direction."""
    rng = np.random.default_rng(seed)
    corner = np.arange(side * side).reshape(side, side)
    ends = np.concatenate(
        [np.column_stack([grid[:-1].ravel(), grid[1:].ravel()]) for grid in (corner, corner.T)]
    )
    lengths = rng.choice([0.1, 0.15], len(ends))
    graph = csr_array((np.tile(lengths, 2), (ends.T.ravel(), ends[:, ::-1].T.ravel())))
    passes = [(-1, side + 1, side + 1, 0.0)]
    for block, street in enumerate(rng.choice(len(ends), blocks, replace=False)):
        ways = [ends[street], ends[street][::-1]][: 1 + (rng.random() < 0.7)]
        passes += [(block, *way, lengths[street]) for way in ways]
    block, entry, exit_, miles = map(np.array, zip(*passes, strict=True))
    travel = GraphTravel(graph, entry, exit_)
    return plane(blocks, seed, pass_block=block, pass_miles=miles, travel=travel, **changes)


def awkward(blocks, seed):
    """Any kind of travel, often with binding or impossible limits and a surcharge."""
    rng = np.random.default_rng([seed, blocks])
    problem = (streets if seed % 2 else plane)(blocks, seed)
    if seed % 4 > 1 and rng.random() < 0.7:  # Zeros, ties, and detours that are short cuts.
        miles = rng.integers(0, 6, (len(problem.pass_block),) * 2) / 5
        problem = replace(problem, travel=MatrixTravel(rng.choice([miles, (miles + miles.T) / 2])))
    table = problem.travel.table()
    reach = (table[0] + problem.pass_miles + table[:, 0]).max() + 0.01
    options = {
        "max_routes": int(rng.integers(1, 5)),
        "max_tour_miles": reach * rng.uniform(0.95, 1.7),
        "max_tour_hours": reach / 20 * rng.uniform(0.9, 1.7) + 0.06,
        "surcharge": rng.uniform(-2, 0.5, (blocks, len(FREQUENCIES))),
    }
    return replace(problem, **{key: value for key, value in options.items() if rng.random() < 0.45})


def brute_force(problem):
    """The least cost, or infinity. This shares no arithmetic with the solvers."""
    everything = np.arange(len(problem.pass_block))
    miles = problem.travel.matrix(everything, everything).tolist()
    ways = [np.flatnonzero(problem.pass_block == b).tolist() for b in range(problem.block_count)]

    @cache
    def route_cost(blocks):
        tours = (
            tour for order in permutations(blocks) for tour in product(*(ways[b] for b in order))
        )
        length = min(sum(miles[a][b] for a, b in pairwise([0, *tour, 0])) for tour in tours)
        length += sum(problem.pass_miles[ways[block][0]] for block in blocks)
        own = list(blocks)
        hours = length / problem.speed_mph + problem.inspection_hours[own].sum()
        if length > problem.max_tour_miles or hours > problem.max_tour_hours:
            return math.inf
        return min(
            frequency * (problem.cost_per_mile * length + problem.inspection_cost[own].sum())
            + (0 if problem.surcharge is None else problem.surcharge[own, level].sum())
            for level, frequency in enumerate(problem.frequencies)
            if frequency >= problem.required_frequency[own].max()
        )

    return min(
        sum(map(route_cost, parts))
        for parts in _partitions(tuple(range(problem.block_count)))
        if len(parts) <= (problem.max_routes or math.inf)
    )


def optimum(problem):
    """The least cost by dynamic programming, which test_subsets checks against brute force."""
    tours = subsets.optimal_tours(problem, problem.travel.table())
    if tours is None:
        return math.inf
    routes = [problem.cheapest_route(tour) for tour in tours]
    assert problem.is_valid(routes)
    return sum(map(problem.cost, routes))


def _partitions(blocks):
    if not blocks:
        yield []
        return
    for parts in _partitions(blocks[1:]):
        yield [blocks[:1], *parts]
        for index, part in enumerate(parts):
            yield [*parts[:index], blocks[:1] + part, *parts[index + 1 :]]
