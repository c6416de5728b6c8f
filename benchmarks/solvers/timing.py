"""Time one solve. A process that imports this has loaded no more than `parkgeo solve` would."""

import time

from parkgeo.model.problem import Problem, Solution
from parkgeo.solvers import solve


def timed_solve(problem: Problem, seconds: float, seed: int) -> tuple[Solution, float]:
    started = time.monotonic()
    return solve(problem, time_limit=seconds, seed=seed), time.monotonic() - started
