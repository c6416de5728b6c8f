"""Raise the bound with the linear relaxation until it levels off, then turn to the MILP."""

import logging
from collections.abc import Sequence

from parkgeo.model.problem import Route
from parkgeo.solvers.proof.layers import Layers
from parkgeo.solvers.proof.relaxation import Relaxation
from parkgeo.solvers.race import Budget, Race
from parkgeo.solvers.reach import Reach
from parkgeo.units import Floats

log = logging.getLogger(__name__)

_STEPS_PER_ROUND = 400
_MIN_CUTS = 25
_WINDOW = 8
"""Rounds over which progress is judged."""
_WORTHWHILE = 0.01
"""The share of the gap that a window of rounds must close."""
_ITERATIONS_PER_ROUND = 50


def prove(
    race: Race, miles: Floats, reach: Reach, routes: Sequence[Route], budget: Budget, *, milp: bool
) -> None:
    layers = Layers(race.problem, miles, reach, routes)
    relaxation = Relaxation(layers, routes)
    rounds = 0
    for steps, min_cuts in ((_STEPS_PER_ROUND, 0), (3 * _STEPS_PER_ROUND, _MIN_CUTS)):
        bounds: list[float] = []
        while budget.spent(rounds * _ITERATIONS_PER_ROUND) < 1 and not _levels_off(race, bounds):
            relaxation.tighten(steps, min_cuts, budget)
            bounds.append(relaxation.best.bound * layers.unit)
            race.prove(bounds[-1])
            rounds += 1
        log.debug("Relaxation after %d rounds: bound %.4f of %.4f", rounds, race.bound, race.cost)
    if milp and budget.spent(rounds * _ITERATIONS_PER_ROUND) < 1 and not race.is_decided:
        from parkgeo.solvers.proof.exact import close_gap  # Pyomo is slow to import.

        close_gap(race, layers, relaxation.best, budget)


def _levels_off(race: Race, bounds: list[float]) -> bool:
    if len(bounds) <= _WINDOW or race.is_decided:
        return race.is_decided
    gap = min(race.cost - bounds[-1], 0.1 * bounds[-1])
    return bounds[-1] - bounds[-1 - _WINDOW] <= _WORTHWHILE * gap or len(bounds) > 50 * _WINDOW
