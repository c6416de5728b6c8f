"""The steps that make and mend the beats of one district. A beat is held as its order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from parkgeo.model.beat import Beat
from parkgeo.model.problem import Problem, Route
from parkgeo.model.travel import MatrixTravel
from parkgeo.solvers.beats.borders import Division, insert, move_borders, survey
from parkgeo.solvers.beats.ground import LONGEST_CYCLE, Ground, Scratch, Task, ground_of
from parkgeo.solvers.beats.rhythm import appraise, lay_out
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.chosen_blocks import solve_blocks
from parkgeo.units import Floats, Ints

_NEAR = 16
_MOVES_PER_ITERATION, _MOST_MOVES_PER_BLOCK, _BATCH = 500, 2500, 1000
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
    work: Scratch

    @classmethod
    def of(cls, task: Task, blocks: Ints, want: Floats, price: float) -> Self:
        ground, passes = ground_of(task, blocks, want, price)
        return cls(ground, blocks, passes, Scratch.of(ground))

    def score(self, order: Ints) -> float:
        return appraise(self.ground, order, LONGEST_CYCLE, np.inf, self.work)[0]

    def first_order(self, cell: Ints) -> Ints:
        plan = self._empty(0)
        for block in cell:
            insert(self.ground, plan, 0, block)
        return plan.order[0, : len(cell)].copy()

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
        start = Route(1.0, tuple((others.searchsorted(order[1:]) + 1).tolist()))
        share = replace(budget.part(1, math.ceil(effort * count)), method="search")
        (route,) = solve_blocks(problem, np.arange(count), share, [start]).routes
        return min(order, ways[[0, *route.passes]], key=self.score)

    def mended(
        self, orders: Sequence[Ints], budget: Budget, rng: np.random.Generator, heat: float = 1.0
    ) -> list[Ints]:
        """Anneal the borders. Overwork costs more and more, so that it is gone by the end."""
        ground, plan = self.ground, self._empty(len(orders))
        if len(orders) == 1:
            return list(orders)
        for beat, order in enumerate(orders):
            plan.order[beat, : len(order)], plan.size[beat] = order, len(order)
            plan.score[beat], plan.beat_of[ground.block[order]] = self.score(order), beat
            survey(ground, plan, beat)
        moves, most = 0, _MOST_MOVES_PER_BLOCK * len(self.blocks)
        hot = _HOT * heat
        while (done := max(budget.spent(moves / _MOVES_PER_ITERATION), moves / most)) < 1:
            temperature = len(orders) / len(self.blocks) * hot * (_COLD / hot) ** done
            dice = rng.uniform(1e-12, 1, (_BATCH, 4))
            overwork = 0.5 / heat * (40 * heat) ** done
            move_borders(ground, plan, self._near, dice, temperature, overwork, self.work)
            moves += _BATCH
        return [plan.order[beat, : plan.size[beat]].copy() for beat in range(len(orders))]

    def beat(self, order: Ints) -> Beat:
        """With the fewest kinds of loop that will do."""
        ground, members = self.ground, np.sort(self.ground.block[order])
        order = self._affordable(order) if ground.price else order
        rhythms = [
            appraise(ground, order, loops, np.inf, self.work)
            for loops in range(1, LONGEST_CYCLE + 1)
        ]
        if ground.price:
            _, *rhythm = min(rhythms, key=lambda found: found[0] + _WORTH_A_LOOP * found[1])
        else:
            _, *rhythm = min(rhythms, key=lambda found: max(found[0], 1))
        cycle = self.work.cycle[: lay_out(ground, order, *rhythm, self.work)]
        checking = ground.checking[:, 0].copy()
        checking[ground.block[order]] = self.work.checking[: len(order)]
        loops = np.split(self.passes[cycle["way"]], np.flatnonzero(cycle["ends_loop"])[:-1] + 1)
        return Beat(
            self.blocks[members], tuple(tuple(loop.tolist()) for loop in loops), checking[members]
        )

    def _affordable(self, order: Ints) -> Ints:
        """Leave out the blocks that repay their time least, while the rest gain by it or cannot
        all be reached in a day."""
        ground, options, unvisited = self.ground, [], 0.0
        while len(order):
            cycle = self.work.cycle[: lay_out(ground, order, 1, 0, 0, self.work)]
            hours = ground.hours.end - ground.hours.start - ground.hours.rest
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
            pieces=np.zeros(rows, dtype=np.int64),
            reach=np.zeros((rows, self.ground.reach.shape[1])),
            beat_of=np.zeros(count, dtype=np.int64),
            root=np.zeros(2 * count, dtype=np.int64),
        )
