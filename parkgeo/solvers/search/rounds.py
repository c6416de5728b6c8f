"""Anneal in rounds that grow longer, until the budget is spent or nothing improves."""

import logging
import math
from collections.abc import Callable, Sequence
from itertools import cycle

from parkgeo.model.problem import Problem
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.search.annealing import Annealer
from parkgeo.solvers.search.tours import City

log = logging.getLogger(__name__)

MOVES_PER_ITERATION = 100
_LEAST_BATCH, _LEAST_MOVES = 200, 2000
_BATCHES_PER_OFFER = 500
"""Long rounds offer their plan on the way, for the progress line and for the proof."""
_EFFORTS = (30, 120, 480, 2000, 5000)
"""Moves for each block in successive rounds. The last is repeated."""
_THOROUGH = 2000
_IDLE_ROUNDS = 3
"""The search ends when this many thorough rounds in a row find nothing better."""
_HOTTEST, _COLD = 1.5, 0.015
"""Temperatures, as shares of the avoidable cost of an average block."""


class Search:
    """One line of rounds. It builds on its own plans only, so a seed repeats it exactly."""

    def __init__(
        self,
        problem: Problem,
        city: City,
        budget: Budget,
        seed: int,
        offer: Callable[[list[Tour]], object] | None = None,
    ) -> None:
        self._problem, self._city, self._budget = problem, city, budget
        self._seed, self._offer = seed, offer
        self._moves = 0
        self._best: list[Tour] = []
        self._score = (math.inf, math.inf)

    def run(self, starts: Sequence[list[Tour]]) -> list[Tour]:
        """Try each start briefly and go on from the best. After an idle round, start afresh."""
        for tours in starts:
            if not self._best or self._spent() < 0.3:
                self._round(tours, _EFFORTS[0])
        fresh, stage, idle = cycle(starts), 1, 0
        while self._spent() < 1 and idle < _IDLE_ROUNDS:
            effort, following = (_EFFORTS[min(s, len(_EFFORTS) - 1)] for s in (stage, stage + 1))
            if effort + following > self._effort_left():
                self._round(self._best, math.inf)
            elif self._round(next(fresh) if idle % 2 else self._best, effort):
                idle = 0
            elif effort >= _THOROUGH:
                idle += 1
            stage += 1
        return self._best

    def _round(self, tours: list[Tour], effort: float) -> bool:
        """Cool within this effort or the rest of the budget. Returns whether the best improved."""
        problem = self._problem
        most_tours = min(problem.max_routes or problem.block_count, problem.block_count)
        seed = hash((self._seed, self._moves))
        walk = Annealer(self._city, problem.pass_block, tours, most_tours, seed)
        # A short round cannot rebuild what a high temperature would melt.
        hot = min(_HOTTEST, 0.03 * math.sqrt(max(min(effort, self._effort_left()), 1)))
        scale = walk.cost / problem.block_count
        moves = max(effort * problem.block_count, _LEAST_MOVES)
        batch = max(_LEAST_BATCH, problem.block_count // 5)
        first_move, first_share = self._moves, self._spent()
        while (share := self._spent()) < 1 and (done := self._moves - first_move) < moves:
            progress = max(done / moves, (share - first_share) / (1 - first_share))
            walk.advance(batch, scale * hot * (_COLD / hot) ** progress)
            self._moves += batch
            if (
                self._offer
                and done // batch % _BATCHES_PER_OFFER == 0
                and walk.score() < self._score
            ):
                self._offer(walk.tours())
        score = walk.score()
        log.debug("Search after %d moves: %.4f miles over, cost %.4f", self._moves, *score)
        improved = score < (self._score[0] * (1 - 1e-7), self._score[1] * (1 - 1e-7))
        if improved:
            self._best, self._score = walk.tours(), score
            if self._offer:
                self._offer(self._best)
        return improved

    def _spent(self) -> float:
        return self._budget.spent(self._moves / MOVES_PER_ITERATION)

    def _effort_left(self) -> float:
        """The moves for each block that the rest of the budget allows, at the pace so far."""
        spent = self._spent()
        if not (self._moves and spent):
            return math.inf
        return self._moves * (1 - spent) / spent / self._problem.block_count
