"""A bound of any size: at each frequency, the tours together are a flow on the streets.

The flow enters every junction as often as it leaves, and crosses each ring round the depot as
often as the work beyond the ring takes. Its duals charge every block some miles, and no tours are
shorter than the charges of the blocks that they serve.

It does not know that a tour is connected, and may serve half of a block in each direction. The same
charges give the least hours of a visit, and so bound the officers of beats and the violations of a
staff: at any price on an hour, no plan beats each block's best trade of violations against hours.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import block_diag, csr_array, hstack, vstack

from parkgeo.model.problem import Problem
from parkgeo.model.travel import GraphTravel
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.levels import Levels
from parkgeo.solvers.proof import pdhg
from parkgeo.solvers.proof.rings import Rings
from parkgeo.solvers.proof.street_moves import Moves
from parkgeo.units import Floats

_STEPS, _FEWEST_ROUNDS, _MOST_ROUNDS = 200, 3, 12
_LEVELLED_OFF = 0.005
"""The share by which a round must raise the bound for another to follow."""


def flow_bounds(problem: Problem, budget: Budget) -> Iterator[float]:
    """Ever higher bounds on the avoidable cost. There are none without streets."""
    levels = Levels.of(problem)
    visits = np.ones(problem.block_count)
    for bound, _ in _charges(problem, levels.rate, levels.service, visits, budget):
        yield bound


def least_miles(problem: Problem, visits: Floats) -> Floats:
    """By block, the miles to charge a visit, so that no tours within the limits are shorter than
    their charges. Those come nearest to the truth for tours that make these `visits`.

    A charge can be below zero, for a block that lies on the way back from others. Tours that make
    further visits still serve the first ones, so those can be charged alone.
    """
    own = problem.block_miles
    free, weights = np.zeros((len(own), 1)), visits / max(visits.mean(), 1e-9)
    found = _charges(problem, np.ones(1), free, weights, Budget())
    return max([own, *(miles[:, 0] for _, miles in found)], key=lambda miles: miles @ visits)


def _charges(
    problem: Problem, rate: Floats, service: Floats, visits: Floats, budget: Budget
) -> Iterator[tuple[float, Floats]]:
    """Bounds, each with its charges by block and level."""
    if not (isinstance(problem.travel, GraphTravel) and rate.all() and budget.seconds_left):
        return
    moves = Moves.of(problem, problem.travel)
    rings, unit = Rings.of(problem, moves), rate.mean() * moves.typical_miles
    fee = np.pad(service, ((0, 1), (0, 0)))[moves.block].T
    open_ = moves.is_near & np.isfinite(fee)
    balance = block_diag([moves.balance[:, own] for own in open_])
    matrix = csr_array(vstack([hstack([moves.serving[:, own] for own in open_]), balance]))
    least = np.pad(visits, (0, balance.shape[0]))
    primal, dual = np.zeros(matrix.shape[1]), np.zeros(len(least))
    flow, worth, best = np.zeros(open_.shape), np.zeros((len(rate), len(rings.share))), 0.0
    for done in range(1, _MOST_ROUNDS + 1):
        miles = np.array([rings.charged(own) for own in worth])
        program = pdhg.Program(
            (miles * rate[:, None] + fee)[open_] / unit, matrix, least, len(least)
        )
        primal, dual = pdhg.improve(program, primal, dual, _STEPS, budget)
        heights = dual[len(visits) :].reshape(len(rate), -1) * unit / rate[:, None]
        charges = np.column_stack([*map(moves.charges, miles, heights)])
        bound = float(visits @ (charges * rate + service).min(axis=1))
        if bound > best:
            yield bound, charges
        if not budget.seconds_left or (
            done >= _FEWEST_ROUNDS and bound < best * (1 + _LEVELLED_OFF)
        ):
            return
        # The rings' multipliers are few, so they take a plain step between rounds.
        flow[open_], best = primal, max(best, bound)
        worth = np.clip(worth + 2 * np.array([*map(rings.shortfall, flow)]) / done**0.5, 0, 1)
