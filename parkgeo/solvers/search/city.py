"""Turn a problem into the arrays that the compiled search reads."""

import numpy as np

from parkgeo.model.problem import DEPOT, LIMIT_TOLERANCE, Problem
from parkgeo.solvers.levels import Levels
from parkgeo.solvers.search.tours import BLOCK, City
from parkgeo.units import Floats, Ints

_NEAR = 50
_MATES = 14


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
    one_way, other_way = problem.block_passes.T
    legs = miles.astype(np.float32)
    legs = np.minimum(legs[one_way], legs[other_way])
    apart = np.minimum(legs.take(one_way, axis=1), legs.take(other_way, axis=1))
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    for own in np.unique(level):
        rows = np.flatnonzero(level == own)
        near[rows] = _closest(apart[rows], np.arange(count), near.shape[1])
        pools = {len(pool): pool for pool in (rows, np.flatnonzero(level >= own))}
        lists = [_closest(apart[rows], pools[size], _MATES + 1) for size in pools if size < count]
        mates[rows] = _interleave([*lists, near[rows, : _MATES + 1]], mates.shape[1])
    return near, mates


def _closest(apart: Floats, pool: Ints, count: int) -> Ints:
    apart = apart.take(pool, axis=1)
    count = min(count, len(pool))
    chosen = np.argpartition(apart, count - 1, axis=1)[:, :count]
    order = np.take_along_axis(apart, chosen, axis=1).argsort(axis=1, kind="stable")
    return pool[np.take_along_axis(chosen, order, axis=1)]


def _interleave(lists: list[Ints], count: int) -> Ints:
    """Row by row, the blocks with the best rank in any list. Each list begins with the row's own
    block, which is taken only if there is no other."""
    rank = np.concatenate([np.arange(ranked.shape[1]) for ranked in lists])
    blocks = np.hstack(lists)[:, rank.argsort(kind="stable")]
    is_again = np.tril(blocks[:, :, None] == blocks[:, None, :], -1).any(axis=2)
    is_again[:, 0] = True
    return np.take_along_axis(blocks, is_again.argsort(axis=1, kind="stable")[:, :count], axis=1)
