"""A table of policies for one place: one setting varied, or a grid of two."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from parkgeo.analysis.estimate import Estimator
from parkgeo.analysis.policies import FACTOR, Policy, Priced, estimated, price_policies, routed
from parkgeo.errors import InputError
from parkgeo.model.problem import Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.driver_values import PER_BLOCK
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.solvers.portfolio import MOST_PASSES_IN_A_TABLE

Method = Literal["estimate", "solve"]
Vary = Mapping[str, Sequence[float]]

VARIABLES = (*PER_BLOCK, "seconds_per_space", "wage", "speed_mph", "ticket_seconds")
MAX_POINTS = 10_000

_MOST_FACTOR = 100
_COLUMNS = [
    *("cost_per_hour", "travel_cost_per_hour", "routes", "officer_hours_per_hour"),
    *("expected_violations", "violation_share", "blocks_over_limit"),
    *("step", "blocks_changed", "feasible", "note"),
]


def sweep_demand(
    demand: Demand,
    vary: Vary,
    method: Method = "estimate",
    executor: Executor | None = None,
    *,
    announce: bool = False,
) -> pd.DataFrame:
    """The first name in `vary` changes fastest, and `step` compares a row with the one before.

    `announce` logs the progress, for a sweep that is the whole of a run.
    """
    axes = check_sweep(demand.settings, vary, method)
    points = [
        dict(zip(axes, reversed(values), strict=True))
        for values in itertools.product(*reversed(axes.values()))
    ]
    if announce:
        step(20, "Working out the patrols that each policy needs")
    policies = price_policies(
        demand, points, _pricer(demand, method), executor, announce=announce and method == "solve"
    )
    rows, run = [], len(next(iter(axes.values())))
    for row, (point, policy) in enumerate(zip(points, policies, strict=True)):
        before = policies[row - 1] if row % run else policy
        rows.append(point | _figures(policy) | _change(before.plan, policy.plan))
    table = pd.DataFrame(rows, columns=[*axes, *_COLUMNS])
    return table.astype({"routes": "Int64", "blocks_over_limit": "Int64"})


def check_sweep(settings: Settings, vary: Vary, method: str) -> dict[str, list[float]]:
    """The values to try, in order. Anything wrong with them is refused before work begins."""
    if method not in ("estimate", "solve"):
        raise InputError(f'--method cannot be "{method}": it should be estimate or solve.')
    if len(vary) not in (1, 2) or len({name.removesuffix(FACTOR) for name in vary}) < len(vary):
        raise InputError("Vary one setting, or two different ones, such as --vary fine=10:60:11.")
    axes = {name: _values(settings, name, values) for name, values in vary.items()}
    if (count := math.prod(map(len, axes.values()))) > MAX_POINTS:
        raise InputError(f"That is {count:,} policies, and the limit is {MAX_POINTS:,}. Try fewer.")
    return axes


def _values(settings: Settings, name: str, values: Sequence[float]) -> list[float]:
    if name.removesuffix(FACTOR) not in VARIABLES:
        raise InputError(
            f'"{name}" cannot be varied. Choose from {", ".join(VARIABLES)}, or add {FACTOR} '
            "to a name to multiply each block's own value."
        )
    try:
        numbers = [] if isinstance(values, str) else sorted(set(map(float, values)))
    except (TypeError, ValueError):
        numbers = []
    if not numbers or not all(map(math.isfinite, numbers)):
        raise InputError(f"Give {name} a list of numbers to try, such as 1,2,3.")
    for number in (numbers[0], numbers[-1]):
        if not name.endswith(FACTOR):
            tried: dict[str, Any] = {name: number}
            settings.changed(occupancy=None, **tried)
        elif not 1 / _MOST_FACTOR <= number <= _MOST_FACTOR:
            raise InputError(
                f"{name} cannot be {number:g}: it should be from {1 / _MOST_FACTOR:g} to "
                f"{_MOST_FACTOR:g}, where 1 leaves each value as it is."
            )
    return numbers


def _pricer(demand: Demand, method: Method) -> Callable[[Problem], Priced | str]:
    """A function that pickles."""
    if method == "estimate":
        return partial(estimated, Estimator.of(demand.place, demand.due))
    if len(demand.problem.pass_block) <= MOST_PASSES_IN_A_TABLE:
        demand.problem.travel.table()  # Found here once, and not by every worker.
    return partial(routed, demand.settings, np.flatnonzero(demand.due))


def _figures(policy: Policy) -> dict[str, Any]:
    if isinstance(plan := policy.plan, str):
        return {"feasible": False, "note": plan}
    violations = policy.response.violations(plan.frequency).sum()
    return {
        "cost_per_hour": plan.cost,
        "travel_cost_per_hour": plan.travel_cost,
        "routes": plan.routes,
        "officer_hours_per_hour": plan.officer_hours,
        "expected_violations": violations,
        "violation_share": violations / policy.response.spaces.sum(),
        "blocks_over_limit": policy.blocks_over_limit,
        "feasible": True,
        "note": "",
    }


def _change(before: Priced | str, after: Priced | str) -> dict[str, Any]:
    if isinstance(before, str) or isinstance(after, str):
        return {"step": type(before) is not type(after), "blocks_changed": 0}
    moved = np.count_nonzero(before.frequency != after.frequency)
    return {"step": bool(moved or before.routes != after.routes), "blocks_changed": moved}
