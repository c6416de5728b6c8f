"""The fewest violations that a given number of officers can reach.

A price on the officer-hour turns this into the patrol problem, with violations as a cost. Each
attempt routes at one such price, then gives the tours the frequencies that a timetable can keep.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Problem, Route
from parkgeo.shifts.allocation import allocate, chosen, hour_price
from parkgeo.shifts.effort import Effort
from parkgeo.shifts.timetable import Draft, Scheduler
from parkgeo.shifts.workday import Round
from parkgeo.units import Floats, Ints

_BUSY_SHARES = (0.95, 0.88, 0.78)
"""Guesses at the share of their working time that a timetable keeps officers on tours."""
_ROUTED_LEVELS = 5
_SHORTER = 0.8
_TRIALS = 6
_UPGRADES = 4


@dataclass(frozen=True, eq=False)
class Ladder:
    """The frequencies on offer, ascending from 0, and the spaces in violation at each."""

    frequencies: Floats
    violations: Floats
    """By block and frequency."""


@dataclass(frozen=True, eq=False)
class Staffed:
    rounds: tuple[Round, ...]
    drafts: tuple[Draft, ...]
    violations: float


def fewest_violations(
    scheduler: Scheduler, ladder: Ladder, officers: int, routes: Sequence[Route], effort: Effort
) -> Staffed:
    """Start from `routes`, which serve every block that is due. No rounds if none would help."""
    problem, day = scheduler.clock.problem, scheduler.day
    due = np.sort(np.concatenate([problem.blocks_of(route) for route in routes]))
    capacity = officers * day.working_hours / day.hours
    visit_hours, shortest_limit = np.zeros(problem.block_count), 0.0
    best = _fit(scheduler, ladder, officers, routes, effort.part(1 / (2 + len(_BUSY_SHARES))))
    for left, busy in zip(range(len(_BUSY_SHARES), 0, -1), _BUSY_SHARES, strict=True):
        if not effort.seconds_left:
            break
        for route in routes:
            visit_hours[problem.blocks_of(route)] = _visit_hours(scheduler, route)
        attempt = replace(effort.part(1 / left), iterations=effort.part(1 / 3).iterations)
        priced, kept = _priced(problem, ladder, due, visit_hours, capacity * busy)
        if not len(kept):
            break
        if sum(len(round_.routes[0].passes) for round_ in best.rounds) < len(kept):
            # The hours would stretch to more blocks, and shorter tours fit a shift more easily.
            longest = max(scheduler.itinerary(route).hours for route in routes)
            shorter = max(_SHORTER * longest, shortest_limit)
            priced = replace(priced, max_tour_hours=min(shorter, priced.max_tour_hours))
        try:
            routes = attempt.part(0.7).solve(priced, kept, start=routes).routes
        except InfeasibleError:
            shortest_limit = problem.max_tour_hours
            continue
        except KeyboardInterrupt:
            break  # This attempt has no routes yet, but an earlier one has.
        found = _fit(scheduler, ladder, officers, routes, attempt)
        best = min(best, found, key=lambda staffed: staffed.violations)
    return best


def _visit_hours(scheduler: Scheduler, route: Route) -> Floats:
    """A tour's hours by stop: its own, half of the way on either side, and a share of the rest."""
    stops = scheduler.itinerary(route)
    between = np.pad(stops.arrive[1:] - stops.leave[:-1], 1)
    own = stops.leave - stops.arrive + (between[1:] + between[:-1]) / 2
    return own + (stops.hours - own.sum()) / len(own)


def _priced(
    problem: Problem, ladder: Ladder, due: Ints, visit_hours: Floats, budget: float
) -> tuple[Problem, Ints]:
    """The problem whose costs are officer-hours, and the blocks that are worth any."""
    hours, violations = np.outer(visit_hours[due], ladder.frequencies), ladder.violations[due]
    level = allocate(hours, violations, budget)
    wanted = np.bincount(level, chosen(hours, level))
    levels = np.sort(np.argsort(-wanted, kind="stable")[:_ROUTED_LEVELS])
    levels = levels[wanted[levels] > 0]
    price = max(hour_price(hours, violations, budget), 1e-6)
    priced = replace(
        problem,
        frequencies=ladder.frequencies[levels],
        required_frequency=np.zeros(problem.block_count),
        inspection_cost=problem.inspection_hours,
        cost_per_mile=1 / problem.speed_mph,
        surcharge=ladder.violations[:, levels] / price,
    )
    return priced, due[level > 0]


def _fit(
    scheduler: Scheduler, ladder: Ladder, officers: int, routes: Sequence[Route], effort: Effort
) -> Staffed:
    """The best frequencies found for these tours whose timetable the officers can work."""
    problem, day = scheduler.clock.problem, scheduler.day
    hours = np.outer([scheduler.itinerary(route).hours for route in routes], ladder.frequencies)
    violations = np.array([ladder.violations[problem.blocks_of(r)].sum(axis=0) for r in routes])
    elsewhere = ladder.violations[:, 0].sum() - violations[:, 0].sum()
    best = Staffed((), (), ladder.violations[:, 0].sum())
    best_level = np.zeros(len(routes), dtype=int)
    refused = set()

    def works(level: Ints) -> bool:
        nonlocal best, best_level
        total = elsewhere + chosen(violations, level).sum()
        if total >= best.violations * (1 - 1e-12):
            return True
        rates = ladder.frequencies[level].tolist()
        order = sorted(np.flatnonzero(level).tolist(), key=lambda index: -rates[index])
        rounds = tuple(Round.of(Route(rates[index], routes[index].passes)) for index in order)
        drafts = None if rounds in refused else scheduler.within(rounds, officers)
        if drafts is None:
            refused.add(rounds)
            return False
        best, best_level = Staffed(rounds, tuple(drafts), total), level
        return True

    # Blocks that are paid for only part of the shift take less, so no upper end is known.
    budget = officers * day.working_hours / day.hours * _BUSY_SHARES[1]
    low, high, stride = 0.0, np.inf, 1.08
    for trial in count():
        if works(allocate(hours, violations, budget)):
            low = budget
        else:
            high = budget
        if low and (trial >= _TRIALS or not effort.seconds_left):
            break
        budget = min(low * stride, (low + high) / 2) if low else high / stride
        stride *= 1.15
    # The gaps that are left may still take one more visit on a short tour.
    for index in hours[:, -1].argsort(kind="stable")[:_UPGRADES]:
        better = np.flatnonzero(violations[index] < violations[index, best_level[index]])
        if len(better) and effort.seconds_left:
            works(np.where(np.arange(len(routes)) == index, better[0], best_level))
    return best
