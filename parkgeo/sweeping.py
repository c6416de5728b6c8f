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
from parkgeo.estimating import NO_ROOM, Ground
from parkgeo.inputs import PER_BLOCK, settle
from parkgeo.model.problem import Problem
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.solvers import solve
from parkgeo.study import Study, assess, prepare
from parkgeo.units import Floats

Method = Literal["estimate", "solve"]
Vary = Mapping[str, Sequence[float]]

VARIABLES = (*PER_BLOCK, "seconds_per_space", "wage", "speed_mph")
FACTOR = "_factor"
MAX_POINTS = 10_000

_FIGURES = [
    *("cost_per_hour", "travel_cost_per_hour", "routes", "officer_hours_per_hour"),
    *("expected_violations", "violation_share", "blocks_over_limit"),
]


@dataclass(frozen=True, eq=False)
class _Priced:
    """What a worker sends back for one problem."""

    frequency: Floats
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
    """The first name in `vary` changes fastest, and `step` compares a row with the one before."""
    axes = check_sweep(study.settings, vary, method)
    points = [
        dict(zip(axes, reversed(values), strict=True))
        for values in itertools.product(*reversed(axes.values()))
    ]
    price = _pricer(study, method)
    # Many policies pose the same problem. Solving it once also keeps chance out of the steps.
    jobs: dict[bytes, Any] = {}
    policies = []
    try:
        for point in points:
            varied = _at(study, point)
            key = _fingerprint(varied.problem)
            if key not in jobs:
                task = partial(price, varied.problem)
                jobs[key] = task if executor is None else executor.submit(task)
            policies.append((key, varied.drivers, varied.blocks["max_violation"].to_numpy()))
        results = {}
        for done, (key, job) in enumerate(jobs.items()):
            if announce and (method == "solve" or done == 0):
                which = f"plan {done + 1} of" if method == "solve" else "the cost of"
                step(25 + 65 * done // len(jobs), f"Finding {which} {len(jobs)}")
            results[key] = job() if executor is None else job.result()
    finally:
        for job in jobs.values() if executor else ():
            job.cancel()

    spaces, rows = study.blocks["spaces"].to_numpy(), []
    for point, (key, drivers, limit) in zip(points, policies, strict=True):
        priced = results[key]
        if isinstance(priced, str):
            rows.append({**point, "feasible": False, "note": priced})
            continue
        violation = drivers.violation(priced.frequency)
        figures = [priced.cost, priced.travel_cost, priced.routes, priced.officer_hours]
        figures += [spaces @ violation, spaces @ violation / spaces.sum()]
        figures += [np.count_nonzero(violation > limit * (1 + 1e-6))]
        rows.append(
            {**point, "feasible": True, **dict(zip(_FIGURES, figures, strict=True)), "note": ""}
        )
    table = pd.DataFrame(rows, columns=[*axes, *_FIGURES, "feasible", "note"])
    plans = [results[key] for key, *_ in policies]
    run = len(next(iter(axes.values())))
    changes = [
        _change(plans[row - 1 if row % run else row], plan) for row, plan in enumerate(plans)
    ]
    table.insert(len(axes) + len(_FIGURES), "step", [stepped for stepped, _ in changes])
    table.insert(len(axes) + len(_FIGURES) + 1, "blocks_changed", [count for _, count in changes])
    return table.astype({"routes": "Int64", "blocks_over_limit": "Int64"})


def check_sweep(settings: Settings, vary: Vary, method: str) -> dict[str, list[float]]:
    """The values to try, in order. Anything wrong with them is refused before work begins."""
    if method not in ("estimate", "solve"):
        raise InputError(f'--method cannot be "{method}": it should be estimate or solve.')
    if len(vary) not in (1, 2) or len({name.removesuffix(FACTOR) for name in vary}) < len(vary):
        raise InputError("Vary one setting, or two different ones, such as --vary fine=10:60:11.")
    axes = {}
    for name, values in vary.items():
        if name.removesuffix(FACTOR) not in VARIABLES:
            raise InputError(
                f'"{name}" cannot be varied. Choose from {", ".join(VARIABLES)}, or add {FACTOR} '
                "to a name to multiply each block's own value."
            )
        try:
            axes[name] = sorted(
                {float(value) for value in ([] if isinstance(values, str) else values)}
            )
        except (TypeError, ValueError):
            axes[name] = []
        if not axes[name] or not all(map(math.isfinite, axes[name])):
            raise InputError(f"Give {name} a list of numbers to try, such as 1,2,3.")
        if not name.endswith(FACTOR):
            for value in (axes[name][0], axes[name][-1]):
                Settings(**{name: value})
        elif axes[name][0] <= 0:
            raise InputError(f"{name} cannot be {axes[name][0]:g}: it should be greater than 0.")
    if (count := math.prod(map(len, axes.values()))) > MAX_POINTS:
        raise InputError(f"That is {count:,} policies, and the limit is {MAX_POINTS:,}. Try fewer.")
    return axes


def _at(study: Study, point: Mapping[str, float]) -> Study:
    """The study under one policy."""
    place, settings = study.survey, study.settings
    for name, value in point.items():
        setting = name.removesuffix(FACTOR)
        changes: dict[str, Any] = {"occupancy": None} if setting == "arrival_rate" else {}
        if name == setting:
            changes[setting] = value
        elif setting not in PER_BLOCK:
            changes[setting] = value * getattr(settings, setting)
        else:
            # The multiplied values take the place of what was read, and so must not be overruled.
            own = settle(place.links, settings, from_earlier_plan=False)[0]
            own[setting] *= value
            links = place.links.assign(**{setting: own[setting]}, mean_stay=own["mean_stay"])
            place = replace(
                place, links=links.assign(stay_sd=own["stay_spread"] * own["mean_stay"])
            )
            changes[setting] = None
        settings = settings.changed(**changes)
    return assess(place, settings)


def _fingerprint(problem: Problem) -> bytes:
    """What a policy can change in a problem."""
    rates = np.array([problem.cost_per_mile, problem.speed_mph])
    parts = (problem.allowed, problem.service_cost, problem.inspection_hours, rates)
    return hashlib.sha256(b"".join(part.tobytes() for part in parts)).digest()


def _pricer(study: Study, method: Method) -> Callable[[Problem], _Priced | str]:
    """A function that pickles. It returns the reason where a problem has no plan."""
    if method == "estimate":
        return partial(_estimated, Ground.of(study.survey))
    study.problem.travel.table()  # Kept, and shared by every policy's problem.
    return partial(_solved, study.settings)


def _estimated(ground: Ground, problem: Problem) -> _Priced | str:
    answer = ground.answer(problem)
    if answer is None:
        return NO_ROOM
    found = answer.allocation
    frequency = problem.frequencies[answer.levels]
    return _Priced(
        frequency, found.cost, found.travel_cost, int(found.routes.sum()), found.officer_hours
    )


def _solved(settings: Settings, problem: Problem) -> _Priced | str:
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
    frequency, miles, hours = np.zeros(problem.block_count), 0.0, 0.0
    for route in solution.routes:
        frequency[problem.blocks_of(route)] = route.frequency
        miles += route.frequency * problem.miles(route)
        hours += route.frequency * problem.hours(route)
    return _Priced(
        frequency, solution.cost, miles * problem.cost_per_mile, len(solution.routes), hours
    )


def _change(before: _Priced | str, after: _Priced | str) -> tuple[bool, int]:
    """Whether the plan steps, and how many blocks change their frequency."""
    if isinstance(before, str) or isinstance(after, str):
        return type(before) is not type(after), 0
    moved = int(np.count_nonzero(before.frequency != after.frequency))
    return moved > 0 or before.routes != after.routes, moved
