"""Route some of a problem's blocks, within a run's budget."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.portfolio import MOST_PASSES_IN_A_TABLE, solve
from parkgeo.units import Ints

_LEAST_SECONDS = 0.01


def solve_blocks(
    problem: Problem,
    blocks: Ints,
    budget: Budget,
    start: Sequence[Route] = (),
    *,
    bound: bool = False,
) -> Solution:
    """Route these blocks alone. Passes keep the numbers that they have in `problem`."""
    passes = np.arange(len(problem.pass_block))
    position = passes.copy()
    if len(blocks) < problem.block_count:
        if len(passes) <= MOST_PASSES_IN_A_TABLE:
            problem.travel.table()  # Found once, it serves every later subset.
        problem, passes = problem.subset(blocks)
        position[:] = 0
        position[passes] = np.arange(len(passes))
    budget.interrupts.solving = True
    try:
        solution = solve(
            problem,
            time_limit=max(budget.seconds_left, _LEAST_SECONDS),
            seed=budget.seed,
            iterations=int(budget.iterations) if math.isfinite(budget.iterations) else None,
            method=budget.method,
            start=_renumbered(start, position),
            bound=bound,
            settles=budget.settles,
        )
    finally:
        budget.interrupts.solving = False
    if solution.interrupted:
        if not budget.interrupts.expected:
            raise KeyboardInterrupt
        budget.cancelled.set()
    return replace(solution, routes=_renumbered(solution.routes, passes))


def _renumbered(routes: Sequence[Route], number: Ints) -> tuple[Route, ...]:
    """Passes numbered 0 are left out, and so are routes with no others."""
    changed = (
        replace(route, passes=tuple(filter(None, number[list(route.passes)].tolist())))
        for route in routes
    )
    return tuple(route for route in changed if route.passes)
