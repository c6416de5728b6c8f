"""Beats for today's blocks and staff, as near as may be to those that officers know."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
import shapely

from parkgeo.model.beat import Beat
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.revision.loops import WORTH_RELEARNING, StoredLoops, share_relearned
from parkgeo.pipeline.schedule.beats import BeatSchedule
from parkgeo.pipeline.territory.pins import Pins
from parkgeo.solvers.beats.ground import RATES, Task
from parkgeo.solvers.beats.revision import Redrawing, edited, halves
from parkgeo.solvers.beats.search import MOST_BLOCKS, wants
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats, Ints

_SAME_PACE = 0.03
"""Visits keep their stored lengths while those of the whole beat are within this share."""
_WITHIN_LEVEL = 1.005
_MANY_CHANGED = 0.1
"""Above this share of a beat's blocks, it is worth trying new loops for it."""
_MOST_ADDED = 50


@dataclass(frozen=True, eq=False)
class Draft:
    beat_of: Ints
    """By block, with -1 for one that is not due."""
    beats: dict[int, Beat]
    """By their numbers, which are those of the stored ones and then of any new."""


@dataclass(frozen=True, eq=False)
class BeatRevision:
    demand: Demand
    task: Task
    stored: StoredLoops
    pins: Pins

    def best(self, budget: Budget) -> tuple[BeatSchedule, list[str]]:
        objective, draft = self.demand.objective, self._drafted(self._first_cells, budget.part(0.2))
        if objective.officers:
            draft = self._for_staff(draft, objective.officers, budget)
        else:
            draft = self._under_limit(draft, budget)
        names, taken = self.stored.names, set(self.stored.names)
        new = (name for name in map(str, count(len(names) + 1)) if name not in taken)
        return self._schedule(draft), [
            names[b] if b < len(names) else next(new) for b in draft.beats
        ]

    def _for_staff(self, draft: Draft, officers: int, budget: Budget) -> Draft:
        beat_of, before = draft.beat_of, len(draft.beats)
        for _ in range(before, min(officers, len(self._due))):
            beat_of = self._with_one_more(beat_of)
        for _ in range(officers, before):
            beat_of = self._with_one_fewer(beat_of)
        if officers != before:
            draft = self._drafted(beat_of, budget.part(0.2))
        if officers == before and not self._is_unsettled:
            return draft
        evened = self._evened(draft, budget)
        moved = np.mean(evened.beat_of[self._due] != draft.beat_of[self._due])
        is_better = self._harm(evened) < self._harm(draft) * (1 - WORTH_RELEARNING * moved)
        return evened if is_better else draft

    def _under_limit(self, draft: Draft, budget: Budget) -> Draft:
        """Borders move before anyone is hired, and nobody is spared unless less is asked."""
        if self._meets_limit(draft):
            while self.stored.asks_less and len(draft.beats) > self.pins.district_count:
                fewer = self._drafted(self._with_one_fewer(draft.beat_of), budget.part(0.1))
                if not self._meets_limit(fewer := self._evened(fewer, budget.part(0.3))):
                    break
                draft = fewer
            return draft
        for _ in range(_MOST_ADDED):
            draft = self._evened(draft, budget.part(0.3))
            if self._meets_limit(draft) or len(draft.beats) == len(self._due):
                break
            beat_of = draft.beat_of
            for _ in range(self._officers_short(draft)):
                beat_of = self._with_one_more(beat_of)
            draft = self._drafted(beat_of, budget.part(0.1))
            if self._meets_limit(draft):
                break
        return draft

    def _meets_limit(self, draft: Draft) -> bool:
        if (limit := self.demand.objective.city_limit) is not None:
            schedule = self._schedule(draft)
            return schedule.violations <= _WITHIN_LEVEL * limit and schedule.reaches_all
        return not any(
            self._is_short(beat) and len(beat.blocks) > 1 for beat in draft.beats.values()
        )

    def _officers_short(self, draft: Draft) -> int:
        """Return a cautious guess, since every beat that is added moves many blocks."""
        schedule, limit = self._schedule(draft), self.demand.objective.city_limit
        short = np.maximum(self.task.need - schedule.frequency, 0) @ (
            self.task.loads[:, 0] / RATES[0]
        )
        over = (schedule.violations / limit - 1) * len(draft.beats) if limit else short
        return int(np.clip(over, 1, len(self._due) - len(draft.beats)))

    def _evened(self, draft: Draft, budget: Budget) -> Draft:
        loops = [
            draft.beats[b].loops if b in draft.beats else () for b in range(max(draft.beats) + 1)
        ]
        cells = self._redrawing.cells(
            draft.beat_of, self.stored.beat_of, loops, set(draft.beats), budget.part(0.5)
        )
        return self._drafted(cells, budget)

    def _drafted(self, beat_of: Ints, budget: Budget) -> Draft:
        numbers = np.unique(beat_of[self._due]).tolist()
        shares = budget.split([1] * len(numbers))
        cells = (np.flatnonzero(beat_of == number) for number in numbers)
        found = map(self._beat, numbers, cells, shares, [len(numbers)] * len(numbers))
        return Draft(beat_of, dict(zip(numbers, found, strict=True)))

    def _beat(self, number: int, blocks: Ints, budget: Budget, beats: int) -> Beat:
        """Return the stored loops with these blocks, unless new ones repay being learned."""
        stored, task = self.stored, self.task
        loops = stored.loops[number] if number < len(stored.loops) else ()
        was_own = stored.beat_of == number
        on_loops = np.isin(
            np.arange(len(was_own)), task.problem.pass_block[[w for own in loops for w in own]]
        )
        # A block that its beat had no time for stays off the loops.
        visited = blocks[on_loops[blocks] | ~was_own[blocks]]
        kept = self._timed(blocks, edited(loops, visited if len(visited) else blocks, task))
        changed = (len(blocks) + was_own.sum() - 2 * was_own[blocks].sum()) / len(blocks)
        is_short = self._is_short(kept) and (changed or self._redrawing.for_needs)
        if len(blocks) > MOST_BLOCKS or not (
            is_short or changed > _MANY_CHANGED or stored.has_other_drivers
        ):
            return kept
        fresh = self._redrawing.afresh(blocks, kept.loops, beats, budget)
        if self._redrawing.for_needs:
            return fresh if is_short else kept
        worth = WORTH_RELEARNING * share_relearned(loops, fresh.loops)
        worth -= WORTH_RELEARNING * share_relearned(loops, kept.loops)
        return (
            fresh
            if self._beat_harm(fresh) < self._beat_harm(kept) * (1 - max(worth, 1e-3))
            else kept
        )

    def _timed(self, blocks: Ints, loops: tuple[tuple[int, ...], ...]) -> Beat:
        """The time for tickets depends on the gaps between visits, and the gaps on that time."""
        problem, hours = self.task.problem, self.task.hours
        ways = np.concatenate(loops)
        moving = (problem.travel.legs(ways, np.roll(ways, -1)) + problem.pass_miles[ways]).sum()
        visits = np.bincount(problem.pass_block[ways], minlength=problem.block_count)
        working, checking = (
            (1 - hours.rest / (hours.end - hours.start)) * hours.meter_time,
            self.task.checking[:, -1],
        )
        for _ in range(3):
            cycles = working / (moving / problem.speed_mph + visits @ checking)
            rate = visits * min(cycles, hours.most_loops / len(loops))
            checking = self.demand.problem_at(np.maximum(rate, RATES[0])).inspection_hours
        before = np.where(np.isnan(self.stored.checking), checking, self.stored.checking)
        is_same = abs(visits @ (before - checking)) <= _SAME_PACE * (visits @ checking)
        return Beat(blocks, loops, (before if is_same else checking)[blocks])

    def _with_one_more(self, beat_of: Ints) -> Ints:
        load, free = self._load(beat_of), self._due[~self.pins.is_pinned[self._due]]
        by_beat = np.bincount(beat_of[self._due], load[self._due])
        by_beat *= np.bincount(beat_of[free], minlength=len(by_beat)) > 1
        if not by_beat.any():
            return beat_of
        own, rng = free[beat_of[free] == by_beat.argmax()], np.random.default_rng(0)
        beat_of = beat_of.copy()
        beat_of[halves(self.task, own, load, rng)[1]] = max(
            beat_of.max() + 1, len(self.stored.names)
        )
        return beat_of

    def _with_one_fewer(self, beat_of: Ints) -> Ints:
        """The beat with the fewest blocks goes, unless its district has no other."""
        numbers, first, sizes = np.unique(beat_of[self._due], return_index=True, return_counts=True)
        district = self.task.districts[self._due[first]]
        is_alone = np.bincount(district)[district] == 1
        gone = numbers[np.lexsort((sizes, is_alone))[0]]
        return self._completed(np.where(beat_of == gone, -1, beat_of))

    @cached_property
    def _first_cells(self) -> Ints:
        """A beat that lies in several districts keeps the part that has most of it."""
        beat_of, due, district = (
            np.where(self.demand.due, self.stored.beat_of, -1),
            self._due,
            self.task.districts,
        )
        for beat in np.unique(beat_of[beat_of >= 0]):
            own = beat_of == beat
            beat_of[own & (district != np.bincount(district[own]).argmax())] = -1
        for empty in np.setdiff1d(district[due], district[beat_of >= 0]):
            beat_of[due[district[due] == empty]] = max(beat_of.max() + 1, len(self.stored.names))
        return self._completed(beat_of)

    def _completed(self, beat_of: Ints) -> Ints:
        """Put each block that has no beat in that of the nearest block of its district."""
        beat_of, middles = beat_of.copy(), self.task.middles
        points, district = shapely.points(middles.real, middles.imag), self.task.districts
        for own in np.unique(district[self._due[beat_of[self._due] < 0]]):
            placed, left = (
                np.flatnonzero(self.demand.due & (district == own) & side)
                for side in (beat_of >= 0, beat_of < 0)
            )
            nearest = shapely.STRtree(points[placed]).query_nearest(points[left], all_matches=False)
            beat_of[left] = beat_of[placed[nearest[1]]]
        return self.pins.gathered(beat_of)

    @property
    def _is_unsettled(self) -> bool:
        is_new = self._first_cells[self._due] != self.stored.beat_of[self._due]
        return bool(is_new.any()) or self.stored.has_other_drivers

    def _load(self, beat_of: Ints) -> Floats:
        if self._redrawing.for_needs:
            return self.task.loads[:, 0] * self.task.need / RATES[0]
        return wants(self.task, self._due, len(np.unique(beat_of[self._due])) + 1)[1]

    def _is_short(self, beat: Beat) -> bool:
        return bool((self._frequency(beat) < self.task.need * (1 - 1e-6))[beat.blocks].any())

    def _frequency(self, beat: Beat) -> Floats:
        return BeatSchedule(self.demand, self.task, [beat]).frequency

    def _beat_harm(self, beat: Beat) -> float:
        return float(
            self.demand.response.violations_and_misses(self._frequency(beat))[beat.blocks].sum()
        )

    def _harm(self, draft: Draft) -> float:
        return float(
            self.demand.response.violations_and_misses(self._schedule(draft).frequency).sum()
        )

    def _schedule(self, draft: Draft) -> BeatSchedule:
        return BeatSchedule(self.demand, self.task, list(draft.beats.values()))

    @cached_property
    def _due(self) -> Ints:
        return np.flatnonzero(self.demand.due)

    @cached_property
    def _redrawing(self) -> Redrawing:
        for_needs = self.demand.objective.holds_block_limits
        return Redrawing(self.task, self._due, for_needs, self.pins.is_pinned)
