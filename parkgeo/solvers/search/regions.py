"""Search a city too large for one table of distances, a region at a time.

The city is swept several times, divided differently each time and at a falling temperature, so
that the sweeps together are one annealing.

The first regions are wedges that meet at the depot, and later ones are rounder. A region's
distances are found in the streets near its blocks and on the way to the depot, so they can be too
long but never too short. Regions are searched at once, and a tour that two share goes to one.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from parkgeo import cores
from parkgeo.model.problem import DEPOT, Problem
from parkgeo.solvers.best_so_far import BestSoFar, Tour
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.first_plan import first_plans, starting_tours
from parkgeo.solvers.levels import Levels
from parkgeo.solvers.search.annealing import BATCH, Annealer
from parkgeo.solvers.search.city import build_city
from parkgeo.solvers.search.folding import Folded
from parkgeo.solvers.search.population import MOVES_PER_ITERATION, Search
from parkgeo.units import Floats, Ints

REGION_BLOCKS = 1100
_FIRST_HEAT, _LAST_HEAT, _COOLING, _COLD = 0.5, 0.25, 0.3, 0.03
"""At which the first and last sweeps begin, by how much a sweep cools, and where the last ends.
Temperatures are shares of the avoidable cost of an average block."""
_FEWEST_SWEEPS, _EFFORT_FOR_ONE = 3, 30
"""The sweeps grow in number with the root of the moves for each block."""
_FIRST_SWEEP = 1.35
"""It shares the cores with the bound, so it gets this much more time than another."""
_MOVES_A_SECOND = 80_000
_REPEATABLE_WIDTH = 4
_MOST_FORGONE = 0.5
"""The share of a region that may be left out so that it can be searched beside others."""


@dataclass(frozen=True)
class _Sweep:
    problem: Problem
    hot: float
    cold: float
    rng: np.random.Generator

    def improved(self, tours: list[Tour], regions: list[Ints], budget: Budget) -> list[Tour]:
        """Anneal regions that share no tour, side by side."""
        problem = self.problem
        touched = [_tours_through(problem, tours, region) for region in regions]
        complete = sum(map(len, tours)) == problem.block_count
        jobs = []
        with ThreadPoolExecutor(cores.allowed()) as pool:
            for region, numbers in zip(regions, touched, strict=True):
                most = problem.block_count
                if complete and problem.max_routes:
                    most = len(numbers) + max(0, problem.max_routes - len(tours)) // len(regions)
                own = [tours[number] for number in sorted(numbers)]
                seeded = replace(budget, seed=int(self.rng.integers(2**62)))
                jobs.append(pool.submit(self._annealed, own, region, most, seeded))
        untouched = set(range(len(tours))).difference(*touched)
        return [tours[n] for n in sorted(untouched)] + [t for job in jobs for t in job.result()]

    def _annealed(self, tours: list[Tour], region: Ints, most: int, budget: Budget) -> list[Tour]:
        folded = Folded.around(replace(self.problem, max_routes=None), region, tours)
        problem, start, miles = folded.problem, folded.tours, folded.problem.travel.table()
        if sum(map(len, start)) < problem.block_count:
            start = starting_tours(problem, first_plans(problem, miles), start)[0]
        city, most = build_city(problem, miles), min(most, problem.block_count)
        walk = Annealer(city, problem.pass_block, start, most, budget.seed)
        scale, budget, moves = walk.cost / sum(map(len, folded.unfolded(start))), budget.part(1), 0
        while (spent := budget.spent(moves / MOVES_PER_ITERATION)) < 1:
            stage = max(moves // 20, BATCH)
            walk.advance(stage, scale * self.hot * (self.cold / self.hot) ** spent)
            moves += stage
        return folded.unfolded(walk.tours())


def search_by_region(
    so_far: BestSoFar, tours: list[Tour], seed: int, size: int = REGION_BLOCKS
) -> None:
    """The first sweep gives every block a tour, so it runs to its end even when time is up."""
    problem, budget, rng = so_far.problem, so_far.budget, np.random.default_rng(seed)
    width = cores.allowed() if budget.is_by_clock else _REPEATABLE_WIDTH
    count = _sweep_count(problem, budget)
    for number, hot in enumerate(np.geomspace(_FIRST_HEAT, _LAST_HEAT, count)):
        if number and not budget.seconds_left:
            return
        sweep = _Sweep(problem, hot, hot * _COOLING if number < count - 1 else _COLD, rng)
        regions = _regions(problem, size, rng, first=not number)
        allowance = budget.part(1 / (count - number) if number else _FIRST_SWEEP / count)
        iterations = budget.iterations / count / len(regions)
        while regions and not budget.cancelled.is_set() and (budget.seconds_left or not number):
            batch = _take_independent(problem, tours, regions, width)
            share = allowance.part(len(batch) / (len(batch) + len(regions)), iterations)
            tours = sweep.improved(tours, batch, share)
        if len(tours) > (problem.max_routes or math.inf) and not budget.cancelled.is_set():
            tours = _join_tours(problem, tours, size, budget.part(0.2, budget.iterations / 10))
        so_far.offer(tours)


def _sweep_count(problem: Problem, budget: Budget) -> int:
    moves = budget.iterations * MOVES_PER_ITERATION
    if budget.is_by_clock:
        moves = min(budget.seconds_left, 24 * 3600) * _MOVES_A_SECOND * cores.allowed()
    return max(round(math.sqrt(moves / problem.block_count / _EFFORT_FOR_ONE)), _FEWEST_SWEEPS)


def _regions(problem: Problem, size: int, rng: np.random.Generator, *, first: bool) -> list[Ints]:
    """At first, wedges of each frequency that meet at the depot, so that a new tour can work on
    its way out. Then rounder regions, which trade across those borders."""
    level = Levels.of(problem).cheapest * first
    blocks = np.bincount(level)
    counts = -(-blocks // size)
    counts[blocks.argmax()] += counts.sum() % 2 * (blocks.max() > size)  # No core waits at the end.
    return [
        region
        for own in np.unique(level)
        for region in _divide(problem, np.flatnonzero(level == own), counts[own], rng, wedges=first)
    ]


def _divide(
    problem: Problem, blocks: Ints, count: int, rng: np.random.Generator, *, wedges: bool
) -> list[Ints]:
    """Into equal parts, cutting again and again by which of two distant blocks is nearer."""
    if count == 1:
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
    before = min(max(round(count * rng.uniform(0.35, 0.65)), 1), count - 1)
    sides = np.split(ordered, [len(blocks) * before // count])
    return [
        part
        for own, parts in zip(sides, (before, count - before), strict=True)
        for part in _divide(problem, own, parts, rng, wedges=wedges)
    ]


def _take_independent(
    problem: Problem, tours: list[Tour], regions: list[Ints], most: int
) -> list[Ints]:
    """Remove the next region, and others for the other cores, less the blocks on shared tours."""
    taken: list[Ints] = []
    busy = np.zeros(problem.block_count, dtype=bool)
    while regions and len(taken) < most:
        forgone = [busy[region].mean() for region in regions]
        if min(forgone) > _MOST_FORGONE:
            break
        region = regions.pop(np.argmin(forgone))
        taken.append(region[~busy[region]])
        for number in _tours_through(problem, tours, taken[-1]):
            busy[problem.pass_block[list(tours[number])]] = True
    return taken


def _tours_through(problem: Problem, tours: list[Tour], region: Ints) -> set[int]:
    passes = set(problem.block_passes[region].flat)
    return {number for number, tour in enumerate(tours) if not passes.isdisjoint(tour)}


def _join_tours(problem: Problem, tours: list[Tour], size: int, budget: Budget) -> list[Tour]:
    """Cut every tour into stretches, and make few enough tours of them."""
    length = math.ceil(problem.block_count / size)
    stretches = [tour[at : at + length] for tour in tours for at in range(0, len(tour), length)]
    folded = Folded.of(problem, np.empty(0, dtype=int), stretches, [])
    problem, miles = folded.problem, folded.problem.travel.table()
    starts = starting_tours(problem, first_plans(problem, miles), [])
    return folded.unfolded(Search(problem, build_city(problem, miles), budget).run(starts))
