"""How long a plan may search, and having its searches compiled while its files are read."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

from parkgeo import cores
from parkgeo.model.problem import Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.objective import Objective
from parkgeo.settings import Settings
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.portfolio import default_time_limit


def plan_budget(demand: Demand, objective: Objective | None = None) -> Budget:
    """Return all the searching that a plan may do, from now."""
    settings, objective = demand.settings, objective or demand.objective
    tries_often = objective.officers or not objective.limits_blocks or settings.mixed_rounds
    searches = 6 if settings.search_curve else 2 if tries_often else 1
    return search_budget(settings, demand.problem, searches)


def search_budget(settings: Settings, problem: Problem, searches: int = 1) -> Budget:
    by_size = default_time_limit(problem) * searches
    seconds = settings.time_limit or (math.inf if settings.iterations else by_size)
    settles = not (settings.time_limit or settings.iterations)
    return Budget(seconds, settings.iterations or math.inf, settings.seed, settings.solver, settles)


def begin_compiling(settings: Settings) -> None:
    from parkgeo.solvers import compiling  # Importing numba takes a third of a second.

    cores.limit_to(settings.cores)
    if cores.allowed() > 1:
        for warm_up in islice(warm_ups(settings), cores.allowed()):
            compiling.begin(warm_up)


def warm_ups(settings: Settings) -> Iterator[Callable[[], None]]:
    """Yield a call that compiles each search, in the order in which they are needed."""
    from parkgeo.solvers.search import annealing

    if settings.patrol == "beats":
        from parkgeo.solvers.beats import search as beats

        yield beats.warm_up
    yield annealing.warm_up
    if settings.mixed_rounds:
        from parkgeo.solvers.mixed import search as mixed

        yield mixed.warm_up
