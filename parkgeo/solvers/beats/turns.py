"""Bring the blocks that a beat has no time for each day into its loops by turns."""

import math

import numpy as np

from parkgeo.model.beat import Beat
from parkgeo.model.problem import Problem
from parkgeo.units import Ints

_TURNS = 2
"""With more, a beat that is joined to another would not get through them in a week."""
_MOST_ADDED = 2
"""Times the blocks of the loops. Any more would not be reached in a week."""


def with_blocks_by_turns(beat: Beat, problem: Problem) -> tuple[tuple[int, ...], ...]:
    """Return a longer cycle of loops, each of which takes in one stretch of those blocks."""
    ways = np.array(list(dict.fromkeys(way for loop in beat.loops for way in loop)))
    left_out = np.setdiff1d(beat.blocks, problem.pass_block[ways])[: _MOST_ADDED * len(ways)]
    if not len(left_out):
        return beat.loops
    nearest = problem.travel.matrix(ways, problem.block_passes[left_out, 0]).argmin(axis=0)
    loops = beat.loops * math.ceil(_TURNS / len(beat.loops))
    stretches = np.array_split(left_out[nearest.argsort(kind="stable")], len(loops))
    return tuple(inserted(loop, own, problem) for loop, own in zip(loops, stretches, strict=True))


def inserted(loop: tuple[int, ...], blocks: Ints, problem: Problem) -> tuple[int, ...]:
    """Return a closed loop with each block put where it adds least. Its start stays the same."""
    ways = np.append(loop, problem.block_passes[blocks]).astype(int)
    miles, order = problem.travel.matrix(ways, ways), np.arange(len(loop))
    for options in np.arange(len(loop), len(ways)).reshape(-1, 2):
        after = np.roll(order, -1)
        detour = miles[np.ix_(order, options)] + miles[np.ix_(options, after)].T
        place, option = divmod(int((detour - miles[order, after][:, None]).argmin()), 2)
        order = np.insert(order, place + 1, options[option])
    return tuple(ways[order].tolist())
