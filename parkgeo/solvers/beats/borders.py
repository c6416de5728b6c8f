"""Move blocks across the borders between beats, to even out the work and keep the beats tidy."""

import math
from typing import NamedTuple

import numpy as np

from parkgeo.model.compiled import kernel, step
from parkgeo.solvers.beats.ground import Ground, Scratch
from parkgeo.solvers.beats.rhythm import appraise
from parkgeo.units import Floats, Ints

_PIECE = 0.04
"""What it is worth, in officers, to have one piece of a beat fewer that its streets do not join."""
_OVERLAP = 0.3
"""The same for each mile by which the hulls of two beats reach into each other."""
_SWAPS, _NEW_RHYTHMS = 0.35, 0.15
"""The shares of moves that swap two blocks, and that try every number of loops."""


class Division(NamedTuple):
    """By beat. Two further rows hold the beats that a move would make."""

    order: Ints
    size: Ints
    score: Floats
    loops: Ints
    overwork: Floats
    """The price of its strain above 1."""
    pieces: Ints
    reach: Floats
    beat_of: Ints
    """By block."""
    home: Ints
    """By block, the beat that it has today, or -1."""
    leaving: Floats
    """By block, what it costs to be in any other."""
    root: Ints
    """By junction, scratch for counting pieces."""


@kernel
def move_borders(
    ground: Ground, plan: Division, pairs: Ints, dice: Floats, temperature: float, work: Scratch
) -> None:
    """For each pair of blocks, try to give the first to the second's beat, or to swap them."""
    new_giver, new_taker = len(plan.size) - 2, len(plan.size) - 1
    for throw in range(len(pairs)):
        block, other, swap = pairs[throw, 0], pairs[throw, 1], dice[throw, 0] < _SWAPS
        giver, taker = plan.beat_of[block], plan.beat_of[other]
        if giver == taker:
            continue
        _copy(ground, plan, giver, new_giver, block)
        _copy(ground, plan, taker, new_taker, other if swap else block)
        insert(ground, plan, new_taker, block)
        if swap:
            insert(ground, plan, new_giver, other)
        if not plan.size[new_giver]:
            continue
        survey(ground, plan, new_giver)
        survey(ground, plan, new_taker)
        allowed = -temperature * math.log(dice[throw, 1])
        allowed -= _upheaval(ground, plan, block, giver, taker)
        allowed -= _upheaval(ground, plan, other, taker, giver) if swap else 0.0
        if allowed == -np.inf:
            continue
        allowed += _untidiness(plan, giver, taker, giver, taker)
        allowed -= _untidiness(plan, new_giver, new_taker, giver, taker)
        allowed += _cost(ground, plan.score[giver], plan.overwork[giver])
        allowed += _cost(ground, plan.score[taker], plan.overwork[taker])
        # The taker is judged first, as if the giver saved nearly as much as it could.
        whole = max(plan.score[giver], 1.0) if ground.price else plan.score[giver]
        saving = min(3 / plan.size[giver], 1.0) * whole
        hope = _cost(ground, plan.score[giver] - saving, plan.overwork[giver])
        for beat, was, owed in ((new_taker, taker, hope), (new_giver, giver, 0.0)):
            order = plan.order[beat, : plan.size[beat]]
            enough = _score_at(ground, allowed - owed, plan.overwork[was])
            only = plan.loops[was] * (dice[throw, 2] > _NEW_RHYTHMS)
            plan.score[beat], plan.loops[beat], _, _ = appraise(ground, order, only, enough, work)
            allowed -= _cost(ground, plan.score[beat], plan.overwork[was])
            if plan.score[beat] >= enough:
                break
        else:
            _adopt(ground, plan, new_giver, giver)
            _adopt(ground, plan, new_taker, taker)


@kernel
def insert(ground: Ground, plan: Division, beat: int, block: int) -> None:
    """Put a block and its twin into a beat's loop, where each adds least."""
    order, between = plan.order[beat], ground.between
    for _ in range(1 + (ground.twin[block] != block)):
        size, place, chosen, least = plan.size[beat], 0, ground.ways[block, 0], np.inf
        for index in range(size):
            before, after = order[index - 1 if index else size - 1], order[index]
            for way in ground.ways[block]:
                detour = between[before, way] + between[way, after] - between[before, after]
                if detour < least:
                    place, chosen, least = index, way, detour
        for index in range(size, place, -1):
            order[index] = order[index - 1]
        order[place], plan.size[beat], block = chosen, size + 1, ground.twin[block]


@kernel
def survey(ground: Ground, plan: Division, beat: int) -> None:
    """Find how far a beat reaches in each direction, and in how many pieces it lies."""
    order, root, pieces = plan.order[beat, : plan.size[beat]], plan.root, 0
    for side in range(plan.reach.shape[1]):
        plan.reach[beat, side] = -np.inf
    for way in order:
        for side in range(plan.reach.shape[1]):
            own = ground.reach[ground.block[way], side]
            plan.reach[beat, side] = max(plan.reach[beat, side], own)
        for junction in ground.junctions[ground.block[way]]:
            root[junction] = -1
    for way in order:
        one, other = ground.junctions[ground.block[way], 0], ground.junctions[ground.block[way], 1]
        for junction in (one, other):
            if root[junction] < 0:
                root[junction], pieces = junction, pieces + 1
        while root[one] != one:
            one = root[one]
        while root[other] != other:
            other = root[other]
        root[other], pieces = one, pieces - (one != other)
    plan.pieces[beat] = pieces


@step
def _cost(ground: Ground, score: float, overwork: float) -> float:
    """Under a limit, a strain is squared so that even shares are cheapest."""
    return score if ground.price else score**2 / 2 + overwork * max(score - 1, 0.0)


@step
def _score_at(ground: Ground, cost: float, overwork: float) -> float:
    if ground.price:
        return cost
    if cost <= 0.5:
        return math.sqrt(2 * max(cost, 0.0))
    return math.sqrt(overwork**2 + 2 * (overwork + cost)) - overwork


@step
def _upheaval(ground: Ground, plan: Division, block: int, giver: int, taker: int) -> float:
    """What it costs that a block and its twin change their beat."""
    cost, twin = 0.0, ground.twin[block]
    for own in (block, twin):
        if plan.home[own] == giver:
            cost += plan.leaving[own]
        elif plan.home[own] == taker:
            cost -= plan.leaving[own]
    return cost if twin != block else cost / 2


@step
def _untidiness(plan: Division, one: int, other: int, giver: int, taker: int) -> float:
    """Of two beats that stand in the places of the giver and the taker."""
    depth = _depth(plan, one, other)
    for beat in range(len(plan.size) - 2):
        if beat not in (giver, taker):
            depth += _depth(plan, one, beat) + _depth(plan, other, beat)
    return _OVERLAP * depth + _PIECE * (plan.pieces[one] + plan.pieces[other])


@step
def _depth(plan: Division, one: int, other: int) -> float:
    """How far one beat would have to move for its hull to clear the other's."""
    half, depth = plan.reach.shape[1] // 2, np.inf
    for side in range(half):
        ahead = plan.reach[one, side] + plan.reach[other, side + half]
        depth = min(depth, ahead, plan.reach[other, side] + plan.reach[one, side + half])
        if depth <= 0:
            return 0.0
    return depth


@step
def _copy(ground: Ground, plan: Division, source: int, target: int, without: int) -> None:
    size = 0
    for way in plan.order[source, : plan.size[source]]:
        if without not in (ground.block[way], ground.twin[ground.block[way]]):
            plan.order[target, size] = way
            size += 1
    plan.size[target] = size


@step
def _adopt(ground: Ground, plan: Division, source: int, target: int) -> None:
    for index in range(plan.size[source]):
        plan.order[target, index] = plan.order[source, index]
    plan.size[target] = plan.size[source]
    survey(ground, plan, target)
    plan.score[target], plan.loops[target] = plan.score[source], plan.loops[source]
    for way in plan.order[target, : plan.size[target]]:
        plan.beat_of[ground.block[way]] = target
