"""Moves that keep whole stretches together: reverse one, move it, or swap two between tours.

The tours are laid end to end on a *trail* of running sums, so that a stretch of any length is
priced at once. A stretch is the marks after one cut up to another, and whether it is reversed.

Say that blocks A, B and C lie 1, 2 and 3 miles up a road from the depot D. The tour D, B, A, C is
marks 0 to 3, whose `legs` add up to 0, 2, 3 and 5. Cut `i` lies just after mark `i`, so reversing B
and A is the *draft* `(0, 2, back), (2, 3, ahead)`. Its price is the way from D to A, `back_legs` at
mark 2 less that at mark 1, and the ways from B to C and home: 6 miles, in place of 8. To add a
move, return its drafts from `_propose`.
"""

import math
from typing import NamedTuple

import numpy as np

from parkgeo.model.compiled import kernel, step
from parkgeo.solvers.search.tours import (
    MARK,
    City,
    Records,
    Tours,
    below,
    excess,
    insert,
    keep_if_best,
    remove,
    spare_tour,
    uniform,
)
from parkgeo.units import Floats, Ints

Stretch = tuple[int, int, int]
Draft = tuple[Stretch, Stretch, Stretch, Stretch]
Move = tuple[int, int, tuple[Draft, Draft]]
"""Two tours, which may be the same, and what each would become."""

_AHEAD, _BACK = 0, 1
_NONE = (0, 0, _AHEAD)
_EMPTY = (_NONE, _NONE, _NONE, _NONE)
_NO_MOVE = (((-1, 0, _AHEAD), _NONE, _NONE, _NONE), _EMPTY)
_REVERSALS, _HEAD_TO_HEAD, _WHOLE_TAILS = 0.3, 0.25, 0.25
"""Shares of the moves tried."""


class Trail(NamedTuple):
    marks: Records
    service: Floats


def empty_trail(plan: Tours) -> Trail:
    """Room for the plan and for the tours that moves will add after it."""
    length = 6 * len(plan.stops)
    return Trail(np.zeros(length, MARK), np.zeros((length, plan.service.shape[1])))


@kernel
def move_stretches(
    city: City,
    plan: Tours,
    trail: Trail,
    best: Ints,
    moves: int,
    temperature: float,
    penalty: float,
) -> None:
    """Try this many moves, or fewer if the trail fills up."""
    end = np.int64(0)
    for tour in range(len(plan.tours)):
        end = _lay(city, plan, trail, tour, end)
    for _ in range(moves):
        one, other, drafts = _propose(city, plan, trail)
        if drafts[0][0][0] < 0:
            continue
        changed = 1 if one == other else 2
        tours = (one, other)
        rise = 0.0
        for index in range(changed):
            tour = plan.tours[tours[index]]
            rise += _price(city, trail, drafts[index], penalty) - tour.cost - penalty * tour.excess
        if rise > 12 * temperature or rise > -temperature * math.log(uniform(plan)):
            continue
        if abs(rise) < 1e-6 * temperature and uniform(plan) < 0.9:
            continue
        for index in range(changed):
            while plan.tours[tours[index]].size:
                remove(city, plan, plan.stops[len(city.blocks) + tours[index]].after)
        for index in range(changed):
            _build(city, plan, trail, tours[index], drafts[index])
            end = _lay(city, plan, trail, tours[index], end)
        keep_if_best(plan, best)
        if end + len(plan.stops) >= len(trail.marks):
            break


@step
def _propose(city: City, plan: Tours, trail: Trail) -> Move:
    block = below(plan, len(city.blocks))
    one, i = _cut_beside(plan, block)
    other, j = _cut_near(city, plan, block)
    if one == other:
        return _within_tour(city, plan, block, one, min(i, j), max(i, j))
    return _between_tours(city, plan, trail, one, i, other, j)


@step
def _within_tour(city: City, plan: Tours, block: int, one: int, i: int, j: int) -> Move:
    """Reverse the stretch from cut `i` to cut `j`, or move it to a cut `k` in any tour."""
    (a, b), kind = _ends(plan, one), uniform(plan)
    if j - i < 2:
        return one, one, _NO_MOVE
    if kind < _REVERSALS:
        return one, one, (((a, i, _AHEAD), (i, j, _BACK), (j, b, _AHEAD), _NONE), _EMPTY)
    other, k = _cut_near(city, plan, block)
    moved = (i, j, below(plan, 2))
    if other != one:
        c, d = _ends(plan, other)
        left = ((a, i, _AHEAD), (j, b, _AHEAD), _NONE, _NONE)
        return one, other, (left, ((c, k, _AHEAD), moved, (k, d, _AHEAD), _NONE))
    if k < i:
        return one, one, (((a, k, _AHEAD), moved, (k, i, _AHEAD), (j, b, _AHEAD)), _EMPTY)
    if k > j:
        return one, one, (((a, i, _AHEAD), (j, k, _AHEAD), moved, (k, b, _AHEAD)), _EMPTY)
    return one, one, _NO_MOVE


@step
def _between_tours(
    city: City, plan: Tours, trail: Trail, one: int, i: int, other: int, j: int
) -> Move:
    """Join head to head and tail to tail, or swap `i` to `k` of one for `j` to `m` of the other."""
    (a, b), (c, d), kind = _ends(plan, one), _ends(plan, other), uniform(plan)
    if kind < _HEAD_TO_HEAD:
        heads = ((a, i, _AHEAD), (c, j, _BACK), _NONE, _NONE)
        return one, other, (heads, ((i, b, _BACK), (j, d, _AHEAD), _NONE, _NONE))
    k, m = b, d
    if kind > _HEAD_TO_HEAD + _WHOLE_TAILS:
        reach = int(uniform(plan) ** 2 * (b - a)) * (2 * below(plan, 2) - 1)
        block = trail.marks[min(max(i + reach, a + 1), b)].block
        _, k = _cut_beside(plan, block)
        third, m = _cut_near(city, plan, block)
        if third != other:
            m = j
    turn = _BACK if (k < i) != (m < j) else _AHEAD
    i, k, j, m = min(i, k), max(i, k), min(j, m), max(j, m)
    first = ((a, i, _AHEAD), (j, m, turn), (k, b, _AHEAD), _NONE)
    return one, other, (first, ((c, j, _AHEAD), (i, k, turn), (m, d, _AHEAD), _NONE))


@step
def _ends(plan: Tours, tour: int) -> tuple[int, int]:
    """The cuts before a tour's first stop and after its last."""
    return plan.tours[tour].first, plan.tours[tour].first + plan.tours[tour].size


@step
def _cut_beside(plan: Tours, block: int) -> tuple[int, int]:
    return plan.stops[block].tour, plan.stops[block].place - below(plan, 2)


@step
def _cut_near(city: City, plan: Tours, block: int) -> tuple[int, int]:
    """A tour and a cut in it: mostly beside one of the block's mates, else at the depot."""
    chance = uniform(plan)
    if chance > 0.1:
        rank = int(uniform(plan) ** 2 * city.mates.shape[1])
        return _cut_beside(plan, city.mates[block, rank])
    tour = spare_tour(plan) if chance < 0.02 else below(plan, plan.totals[0].highest + 1)
    return tour, plan.tours[tour].first + below(plan, 2) * plan.tours[tour].size


@step
def _price(city: City, trail: Trail, draft: Draft, penalty: float) -> float:
    miles = checking = 0.0
    way = 0
    for cut, end, turn in draft:
        if cut < end:
            before, first, last = trail.marks[cut], trail.marks[cut + 1], trail.marks[end]
            if turn == _BACK:
                miles += city.miles[way, last.back_way] + last.back_legs - first.back_legs
                way = first.back_way
            else:
                miles += city.miles[way, first.way] + last.legs - first.legs
                way = last.way
            miles += last.miles - before.miles
            checking += last.checking - before.checking
    if way:
        miles += city.miles[way, 0]
    least = np.inf
    for level in range(len(city.rate)):
        cost = city.rate[level] * miles
        for cut, end, _ in draft:
            cost += trail.service[end, level] - trail.service[cut, level]
        least = min(least, cost)
    return least + penalty * excess(city, miles, checking)


@step
def _build(city: City, plan: Tours, trail: Trail, tour: int, draft: Draft) -> None:
    before = len(city.blocks) + tour
    for cut, end, turn in draft:
        for offset in range(end - cut):
            mark = trail.marks[end - offset if turn == _BACK else cut + 1 + offset]
            insert(city, plan, mark.block, mark.back_way if turn == _BACK else mark.way, before)
            before = mark.block


@step
def _lay(city: City, plan: Tours, trail: Trail, tour: int, start: int) -> int:
    """Write a tour on the trail, after a mark of zeros for the depot. Returns its end."""
    plan.tours[tour].first = start
    mark = trail.marks[start]
    mark.way = mark.back_way = 0
    mark.legs = mark.back_legs = mark.miles = mark.checking = 0.0
    for level in range(len(city.rate)):
        trail.service[start, level] = 0.0
    block = len(city.blocks) + tour
    end = start + plan.tours[tour].size + 1
    for place in range(start + 1, end):
        leg, block = plan.stops[block].leg, plan.stops[block].after
        own, earlier, mark = city.blocks[block], trail.marks[place - 1], trail.marks[place]
        plan.stops[block].place = place
        mark.block, mark.way = block, plan.stops[block].way
        mark.back_way = own.one_way + own.other_way - mark.way
        mark.legs = earlier.legs + leg
        mark.back_legs = earlier.back_legs + city.miles[mark.back_way, earlier.back_way]
        mark.miles, mark.checking = earlier.miles + own.miles, earlier.checking + own.checking
        for level in range(len(city.rate)):
            trail.service[place, level] = (
                trail.service[place - 1, level] + city.service[block, level]
            )
    return end
