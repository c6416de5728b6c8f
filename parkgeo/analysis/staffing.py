"""The staffing curve: the violations to expect with fewer officers than a plan's, or more."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from parkgeo.model.rounds import routes_of
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.territory.routes import (
    Patrols,
    first_routes,
    for_staff,
    frequency_options,
)
from parkgeo.progress import step
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats, Ints

_ESTIMATED_POINTS, _ROUTED_POINTS = 24, 6


def estimated_curve(demand: Demand, patrols: Patrols, officers: int) -> pd.DataFrame:
    """Run the plan's rounds less often or more often, with officers as busy as in the plan.

    Further officers may also take up the idle rounds, over the blocks that the plan leaves out.
    """
    rounds = (*patrols.rounds, *patrols.idle_rounds)
    running = np.arange(len(rounds)) < len(patrols.rounds)
    own = np.array([len(round_.routes) / round_.cycle_hours for round_ in rounds])
    pace = np.column_stack([frequency_options(demand).frequencies / own[:, None], running])
    scheduler = demand.scheduler_for(rounds)
    load = np.array(
        [
            sum(r.frequency * scheduler.itinerary(r).hours for r in round_.routes)
            for round_ in rounds
        ]
    )

    frequency = demand.frequency(routes_of(rounds))
    round_of = np.zeros(len(frequency), dtype=int)
    for index, round_ in enumerate(rounds):
        round_of[demand.frequency(round_.routes) > 0] = index
    return curve_by_pace(demand, officers, frequency, round_of, pace, load)


def curve_by_pace(
    demand: Demand, officers: int, frequency: Floats, round_of: Ints, pace: Floats, load: Floats
) -> pd.DataFrame:
    """`pace` is by round and option, and its last option is the plan's own."""
    by_pace = (demand.violations(frequency * column[round_of]) for column in pace.T)
    violations = np.column_stack([np.bincount(round_of, v, len(load)) for v in by_pace]).astype(
        float
    )
    running, points = pace[:, -1], {}
    for count in _counts(officers, _ESTIMATED_POINTS):
        # Moving only one way from the plan makes the curve pass through it.
        allowed = np.isin(np.sign(pace - running[:, None]), (0, np.sign(count - officers)))
        hours = float(load @ running) * count / officers
        option = allocate(pace * load[:, None], np.where(allowed, violations, np.inf), hours)
        points[count] = chosen(violations, option).sum()
    return _table(demand, points, routed={officers})


def searched_curve(demand: Demand, patrols: Patrols, officers: int, budget: Budget) -> pd.DataFrame:
    """Plan for each of a few numbers of officers, as --officers does."""
    routes = patrols.solution.routes
    own = demand.violations(demand.frequency(routes)).sum()
    if demand.settings.officers or demand.settings.mixed_rounds:
        routes = first_routes(demand, budget.part(0.1))

    def violations(count: int, share: Budget) -> float:
        rounds = for_staff(demand, count, routes, share)
        return demand.violations(demand.frequency(routes_of(rounds))).sum()

    return curve_by_search(demand, officers, own, violations, budget)


def curve_by_search(
    demand: Demand,
    officers: int,
    own: float,
    violations: Callable[[int, Budget], float],
    budget: Budget,
) -> pd.DataFrame:
    points = {officers: own}
    counts = [count for count in _counts(officers, _ROUTED_POINTS) if count != officers]
    for done, count in enumerate(counts):
        step(82, f"Staffing curve: routing for {count:,} officers")
        found = violations(count, budget.part(1 / (len(counts) - done)))
        # More officers can always work the plan of fewer.
        points[count] = min([found, *(points[fewer] for fewer in points if fewer < count)])
    return _table(demand, points, routed=set(points))


def _counts(officers: int, points: int) -> list[int]:
    span = np.linspace(max(officers // 3, 1), max(math.ceil(officers * 1.5), 3), points)
    return sorted({officers, *span.round().astype(int).tolist()})


def _table(demand: Demand, points: dict[int, float], routed: set[int]) -> pd.DataFrame:
    counts = sorted(points)
    violations = np.array([points[count] for count in counts])
    return pd.DataFrame(
        {
            "officers": counts,
            "expected_violations": violations,
            "violation_share": violations / demand.spaces.sum(),
            "method": ["routed" if count in routed else "estimated" for count in counts],
        }
    )
