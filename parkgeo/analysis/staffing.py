"""The staffing curve: the violations to expect with fewer officers than a plan's, or more."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from parkgeo.analysis.options.forecast import Forecast
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.progress import step
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_ESTIMATED_POINTS, _ROUTED_POINTS = 24, 6


def curve_table(
    frequencies: Mapping[int, Floats],
    routed: Collection[int],
    response: Response,
    others: Sequence[Response] = (),
) -> pd.DataFrame:
    """Return the curve for each block's frequency under each number of officers."""
    counts, spaces = sorted(frequencies), response.spaces.sum()
    violations = [
        [own.violations(frequencies[n]).sum() for own in (response, *others)] for n in counts
    ]
    return _table(counts, np.array(violations) / spaces, spaces, routed)


def estimated_curve(forecast: Forecast, officers: int, spaces: float) -> pd.DataFrame:
    counts = _counts(officers, _ESTIMATED_POINTS)
    return _table(counts, forecast.at(np.array(counts) / officers)[..., 0], spaces, {officers})


def searched_curve(territory: Territory, officers: int, budget: Budget) -> dict[int, Floats]:
    """Return each block's frequency for a few numbers of officers, planned as --officers does."""
    response, search = territory.demand.response, territory.searcher(budget)
    points = {officers: territory.frequency}
    counts = [count for count in _counts(officers, _ROUTED_POINTS) if count != officers]
    for done, count in enumerate(counts):
        step(82, f"Staffing curve: routing for {count:,} officers")
        found = search(count, budget.part(1 / (len(counts) - done)))
        # More officers can always work the plan of fewer.
        choices = [found, *(points[fewer] for fewer in points if fewer < count)]
        points[count] = min(choices, key=lambda frequency: response.violations(frequency).sum())
    return points


def _table(
    counts: list[int], shares: Floats, spaces: float, routed: Collection[int]
) -> pd.DataFrame:
    """`shares` are by count and account of today. More than one account gives a range."""
    table = {
        "officers": counts,
        "expected_violations": shares[:, 0] * spaces,
        "violation_share": shares[:, 0],
        "method": ["routed" if count in routed else "estimated" for count in counts],
    }
    if shares.shape[1] > 1:
        table |= {"violation_low": shares.min(axis=1), "violation_high": shares.max(axis=1)}
    return pd.DataFrame(table)


def _counts(officers: int, points: int) -> list[int]:
    span = np.linspace(max(officers // 3, 1), max(math.ceil(officers * 1.5), 3), points)
    return sorted({officers, *span.round().astype(int).tolist()})
