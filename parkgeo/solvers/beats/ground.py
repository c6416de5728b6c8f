"""What beats are asked to do, and the part of it that compiled code reads for one district."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parkgeo.model.beat import STOP, Cycle, Hours
from parkgeo.model.problem import DEPOT, Problem
from parkgeo.units import Floats, Ints

STEPS_TO_DOUBLE = 4
RATES = 2.0 ** (np.arange(-24, 17) / STEPS_TO_DOUBLE)
"""The frequencies at which the tables are given."""
LONGEST_CYCLE = 4
_AXES = np.exp(1j * np.pi * np.arange(12) / 12)


@dataclass(frozen=True, eq=False)
class Task:
    """Arrays are by block, unless they say otherwise."""

    problem: Problem
    hours: Hours
    windows: Floats
    """By kind of day and block, when it is paid from and until; NaN for never."""
    outward: Floats
    homeward: Floats
    """By pass, the hours from the depot and back to it."""
    ends: np.ndarray
    """Its two ends, as complex numbers in miles."""
    need: Floats
    """The least frequency that it may get."""
    checking: Floats
    harm: Floats
    """By block and rate, the hours of a visit, and what a fixed staff makes as small as it can."""
    districts: Ints
    """A number for each block, of which no beat may have two."""

    @property
    def middles(self) -> np.ndarray:
        return self.ends.mean(axis=1)

    @property
    def own_hours(self) -> Floats:
        """Of travel along it."""
        return self.problem.block_miles / self.problem.speed_mph

    @property
    def loads(self) -> Floats:
        """By block and rate, a guess at the share of an officer that it takes."""
        moving = self.problem.guessed_visit_miles / self.problem.speed_mph
        shift = self.hours.end - self.hours.start
        working = (shift - self.hours.rest) * self.hours.meter_time
        return (self.checking + moving[:, None]) * RATES * shift / working


class Ground(NamedTuple):
    """A district, with its blocks and passes numbered anew. A `way` is a pass."""

    between: Floats
    """Hours from one pass to another."""
    block: Ints
    ways: Ints
    own_hours: Floats
    checking: Floats
    harm: Floats
    need: Floats
    want: Floats
    """The frequency that it would get if it could have any. Under a limit, that is its need."""
    windows: Floats
    hours: Hours
    price: float
    """The harm that one more officer would prevent; 0 where only the needs count."""
    twin: Ints
    """By block, the other side of its street, which stays in the same beat; or else itself."""
    junctions: Ints
    """By block, a number for each of its ends."""
    reach: Floats
    """By block and direction of the compass, how far it extends, in miles."""


class Scratch(NamedTuple):
    """Room for the kernels, which allocate nothing."""

    period: Ints
    turn: Ints
    checking: Floats
    cycle: Cycle
    times: Floats
    tally: Floats

    @classmethod
    def of(cls, ground: Ground) -> "Scratch":
        count, hours = len(ground.need), ground.hours
        loops = int((hours.end - hours.start) * hours.most_loops) + 2 * LONGEST_CYCLE
        return cls(
            np.ones(count, dtype=np.int64),
            np.zeros(count, dtype=np.int64),
            np.zeros(count),
            np.zeros(count * LONGEST_CYCLE, STOP),
            np.zeros(count * loops),
            np.zeros((count, 4)),
        )


def ground_of(task: Task, blocks: Ints, want: Floats, price: float) -> tuple[Ground, Ints]:
    """The district of these blocks, and the task's number for each of its passes."""
    problem, passes = task.problem.subset(blocks)
    between = np.zeros((len(passes), len(passes)))
    # Without the depot, every search for a path ends within the district.
    between[1:, 1:] = task.problem.travel.matrix(passes[1:], passes[1:]) / problem.speed_mph
    between[DEPOT], between[:, DEPOT] = task.outward[passes], task.homeward[passes]
    ends = task.ends[blocks]
    along = (ends[:, :, None] * np.append(_AXES, -_AXES).conj()).real
    ground = Ground(
        between=between,
        block=problem.pass_block.astype(np.int64),
        ways=problem.block_passes.astype(np.int64),
        own_hours=task.own_hours[blocks],
        checking=task.checking[blocks],
        harm=task.harm[blocks],
        need=task.need[blocks],
        want=want[blocks],
        windows=np.ascontiguousarray(task.windows[:, blocks]),
        hours=task.hours,
        price=float(price),
        twin=_twins(ends),
        junctions=np.unique(ends.round(4), return_inverse=True)[1].reshape(-1, 2).astype(np.int64),
        reach=along.max(axis=1),
    )
    return ground, passes


def _twins(ends: np.ndarray) -> Ints:
    _, spot = np.unique(np.sort(ends.round(4), axis=1) @ (1, np.pi), return_inverse=True)
    twin = np.arange(len(ends))
    waiting: dict[int, int] = {}
    for block, own in enumerate(spot):
        if (other := waiting.pop(own, None)) is None:
            waiting[own] = block
        else:
            twin[block], twin[other] = other, block
    return twin
