"""What the same aim would take by beats in place of routes, or the reverse, with no routing.

Both are estimated, and the plan's own figures are scaled by the ratio, so that what the estimate
misses of the streets cancels out.
"""

from typing import Literal

import numpy as np

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import OtherPatrol
from parkgeo.pipeline.territory.routes import frequency_options
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.units import Floats

_BUSY = {"routes": 0.84, "beats": 0.88}
"""The share of an officer's working hours that goes to the visits that are needed."""


def other_patrol(demand: Demand, officers: int, frequency: Floats) -> OtherPatrol:
    """`officers` and `frequency` are the plan's own."""
    own = demand.settings.patrol
    other: Literal["routes", "beats"] = "routes" if own == "beats" else "beats"
    work, violations = _estimate(demand, other) / _estimate(demand, own)
    share = demand.violations(frequency).sum() / demand.spaces.sum()
    return OtherPatrol(other, max(round(officers * work), 1), float(share * violations))


def _estimate(demand: Demand, patrol: str) -> Floats:
    """The officers' work, and the spaces in violation."""
    settings, problem = demand.settings, demand.problem
    paid = demand.window_hours.max(axis=0)
    moving = problem.guessed_visit_miles / problem.speed_mph
    working = demand.workday.working_hours * _BUSY[patrol]

    def load(frequency: Floats) -> Floats:
        return frequency * paid * (demand.timed(frequency).inspection_hours + moving) / working

    if settings.officers or demand.level is not None:
        options = frequency_options(demand)
        loads = np.column_stack([load(rate) for rate in options.frequencies])
        if settings.officers:
            harm = np.column_stack([demand.harm(rate) for rate in options.frequencies])
            option = allocate(loads, np.where(options.too_rare, np.inf, harm), settings.officers)
        else:
            open_ = np.where(options.too_rare, np.inf, loads)
            option = allocate(options.violations, open_, demand.level or 0.0)
        work, frequency = chosen(loads, option).sum(), options.frequencies[option]
    else:
        if patrol == "routes":
            frequency = problem.frequencies[problem.allowed.argmax(axis=1)]
        else:
            frequency = np.ceil(problem.required_frequency * paid - 1e-9) / np.maximum(paid, 1e-9)
        work = load(frequency).sum()
    return np.maximum([settings.officers or work, demand.violations(frequency).sum()], 1e-12)
