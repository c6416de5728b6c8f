"""A first plan in milliseconds: nearest-neighbour tours for each frequency."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from parkgeo.model.problem import DEPOT, LIMIT_TOLERANCE, Problem, Route
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.levels import Levels
from parkgeo.units import Floats, Ints


def first_plans(problem: Problem, miles: Floats) -> list[list[Route]]:
    """Plans to start from, the likeliest first. They may break limits.

    While there are too many routes, two frequencies are merged. Each way to make the last merger
    gives a plan, because the search is slow to change which frequencies are in use.
    """
    level = Levels.of(problem).cheapest

    @cache
    def layer(low: int, high: int) -> list[Route]:
        return nearest_neighbour(problem, miles, np.flatnonzero((low <= level) & (level < high)))

    def plan(edges: Sequence[int]) -> list[Route]:
        return [route for low, high in pairwise(edges) for route in layer(low, high)]

    edges = [*np.unique(level).tolist(), level.max() + 1]
    apart, choices = edges, [edges]
    while len(edges) > 2 and len(plan(edges)) > (problem.max_routes or np.inf):
        choices = [edges[:index] + edges[index + 1 :] for index in range(1, len(edges) - 1)]
        choices.sort(key=lambda fewer: sum(map(problem.cost, plan(fewer))))
        edges = choices[0]
    if apart not in choices and min(problem.max_tour_miles, problem.max_tour_hours) < np.inf:
        choices.append(apart)  # Shorter tours may yet make the merger needless.
    return [plan(edges) for edges in choices]


def starting_tours(
    problem: Problem, plans: Sequence[Sequence[Route]], given: list[Tour]
) -> list[list[Tour]]:
    """What the search starts from: the given tours, unless they miss most blocks, and the plans."""
    starts: list[list[Tour]] = [[route.passes for route in plan] for plan in plans]
    return [given, *starts] if 2 * sum(map(len, given)) > problem.block_count else starts


def usable_tours(problem: Problem, routes: Sequence[Route]) -> list[Tour]:
    """The passes of these routes, less any that are unknown or serve a block a second time."""
    served: set[int] = set()
    tours: list[Tour] = []
    for route in routes:
        tour = []
        for way in route.passes:
            if DEPOT < way < len(problem.pass_block) and problem.pass_block[way] not in served:
                served.add(problem.pass_block[way])
                tour.append(way)
        if tour:
            tours.append(tour)
    return tours


def nearest_neighbour(problem: Problem, miles: Floats, blocks: Ints) -> list[Route]:
    """Tours that each go on to the closest block left, until it would break a limit."""
    passes = np.unique(problem.block_passes[blocks])
    twins = np.searchsorted(
        passes, problem.block_passes[problem.pass_block[passes]].sum(axis=1) - passes
    )
    served = np.zeros(len(passes))
    tours: list[list[int]] = [[]]
    here, length, hours_left = DEPOT, 0.0, problem.max_tour_hours
    while served[index := (miles[here].take(passes) + served).argmin()] == 0:
        step = passes[index]
        length += miles[here, step] + problem.pass_miles[step]
        hours_left -= problem.inspection_hours[problem.pass_block[step]]
        room = min(problem.max_tour_miles, hours_left * problem.speed_mph) + LIMIT_TOLERANCE
        if tours[-1] and length + miles[step, DEPOT] > room:
            tours.append([])
            here, length, hours_left = DEPOT, 0.0, problem.max_tour_hours
        else:
            tours[-1].append(here := step)
            served[index] = served[twins[index]] = np.inf
    return [problem.cheapest_route(tour) for tour in tours]
