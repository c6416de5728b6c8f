"""How far round each beat or route the patrols have come, and where a new day takes it up."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from parkgeo.shifts.week.orders import Orders
from parkgeo.shifts.week.slots import slot_at

_STARTS_TRIED, _LONGEST_WAIT = 24, 7
_LIKELY_REACH = 0.6
"""The loops that a beat can count on in a day."""
_OPENS_UP = 1.4
"""A day begins anew when so much more is paid that a loop takes this many times as long."""
_NIGHT_HOURS = 12


class Turn(NamedTuple):
    """Once round a circuit, or what is left of that. Positions are in its cycle of stops."""

    first: int
    after: int
    left_at: float | None = None
    lateness: float = 1.0
    """How overdue the rest was then. It is 0 where the officer had other beats to go to."""


class Progress:
    """How far a circuit has come."""

    def __init__(self, orders: Orders, index: int, last_visit: Mapping[int, float]) -> None:
        self.last_visit = last_visit
        self.orders, self.index, self.cycle = orders, index, orders.circuits.cycles[index]
        self.edges = np.cumsum([0, *map(len, orders.circuits.loops[index])]).tolist()
        self.day: int | None = None
        self.loops_begun = self.loops_at_dawn = 0.0
        """With a fraction, where a beat's day began part of the way round."""
        self.last_begun = self.last_worked = self.hours = 0.0
        self.unfinished: list[Turn] = []

    def offer(self, time: float) -> tuple[float, float]:
        """Return how overdue its next turn is, and when that may begin."""
        slot = slot_at(time)
        rate = self.orders.rate[slot, self.index]
        day = math.floor((time - self.orders.dawn) / 24)
        if day != self.day or self.orders.loop_hours[slot, self.index] > _OPENS_UP * self.hours:
            self._begin_day(day, time)
        if self.unfinished:
            turn = self.unfinished[0]
            return turn.lateness + (time - (turn.left_at or time)) * rate, time
        ready = self.last_begun + self.orders.least_gap[slot, self.index]
        return (time - self.last_begun) * rate, ready

    def take(self, time: float) -> Turn:
        if self.unfinished:
            return self.unfinished.pop(0)
        self.loops_begun, self.last_begun = self.loops_begun + 1, time
        return Turn(self._position(self.loops_begun - 1), self._position(self.loops_begun))

    def _position(self, loops: float) -> int:
        cycles, loop = divmod(math.floor(loops), len(self.edges) - 1)
        size = self.edges[loop + 1] - self.edges[loop]
        return cycles * len(self.cycle) + self.edges[loop] + int(loops % 1 * size)

    def _begin_day(self, day: int, time: float) -> None:
        orders, slot, loops = self.orders, slot_at(time), len(self.edges) - 1
        rng = np.random.default_rng([orders.seed, self.index, day + 1])
        hours = orders.loop_hours[slot, self.index]
        done = self.loops_begun - self.loops_at_dawn - len(self.unfinished)
        if orders.circuits.are_beats:
            starts = (rng.random(_STARTS_TRIED) * loops).tolist()
            self.loops_begun, self.unfinished = max(starts, key=self._overdue_after(day, time)), []
            spare = max(orders.least_gap[slot, self.index] - hours, 0)
            self.last_begun = time - hours - rng.random() * spare
        elif self.day is None or done >= loops:
            self._as_if_running(time, hours, rng.random())
        else:
            # A route that takes more than a day goes on as if there had been no night.
            self.unfinished = [turn._replace(left_at=time) for turn in self.unfinished]
            night = time - self.last_worked if day != self.day else 0.0
            self.last_begun = min(self.last_begun + min(night, _NIGHT_HOURS), time)
        self.day, self.loops_at_dawn, self.hours = day, self.loops_begun, hours

    def _overdue_after(self, day: int, time: float) -> Callable[[float], float]:
        """Return a score for places to start: how soon they reach blocks that days have missed."""
        seen = np.array(
            [self.last_visit.get(stop.block, self.orders.dawn - 1) for stop in self.cycle]
        )
        missed = (day - 1 - (seen - self.orders.dawn) // 24).clip(0, _LONGEST_WAIT)
        missed *= [self.orders.is_paid(stop.block, time + 1) for stop in self.cycle]
        reach = _LIKELY_REACH * len(self.cycle) / (len(self.edges) - 1)
        likely = np.exp(-((np.arange(len(self.cycle)) / reach) ** 2))
        return lambda start: float(np.roll(3**missed - 1, -self._position(start)) @ likely)

    def _as_if_running(self, time: float, hours: float, phase: float) -> None:
        """Begin as if departures had gone on all night, so that the far stops do not wait."""
        headway = 1 / self.orders.rate[slot_at(time), self.index]
        self.last_begun, self.unfinished = time - phase * headway, []
        for age in np.arange(phase * headway, hours, headway)[::-1]:
            first = self._position(self.loops_begun + age / hours)
            self.loops_begun += 1
            self.unfinished.append(Turn(first, self._position(self.loops_begun), time))
