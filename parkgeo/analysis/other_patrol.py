"""What the same aim would take by beats in place of routes, or the reverse, with no routing."""

import math

import numpy as np

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import OtherPatrol
from parkgeo.pipeline.patrols import frequency_options
from parkgeo.solvers.allocation import allocate, chosen

_DETOUR = {"routes": 1.3, "beats": 0.8}
"""The travel between blocks, as a share of their mean length."""
_BUSY = {"routes": 0.88, "beats": 0.88}
"""The share of an officer's working hours that goes to the visits that are needed."""


def other_patrol(demand: Demand, officers: int) -> OtherPatrol:
    """`officers` are the plan's own, which a fixed staff keeps."""
    settings, problem = demand.settings, demand.problem
    patrol = "routes" if settings.patrol == "beats" else "beats"
    paid = np.nan_to_num(np.diff(demand.windows)[..., 0]).max(axis=0)
    own = problem.pass_miles[problem.block_passes[:, 0]] / problem.speed_mph
    moving = own + _DETOUR[patrol] * own.mean()
    working = demand.workday.working_hours * _BUSY[patrol]

    def load(frequency: np.ndarray) -> np.ndarray:
        return frequency * paid * (demand.timed(frequency).inspection_hours + moving) / working

    if settings.officers or demand.level is not None:
        options = frequency_options(demand)
        loads = np.column_stack([load(rate) for rate in options.frequencies])
        if settings.officers:
            harm = np.column_stack([demand.harm(rate) for rate in options.frequencies])
            option = allocate(loads, np.where(options.too_rare, np.inf, harm), officers)
        else:
            open_ = np.where(options.too_rare, np.inf, loads)
            option = allocate(options.violations, open_, demand.level or 0.0)
            officers = math.ceil(chosen(loads, option).sum())
        frequency = options.frequencies[option]
    else:
        if patrol == "routes":
            frequency = problem.frequencies[problem.allowed.argmax(axis=1)]
        else:
            frequency = np.ceil(problem.required_frequency * paid - 1e-9) / np.maximum(paid, 1e-9)
        officers = math.ceil(load(frequency).sum())
    share = float(demand.violations(frequency).sum() / demand.spaces.sum())
    return OtherPatrol("routes" if patrol == "routes" else "beats", max(officers, 1), share)
