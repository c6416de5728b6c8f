"""What no plan can beat, from the miles that each visit must take."""

from dataclasses import replace

import numpy as np

from parkgeo.model.problem import Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.shifts.itinerary import Clock
from parkgeo.solvers.allocation import hour_price
from parkgeo.solvers.proof.street_flow import least_miles
from parkgeo.units import Floats

_RATES = np.append(np.geomspace(0.02, 8, 120), 1000)


def least_travel_cost(problem: Problem, frequency: Floats) -> float:
    """Of visiting each block this often."""
    return problem.cost_per_mile * float(frequency @ least_miles(problem, frequency))


def visit_hours(demand: Demand, visits: Floats) -> tuple[Floats, Floats]:
    """By block, of checking and of travel. No days of work are shorter than those of their visits,
    and days that make about these `visits` come nearest."""
    settings, checking = demand.settings, demand.checking_hours
    problem = replace(demand.problem, inspection_hours=checking)
    if settings.patrol == "beats":
        problem = replace(problem, max_tour_miles=np.inf, max_tour_hours=demand.workday.hours)
    # An officer who is driven out walks no closed tour, so only the blocks themselves are sure.
    miles = problem.block_miles if settings.lift_mph else least_miles(problem, visits)
    return checking, miles / settings.speed_mph


def routes_violations_bound(demand: Demand, rates: Floats, like: Floats) -> float:
    """A route serves a block at every headway in which it is paid and in reach of the depot."""
    problem, day, windows = demand.timed(demand.daily), demand.workday, demand.windows
    clock, ways = Clock.of(problem), problem.block_passes
    serving = problem.inspection_hours + problem.pass_miles[ways[:, 0]] / problem.speed_mph
    opens = np.maximum(windows[..., 0], day.start + clock.outward[ways].max(axis=1))
    closes = np.minimum(windows[..., 1], day.end - clock.homeward[ways].max(axis=1) - serving)
    hours = np.nan_to_num(closes - opens).clip(min=0)
    return _fewest_violations(demand, rates, np.floor(hours[..., None] * rates).mean(axis=0), like)


def beats_violations_bound(demand: Demand, like: Floats) -> float:
    """A beat can have any frequency. One between two rates takes the visits of the lower."""
    paid = demand.window_hours.mean(axis=0)
    return _fewest_violations(demand, _RATES, np.outer(paid, np.append(0, _RATES[:-1])), like)


def _fewest_violations(demand: Demand, rates: Floats, visits: Floats, like: Floats) -> float:
    """With the officers of the settings, if `visits` a day, by block and rate, are the fewest that
    give that frequency. The bound is closest for plans that visit blocks as often as `like`.

    Put any price on an hour. No plan beats each block's best trade of violations against hours,
    less the worth of the hours that the officers have.
    """
    checking, moving = visit_hours(demand, like * demand.due)
    hours = visits * (checking + moving)[:, None]
    violations = np.column_stack([demand.violations(rate) for rate in rates])
    at_hand = (demand.settings.officers or 0) * demand.workday.working_hours
    price = hour_price(hours, violations, at_hand)
    return max(float((violations + price * hours).min(axis=1).sum() - price * at_hand), 0.0)
