"""The staffing curve: the violations to expect with fewer officers than a plan's, or more."""

import math

import numpy as np
import pandas as pd

from parkgeo.pipeline.territory.territory import Territory
from parkgeo.progress import step
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.solvers.budget import Budget

_ESTIMATED_POINTS, _ROUTED_POINTS = 24, 6


def estimated_curve(territory: Territory, officers: int) -> pd.DataFrame:
    """Patrol the plan's own loops less or more often, with officers as busy as in the plan."""
    response, (group, frequency, paces, workload) = territory.demand.response, territory.paces()
    by_pace = (response.violations(frequency * pace[group]) for pace in paces.T)
    by_group = [np.bincount(group, own, len(workload)) for own in by_pace]
    violations = np.column_stack(by_group).astype(float)
    planned, points = paces[:, -1], {}
    for count in _counts(officers, _ESTIMATED_POINTS):
        # Moving only one way from the plan makes the curve pass through it.
        allowed = np.isin(np.sign(paces - planned[:, None]), (0, np.sign(count - officers)))
        hours = float(workload @ planned) * count / officers
        option = allocate(paces * workload[:, None], np.where(allowed, violations, np.inf), hours)
        points[count] = chosen(violations, option).sum()
    return _table(territory, points, routed={officers})


def searched_curve(territory: Territory, officers: int, budget: Budget) -> pd.DataFrame:
    """Plan for each of a few numbers of officers, as --officers does."""
    violations, search = territory.demand.response.violations, territory.searcher(budget)
    points = {officers: violations(territory.frequency).sum()}
    counts = [count for count in _counts(officers, _ROUTED_POINTS) if count != officers]
    for done, count in enumerate(counts):
        step(82, f"Staffing curve: routing for {count:,} officers")
        found = violations(search(count, budget.part(1 / (len(counts) - done)))).sum()
        # More officers can always work the plan of fewer.
        points[count] = min([found, *(points[fewer] for fewer in points if fewer < count)])
    return _table(territory, points, routed=set(points))


def _counts(officers: int, points: int) -> list[int]:
    span = np.linspace(max(officers // 3, 1), max(math.ceil(officers * 1.5), 3), points)
    return sorted({officers, *span.round().astype(int).tolist()})


def _table(territory: Territory, points: dict[int, float], routed: set[int]) -> pd.DataFrame:
    counts = sorted(points)
    violations = np.array([points[count] for count in counts])
    return pd.DataFrame(
        {
            "officers": counts,
            "expected_violations": violations,
            "violation_share": violations / territory.demand.spaces.sum(),
            "method": ["routed" if count in routed else "estimated" for count in counts],
        }
    )
