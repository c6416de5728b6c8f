"""What the same aim would take by beats in place of routes, or the reverse, with no routing.

Both are estimated, and the plan's own figures are scaled by the ratio, so that what the estimate
misses of the streets cancels out.
"""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from parkgeo.model.officer import BUSY_SHARE
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import OtherPatrol
from parkgeo.pipeline.response.options import frequency_options
from parkgeo.pipeline.response.response import tabulate
from parkgeo.solvers.allocation import allocate
from parkgeo.units import Floats

_BEYOND_NEED = {"routes": 0.08, "beats": 0.04}
"""The share of an officer's working hours that goes to more visits than blocks need."""


def other_patrol(demand: Demand) -> Callable[[int, float], OtherPatrol]:
    """Return what turns a plan's own officers and share in violation into the other patrol's."""
    own = demand.settings.patrol
    other: Literal["routes", "beats"] = "routes" if own == "beats" else "beats"
    work, violations = (_estimate(demand, other) / _estimate(demand, own)).tolist()
    return lambda officers, share: OtherPatrol(
        other, max(round(officers * work), 1), share * violations
    )


def _estimate(demand: Demand, patrol: str) -> Floats:
    """Return the officers' work, and the spaces in violation."""
    objective, problem = demand.objective, demand.problem
    paid = demand.window_hours.max(axis=0)
    moving = problem.guessed_visit_miles / problem.speed_mph
    working = demand.workday.working_hours * (BUSY_SHARE - _BEYOND_NEED[patrol])

    def load(frequency: Floats | float) -> Floats:
        return frequency * paid * (demand.problem_at(frequency).inspection_hours + moving) / working

    if objective.officers and objective.penalty:
        options = frequency_options(demand, partial(objective.penalty, demand.response))
        penalties = np.where(options.too_rare, np.inf, options.violations)
        loads = tabulate(load, options.frequencies)
        frequency = options.frequencies[allocate(loads, penalties, objective.officers)]
    elif objective.city_limit is not None:
        options = frequency_options(demand)
        loads = np.where(options.too_rare, np.inf, tabulate(load, options.frequencies))
        frequency = options.frequencies[allocate(options.violations, loads, objective.city_limit)]
    elif patrol == "routes":
        frequency = problem.lowest_allowed
    else:
        frequency = np.ceil(problem.required_frequency * paid - 1e-9) / np.maximum(paid, 1e-9)
    work = objective.officers or load(frequency).sum()
    return np.maximum([work, demand.response.violations(frequency).sum()], 1e-12)
