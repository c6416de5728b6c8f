"""Fit a beat's rhythm to its streets: a quiet block on the way costs little, and a busy one
that lies apart costs much."""

import math

import numpy as np

from parkgeo.model.compiled import kernel, step
from parkgeo.solvers.beats.ground import Ground, Scratch
from parkgeo.solvers.beats.rhythm import judge
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats, Ints

_CHANGE = 0.0005
"""What it is worth, in officers, to have one place fewer at which the loops part or join."""
_LONGEST_RUN = 8
_MOVES_PER_ITERATION, _MOST_MOVES_PER_PAIR, _BATCH = 1000, 40, 500
_HOT, _COLD = 0.3, 0.01
"""Temperatures, as shares of the work of an average block."""


def tuned(
    ground: Ground, beat: Ints, loops: int, budget: Budget, rng: np.random.Generator, work: Scratch
) -> tuple[float, Ints]:
    """The rows of a `beat` are its order, periods and turns. Returns a score and a better one."""
    count, moves, beat, trial = beat.shape[1], 0, beat.copy(), beat.copy()
    while True:
        done = budget.spent(moves / _MOVES_PER_ITERATION)
        done = max(done, moves / count**2 / _MOST_MOVES_PER_PAIR / budget.stamina)
        temperature = _HOT * (_COLD / _HOT) ** done / count if done < 1 else 0.0
        dice = rng.uniform(1e-12, 1, (_BATCH, 6))
        score = _anneal(ground, beat, trial, loops, dice, temperature, work)
        if done >= 1:
            return score, beat
        moves += _BATCH


@kernel
def _anneal(
    ground: Ground,
    beat: Ints,
    trial: Ints,
    loops: int,
    dice: Floats,
    temperature: float,
    work: Scratch,
) -> float:
    """A move takes a run of blocks. By its `kind`, it puts them on other loops (below 0.6), or
    elsewhere in the order (0.4 to 0.8), or reverses them. The first throw changes nothing."""
    count, score = beat.shape[1], math.inf
    for throw in range(len(dice)):
        kind, where, length = dice[throw, 0], dice[throw, 1], dice[throw, 2]
        goal, pick, luck = dice[throw, 3], dice[throw, 4], dice[throw, 5]
        size = 1 + int(length**3 * min(_LONGEST_RUN if kind < 0.8 else count, count - 1))
        start, place = int(where * count), 0
        if 0.4 < kind < 0.8:
            place = _place_near(ground, beat, start, size, goal)
        backwards = throw > 0 and (kind > 0.8 or (kind > 0.4 and throw % 2 == 1))
        _shift(ground, beat, trial, start, size, place if throw else 0, backwards)
        if throw and kind < 0.6:
            period = 1 + int(pick * loops)
            period, turn = period if loops % period == 0 else 1, int(pick * 1e6) % period
            if kind > 0.3:  # Join the loops of the block before.
                period, turn = trial[1, place - 1], trial[2, place - 1]
            for index in range(place, place + size):
                trial[1, index], trial[2, index] = period, turn % period
        new, anchored = 0.0, False
        for index in range(count):
            work.period[index], work.turn[index] = trial[1, index], trial[2, index]
            anchored |= trial[1, index] == 1
            same = trial[1, index] == trial[1, index - 1] and trial[2, index] == trial[2, index - 1]
            new += 0.0 if same else _CHANGE
        new += judge(ground, trial[0], loops, math.inf, work) if anchored else math.inf
        if new < score - temperature * math.log(luck):
            score = new
            for row in range(3):
                for index in range(count):
                    beat[row, index] = trial[row, index]
    return score


@step
def _place_near(ground: Ground, beat: Ints, start: int, size: int, goal: float) -> int:
    """Of a few places among the other blocks, the one nearest to the run."""
    count, best, least = beat.shape[1], 0, math.inf
    for _ in range(8):
        place = 1 + int(goal * (count - size))
        hours = ground.between[beat[0, (start + size + place - 1) % count], beat[0, start]]
        if hours < least:
            best, least = place, hours
        goal = goal * 97 % 1
    return best


@step
def _shift(
    ground: Ground, beat: Ints, trial: Ints, start: int, size: int, place: int, backwards: bool
) -> None:
    """Copy the beat from the end of the run on, with the run after `place` other blocks."""
    count = beat.shape[1]
    for index in range(count):
        in_run = place <= index < place + size
        if in_run:
            source = start + (size - 1 - index + place if backwards else index - place)
        else:
            source = start + index + (size if index < place else 0)
        for row in range(3):
            trial[row, index] = beat[row, source % count]
        if in_run and backwards:
            block = ground.block[trial[0, index]]
            trial[0, index] = ground.ways[block, 0] + ground.ways[block, 1] - trial[0, index]
