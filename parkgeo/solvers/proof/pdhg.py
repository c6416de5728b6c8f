"""An approximate solver for large linear programs: the primal-dual hybrid gradient method.

It is the restarted Halpern form of Lu and Yang (2024). Any duals give a valid bound, so
accuracy matters less here than speed, and rows and columns may change between calls.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_STEPS_PER_RESTART = 200
_DUAL_WEIGHT = 10
"""Duals add up along tours, so they have further to go than the primal values."""


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x` for `x >= 0` and `matrix @ x >= least`; the first rows are equations."""

    cost: Floats
    matrix: csr_array
    least: Floats
    equations: int


def improve(
    program: Program, primal: Floats, dual: Floats, steps: int, budget: Budget
) -> tuple[Floats, Floats]:
    """Move a primal and a dual solution this many steps closer to the optimum."""
    size = abs(program.matrix)
    primal_step = 1 / _DUAL_WEIGHT / np.maximum(size.sum(axis=0), 1e-9)
    dual_step = _DUAL_WEIGHT / np.maximum(size.sum(axis=1), 1e-3)
    pull = csr_array(diags_array(primal_step) @ program.matrix.T, dtype=np.float32)
    push = csr_array(diags_array(dual_step) @ program.matrix, dtype=np.float32)
    cost = (primal_step * program.cost).astype(np.float32)
    least = (dual_step * program.least).astype(np.float32)
    lowest = np.where(np.arange(len(least)) < program.equations, -np.inf, 0).astype(np.float32)
    zero = np.zeros(len(cost), dtype=np.float32)
    x, y = primal.astype(np.float32), dual.astype(np.float32)
    for _ in range(max(1, steps // _STEPS_PER_RESTART)):
        if not budget.seconds_left:
            break
        anchor_x, anchor_y = x, y
        for step in range(min(steps, _STEPS_PER_RESTART)):
            next_x = np.maximum(x - cost + pull @ y, zero)
            mirrored = 2 * next_x - x
            next_y = np.maximum(y + least - push @ mirrored, lowest)
            weight = (step + 1) / (step + 2)
            x = anchor_x + weight * (mirrored - anchor_x)
            y = anchor_y + weight * (2 * next_y - y - anchor_y)
        x, y = next_x, next_y
    return x.astype(float), y.astype(float)
