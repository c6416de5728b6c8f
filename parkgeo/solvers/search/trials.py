"""One step of the search: anneal a few neighbouring tours of a plan, and leave the rest alone.

A *reheat* anneals a patch of about 200 blocks. A *graft* puts a patch of another plan's tours in
the place of those that they most overlap, and anneals the seam gently.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from parkgeo.model.problem import Problem
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.search.annealing import BATCH, Annealer
from parkgeo.solvers.search.city import build_city
from parkgeo.solvers.search.tours import City
from parkgeo.units import Ints

Ways = tuple[int, ...]
"""The passes of a tour."""

_COLD = 0.02
"""Temperatures are shares of the avoidable cost of an average block."""
_STAGES, _MOST_AT_ONCE = 40, 20 * BATCH
_PATCH_BLOCKS, _MOSTLY = (30, 200), 0.6
"""The mean size of a patch is that share of the city, within those limits."""
_APART, _LAYER_HEAT, _JOINT_HEAT = 0.35, 3.0, 0.6
"""A founder's share of moves with its frequencies apart, and its heats then and after, as
multiples of the usual."""


class Outcome(NamedTuple):
    excess: float
    """Miles over the limits."""
    tours: list[Ways]


@dataclass(frozen=True, eq=False)
class Trial:
    """The plan less its `replaced` tours, and with `added` and what annealing makes of `start`."""

    blocks: Ints
    """Those to anneal, which `start` need not all serve."""
    start: Sequence[Tour]
    moves: int
    hot: float
    seed: int
    most_tours: int
    replaced: frozenset[Ways] = frozenset()
    added: tuple[Ways, ...] = ()
    layers: tuple["Trial", ...] = ()
    """These run first, and their tours join `start`."""

    @property
    def all_moves(self) -> int:
        return self.moves + sum(layer.moves for layer in self.layers)

    def run(self, problem: Problem, city: City, budget: Budget) -> Outcome:
        """Cool within the moves, or sooner if the budget's time would run out."""
        layered = (tour for layer in self.layers for tour in layer.run(problem, city, budget).tours)
        tours, passes = [*self.start, *layered], np.arange(len(problem.pass_block))
        if len(self.blocks) < problem.block_count:
            problem, passes = problem.subset(self.blocks)
            city = build_city(problem, problem.travel.table())
        start = [passes.searchsorted(tour).tolist() for tour in tours]
        most_tours = min(self.most_tours, problem.block_count)
        walk = Annealer(city, problem.pass_block, start, most_tours, self.seed)
        scale, clock = walk.cost / problem.block_count, replace(budget.part(1), iterations=math.inf)
        stage, done = min(max(self.moves // _STAGES, BATCH), _MOST_AT_ONCE), 0
        # The clock has no say in its first half, so a run with time to spare still repeats.
        while (progress := max(done / self.moves, 2 * clock.spent(0) - 1)) < 1:
            walk.advance(stage, scale * self.hot * (_COLD / self.hot) ** progress)
            done += stage
        return Outcome(walk.score()[0], [tuple(passes[list(t)].tolist()) for t in walk.tours()])


@dataclass(frozen=True, eq=False)
class Proposer:
    problem: Problem
    city: City
    rng: np.random.Generator

    def whole(self, tours: Sequence[Tour], effort: float) -> Trial:
        """`effort` is moves for each block."""
        blocks = np.arange(self.problem.block_count)
        return self._trial(blocks, tours, effort, _heat(effort), others=0)

    def founder(self, tours: Sequence[Tour], effort: float) -> Trial:
        """Anneal each frequency's tours apart, and then all together. A mile of frequent tours
        costs so much more that they would stay frozen at a heat that suits the rest."""
        layers = defaultdict(list)
        for route in map(self.problem.cheapest_route, tours):
            layers[route.frequency].append(route.passes)
        if len(layers) == 1:
            return self.whole(tours, effort)
        hot = _LAYER_HEAT * _heat(_APART * effort)
        apart = (
            self._trial(self._blocks(own), own, _APART * effort, hot, len(tours) - len(own))
            for own in layers.values()
        )
        joint = self.whole([], (1 - _APART) * effort)
        return replace(joint, hot=_JOINT_HEAT * _heat(effort), layers=tuple(apart))

    def reheat(self, tours: Sequence[Ways], busy: Collection[Ways], effort: float) -> Trial:
        """Of a patch of tours, which keeps clear of the `busy` ones if it can."""
        size = np.clip(_MOSTLY * self.problem.block_count, *_PATCH_BLOCKS) * self.rng.uniform(
            0.5, 1.5
        )
        patch = self._patch(tours, size, 2, busy)
        hot = _heat(effort) * self.rng.uniform(0.4, 1.4)
        trial = self._trial(self._blocks(patch), patch, effort, hot, len(tours) - len(patch))
        return replace(trial, replaced=frozenset(patch))

    def graft(self, tours: Sequence[Ways], donor: Sequence[Ways], effort: float) -> Trial:
        """Put a patch of the donor's tours in the place of those that they most overlap."""
        problem = self.problem
        patch = self._patch(donor, self.rng.uniform(0, 0.45) * problem.block_count, 1, ())
        taken = np.isin(problem.pass_block, self._blocks(patch))
        overlap = {tour: taken[list(tour)].mean() for tour in tours}
        met = sorted(filter(overlap.__getitem__, tours), key=overlap.__getitem__, reverse=True)
        dropped = [tour for tour in met[: len(patch)] if overlap[tour] > 0.3] or met[:1]
        left = {tour: tuple(way for way in tour if not taken[way]) for tour in met[len(dropped) :]}
        # Tours that gave up little are only shortened. The rest take in the blocks left over.
        mended = [tour for tour in left if overlap[tour] > 0.05]
        blocks = self._blocks([*patch, *dropped, *mended])
        start = [*patch, *filter(None, map(left.get, mended))]
        added = tuple(left[tour] for tour in left if tour not in mended)
        others = len(tours) - len(met) + len(added)
        trial = self._trial(blocks, start, effort, self.rng.uniform(0.07, 0.25), others)
        return replace(trial, replaced=frozenset(met), added=added)

    def _trial(
        self, blocks: Ints, start: Sequence[Tour], effort: float, hot: float, others: int
    ) -> Trial:
        most_tours = max((self.problem.max_routes or self.problem.block_count) - others, 1)
        moves, seed = math.ceil(effort * len(blocks)), int(self.rng.integers(2**62))
        return Trial(blocks, start, max(moves, 1), hot, seed, most_tours)

    def _patch(
        self, tours: Sequence[Ways], size: float, fewest: int, busy: Collection[Ways]
    ) -> list[Ways]:
        """Grown from one tour, each time by one that holds many of the patch's mates."""
        owner = np.zeros(self.problem.block_count, dtype=int)
        for number, tour in enumerate(tours):
            owner[self.problem.pass_block[list(tour)]] = number
        free = np.array([1e-9 if tour in busy else 1.0 for tour in tours])
        odds, links = np.bincount(owner).astype(float), np.full(len(tours), 0.01)
        patch: list[Ways] = []
        while free.any() and (sum(map(len, patch)) < size or len(patch) < fewest):
            chosen = self.rng.choice(len(tours), p=odds * free / (odds @ free))
            patch.append(tours[chosen])
            links += np.bincount(owner[self.city.mates[owner == chosen]].ravel(), None, len(tours))
            odds, free[chosen] = links**1.5, 0
        return patch

    def _blocks(self, tours: Sequence[Ways]) -> Ints:
        return np.unique(self.problem.pass_block[np.concatenate(tours)])


def _heat(effort: float) -> float:
    """A short trial cannot rebuild what a high temperature would melt."""
    return min(0.05 * math.sqrt(max(effort, 1)), 1.0)
