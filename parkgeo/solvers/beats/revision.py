"""Move the borders of beats that exist, where every block that changes its beat is a cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from parkgeo.model.beat import Beat
from parkgeo.solvers.beats.cells import cut
from parkgeo.solvers.beats.district import District
from parkgeo.solvers.beats.ground import Task
from parkgeo.solvers.beats.search import MOST_BLOCKS, wants
from parkgeo.solvers.beats.turns import inserted
from parkgeo.solvers.budget import Budget
from parkgeo.units import Bools, Floats, Ints

Loops = tuple[tuple[int, ...], ...]

_MOVE = 0.6
"""What a block must save to change its beat, as a share of the work of an average block."""
_HEAT = 0.3


@dataclass(frozen=True, eq=False)
class Redrawing:
    task: Task
    blocks: Ints
    """Those that are due."""
    for_needs: bool
    """Whether beats are to meet every need, or else to leave the least harm."""
    is_pinned: Bools
    """By block, whether it must stay where it is put."""

    def cells(
        self,
        beat_of: Ints,
        home: Ints,
        loops: Sequence[Loops],
        unsettled: set[int],
        budget: Budget,
    ) -> Ints:
        """Return each block's beat, after evening out the work around the unsettled beats.

        `home` is the beat in which a block costs nothing, or -1 where any will do.
        """
        beat_of, rng = beat_of.copy(), np.random.default_rng(budget.seed)
        regions = list(self._regions(beat_of, unsettled))
        for region, share in zip(regions, budget.split([*map(len, regions)]), strict=True):
            district = self.district(np.flatnonzero(np.isin(beat_of, region)), len(loops))
            own, place = district.blocks, np.full(len(loops) + 1, -1)
            # The two sides of a street move together, and so must begin together.
            beat_of[own] = beat_of[own[np.minimum(np.arange(len(own)), district.ground.twin)]]
            beats = np.unique(beat_of[own]).tolist()
            place[beats] = np.arange(len(beats))
            orders = [self.order(district, np.flatnonzero(beat_of == b), loops[b]) for b in beats]
            cost = np.where(self.is_pinned[own], np.inf, _MOVE * len(beats) / len(own))
            homes = place[np.where(self.is_pinned, beat_of, home)[own]]
            mended = district.mended(orders, share, rng, _HEAT, (homes, cost))
            for beat, order in zip(beats, mended, strict=True):
                beat_of[own[district.ground.block[order]]] = beat
        return beat_of

    def district(self, blocks: Ints, beats: int) -> District:
        if self.for_needs:
            return District.of(self.task, blocks, self.task.need, 0.0)
        want, _, price = wants(self.task, self.blocks, beats)
        return District.of(self.task, blocks, want, price)

    def order(self, district: District, blocks: Ints, loops: Loops) -> Ints:
        """Return one closed loop through these blocks that keeps the order of their old loops."""
        block_of, merged, way_of = self.task.problem.pass_block, list[int](), dict[int, int]()
        for loop in edited(loops, blocks, self.task, adds=False):
            place = 0
            for way in loop:
                # Two loops may take a block in different directions, and the order has it once.
                if block_of[way] not in way_of:
                    way_of[block_of[way]] = way
                    merged.insert(place, way)
                place = merged.index(way_of[block_of[way]]) + 1
        (whole,) = edited((tuple(merged),), blocks, self.task)
        return district.passes.searchsorted(whole)

    def afresh(self, blocks: Ints, loops: Loops, beats: int, budget: Budget) -> Beat:
        """Return the best loops found for a beat, whatever its officer would have to learn."""
        district, rng = self.district(blocks, beats), np.random.default_rng(budget.seed)
        order = district.routed(self.order(district, blocks, loops), budget.part(0.5), 1.0)
        return district.beat(order, budget, rng)[1]

    def _regions(self, beat_of: Ints, unsettled: set[int]) -> Iterator[list[int]]:
        """Yield each unsettled beat with as many of its district's nearest as one table holds."""
        own, count = beat_of[self.blocks], beat_of.max() + 1
        sizes = np.bincount(own, minlength=count)
        middles, district = np.zeros(count, dtype=complex), np.full(count, -1)
        np.add.at(middles, own, self.task.middles[self.blocks] / sizes[own])
        district[own] = self.task.districts[self.blocks]
        waiting = {beat for beat in unsettled if sizes[beat]}
        while waiting:
            beat = min(waiting)
            near = abs(middles - middles[beat]).argsort(kind="stable")
            near = near[(district[near] == district[beat]) & (sizes[near] > 0)]
            near = near[sizes[near].cumsum() <= MOST_BLOCKS]
            waiting -= {beat, *near.tolist()}
            if len(near) > 1:
                yield near.tolist()


def edited(loops: Loops, blocks: Ints, task: Task, *, adds: bool = True) -> Loops:
    """Return the loops without other blocks, and with each of these that none of them had."""
    problem, is_own = task.problem, np.isin(task.problem.pass_block, blocks)
    kept = tuple(filter(None, (tuple(way for way in loop if is_own[way]) for loop in loops)))
    missing = np.setdiff1d(blocks, problem.pass_block[[way for loop in kept for way in loop]])
    if not (adds and len(missing)):
        return kept
    if not kept:
        kept, missing = ((int(problem.block_passes[missing[0], 0]),),), missing[1:]
    return tuple(inserted(loop, missing, problem) for loop in kept)


def halves(task: Task, blocks: Ints, load: Floats, rng: np.random.Generator) -> list[Ints]:
    """Return a beat's blocks in two parts of equal load, the one with fewer blocks last."""
    from_cut = [blocks[part] for part in cut(task.middles[blocks], load[blocks], 2, rng)]
    return sorted(from_cut, key=len, reverse=True)
