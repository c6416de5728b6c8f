"""What no plan can beat, from the miles that each visit must take."""

from dataclasses import replace

import numpy as np

from parkgeo.model.problem import Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.response import tabulate
from parkgeo.shifts.itinerary import Clock
from parkgeo.solvers.allocation import hour_price
from parkgeo.solvers.proof.street_flow import least_miles
from parkgeo.units import Floats

_RATES = np.append(np.geomspace(0.02, 8, 120), 1000)


def least_travel_cost(problem: Problem, frequency: Floats) -> float:
    """Return the least that the travel can cost of visiting each block this often."""
    return problem.cost_per_mile * float(frequency @ least_miles(problem, frequency))


def least_travel_hours(demand: Demand, visits: Floats, *, is_one_tour: bool) -> Floats:
    """Return the least hours of travel that one visit to each block can take.

    They hold for any plan, and come nearest for one that makes about these `visits`. On a beat,
    the whole day `is_one_tour`.
    """
    problem = replace(demand.problem, inspection_hours=demand.checking_hours)
    if is_one_tour:
        problem = replace(problem, max_tour_miles=np.inf, max_tour_hours=demand.workday.hours)
    # An officer who is driven out walks no closed tour, so only the blocks themselves are sure.
    miles = problem.block_miles if demand.officer.lift_mph else least_miles(problem, visits)
    return miles / demand.officer.speed_mph


def routes_violations_bound(demand: Demand, rates: Floats, like: Floats) -> float:
    """A route serves a block at every headway in which it is paid and in reach of the depot."""
    problem, day, windows = demand.problem_at(demand.once_a_day), demand.workday, demand.windows
    clock, ways = Clock.of(problem), problem.block_passes
    serving = problem.inspection_hours + problem.pass_miles[ways[:, 0]] / problem.speed_mph
    opens = np.maximum(windows[..., 0], day.start + clock.outward[ways].max(axis=1))
    closes = np.minimum(windows[..., 1], day.end - clock.homeward[ways].max(axis=1) - serving)
    hours = np.nan_to_num(closes - opens).clip(min=0)
    visits = np.floor(hours[..., None] * rates).mean(axis=0)
    travel = least_travel_hours(demand, like * demand.due, is_one_tour=False)
    return _fewest_violations(demand, rates, visits, travel)


def beats_violations_bound(demand: Demand, like: Floats) -> float:
    """A beat can have any frequency. One between two rates takes the visits of the lower."""
    paid = demand.window_hours.mean(axis=0)
    travel = least_travel_hours(demand, like * demand.due, is_one_tour=True)
    return _fewest_violations(demand, _RATES, np.outer(paid, np.append(0, _RATES[:-1])), travel)


def _fewest_violations(demand: Demand, rates: Floats, visits: Floats, travel: Floats) -> float:
    """Return a bound on the violations that the objective's officers leave.

    `visits` are the fewest a day that give each block each rate. Put any price on an hour: no plan
    beats each block's best trade of violations against hours, less the worth of the hours at hand.
    """
    hours = visits * (demand.checking_hours + travel)[:, None]
    violations = tabulate(demand.response.violations, rates)
    at_hand = (demand.objective.officers or 0) * demand.workday.working_hours
    price = hour_price(hours, violations, at_hand)
    return max(float((violations + price * hours).min(axis=1).sum() - price * at_hand), 0.0)
