"""Anneal in rounds that grow longer, until the budget is spent or nothing improves."""

import math
import os
from collections.abc import Callable, Sequence

from parkgeo.model.problem import Problem
from parkgeo.solvers.race import Budget, Tour
from parkgeo.solvers.search.annealing import Annealer
from parkgeo.solvers.search.tours import City

MOVES_PER_ITERATION = 100
_BATCH = 500
_FIRST_MOVES_PER_BLOCK = 20
_MOST_MOVES_PER_BLOCK = 5000
_GROWTH = 4
_IDLE_ROUNDS = 3
_HOT, _COLD = 0.3, 0.01
"""Temperatures, as shares of the avoidable cost of an average block."""


def search(problem: Problem, city: City, tours: list[Tour], budget: Budget, seed: int, offer: Callable[[list[Tour]], object] = len) -> list[Tour]:
    """Improve on these tours, and offer the result of every round to the race.

    Only this walk's own plans are carried forward, so a seed repeats whatever runs beside it.
    """
    most_tours = min(problem.max_routes or math.inf, problem.block_count)
    moves_per_block, done, idle, least = _FIRST_MOVES_PER_BLOCK, 0, 0, math.inf
    while idle < _IDLE_ROUNDS:
        walk = Annealer(city, problem.pass_block, tours, int(most_tours), seed + done)
        moves: float = max(moves_per_block * problem.block_count, _BATCH)
        if done and budget.spent(done / MOVES_PER_ITERATION) * (done + 3 * moves) / done > 1:
            moves = math.inf
        done = _cool(walk, budget, done, moves)
        tours = walk.tours()
        offer(tours)
        if budget.spent(done / MOVES_PER_ITERATION) >= 1:
            break
        improved = walk.best_cost < least * (1 - 1e-7)
        idle = 0 if improved or moves_per_block < 1000 else idle + 1
        least = min(least, walk.best_cost)
        moves_per_block = min(moves_per_block * _GROWTH, _MOST_MOVES_PER_BLOCK)
    return tours


def _cool(walk: Annealer, budget: Budget, done: int, moves: float) -> int:
    """Go from hot to cold in this many moves or the rest of the budget. Returns all moves done."""
    first_move, first_share = done, budget.spent(done / MOVES_PER_ITERATION)
    scale = walk.cost / walk.block_count
    while (share := budget.spent(done / MOVES_PER_ITERATION)) < 1 and done - first_move < moves:
        progress = max((done - first_move) / moves, (share - first_share) / (1 - first_share))
        walk.advance(_BATCH, scale * _HOT * (_COLD / _HOT) ** progress)
        done += _BATCH
    return done
