"""Choose when each round's cycle starts, so that few officers are out at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from parkgeo.model.rounds import Round
from parkgeo.shifts.itinerary import Itinerary
from parkgeo.shifts.workday import Workday
from parkgeo.units import Bools, Floats, Ints

_NOISE = (0.1, 0.03, 0.02, 0.01, 0.005, 0.002)
"""By sweep, the share by which chance may outweigh a better choice."""
_NEAR_SHARE_OF_CYCLE = 0.1


def whole_minutes(start: Floats, end: Floats, day: Workday) -> tuple[Ints, Ints]:
    """The minutes of the shift that these tours take up, at least one each."""
    first = np.floor((start - day.start) * 60 + 1e-6).astype(int).clip(0, day.minutes - 1)
    after = np.ceil((end - day.start) * 60 - 1e-6).astype(int)
    return first, after.clip(first + 1, day.minutes)


def departures(phases: Floats, lag: float, cycle: float, longest: float, day: Workday) -> Floats:
    """By phase, every departure of a route whose tour could overlap the shift."""
    turns = np.arange(-math.ceil(longest / cycle), math.ceil(day.hours / cycle) + 1)
    return day.start + (phases[..., None] + lag) % cycle + turns * cycle


@dataclass(frozen=True, eq=False)
class Choices:
    """The phases open to a round, and by phase, the tours that would be out in each minute."""

    cycle: float
    phases: Floats
    out: np.ndarray
    crowding: np.ndarray
    """`exp(out)`, to scale."""
    start: Ints
    end: Ints
    """By phase and departure, in minutes of the shift; equal where nothing is due."""

    @classmethod
    def of(
        cls, round_: Round, stops: Sequence[Itinerary], windows: Floats, day: Workday, most: int
    ) -> Self:
        cycle = round_.cycle_hours
        minutes = np.arange(0, cycle * 60 - 1e-6, math.ceil(cycle * 60 / most - 1e-9))
        phases = minutes / 60
        blocks = np.unique(np.concatenate([itinerary.blocks for itinerary in stops]))
        visits = np.zeros((len(phases), len(blocks)))
        spans = []
        for itinerary, lag in zip(stops, round_.lags, strict=True):
            times = departures(phases, lag, cycle, itinerary.hours, day)
            served = itinerary.served(times, windows, day)
            visits[:, np.searchsorted(blocks, itinerary.blocks)] += served.sum(axis=1)
            span = whole_minutes(*itinerary.span(times, served)[2:], day)
            spans.append(np.array(span) * served.any(axis=-1))
        fair = _fair(visits)
        start, end = np.concatenate(spans, axis=-1)[:, fair]
        changes = np.zeros((len(start), day.minutes + 1), dtype=np.int16)
        rows = np.arange(len(start))[:, None]
        np.add.at(changes, (rows, start), 1)
        np.add.at(changes, (rows, end), -1)
        out = changes.cumsum(axis=1, dtype=np.int16)[:, :-1]
        crowding = np.exp(np.maximum(out - out.max(), -30), dtype=np.float32)
        return cls(cycle, phases[fair], out, crowding, start, end)

    def least_minutes(self, period: range) -> int:
        """The officer-minutes that the round takes of this period, at any phase."""
        return int(self.out[:, period.start : period.stop].sum(axis=1).min())

    def fresh(self, earlier: Sequence[float]) -> Bools:
        """The phases that are new, and not close to yesterday's, as far as there are any."""
        allowed = np.ones(len(self.phases), dtype=bool)
        for age, phase in enumerate(reversed(earlier)):
            apart = np.abs((self.phases - phase + self.cycle / 2) % self.cycle - self.cycle / 2)
            for least in (1e-6, *([_NEAR_SHARE_OF_CYCLE * self.cycle] if age == 0 else [])):
                if (allowed & (apart > least)).any():
                    allowed &= apart > least
        return allowed


def _fair(visits: Floats) -> Bools:
    """Rule out the phases that would save work by pushing visits out of the shift."""
    missed = (visits == 0).sum(axis=1)
    total = np.where(missed == missed.min(), visits.sum(axis=1), -1)
    return total >= min(visits.sum(axis=1).mean() - 1e-9, total.max())


def stagger(
    choices: Sequence[Choices],
    allowed: Sequence[Bools],
    officers: int,
    break_starts: range,
    day: Workday,
    rng: np.random.Generator,
) -> list[int]:
    """A phase for each round, by descent from a random start on the sum of `exp(officers out)`.

    The officers' breaks are moved about too, so that the tours leave gaps of their length.
    """
    picks = [int(rng.choice(np.flatnonzero(open_))) for open_ in allowed]
    load = np.zeros(day.minutes, dtype=np.float32)
    for round_, pick in zip(choices, picks, strict=True):
        load += round_.out[pick]
    starts = np.array(break_starts)
    breaks = rng.choice(starts, officers if day.rest else 0)
    for begin in breaks:
        load[begin : begin + day.rest] += 1
    for noise in _NOISE:
        for index, begin in enumerate(breaks):
            load[begin : begin + day.rest] -= 1
            so_far = np.concatenate([[0], _crowding(load).cumsum(dtype=float)])
            cost = so_far[starts + day.rest] - so_far[starts]
            breaks[index] = begin = starts[(cost * (1 + noise * rng.random(len(cost)))).argmin()]
            load[begin : begin + day.rest] += 1
        for index in rng.permutation(len(choices)):
            round_ = choices[index]
            load -= round_.out[picks[index]]
            cost = round_.crowding @ _crowding(load) * (1 + noise * rng.random(len(round_.phases)))
            picks[index] = int(np.where(allowed[index], cost, np.inf).argmin())
            load += round_.out[picks[index]]
    return picks


def _crowding(load: np.ndarray) -> np.ndarray:
    return np.exp(np.maximum(load - load.max(), -30))
