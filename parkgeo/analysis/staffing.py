"""The staffing curve: the violations to expect with fewer officers than a plan's, or more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.progress import step
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_ESTIMATED_POINTS, _ROUTED_POINTS = 24, 6


@dataclass(frozen=True, eq=False)
class Curve:
    frequencies: dict[int, Floats]
    """By the number of officers, each block's frequency."""
    routed: set[int]

    def table(self, response: Response, others: Sequence[Response] = ()) -> pd.DataFrame:
        """Return a row for each number of officers, with a range if there are other responses."""
        counts, spaces = sorted(self.frequencies), response.spaces.sum()
        own, *rest = (
            np.array([each.violations(self.frequencies[count]).sum() for count in counts])
            for each in (response, *others)
        )
        table = {
            "officers": counts,
            "expected_violations": own,
            "violation_share": own / spaces,
            "method": ["routed" if count in self.routed else "estimated" for count in counts],
        }
        if rest:
            table["violation_low"] = np.min(rest, axis=0) / spaces
            table["violation_high"] = np.max(rest, axis=0) / spaces
        return pd.DataFrame(table)


def estimated_curve(territory: Territory, officers: int) -> Curve:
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
        points[count] = frequency * chosen(paces, option)[group]
    return Curve(points, {officers})


def searched_curve(territory: Territory, officers: int, budget: Budget) -> Curve:
    """Plan for each of a few numbers of officers, as --officers does."""
    response, search = territory.demand.response, territory.searcher(budget)
    points = {officers: territory.frequency}
    counts = [count for count in _counts(officers, _ROUTED_POINTS) if count != officers]
    for done, count in enumerate(counts):
        step(82, f"Staffing curve: routing for {count:,} officers")
        found = search(count, budget.part(1 / (len(counts) - done)))
        # More officers can always work the plan of fewer.
        choices = [found, *(points[fewer] for fewer in points if fewer < count)]
        points[count] = min(choices, key=lambda frequency: response.violations(frequency).sum())
    return Curve(points, set(points))


def _counts(officers: int, points: int) -> list[int]:
    span = np.linspace(max(officers // 3, 1), max(math.ceil(officers * 1.5), 3), points)
    return sorted({officers, *span.round().astype(int).tolist()})
