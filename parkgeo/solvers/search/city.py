"""Turn a problem into the arrays that the compiled search reads."""

import numpy as np

from parkgeo.model.problem import DEPOT, LIMIT_TOLERANCE, Problem
from parkgeo.solvers.levels import Levels
from parkgeo.solvers.search.tours import BLOCK, City
from parkgeo.units import Floats, Ints

_NEAR = 50
_MATES = 14
_ROWS_AT_ONCE = 256


def build_city(problem: Problem, miles: Floats) -> City:
    levels = Levels.of(problem)
    one_way, other_way = problem.block_passes.T
    blocks = np.zeros(problem.block_count, BLOCK)
    blocks["one_way"], blocks["other_way"], blocks["level"] = one_way, other_way, levels.cheapest
    blocks["miles"] = problem.pass_miles[one_way]
    blocks["checking"] = problem.inspection_hours * problem.speed_mph
    blocks["remoteness"] = miles[DEPOT, one_way] + miles[one_way, DEPOT]
    # Free travel must still leave the search a reason to shorten tours that are too long.
    rate = levels.rate if problem.cost_per_mile else levels.frequencies * 1e-6
    allowed = np.isfinite(levels.service)
    longest_plan = blocks["remoteness"].sum() + blocks["miles"].sum() + 1
    barred = 10 * (rate[-1] * longest_plan + levels.service[allowed].sum())
    near, mates = _neighbours(problem, miles, levels.lowest)
    return City(
        miles=np.require(miles, np.float64, ["C", "W"]),
        blocks=blocks,
        service=np.ascontiguousarray(np.where(allowed, levels.service, barred)),
        rate=rate.astype(np.float64),
        near=near,
        mates=mates,
        barred=float(barred),
        max_miles=problem.max_tour_miles + LIMIT_TOLERANCE / 2,
        max_busy=problem.max_tour_hours * problem.speed_mph + LIMIT_TOLERANCE / 2,
    )


def _neighbours(problem: Problem, miles: Floats, level: Ints) -> tuple[Ints, Ints]:
    """Each block's closest blocks, itself first, and the closest that it could share a tour with.

    Mates are drawn evenly from all blocks, from those of the same level and from those of no
    lower level, because a rare level would otherwise be crowded out.
    """
    count = problem.block_count
    near = np.empty((count, min(_NEAR, count)), dtype=np.int64)
    mates = np.empty((count, max(1, min(_MATES, count - 1))), dtype=np.int64)
    for own in np.unique(level):
        members = np.flatnonzero(level == own)
        for rows in np.array_split(members, -(-len(members) // _ROWS_AT_ONCE)):
            apart = _apart(problem, miles, rows)
            near[rows] = _closest(apart, np.arange(count), near.shape[1])
            pools = [members, np.flatnonzero(level >= own)]
            lists = [_closest(apart, pool, _MATES + 1) for pool in pools] + [near[rows]]
            mates[rows] = _interleave(lists, count, mates.shape[1])
    return near, mates


def _apart(problem: Problem, miles: Floats, rows: Ints) -> Floats:
    """From these blocks to all, the shortest leg in either order and by any passes."""
    one_way, other_way = problem.block_passes.T
    legs = np.minimum(miles[one_way[rows]], miles[:, one_way[rows]].T)
    if len(miles) > len(one_way) + 1:
        np.minimum(legs, miles[other_way[rows]], out=legs)
        np.minimum(legs, miles[:, other_way[rows]].T, out=legs)
    apart = np.minimum(legs[:, one_way], legs[:, other_way])
    apart[np.arange(len(rows)), rows] = -1
    return apart


def _closest(apart: Floats, pool: Ints, count: int) -> Ints:
    apart = apart.take(pool, axis=1)
    count = min(count, len(pool))
    chosen = np.argpartition(apart, count - 1, axis=1)[:, :count]
    order = np.take_along_axis(apart, chosen, axis=1).argsort(axis=1, kind="stable")
    return pool[np.take_along_axis(chosen, order, axis=1)]


def _interleave(lists: list[Ints], blocks: int, count: int) -> Ints:
    """Row by row, the blocks with the best rank in any list, leaving out each list's first."""
    rank = np.full((len(lists[0]), blocks), _NEAR, dtype=float)
    rows = np.arange(len(rank))[:, None]
    for ranked in lists:
        rank[rows, ranked] = np.minimum(rank[rows, ranked], np.arange(ranked.shape[1]))
    rank[rows, lists[0][:, :1]] = _NEAR + 1
    return _closest(rank, np.arange(blocks), count)
