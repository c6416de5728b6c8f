"""Price a place under other policies. Sweeps and the report's what-ifs both ask here."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from parkgeo.analysis.estimate import NO_ROOM, Estimator
from parkgeo.errors import InfeasibleError
from parkgeo.model.drivers import over_limit
from parkgeo.model.problem import Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.driver_values import completed
from parkgeo.pipeline.response.fitting import refitted
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.territory.effort import search_budget
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.solvers.chosen_blocks import solve_blocks
from parkgeo.units import Floats, Ints

Changes = Mapping[str, Any]
"""New values by setting. A name that ends in `FACTOR` multiplies each block's own value."""
FACTOR = "_factor"


@dataclass(frozen=True, eq=False)
class Priced:
    frequency: Floats
    """By block; 0 where it is not paid during the shift."""
    cost: float
    travel_cost: float
    routes: int
    officer_hours: float


@dataclass(frozen=True, eq=False)
class Policy:
    response: Response
    response_today: Response
    blocks_over_limit: int
    """Even at the highest frequency."""
    plan: Priced | str
    """Or the reason why there is none."""

    @property
    def median_fine(self) -> float:
        return float(np.median(self.response.drivers.fine))


def price_policies(
    demand: Demand,
    policies: Sequence[Changes],
    pricer: Callable[[Problem], Priced | str],
    executor: Executor | None = None,
    *,
    announce: bool = False,
) -> list[Policy]:
    # Many policies pose the same problem. Solving it once also keeps chance out of the steps.
    problems: dict[bytes, Problem] = {}
    posed = []
    for changes in policies:
        other = varied(demand, changes)
        problems.setdefault(key := _fingerprint(other.problem), other.problem)
        least = other.response.violation_share(other.problem.frequencies[-1])
        over = over_limit(least, other.governing["max_violation"])
        posed.append(((other.response, other.response_today, int(over.sum())), key))
    answers, plans = (executor.map if executor else map)(pricer, problems.values()), {}
    for done, key in enumerate(problems):
        if announce:
            step(25 + 65 * done // len(problems), f"Routing plan {done + 1} of {len(problems)}")
        plans[key] = next(answers)
    return [Policy(*known, plans[key]) for known, key in posed]


def varied(demand: Demand, changes: Changes) -> Demand:
    """The same place under another policy. Its `inputs` and `notes` stay those of the first."""
    settings, values, limit_factor = demand.settings, demand.values, demand.city_limit_factor
    for name, value in changes.items():
        setting = name.removesuffix(FACTOR)
        if name == f"max_violation{FACTOR}" and not demand.objective.limits_blocks:
            limit_factor *= value
            continue
        if name != setting:
            value = value * (values[setting] if setting in values else getattr(settings, setting))
        if setting not in values:
            settings = settings.model_copy(update={setting: value})
            continue
        # Arrivals that are chosen no longer follow from an occupancy.
        cleared = {"occupancy": np.nan} if setting == "arrival_rate" else {}
        values = completed(values.assign(**{setting: value}, **cleared))
    # Drivers answer a new fine or price as they are. Another account of today makes them others.
    if any(name.removesuffix(FACTOR) in demand.response.fitted_to for name in changes):
        values = refitted(values, settings)
    return replace(demand, settings=settings, values=values, city_limit_factor=limit_factor)


def estimated(estimator: Estimator, problem: Problem) -> Priced | str:
    if (answer := estimator.answer(problem)) is None:
        return NO_ROOM
    found = answer.allocation
    routes = int(found.routes.sum())
    return Priced(answer.frequency, found.cost, found.travel_cost, routes, found.officer_hours)


def routed(settings: Settings, due: Ints, problem: Problem) -> Priced | str:
    try:
        solution = solve_blocks(problem, due, search_budget(settings, problem))
    except InfeasibleError as error:
        return str(error)
    frequency, travel, hours = np.zeros(problem.block_count), 0.0, 0.0
    for route in solution.routes:
        frequency[problem.blocks_of(route)] = route.frequency
        travel += route.frequency * problem.miles(route) * problem.cost_per_mile
        hours += route.frequency * problem.hours(route)
    return Priced(frequency, solution.cost, travel, len(solution.routes), hours)


def _fingerprint(problem: Problem) -> bytes:
    """What a policy can change in a problem."""
    rates = np.array([problem.cost_per_mile, problem.speed_mph])
    parts = (problem.allowed, problem.service_cost, problem.inspection_hours, rates)
    return hashlib.sha256(b"".join(part.tobytes() for part in parts)).digest()
