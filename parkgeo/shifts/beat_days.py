"""The days of one beat: where each begins, which way it runs, and how many stops it holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parkgeo.model.beat import STOP, Beat, Cycle, Hours, effective_frequency, walk
from parkgeo.shifts.itinerary import Clock
from parkgeo.units import Bools, Floats, Ints

_LONGER_BACKWARDS = 1.1
"""One-way streets may make the other direction this much longer before it is given up."""
_FURTHER_COMMUTE = 0.01
"""The share of a shift that may be spent on reaching another start."""
_STARTS_TRIED, _LOOPS_TRIED = 24, 12


@dataclass(frozen=True, eq=False)
class BeatDay:
    """A run of stops. In its cycle, blocks are numbered by their place in the beat."""

    loops: tuple[tuple[int, ...], ...]
    cycle: Cycle
    first: int
    times: Floats
    rested: int
    """The stop that follows the break."""
    windows: Floats
    frequency: Floats
    """By block of the beat, what the gaps between its visits come to."""

    @property
    def positions(self) -> Ints:
        """By stop, its place in the cycle."""
        return (self.first + np.arange(len(self.times))) % len(self.cycle)

    @property
    def served(self) -> Bools:
        """By stop, whether it is paid when the officer comes."""
        opens, closes = self.windows[self.cycle["block"][self.positions]].T
        return (opens <= self.times) & (self.times < closes)


@dataclass(frozen=True, eq=False)
class Diary:
    """Makes the days of a beat, so that none gives a block less of its need than it must."""

    beat: Beat
    clock: Clock
    hours: Hours
    need: Floats
    """By block of the city."""

    def days(self, windows: Floats, rng: np.random.Generator) -> list[BeatDay | None]:
        """None for a day on which no stop is paid, or none is in reach."""
        days: list[BeatDay | None] = []
        for paid in np.ascontiguousarray(windows[:, self.beat.blocks]):
            day = plain = self._fullest(self.beat.loops, self.forwards, 0, paid)
            if plain and (earlier := [other for other in days if other]):
                others = (self._fullest(*start, paid) for start in self._starts(earlier, rng))
                allowed = self._shortfall(plain) + 1e-9
                day = next((d for d in others if d and self._shortfall(d) <= allowed), plain)
            days.append(day if day and day.served.any() else None)
        return days

    def _starts(
        self, earlier: list[BeatDay], rng: np.random.Generator
    ) -> Iterator[tuple[tuple[tuple[int, ...], ...], Cycle, int]]:
        """Those used least come first, and of them those against the last day's direction."""
        options = []
        for loops, cycle in [(self.beat.loops, self.forwards), *self._backwards]:
            commute = cycle["outward"] + cycle["homeward"]
            near = commute <= commute[0] + _FURTHER_COMMUTE * (self.hours.end - self.hours.start)
            for first in np.flatnonzero(near).tolist():
                used = [day.cycle[day.first]["block"] == cycle[first]["block"] for day in earlier]
                rank = sum(used), loops == earlier[-1].loops, rng.random()
                options.append((rank, (loops, cycle, first)))
        options.sort(key=lambda option: option[0])
        return (start for _, start in options[: 2 * _STARTS_TRIED])

    def _fullest(
        self, loops: tuple[tuple[int, ...], ...], cycle: Cycle, first: int, windows: Floats
    ) -> BeatDay | None:
        """As many stops as fit, unless fewer, in whole loops and evenly spread, meet more needs."""
        shift = self.hours.end - self.hours.start
        most = max(int(shift * self.hours.most_loops), len(loops))
        ends = np.flatnonzero(np.resize(np.roll(cycle["ends_loop"], -first), most * len(cycle)))
        whole = ends[:most] + 1
        # A day that begins within a loop is whole when it comes round to the same place.
        whole = np.union1d(whole, np.arange(len(cycle), whole[-1] + len(cycle), len(cycle)))
        fits, too_many = 0, int(whole[-1]) + 1
        while too_many - fits > 1:
            count = (fits + too_many) // 2
            if walk(cycle, first, windows, self.hours, np.empty(count))[0] <= 1:
                fits = count
            else:
                too_many = count
        days = []
        for count in [fits, *whole[whole < fits][::-1][:_LOOPS_TRIED]] if fits else []:
            times, tally = np.empty(count), np.zeros((len(windows), 4))
            strain, rested = walk(cycle, first, windows, self.hours, times)
            effective_frequency(cycle, first, windows, times, tally)
            if strain <= 1:
                days.append(BeatDay(loops, cycle, first, times, rested, windows, tally[:, 0]))
                if not self._shortfall(days[-1]):
                    break
        return min(days, key=self._shortfall, default=None)

    def _shortfall(self, day: BeatDay) -> float:
        need = self.need[self.beat.blocks] * np.isfinite(day.windows[:, 0])
        short = np.maximum(need * (1 - 1e-9) - day.frequency, 0)
        return float((short / np.maximum(need, 1e-9)).sum())

    @cached_property
    def forwards(self) -> Cycle:
        return self._cycle(self.beat.loops)

    @cached_property
    def _backwards(self) -> list[tuple[tuple[tuple[int, ...], ...], Cycle]]:
        problem = self.clock.problem
        twin = problem.block_passes[problem.pass_block].sum(axis=1)
        loops = tuple(
            tuple(int(twin[way] - way) for way in (loop[0], *loop[:0:-1]))
            for loop in self.beat.loops[::-1]
        )
        cycle = self._cycle(loops)
        ahead, back = ((own["busy"] + own["leg"]).sum() for own in (self.forwards, cycle))
        return [(loops, cycle)] if back <= ahead * _LONGER_BACKWARDS else []

    def _cycle(self, loops: tuple[tuple[int, ...], ...]) -> Cycle:
        problem, ways = self.clock.problem, np.concatenate(loops)
        cycle = np.zeros(len(ways), STOP)
        cycle["way"], cycle["block"] = ways, self.beat.blocks.searchsorted(problem.pass_block[ways])
        cycle["ends_loop"][np.cumsum([*map(len, loops)]) - 1] = 1
        moving = problem.pass_miles[ways] / problem.speed_mph
        cycle["busy"] = moving + self.beat.checking[cycle["block"]]
        cycle["leg"] = problem.travel.legs(ways, np.roll(ways, -1)) / problem.speed_mph
        cycle["outward"], cycle["homeward"] = self.clock.outward[ways], self.clock.homeward[ways]
        return cycle
