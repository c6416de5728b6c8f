"""The beats or routes of a week, as the timetable sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.units import Floats, Ints

Loops = tuple[tuple[int, ...], ...]
"""The passes of the loops that are made in turn: those of a beat, or the routes of a round."""


class Stop(NamedTuple):
    way: int
    """Its pass."""
    block: int
    route: int
    """Loops are numbered from 1 through all the circuits."""
    number: int
    """Its place in its loop, from 1."""


class BeatMap(NamedTuple):
    names: Sequence[str]
    beat_of: Ints
    """By block, with -1 for none. A block that no loop reaches still has its beat."""
    commute_factor: float = 1.0
    """The time of the way out and back, over what it would take at the patrol's own speed."""


@dataclass(frozen=True, eq=False)
class Circuits:
    loops: Sequence[Loops]
    problem: Problem
    beats: BeatMap | None = None
    _hours: dict[tuple[int, int], float] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.loops)

    @property
    def are_beats(self) -> bool:
        """A beat's loops follow one another on the street. Routes leave from the depot."""
        return self.beats is not None

    @cached_property
    def routes(self) -> list[tuple[int, ...]]:
        """The passes of each distinct loop."""
        return list(dict.fromkeys(loop for loops in self.loops for loop in loops))

    @cached_property
    def cycles(self) -> list[list[Stop]]:
        """By circuit, the stops of all its loops."""
        route = {loop: number for number, loop in enumerate(self.routes, start=1)}
        block = self.problem.pass_block.tolist()
        return [
            [Stop(w, block[w], route[loop], n) for loop in loops for n, w in enumerate(loop, 1)]
            for loops in self.loops
        ]

    @cached_property
    def circuit_of(self) -> Ints:
        """By block, or -1 for one that is on none."""
        circuit = np.full(self.problem.block_count, -1)
        for index, cycle in enumerate(self.cycles):
            circuit[[stop.block for stop in cycle]] = index
        return circuit

    @cached_property
    def share_of_loops(self) -> Floats:
        """By block, the share of its circuit's loops that come to it."""
        share = np.zeros(self.problem.block_count)
        for loops, cycle in zip(self.loops, self.cycles, strict=True):
            np.add.at(share, [stop.block for stop in cycle], 1 / len(loops))
        return share

    def hours_between(self, origin: int, destination: int) -> float:
        """Return the hours from the end of one pass to the start of another."""
        if (origin, destination) not in self._hours:
            self._find_legs(np.array([origin]), np.array([destination]))
        return self._hours[origin, destination]

    def loop_travel(self, is_paid: np.ndarray) -> Floats:
        """Return, by circuit, the hours of travel of a mean loop through the blocks now paid."""
        hours, problem = np.zeros(len(self)), self.problem
        for index, loops in enumerate(self.loops):
            paid = ([way for way in loop if is_paid[problem.pass_block[way]]] for loop in loops)
            before = [] if self.are_beats else [DEPOT]
            ways = np.array([way for own in paid if own for way in (*before, *own)], dtype=int)
            if len(ways):
                legs = self._find_legs(ways, np.roll(ways, -1))
                hours[index] = legs.sum() + problem.pass_miles[ways].sum() / problem.speed_mph
        return hours / [len(loops) for loops in self.loops]

    def _find_legs(self, origins: Ints, destinations: Ints) -> Floats:
        hours = self.problem.travel.legs(origins, destinations) / self.problem.speed_mph
        if self.beats:
            hours[(origins == DEPOT) | (destinations == DEPOT)] *= self.beats.commute_factor
        legs = zip(origins.tolist(), destinations.tolist(), strict=True)
        self._hours.update(zip(legs, hours.tolist(), strict=True))
        return hours
