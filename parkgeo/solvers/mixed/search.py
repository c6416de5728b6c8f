"""From plain routes to mixed rounds that cost no more."""

import math
from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import partial
from itertools import pairwise

import numpy as np

from parkgeo.model.problem import Problem, Route
from parkgeo.model.rounds import Round
from parkgeo.solvers import compiling
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.mixed import moves
from parkgeo.solvers.mixed.state import EVERY_LANE, MOST_LANES, District, Rounds, Scratch
from parkgeo.solvers.rivals import best_of_each
from parkgeo.units import Floats, Ints

_DISTRICT_BLOCKS = 1500
_NEIGHBOURS = 60
_MOVES_PER_ITERATION, _MOST_MOVES_PER_BLOCK, _BATCH = 100, 2000, 500
_HOT, _COLD = 1.5, 0.01
"""Temperatures, as shares of the travel cost of an average block."""


def mix(problem: Problem, routes: Sequence[Route], budget: Budget) -> list[Round]:
    """Rounds that serve the routes' blocks, with no gap longer than a block requires."""
    if budget.seconds_left:
        budget = budget.after(lambda: compiling.finish(warm_up))
    districts = list(_districts(problem, routes))
    sizes = [sum(len(route.passes) for route in district) for district in districts]
    attempts = [partial(_mix_district, problem, district) for district in districts]
    return [round_ for rounds in best_of_each(attempts, sizes, budget) for round_ in rounds]


def warm_up() -> None:
    _mix_district(compiling.one_block(), [Route(1.0, (1,))], Budget(iterations=1))


def _districts(problem: Problem, routes: Sequence[Route]) -> Iterator[list[Route]]:
    """Neighbouring routes, few enough for a table of distances. The outermost come first."""
    middles = np.array([0, *(route.passes[len(route.passes) // 2] for route in routes)])
    miles = problem.travel.matrix(middles, middles)
    sizes = np.array([0, *(len(route.passes) for route in routes)])
    left = np.arange(1, len(middles))
    while len(left):
        left = left[miles[left[miles[0, left].argmax()], left].argsort(kind="stable")]
        count = max(np.count_nonzero(sizes[left].cumsum() <= _DISTRICT_BLOCKS), 1)
        yield [routes[index - 1] for index in left[:count]]
        left = left[count:]


def _mix_district(
    problem: Problem, routes: Sequence[Route], budget: Budget
) -> tuple[tuple[float], list[Round]]:
    if not budget.seconds_left:
        return (math.inf,), [*map(Round.of, routes)]
    own, passes = problem.subset(np.sort(np.concatenate([*map(problem.blocks_of, routes)])))
    district = _tabulated(own)
    tours = [(route.frequency, np.searchsorted(passes, route.passes)) for route in routes]
    best = _anneal(district, _first_rounds(district, tours), budget)
    return (best.cost.sum(),), [
        round_
        for index, kind in enumerate(best.kind)
        for round_ in _rounds_of(
            problem, district.kind_frequency[kind], _lanes(best, index, passes)
        )
    ]


def _longest_gap(problem: Problem) -> Floats:
    return 1 / np.maximum(problem.required_frequency, 1e-6)


def _tabulated(problem: Problem) -> District:
    miles = problem.travel.table() + problem.pass_miles
    miles[0, 0] = 0.0
    one, other = problem.block_passes.T
    apart = np.minimum(miles[np.ix_(one, one)], miles[np.ix_(one, other)])
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    # Quiet and busy blocks alike get a frequency that a plain route could have.
    kinds = [
        (frequency, lanes)
        for frequency in problem.frequencies
        for lanes in range(1, MOST_LANES + 1)
        if np.isclose(frequency * lanes, problem.frequencies, rtol=1e-12, atol=0).any()
    ]
    return District(
        miles=miles,
        miles_into=miles.T.copy(),
        pass_block=problem.pass_block.astype(np.int64),
        block_passes=problem.block_passes.astype(np.int64),
        inspection_cost=problem.inspection_cost.astype(float),
        inspection_hours=problem.inspection_hours.astype(float),
        longest_gap=_longest_gap(problem),
        near=apart.argsort(axis=1, kind="stable")[:, :_NEIGHBOURS].copy(),
        kind_frequency=np.array([frequency for frequency, _ in kinds]),
        kind_lanes=np.array([lanes for _, lanes in kinds]),
        cost_per_mile=float(problem.cost_per_mile),
        speed_mph=float(problem.speed_mph),
        max_tour_miles=float(problem.max_tour_miles),
        max_tour_hours=float(problem.max_tour_hours),
    )


def _first_rounds(district: District, tours: Sequence[tuple[float, Ints]]) -> Rounds:
    """Each route as equal lanes, as many as suit the quiet blocks around it."""
    count, blocks = 2 * len(tours) + 4, len(district.near)
    room = min(3 * max(len(passes) for _, passes in tours) + 20, blocks) + 3
    kind, size = np.zeros(count, dtype=np.int64), np.zeros((count, MOST_LANES), dtype=np.int64)
    tour = np.zeros((count, MOST_LANES, room), dtype=np.int64)
    round_of = np.zeros(blocks, dtype=np.int64)
    for index, (frequency, passes) in enumerate(tours):
        own = district.pass_block[passes]
        gaps = district.longest_gap[np.unique(district.near[own])]
        quiet = (np.outer(district.kind_frequency, gaps) >= 1 - 1e-9).sum(axis=1)
        suits = np.isclose(district.kind_frequency * district.kind_lanes, frequency)
        kind[index] = np.where(suits, quiet * (1 - 1 / district.kind_lanes), -1).argmax()
        lanes = district.kind_lanes[kind[index]]
        tour[index, :lanes, 1 : len(passes) + 1], size[index, :lanes] = passes, len(passes)
        round_of[own] = index
    miles, checking = np.zeros((2, count, MOST_LANES))
    lane_of = np.full(blocks, EVERY_LANE, dtype=np.int64)
    rounds = Rounds(kind, tour, size, miles, checking, np.zeros(count), round_of, lane_of)
    moves.measure_all(district, rounds)
    return rounds


def _anneal(district: District, rounds: Rounds, budget: Budget) -> Rounds:
    count, blocks, best = len(rounds.kind), len(district.near), deepcopy(rounds)
    scratch = Scratch(
        before=deepcopy(rounds),
        touched=np.zeros(count, dtype=bool),
        offered=np.zeros(count, dtype=bool),
        removed=np.zeros(moves.MOST_REMOVED, dtype=np.int64),
        keys=np.zeros(moves.MOST_REMOVED),
        arrival=np.zeros(blocks),
        spots=np.zeros((2 * MOST_LANES, 2), dtype=np.int64),
    )
    travel = (
        district.kind_frequency[rounds.kind] @ rounds.miles.sum(axis=1) * district.cost_per_mile
    )
    most = min(
        budget.iterations * _MOVES_PER_ITERATION, _MOST_MOVES_PER_BLOCK * blocks * budget.stamina
    )
    rng = np.random.default_rng(budget.seed)
    seconds, done = budget.seconds_left, 0
    while done < most and (left := budget.seconds_left):
        progress = max(done / most, 1 - left / seconds if math.isfinite(seconds) else 0)
        temperature = travel / blocks * _HOT * (_COLD / _HOT) ** progress
        moves.anneal(district, rounds, scratch, _BATCH, temperature, int(rng.integers(2**31)))
        done += _BATCH
        if rounds.cost.sum() < best.cost.sum():
            best = deepcopy(rounds)
    return best


def _lanes(rounds: Rounds, index: int, passes: Ints) -> list[tuple[int, ...]]:
    tours = zip(rounds.tour[index], rounds.size[index], strict=True)
    return [tuple(passes[tour[1 : size + 1]].tolist()) for tour, size in tours if size]


def _rounds_of(problem: Problem, frequency: float, lanes: Sequence[tuple[int, ...]]) -> list[Round]:
    """Lanes that share all their blocks, or none, are plain routes."""
    routes = [Route(float(frequency), passes) for passes in lanes]
    served = [set(problem.blocks_of(route).tolist()) for route in routes]
    if len(routes) < 2 or not (busy := sorted(set.intersection(*served))):
        return [Round.of(problem.cheapest_route(passes)) for passes in lanes]
    if all(len(blocks) == len(busy) for blocks in served):
        return [Round.of(problem.cheapest_route(min(routes, key=problem.miles).passes))]
    times = [_finishing_hours(problem, route)[busy] for route in routes]
    gap = _longest_gap(problem)[busy]
    latest = np.array([(gap - b + a).min() for a, b in pairwise([*times, times[0]])])
    # Spacing each lane equally far inside its limit makes the gaps as even as they can be.
    spacing = latest - (latest.sum() - 1 / frequency) / len(routes)
    return [Round(tuple(routes), (0.0, *spacing[:-1].cumsum().tolist()))]


def _finishing_hours(problem: Problem, route: Route) -> Floats:
    """By block, when the route has served it."""
    blocks, hours = problem.blocks_of(route), np.zeros(problem.block_count)
    miles = problem.leg_miles(route)[:-1] + problem.pass_miles[list(route.passes)]
    hours[blocks] = np.cumsum(miles / problem.speed_mph + problem.inspection_hours[blocks])
    return hours
