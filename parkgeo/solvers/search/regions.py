"""Search a city too large for one table of distances, a region at a time.

A region's problem holds its own blocks and the rest of every tour that passes through it. The
rest is folded into *stretches*, each of which acts as a single one-way block.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby

import numpy as np

from parkgeo import cores
from parkgeo.model.problem import DEPOT, Problem
from parkgeo.model.travel import MatrixTravel
from parkgeo.solvers.best_so_far import BestSoFar, Tour
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.first_plan import first_plans, starting_tours
from parkgeo.solvers.search.city import build_city
from parkgeo.solvers.search.population import Search
from parkgeo.units import Floats, Ints

REGION_BLOCKS = 1000
_SWEEPS = ((4, True), (3, False), (3, False))
"""Each one's share of the budget, and whether its regions are wedges that meet at the depot.
Those let a new tour work on its way out, and rounder regions then trade across their borders."""


def search_by_region(
    so_far: BestSoFar, tours: list[Tour], seed: int, size: int = REGION_BLOCKS
) -> None:
    """Sweep the city a few times, dividing it differently each time.

    The first sweep gives every block a tour, so it runs to its end even when time is up.
    """
    problem, budget, rng = so_far.problem, so_far.budget, np.random.default_rng(seed)
    blocks = np.arange(problem.block_count)
    width = 2 if math.isfinite(budget.iterations) else cores.allowed()
    weights = [weight for weight, _ in _SWEEPS]
    for sweep, (weight, wedges) in enumerate(_SWEEPS):
        regions = _divide(problem, blocks, size, rng, wedges=wedges)
        allowance = budget.part(weight / sum(weights[sweep:]))
        iterations = budget.iterations * weight / sum(weights) / len(regions)
        while regions and not budget.cancelled.is_set() and (budget.seconds_left or not sweep):
            batch = _take_independent(problem, tours, regions, width)
            share = allowance.part(len(batch) / (len(batch) + len(regions)), iterations)
            tours = _improve(problem, tours, batch, share, rng)
        if len(tours) > (problem.max_routes or math.inf) and not budget.cancelled.is_set():
            tours = _join_tours(problem, tours, size, budget.part(0.2, iterations), seed)
        so_far.offer(tours)


def _divide(
    problem: Problem, blocks: Ints, size: int, rng: np.random.Generator, *, wedges: bool
) -> list[Ints]:
    """Halve the blocks, by which of two distant blocks is nearer, until each part is small."""
    if len(blocks) <= size:
        return [blocks]
    passes = problem.block_passes[blocks, 0]

    def miles_from(way: int) -> Floats:
        return problem.travel.matrix(np.array([way]), passes)[0]

    out = miles_from(DEPOT) if wedges else np.ones(len(blocks))
    rim = np.flatnonzero(out >= np.quantile(out, 0.7))
    one = rim[miles_from(passes[rng.choice(rim)])[rim].argmax()]
    other = rim[(from_one := miles_from(passes[one]))[rim].argmax()]
    side = (from_one - miles_from(passes[other]) - out[one] + out[other]) / (out + 1e-9)
    ordered = blocks[np.argsort(side, kind="stable")]
    halves = np.split(ordered, [max(1, int(len(blocks) * rng.uniform(0.4, 0.6)))])
    return [part for half in halves for part in _divide(problem, half, size, rng, wedges=wedges)]


def _take_independent(
    problem: Problem, tours: list[Tour], regions: list[Ints], most: int
) -> list[Ints]:
    """Remove the next region, and with it others that share no tour, for the other cores."""
    taken: list[Ints] = []
    busy: set[int] = set()
    for index in reversed(range(len(regions))):
        if len(taken) == most:
            break
        if busy.isdisjoint(own := _tours_through(problem, tours, regions[index])):
            taken.append(regions.pop(index))
            busy |= own
    return taken


def _tours_through(problem: Problem, tours: list[Tour], region: Ints) -> set[int]:
    passes = set(problem.block_passes[region].flat)
    return {number for number, tour in enumerate(tours) if not passes.isdisjoint(tour)}


def _improve(
    problem: Problem,
    tours: list[Tour],
    regions: list[Ints],
    budget: Budget,
    rng: np.random.Generator,
) -> list[Tour]:
    touched = [_tours_through(problem, tours, region) for region in regions]
    complete = sum(map(len, tours)) == problem.block_count
    jobs = []
    with ThreadPoolExecutor(cores.allowed()) as pool:
        for region, numbers in zip(regions, touched, strict=True):
            most = None
            if complete and problem.max_routes:
                most = len(numbers) + max(0, problem.max_routes - len(tours)) // len(regions)
            own = [tours[number] for number in sorted(numbers)]
            seed = int(rng.integers(2**31))
            jobs.append(pool.submit(_search_region, problem, own, region, most, budget, seed))
    untouched = set(range(len(tours))).difference(*touched)
    return [tours[number] for number in sorted(untouched)] + [
        t for job in jobs for t in job.result()
    ]


def _search_region(
    problem: Problem, tours: list[Tour], region: Ints, most: int | None, budget: Budget, seed: int
) -> list[Tour]:
    passes = np.unique(problem.block_passes[region])
    number = {way: index for index, way in enumerate(passes.tolist(), start=1)}
    stretches: list[Tour] = []
    start: list[Tour] = []
    for tour in tours:
        folded = []
        for inside, ways in groupby(tour, number.__contains__):
            if inside:
                folded += [number[way] for way in ways]
            else:
                stretches.append(list(ways))
                folded.append(len(passes) + len(stretches))
        start.append(folded)
    return _search_folded(replace(problem, max_routes=most), passes, stretches, start, budget, seed)


def _join_tours(
    problem: Problem, tours: list[Tour], size: int, budget: Budget, seed: int
) -> list[Tour]:
    """Cut every tour into stretches, and make few enough tours of them."""
    length = math.ceil(problem.block_count / size)
    stretches = [tour[at : at + length] for tour in tours for at in range(0, len(tour), length)]
    return _search_folded(problem, np.empty(0, dtype=int), stretches, [], budget, seed)


def _search_folded(
    problem: Problem,
    passes: Ints,
    stretches: Sequence[Tour],
    start: list[Tour],
    budget: Budget,
    seed: int,
) -> list[Tour]:
    folded = _fold(problem, passes, stretches)
    miles = folded.travel.table()
    complete = sum(map(len, start)) == folded.block_count
    starts = [start] if complete else starting_tours(folded, first_plans(folded, miles), start)
    city = build_city(folded, miles)
    budget = replace(budget.part(1, budget.iterations / 2), seed=seed)
    tours = Search(folded, city, budget, threads=1).run(starts)
    unfolded = [[DEPOT], *passes[:, None].tolist(), *stretches]
    return [[way for stop in tour for way in unfolded[stop]] for tour in tours]


def _fold(problem: Problem, passes: Ints, stretches: Sequence[Tour]) -> Problem:
    """The problem on these passes, and then one block with one pass for each stretch."""
    blocks, pass_block = np.unique(problem.pass_block[passes], return_inverse=True)
    members = [*blocks[:, None], *(problem.pass_block[list(ways)] for ways in stretches)]

    def total(values: np.ndarray) -> np.ndarray:
        return np.array([values[group].sum(axis=0) for group in members])

    def length(ways: Ints) -> float:
        return problem.travel.legs(ways[:-1], ways[1:]).sum() + problem.pass_miles[ways].sum()

    entries = np.array([DEPOT, *passes, *(ways[0] for ways in stretches)])
    exits = np.array([DEPOT, *passes, *(ways[-1] for ways in stretches)])
    # Paths within the region are short, so they are found apart from those that leave it.
    inside = np.arange(1, len(passes) + 1)
    outside = np.setdiff1d(np.arange(len(entries)), inside)
    miles = np.empty((len(entries), len(entries)))
    miles[outside] = problem.travel.matrix(exits[outside], entries)
    for columns in (inside, outside):
        miles[np.ix_(inside, columns)] = problem.travel.matrix(passes, entries[columns])
    return replace(
        problem,
        required_frequency=np.array([problem.required_frequency[group].max() for group in members]),
        inspection_cost=total(problem.inspection_cost),
        inspection_hours=total(problem.inspection_hours),
        surcharge=None if problem.surcharge is None else total(problem.surcharge),
        pass_block=np.concatenate([[-1], pass_block, np.arange(len(blocks), len(members))]),
        pass_miles=np.array(
            [0.0, *problem.pass_miles[passes], *(length(np.array(ways)) for ways in stretches)]
        ),
        travel=MatrixTravel(miles),
    )
