"""How close each block is to the depot and to other blocks, and what that says about any plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from parkgeo.model.problem import DEPOT, LIMIT_TOLERANCE, Problem
from parkgeo.solvers.levels import Levels
from parkgeo.units import Bools, Floats


@dataclass(frozen=True, eq=False)
class Limit:
    """A limit on every tour, in miles. Time counts as the miles that could be driven in it."""

    most: float
    use: Floats
    """By pass, what serving it takes."""


def tour_limits(problem: Problem) -> list[Limit]:
    checking = np.append(problem.inspection_hours, 0.0)[problem.pass_block] * problem.speed_mph
    busy = problem.max_tour_hours * problem.speed_mph
    limits = [
        Limit(problem.max_tour_miles + LIMIT_TOLERANCE, problem.pass_miles),
        Limit(busy + LIMIT_TOLERANCE, problem.pass_miles + checking),
    ]
    return [limit for limit in limits if np.isfinite(limit.most)]


@dataclass(frozen=True, eq=False)
class Reach:
    """By pass, the fewest miles that any tour travels."""

    outward: Floats
    """From the depot to its start."""
    homeward: Floats
    """From its end to the depot."""
    inward: Floats
    """From the previous stop to its start."""

    @classmethod
    def of(cls, problem: Problem, miles: Floats | None) -> Self:
        """Without the table of `miles`, no detour may be shorter than the direct way."""
        passes = np.arange(len(problem.pass_block))
        if miles is None:
            outward = problem.travel.matrix(passes[:1], passes)[0]
            homeward = problem.travel.matrix(passes, passes[:1])[:, 0]
            inward = np.zeros(len(passes))
        else:
            outward = _from_depot(miles, problem.pass_miles)
            homeward = _from_depot(miles.T, problem.pass_miles)
            inward = miles.min(axis=0, where=~same_block(problem), initial=np.inf)
        outward[DEPOT] = homeward[DEPOT] = 0.0
        return cls(outward, homeward, inward)

    def fewest_tours(self, problem: Problem, blocks: Bools) -> int:
        """How many tours it takes to serve these blocks, at least."""
        passes = problem.block_passes[blocks]
        inward = self.inward[passes].min(axis=1)
        away = (self.outward - self.inward)[passes].min() + self.homeward[passes].min()
        shares = [
            (limit.use[passes[:, 0]] + inward).sum() / (limit.most - away)
            for limit in tour_limits(problem)
            if limit.most > away
        ]
        return max(1, int(np.ceil(max(shares, default=0.0) - 1e-9)))


def same_block(problem: Problem) -> Bools:
    """By pair of passes, whether no leg can join them."""
    same = np.eye(len(problem.pass_block), dtype=bool)
    one, other = problem.block_passes.T
    same[one, other] = same[other, one] = True
    return same


def quick_bound(problem: Problem, reach: Reach) -> float:
    """A bound on the avoidable cost that needs no solver.

    Each step up in frequency is paid on every mile of the tours at that level or above, and
    those tours serve every block that requires it.
    """
    levels = Levels.of(problem)
    steps = np.diff(levels.rate, prepend=0.0)
    demanding = [levels.lowest >= level for level in range(len(levels))]
    return sum(
        step * _fewest_miles(problem, reach, blocks)
        for step, blocks in zip(steps, demanding, strict=True)
        if blocks.any()
    )


def _fewest_miles(problem: Problem, reach: Reach, blocks: Bools) -> float:
    """Split the city by a ring around the depot, wherever that proves the most.

    Each smaller ring is crossed by as many tours as the work beyond it takes. Outside the ring,
    the blocks themselves must be travelled.
    """
    passes = problem.block_passes[blocks]
    outward, homeward = reach.outward[passes].min(axis=1), reach.homeward[passes].min(axis=1)
    order = np.argsort(outward + homeward, kind="stable")

    def beyond(values: Floats, total: np.ufunc = np.add) -> Floats:
        return total.accumulate(values[order][::-1])[::-1]

    ring = beyond(outward, np.minimum) + beyond(homeward, np.minimum)
    tours = np.ones(len(ring))
    for limit in tour_limits(problem):
        room = np.maximum(limit.most - ring, LIMIT_TOLERANCE)
        tours = np.maximum(tours, np.ceil(beyond(limit.use[passes[:, 0]]) / room - 1e-6))
    lengths = problem.pass_miles[passes[:, 0]]
    inside = np.cumsum(np.diff(ring, prepend=0.0) * tours)
    step_by_step = lengths.sum() + reach.inward[passes].min(axis=1).sum()
    return float(max((inside + beyond(lengths)).max(), step_by_step))


def _from_depot(miles: Floats, pass_miles: Floats) -> Floats:
    """Shortest paths, since a matrix may make it shorter to go by way of other blocks."""
    least = miles[DEPOT].astype(float)
    least[DEPOT] = 0.0
    improved = np.arange(1, len(least))
    while len(improved):
        shorter = least.copy()
        for rows in np.array_split(improved, -(-len(improved) // 256)):
            via = miles[rows] + (least + pass_miles)[rows, None]
            np.minimum(shorter, via.min(axis=0), out=shorter)
        improved = np.flatnonzero(shorter < least - 1e-13)
        least = shorter
    return least
