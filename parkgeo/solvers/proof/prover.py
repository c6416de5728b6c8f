"""Raise the bound with the linear relaxation until it levels off, then try to close the gap."""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace

from parkgeo.model.problem import Route
from parkgeo.solvers import subsets
from parkgeo.solvers.best_so_far import BestSoFar
from parkgeo.solvers.budget import Budget, Method
from parkgeo.solvers.proof.layers import Layers
from parkgeo.solvers.proof.relaxation import Relaxation
from parkgeo.solvers.proof.street_flow import flow_bounds
from parkgeo.solvers.reach import Reach
from parkgeo.units import Floats

log = logging.getLogger(__name__)

_PHASES = ((150, 0), (1200, 25))
"""Steps of the linear solver and minimum cuts in a round: first rough and quick, then careful."""
_WINDOW = 8
"""Rounds over which progress is judged."""
_WORTHWHILE = 0.01
"""The share of the gap that a window of rounds must close."""
_MOST_ROUNDS = 400
_LEGS_PRICED_PER_SECOND = 6e6
_ITERATIONS_PER_ROUND = 50
_MOST_PASSES_FOR_MILP = 320
_MOST_PASSES_FOR_MILP_WITH_LIMIT = 130
_MOST_SECONDS_FOR_SUBSETS = 5
_SHARE_OF_TIME, _CLOSE = 0.4, 0.028
"""Where no proof is in reach, a gap under that share of the cost takes no more time from the
search than this share, and none after the search has settled."""
_MANY_PASSES = 1000
"""With more, rounds are dear, and twice that gap will do where no time limit was given."""


def prove_by_flow(so_far: BestSoFar, budget: Budget) -> None:
    for bound in flow_bounds(so_far.problem, budget):
        so_far.prove(bound)


def prove(
    so_far: BestSoFar, miles: Floats, reach: Reach, routes: Sequence[Route], method: Method
) -> None:
    """`routes` is any plan, which sets the scale of costs and shows which limit binds."""
    budget = replace(so_far.budget, iterations=math.inf) if method == "exact" else so_far.budget
    prove_by_flow(so_far, budget)
    # A round cannot be cut short, so none is begun without the time for it.
    round_seconds = miles.size / _LEGS_PRICED_PER_SECOND
    if budget.seconds_left < 4 * round_seconds:
        return
    layers = Layers(so_far.problem, miles, reach, routes)
    relaxation = Relaxation(layers, routes)
    rounds = 0

    most_passes = _MOST_PASSES_FOR_MILP_WITH_LIMIT if layers.limit else _MOST_PASSES_FOR_MILP
    may_prove = method == "exact" or len(miles) <= most_passes
    close = _CLOSE * (2 if budget.settles and len(miles) > _MANY_PASSES else 1)

    def go_on() -> bool:
        is_close = so_far.cost - so_far.bound < close * abs(so_far.cost + so_far.problem.floor)
        is_late = so_far.has_settled or budget.elapsed > _SHARE_OF_TIME * budget.seconds
        if is_close and is_late and not may_prove:
            return False
        in_time = budget.seconds_left > round_seconds
        return (
            in_time and budget.spent(rounds * _ITERATIONS_PER_ROUND) < 1 and not so_far.is_decided
        )

    for steps, min_cuts in _PHASES:
        bounds: list[float] = []
        while go_on() and not _levels_off(bounds, so_far.cost):
            relaxation.tighten(steps, min_cuts, budget)
            bounds.append(relaxation.best.bound * layers.unit)
            so_far.prove(bounds[-1])
            rounds += 1
        log.debug(
            "Relaxation after %d rounds: bound %.4f, plan %.4f", rounds, so_far.bound, so_far.cost
        )
    if method == "search" or not go_on():
        return
    affordable = min(budget.seconds_left, _MOST_SECONDS_FOR_SUBSETS)
    if layers.limit and subsets.seconds_needed(so_far.problem) < affordable:
        subsets.decide(so_far, miles)
    elif may_prove:
        from parkgeo.solvers.proof.exact import close_gap  # Pyomo is slow to import.

        close_gap(so_far, layers, relaxation.best, budget)


def _levels_off(bounds: list[float], cost: float) -> bool:
    if len(bounds) <= _WINDOW:
        return False
    gap = min(cost - bounds[-1], 0.1 * bounds[-1])
    return bounds[-1] - bounds[-1 - _WINDOW] <= _WORTHWHILE * gap or len(bounds) > _MOST_ROUNDS
