"""The cheapest routes that keep a whole city's violations to a level.

A price on violations turns this into the patrol problem. Each attempt routes at one price, and then
gives its tours the cheapest frequencies that hold the level.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from parkgeo.model.problem import Problem, Route
from parkgeo.solvers.allocation import allocate, chosen, hour_price
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.chosen_blocks import solve_blocks
from parkgeo.solvers.fixed_staff import FrequencyOptions
from parkgeo.units import Floats, Ints

_ATTEMPTS = 3
_NEIGHBOURS, _FEWEST_GROUPS = 8, 12


def frequencies_within(problem: Problem, violations: Floats, level: float, order: Ints) -> Floats:
    """By block and with no routing. `violations` is by block and frequency.

    Neighbours, which are next to each other in `order`, get one frequency, as on a route.
    """
    cost = _costs(problem, problem.guessed_visit_miles)
    together = int(np.clip(len(order) // _FEWEST_GROUPS, 1, _NEIGHBOURS))
    firsts = np.arange(0, len(order), together)
    violations, cost = (np.add.reduceat(table[order], firsts) for table in (violations, cost))
    option = allocate(violations, cost, level * (1 + 1e-9))
    return problem.frequencies[option][order.argsort() // together]


def cheapest_within(
    problem: Problem,
    options: FrequencyOptions,
    wage: float,
    level: float,
    routes: Sequence[Route],
    budget: Budget,
) -> tuple[list[Route], float]:
    """Routes, and a cost that no plan can beat. `routes` is a start that serves every block due."""
    due = np.sort(np.concatenate([problem.blocks_of(route) for route in routes]))
    violations = options.violations[:, [options.position(rate) for rate in problem.frequencies]]
    level *= 1 + 1e-9
    best, stiffer = retimed(problem, options, wage, level, routes), 1.0
    for share in budget.split([1] * _ATTEMPTS):
        if not share.seconds_left:
            break
        miles = np.zeros(problem.block_count)
        for route in routes:
            blocks = problem.blocks_of(route)
            moving = problem.visit_hours(route) - problem.inspection_hours[blocks]
            miles[blocks] = moving * problem.speed_mph
        price = stiffer * hour_price(violations[due], _costs(problem, miles)[due], level)
        surcharge = price * violations + (0 if problem.surcharge is None else problem.surcharge)
        routes = solve_blocks(replace(problem, surcharge=surcharge), due, share, routes).routes
        left = sum(
            violations[problem.blocks_of(r), problem.level_of(r.frequency)].sum() for r in routes
        )
        stiffer *= (left / level) ** 2
        best = min(best, retimed(problem, options, wage, level, routes), key=lambda found: found[0])

    visit = problem.inspection_cost + problem.cost_per_mile * problem.block_miles
    cost = np.outer(visit, options.frequencies) + wage * options.extra_hours
    cost, violations = np.where(options.too_rare, np.inf, cost)[due], options.violations[due]
    reached = level + best[0][0]
    price = hour_price(violations, cost, reached)
    return best[1], float((cost + price * violations).min(axis=1).sum() - price * reached)


def retimed(
    problem: Problem, options: FrequencyOptions, wage: float, level: float, routes: Sequence[Route]
) -> tuple[tuple[float, float], list[Route]]:
    """The violations over the level and the cost, with these tours at their best frequencies."""
    served = [problem.blocks_of(route) for route in routes]
    violations, extra, too_rare = (
        np.array([table[blocks].sum(axis=0) for blocks in served])
        for table in (options.violations, options.extra_hours, options.too_rare)
    )
    tour = [
        problem.cost_per_mile * problem.miles(route) + problem.inspection_cost[blocks].sum()
        for route, blocks in zip(routes, served, strict=True)
    ]
    cost = np.where(too_rare, np.inf, np.outer(tour, options.frequencies) + wage * extra)
    option = allocate(violations, cost, level)
    score = max(chosen(violations, option).sum() - level, 0.0), chosen(cost, option).sum()
    rates = options.frequencies[option].tolist()
    return score, [Route(rate, route.passes) for rate, route in zip(rates, routes, strict=True)]


def _costs(problem: Problem, miles: Floats) -> Floats:
    """By block and frequency, with this much travel for each visit."""
    travel = np.outer(miles * problem.cost_per_mile, problem.frequencies)
    return np.where(problem.allowed, problem.service_cost + travel, np.inf)
