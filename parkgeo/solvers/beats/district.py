"""The steps that make and mend the beats of one district. A beat is held as its order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from parkgeo.model.beat import Beat
from parkgeo.model.problem import Problem
from parkgeo.model.travel import MatrixTravel
from parkgeo.solvers.beats.borders import Division, insert, move_borders, survey
from parkgeo.solvers.beats.cells import cut
from parkgeo.solvers.beats.ground import LONGEST_CYCLE, Ground, Scratch, Task, ground_of
from parkgeo.solvers.beats.rhythm import appraise, lay_out, set_rhythm
from parkgeo.solvers.beats.tuning import tuned
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.search.city import build_city
from parkgeo.solvers.search.population import Search
from parkgeo.units import Floats, Ints

_NEAR = 24
_RANKS = np.arange(_NEAR) + 4
_OVERWORK, _UP, _DOWN, _FOCUS = 0.5, 1.1, 0.97, 4.0
_MOVES_PER_ITERATION, _MOST_MOVES_PER_BLOCK, _BATCH = 400, 600, 1000
_HOT, _COLD = 0.4, 0.02
"""Temperatures, as shares of the work of an average block."""
_WORTH_A_LOOP = 0.01
"""With a fixed staff, the officers that a further kind of loop must save to be worth learning."""


@dataclass(frozen=True, eq=False)
class District:
    ground: Ground
    blocks: Ints
    passes: Ints
    """The task's numbers for the ground's."""
    middles: np.ndarray
    work: Scratch

    @classmethod
    def of(cls, task: Task, blocks: Ints, want: Floats, price: float) -> Self:
        ground, passes = ground_of(task, blocks, want, price)
        return cls(ground, blocks, passes, task.middles[blocks], Scratch.of(ground))

    def score(self, order: Ints) -> float:
        return appraise(self.ground, order, 0, np.inf, self.work)[0]

    def divided(
        self, blocks: Ints, load: Floats, count: int, rng: np.random.Generator
    ) -> list[Ints]:
        """Cells of equal load, each with a loop made by cheapest insertion."""
        twin, orders = self.ground.twin, []
        first = blocks[blocks <= twin[blocks]]
        both = load[first] + load[twin[first]] * (twin[first] != first)
        for cell in cut(self.middles[first], both, count, rng):
            plan = self._empty(0)
            for block in first[cell]:
                insert(self.ground, plan, 0, block)
            orders.append(plan.order[0, : plan.size[0]].copy())
        return orders

    def is_divisible(self, order: Ints) -> bool:
        block = self.ground.block[order[0]]
        return len(order) > 1 + (self.ground.twin[block] != block)

    def routed(self, order: Ints, budget: Budget, effort: float) -> Ints:
        """The search's loop, with its first pass as the depot, if that makes a better beat."""
        if len(order) < 3 or not budget.seconds_left:
            return order
        ground, count = self.ground, len(order) - 1
        options = ground.ways[ground.block[order[1:]]]
        others, first = np.unique(options, return_index=True)
        ways, nothing = np.append(order[0], others), np.zeros(count)
        problem = Problem(
            frequencies=np.ones(1),
            required_frequency=nothing,
            inspection_cost=nothing,
            inspection_hours=nothing,
            pass_block=np.append(-1, first // 2),
            pass_miles=np.zeros(len(ways)),
            travel=MatrixTravel(ground.between[np.ix_(ways, ways)]),
            cost_per_mile=1.0,
            max_routes=1,
        )
        start = (others.searchsorted(order[1:]) + 1).tolist()
        share = budget.part(1, math.ceil(effort * count * budget.stamina))
        city = build_city(problem, problem.travel.table())
        (tour,) = Search(problem, city, share, threads=1).run([[start]])
        return min(order, ways[[0, *tour]], key=self.score)

    def mended(
        self,
        orders: Sequence[Ints],
        budget: Budget,
        rng: np.random.Generator,
        heat: float = 1.0,
        homes: tuple[Ints, Floats] | None = None,
    ) -> list[Ints]:
        """Anneal the borders. Moves gather around the beats that stay overworked, whose overwork
        costs more and more, so that it is passed on to where there is room.

        `homes` has each block's present beat, and what it costs to leave that.
        """
        ground, plan, count = self.ground, self._empty(len(orders)), len(self.blocks)
        if len(orders) == 1:
            return list(orders)
        if homes:
            plan.home[:], plan.leaving[:] = homes
        for beat, order in enumerate(orders):
            plan.order[beat, : len(order)], plan.size[beat] = order, len(order)
            plan.score[beat], plan.loops[beat], *_ = appraise(ground, order, 0, np.inf, self.work)
            plan.beat_of[ground.block[order]] = beat
            survey(ground, plan, beat)
        moves, hot, near = 0, _HOT * heat, self._near
        most, batch = _MOST_MOVES_PER_BLOCK * count * heat * budget.stamina, min(_BATCH, 10 * count)
        while (done := max(budget.spent(moves / _MOVES_PER_ITERATION), moves / most)) < 1:
            over = (plan.score > 1) & (plan.size > 1) & (not ground.price)
            least = _OVERWORK * (1 + 10 * done) / heat
            plan.overwork[:] = np.clip(
                plan.overwork * np.where(over, _UP, _DOWN), least, 30 * least
            )
            beside, own = plan.beat_of[near], plan.beat_of[:, None]
            odds = (beside != own) * (1 + _FOCUS * (over[own] | over[beside])) / _RANKS[
                : near.shape[1]
            ] + 1e-9
            picks = rng.choice(odds.size, batch, p=odds.ravel() / odds.sum())
            pairs = np.column_stack([picks // near.shape[1], near.ravel()[picks]])
            temperature = len(orders) / count * hot * (_COLD / hot) ** done
            dice = rng.uniform(1e-12, 1, (batch, 3))
            move_borders(ground, plan, pairs, dice, temperature, self.work)
            moves += batch
        return [plan.order[beat, : plan.size[beat]].copy() for beat in range(len(orders))]

    def beat(self, order: Ints, budget: Budget, rng: np.random.Generator) -> tuple[float, Beat]:
        """With the fewest kinds of loop that will do, and with its score."""
        ground, work, members = self.ground, self.work, np.sort(self.ground.block[order])
        order = self._affordable(order) if ground.price else order
        count, options = len(order), []
        for loops, share in enumerate(budget.split(range(LONGEST_CYCLE)), start=1):
            score, *rhythm = appraise(ground, order, loops, np.inf, work)
            set_rhythm(ground, order, *rhythm, work)
            rows = np.array([order, work.period[:count], work.turn[:count]])
            if ground.price and min(loops, count) > 1:
                score, rows = tuned(ground, rows, loops, share, rng, work)
            rank = score + _WORTH_A_LOOP * loops if ground.price else max(score, 1)
            options.append((rank, loops, score, rows))
        _, loops, score, (order, work.period[:count], work.turn[:count]) = min(options)
        cycle = work.cycle[: lay_out(ground, order, loops, work)]
        checking = ground.checking[:, 0].copy()
        checking[ground.block[order]] = work.checking[:count]
        ways = np.split(self.passes[cycle["way"]], np.flatnonzero(cycle["ends_loop"])[:-1] + 1)
        if ground.price:
            score += ground.harm[np.setdiff1d(members, ground.block[order]), 0].sum() / ground.price
        passes = tuple(tuple(loop.tolist()) for loop in ways)
        return score, Beat(self.blocks[members], passes, checking[members])

    def _affordable(self, order: Ints) -> Ints:
        """Leave out the blocks that repay their time least, while the rest gain by it or cannot
        all be reached in a day."""
        ground, unvisited = self.ground, 0.0
        options: list[tuple[float, int, Ints]] = []
        while len(order):
            set_rhythm(ground, order, 1, 0, 0, self.work)
            cycle = self.work.cycle[: lay_out(ground, order, 1, self.work)]
            hours = ground.hours.end - ground.hours.start - ground.hours.rest
            hours *= ground.hours.meter_time
            hours -= cycle["outward"][0] + cycle["homeward"][-1] - cycle["leg"][-1]
            if (cycle["busy"] + cycle["leg"]).sum() <= hours:
                options.append((self.score(order) + unvisited, len(options), order))
                if ground.need.any() or options[-1][0] > min(options)[0] + 1:
                    break
            blocks, before, after = ground.block[order], np.roll(order, 1), np.roll(order, -1)
            visit = ground.between[before, order] + ground.between[order, after]
            visit += ground.own_hours[blocks] + ground.checking[blocks, 0]
            visit -= ground.between[before, after]
            gain = ground.harm[blocks, 0] - ground.harm[blocks, -1]
            worst = (gain / np.maximum(visit, 1e-6)).argmin()
            unvisited += ground.harm[blocks[worst], 0] / ground.price
            last, order = order, np.delete(order, worst)
        return min(options)[2] if options else last

    @cached_property
    def _near(self) -> Ints:
        one_way, other_way = self.ground.ways.T
        between = np.minimum(self.ground.between[one_way], self.ground.between[other_way])
        apart = np.minimum(between[:, one_way], between[:, other_way])
        apart = np.minimum(apart, apart.T)
        np.fill_diagonal(apart, np.inf)
        return np.ascontiguousarray(apart.argsort(axis=1, kind="stable")[:, :_NEAR])

    def _empty(self, beats: int) -> Division:
        rows, count = beats + 2, len(self.blocks)
        return Division(
            order=np.zeros((rows, count), dtype=np.int64),
            size=np.zeros(rows, dtype=np.int64),
            score=np.zeros(rows),
            loops=np.zeros(rows, dtype=np.int64),
            overwork=np.zeros(rows),
            pieces=np.zeros(rows, dtype=np.int64),
            reach=np.zeros((rows, self.ground.reach.shape[1])),
            beat_of=np.zeros(count, dtype=np.int64),
            home=np.full(count, -1, dtype=np.int64),
            leaving=np.zeros(count),
            root=np.zeros(2 * count, dtype=np.int64),
        )
