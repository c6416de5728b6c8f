"""Price many policies for one place, measuring its distances once."""

import hashlib
import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from parkgeo.errors import InfeasibleError, InputError
from parkgeo.estimating import warn_of_unused
from parkgeo.inputs import PER_BLOCK, settle
from parkgeo.model.drivers import Drivers, over_limit
from parkgeo.model.problem import Problem
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.solvers.portfolio import MOST_PASSES_IN_A_TABLE, solve
from parkgeo.stages.duty import on_duty
from parkgeo.stages.estimate import NO_ROOM, Ground
from parkgeo.stages.study import Study, assess, prepare
from parkgeo.stages.surveying import Survey
from parkgeo.units import Bools, Floats, Ints

Method = Literal["estimate", "solve"]
Vary = Mapping[str, Sequence[float]]

VARIABLES = (*PER_BLOCK, "seconds_per_space", "wage", "speed_mph")
FACTOR = "_factor"
MAX_POINTS = 10_000

_MOST_FACTOR = 100
_COLUMNS = [
    *("cost_per_hour", "travel_cost_per_hour", "routes", "officer_hours_per_hour"),
    *("expected_violations", "violation_share", "blocks_over_limit"),
    *("step", "blocks_changed", "feasible", "note"),
]


@dataclass(frozen=True, eq=False)
class _Priced:
    """What a worker sends back for one problem."""

    frequency: Floats
    """By block; 0 where it is not paid during the shift."""
    cost: float
    travel_cost: float
    routes: int
    officer_hours: float


def sweep(
    settings: Settings | None = None,
    *,
    vary: Vary,
    method: Method = "estimate",
    executor: Executor | None = None,
    out: str | Path | None = None,
    **values: Any,
) -> pd.DataFrame:
    """A row for each policy, and its table, charts and page in `out` if that is given.

    `vary` gives the values of one or two settings. The rest are passed as to `parkgeo.plan`:

        parkgeo.sweep(example="helsinki", vary={"fine": [40, 60, 80], "price_factor": [1, 2]})
    """
    from parkgeo.outputs.sweep_folder import write_sweep

    settings = (settings or Settings()).changed(**values)
    check_sweep(settings, vary, method)
    study = prepare(settings)
    table = sweep_study(study, vary, method, executor, announce=True)
    if out is not None:
        write_sweep(table, study, method, out)
    return table


def sweep_study(
    study: Study,
    vary: Vary,
    method: Method = "estimate",
    executor: Executor | None = None,
    *,
    announce: bool = False,
) -> pd.DataFrame:
    """The first name in `vary` changes fastest, and `step` compares a row with the one before.

    `announce` logs the progress, for a sweep that is the whole of a run.
    """
    axes = check_sweep(study.settings, vary, method)
    points = [
        dict(zip(axes, reversed(values), strict=True))
        for values in itertools.product(*reversed(axes.values()))
    ]
    if announce:
        warn_of_unused(study.settings)
        step(20, "Working out the patrols that each policy needs")
    # Many policies pose the same problem. Solving it once also keeps chance out of the steps.
    problems: dict[bytes, Problem] = {}
    policies, place = [], _without_repeats(study)
    for point in points:
        varied = _at(place, study.settings, point)
        problems.setdefault(key := _fingerprint(varied.problem), varied.problem)
        policies.append((key, varied.drivers, varied.blocks["max_violation"].to_numpy()))

    due, plans = on_duty(study).due, {}
    answers = (executor.map if executor else map)(_pricer(study, due, method), problems.values())
    for done, key in enumerate(problems):
        if announce and method == "solve":
            step(25 + 65 * done // len(problems), f"Routing plan {done + 1} of {len(problems)}")
        plans[key] = next(answers)

    spaces, run = study.blocks["spaces"].to_numpy(), len(next(iter(axes.values())))
    rows = []
    for row, (point, (key, drivers, limit)) in enumerate(zip(points, policies, strict=True)):
        before = plans[policies[row - 1][0] if row % run else key]
        figures = _figures(plans[key], drivers, limit, spaces)
        rows.append(point | figures | _change(before, plans[key]))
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
            settings.changed(occupancy=None, **{name: number})
        elif not 1 / _MOST_FACTOR <= number <= _MOST_FACTOR:
            raise InputError(
                f"{name} cannot be {number:g}: it should be from {1 / _MOST_FACTOR:g} to "
                f"{_MOST_FACTOR:g}, where 1 leaves each value as it is."
            )
    return numbers


def _without_repeats(study: Study) -> Survey:
    """Only one of a block's like meters can decide its frequency, and fewer are assessed sooner."""
    links = study.survey.links
    own = settle(links, study.settings)[0]
    repeated = own.assign(block=links["block"]).duplicated()
    # A missing price is the median of all the records, so it is filled before any are dropped.
    return replace(study.survey, links=links.assign(price=own["price"])[~repeated])


def _at(place: Survey, settings: Settings, point: Mapping[str, float]) -> Study:
    """The place under one policy."""
    for name, value in point.items():
        setting = name.removesuffix(FACTOR)
        changes: dict[str, Any] = {"occupancy": None} if setting == "arrival_rate" else {}
        if name == setting:
            changes[setting] = value
        elif setting not in PER_BLOCK:
            changes[setting] = value * getattr(settings, setting)
        else:
            # The multiplied values take the place of what was read, and so must not be overruled.
            own = settle(place.links, settings)[0]
            own[setting] *= value
            own["stay_sd"] = own["stay_spread"] * own["mean_stay"]
            links = place.links.assign(**own[list({setting, "mean_stay", "stay_sd"})])
            place = replace(place, links=links)
            changes[setting] = None
        settings = settings.changed(**changes)
    return assess(place, settings)


def _fingerprint(problem: Problem) -> bytes:
    """What a policy can change in a problem."""
    rates = np.array([problem.cost_per_mile, problem.speed_mph])
    parts = (problem.allowed, problem.service_cost, problem.inspection_hours, rates)
    return hashlib.sha256(b"".join(part.tobytes() for part in parts)).digest()


def _pricer(study: Study, due: Bools, method: Method) -> Callable[[Problem], _Priced | str]:
    """A function that pickles. It returns the reason where a problem has no plan."""
    if method == "estimate":
        return partial(_estimated, Ground.of(study.survey, due))
    if len(study.problem.pass_block) <= MOST_PASSES_IN_A_TABLE:
        study.problem.travel.table()  # Kept, and shared by every policy's problem.
    return partial(_solved, study.settings, np.flatnonzero(due))


def _estimated(ground: Ground, problem: Problem) -> _Priced | str:
    answer = ground.answer(problem)
    if answer is None:
        return NO_ROOM
    found = answer.allocation
    routes = int(found.routes.sum())
    return _Priced(answer.frequency, found.cost, found.travel_cost, routes, found.officer_hours)


def _solved(settings: Settings, due: Ints, whole: Problem) -> _Priced | str:
    problem = whole.subset(due)[0]
    try:
        solution = solve(
            problem,
            time_limit=settings.time_limit,
            seed=settings.seed,
            iterations=settings.iterations,
            method=settings.solver,
            bound=False,
        )
    except InfeasibleError as error:
        return str(error)
    if solution.interrupted:
        raise KeyboardInterrupt
    frequency, travel, hours = np.zeros(whole.block_count), 0.0, 0.0
    for route in solution.routes:
        frequency[due[problem.blocks_of(route)]] = route.frequency
        travel += route.frequency * problem.miles(route) * problem.cost_per_mile
        hours += route.frequency * problem.hours(route)
    return _Priced(frequency, solution.cost, travel, len(solution.routes), hours)


def _figures(
    plan: _Priced | str, drivers: Drivers, limit: Floats, spaces: Floats
) -> dict[str, Any]:
    if isinstance(plan, str):
        return {"feasible": False, "note": plan}
    violation = np.where(plan.frequency > 0, drivers.violation(plan.frequency), 0)
    return {
        "cost_per_hour": plan.cost,
        "travel_cost_per_hour": plan.travel_cost,
        "routes": plan.routes,
        "officer_hours_per_hour": plan.officer_hours,
        "expected_violations": spaces @ violation,
        "violation_share": np.average(violation, weights=spaces * (plan.frequency > 0)),
        "blocks_over_limit": np.count_nonzero(over_limit(violation, limit)),
        "feasible": True,
        "note": "",
    }


def _change(before: _Priced | str, after: _Priced | str) -> dict[str, Any]:
    if isinstance(before, str) or isinstance(after, str):
        return {"step": type(before) is not type(after), "blocks_changed": 0}
    moved = np.count_nonzero(before.frequency != after.frequency)
    return {"step": bool(moved or before.routes != after.routes), "blocks_changed": moved}
