"""The optimum of a very small problem, by dynamic programming over sets of blocks.

First comes the shortest tour through every set (Held and Karp), then the cheapest way to divide
the blocks into sets. A set is a number whose bits are its blocks. Tour limits cost nothing here,
whereas they are what makes the MILP slow.
"""

from functools import cache

import numpy as np

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.solvers.best_so_far import BestSoFar
from parkgeo.solvers.levels import Levels
from parkgeo.solvers.reach import tour_limits
from parkgeo.units import Floats, Ints

_STEPS_PER_SECOND = 2e8
_LOW_BITS = 8


def seconds_needed(problem: Problem) -> float:
    """A rough forecast of the running time."""
    blocks = min(problem.block_count, 64)
    return (2.0**blocks * (len(problem.pass_block) - 1) ** 2 + 3.0**blocks / 8) / _STEPS_PER_SECOND


def decide(so_far: BestSoFar, miles: Floats) -> None:
    """Offer the optimum, or prove that there is no plan."""
    tours = optimal_tours(so_far.problem, miles)
    if tours is None or so_far.offer(tours):
        so_far.prove(so_far.cost)


def optimal_tours(problem: Problem, miles: Floats) -> list[list[int]] | None:
    """The passes of each route in a cheapest plan, or None if the limits allow no plan."""
    paths = _shortest_paths(problem, miles)
    deadhead = (paths + miles[:, [DEPOT]]).min(axis=0)
    deadhead[0] = 0.0
    parts = _cheapest_partition(_tour_costs(problem, deadhead), problem)
    return None if parts is None else [_retrace(problem, miles, paths, part) for part in parts]


def _shortest_paths(problem: Problem, miles: Floats) -> Floats:
    """By last pass and set, the least travel from the depot through the set."""
    sets = np.arange(2**problem.block_count)
    sizes = np.bitwise_count(sets)
    paths = np.full((len(miles), len(sets)), np.inf)
    paths[DEPOT, 0] = 0.0
    for size in range(problem.block_count):
        layer = sets[sizes == size]
        so_far = paths.take(layer, axis=1)
        for last in range(1, len(miles)):
            bit = 1 << problem.pass_block[last]
            free = layer & bit == 0
            paths[last, layer[free] | bit] = (so_far + miles[:, [last]]).min(axis=0)[free]
    return paths


def _tour_costs(problem: Problem, deadhead: Floats) -> Floats:
    levels, passes = Levels.of(problem), problem.block_passes[:, 0]
    miles = deadhead + _sums(problem.pass_miles[passes])
    by_level = zip(levels.rate, levels.service.T, strict=True)
    cost = np.min([rate * miles + _sums(service) for rate, service in by_level], axis=0)
    for limit in tour_limits(problem):
        cost[deadhead + _sums(limit.use[passes]) > limit.most] = np.inf
    return cost


def _cheapest_partition(cost: Floats, problem: Problem) -> list[int] | None:
    """Route `k` takes the `k`th block from the top if it is left, so later ones see fewer sets."""
    blocks = problem.block_count
    routes = min(problem.max_routes or blocks, blocks)
    rest = [np.full(2 ** (blocks - routes), np.inf)]
    rest[0][0] = 0.0
    for _ in range(routes - 1):
        halves = cost[: 2 * len(rest[-1])].reshape(2, -1)
        rest.append(np.concatenate([_best_split(half, rest[-1]) for half in halves]))
    parts, left = [], len(cost) - 1
    for later in reversed(rest):
        kept = np.flatnonzero(np.arange(len(later)) & ~left == 0)
        totals = cost[left ^ kept] + later[kept]
        if totals.min() == np.inf:
            return None
        parts.append(left ^ int(kept[totals.argmin()]))
        left ^= parts[-1]
    return [part for part in parts if part]


def _best_split(one: Floats, other: Floats) -> Floats:
    """By set, the least `one[part] + other[the rest]` over its parts."""
    width = min(len(one), 2**_LOW_BITS)
    whole, part = _subset_pairs(width)
    ones = one.reshape(-1, width).take(part, axis=1)
    others = other.reshape(-1, width).take(whole ^ part, axis=1)
    least = np.full(ones.shape, np.inf)
    for high, high_part in zip(*_subset_pairs(len(ones)), strict=True):
        np.minimum(least[high], ones[high_part] + others[high ^ high_part], out=least[high])
    return np.minimum.reduceat(least, np.searchsorted(whole, np.arange(width)), axis=1).ravel()


@cache
def _subset_pairs(count: int) -> tuple[Ints, ...]:
    sets = np.arange(count)
    return np.nonzero(sets & ~sets[:, None] == 0)


def _sums(values: Floats) -> Floats:
    """By set, the sum of its blocks' values."""
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def _retrace(problem: Problem, miles: Floats, paths: Floats, blocks: int) -> list[int]:
    tour, following = [], DEPOT
    while blocks:
        following = int((paths[:, blocks] + miles[:, following]).argmin())
        tour.append(following)
        blocks ^= 1 << int(problem.pass_block[following])
    return tour[::-1]
