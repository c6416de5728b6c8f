"""Choose which of a beat's blocks come on every loop, and which on every second, third or fourth.

A beat is given as its `order`: one closed loop of passes through all its blocks. A *rhythm* gives
each a `period` in loops, and a `turn` within it. Every rhythm is judged by walking its day.
"""

import math

import numpy as np

from parkgeo.model.beat import Cycle, effective_frequency, span, walk
from parkgeo.model.compiled import kernel, step
from parkgeo.model.problem import DEPOT
from parkgeo.solvers.beats.ground import LONGEST_CYCLE, RATES, STEPS_TO_DOUBLE, Ground, Scratch
from parkgeo.units import Floats, Ints

_LOWEST_RATE, _RATE_COUNT = float(RATES[0]), len(RATES)
_SHORTFALL = 0.5
"""With a fixed staff, the officers that it is worth to give one more block its need."""
_FIRST = np.int64(0)
"""For a plain 0, numba would compile the kernels that take it a second time."""
_FURTHER_LOOPS = 8
_OUT_OF_REACH = 3.0
"""The strain of a beat is raised this many times if no number of loops meets its needs."""


@kernel
def appraise(
    ground: Ground, order: Ints, only: int, enough: float, work: Scratch
) -> tuple[float, int, int, int]:
    """The score of the best rhythm, and the arguments of `lay_out`. `only` is a number of loops
    to keep to, or 0 for any.

    Under a limit the score is the strain of meeting every need, and otherwise the harm in
    officers. Scores above `enough` need not be exact.
    """
    best = (np.inf, 1, 0, 0)
    for loops in range(only or 1, (only or LONGEST_CYCLE) + 1):
        before = len(order)
        for level in range(-6 if ground.price else 0, 7 if loops == 3 else 4):
            periods, slowest = _set_periods(ground, order, loops, level, work)
            if slowest < loops or (periods == before and loops > 1):
                continue
            before = periods
            for scatter in range(min(loops, 2)):
                cycle = work.cycle[: lay_out(ground, order, loops, level, scatter, work)]
                if ground.price:
                    score = _harm(ground, order, cycle, loops, work)
                else:
                    score = _strain(ground, order, cycle, loops, min(best[0], enough), work)
                if score < best[0]:
                    best = (score, loops, level, scatter)
            if loops == 1:
                break
    return best


@kernel
def lay_out(
    ground: Ground, order: Ints, loops: int, level: int, scatter: int, work: Scratch
) -> int:
    """Write a rhythm's cycle into `work`, and return its number of stops."""
    _set_periods(ground, order, loops, level, work)
    anchor, rate, size = _anchor(ground, order, work), _top_want(ground, order), 0
    # The time for tickets depends on the headway, and the headway on that time.
    for again in range(3):
        position = _position(rate)
        for index, way in enumerate(order):
            below = STEPS_TO_DOUBLE * (0.0, 0.0, 1.0, 1.585, 2.0)[work.period[index]]
            work.checking[index] = _read(ground.checking, ground.block[way], position - below)
        if not again:
            _set_turns(order, anchor, loops, scatter, work)
        size = _write_cycle(ground, order, anchor, loops, work)
        block, hours = ground.block[order[anchor]], ground.hours
        if ground.checking[block, 0] == ground.checking[block, -1]:
            break
        working = 1 - hours.rest / (hours.end - hours.start)
        rate = min(working * loops / _cycle_hours(work.cycle[:size]), hours.most_loops)
    return size


@step
def _anchor(ground: Ground, order: Ints, work: Scratch) -> int:
    """Loops begin at the nearest to the depot of the blocks that are on all of them."""
    anchor, nearest = 0, np.inf
    for index, way in enumerate(order):
        commute = ground.between[DEPOT, way] + ground.between[way, DEPOT]
        if work.period[index] == 1 and commute < nearest:
            anchor, nearest = index, commute
    return anchor


@step
def _top_want(ground: Ground, order: Ints) -> float:
    top = _LOWEST_RATE
    for way in order:
        top = max(top, ground.want[ground.block[way]])
    return top


@step
def _set_periods(
    ground: Ground, order: Ints, loops: int, level: int, work: Scratch
) -> tuple[int, int]:
    """Each block comes as rarely as it can if loops are `level` steps more frequent than the
    busiest wants. Returns the sum of the periods, and the longest; 0 if none is 1."""
    rate = _top_want(ground, order) * 2 ** (level / STEPS_TO_DOUBLE) * (1 + 1e-9)
    total, slowest, fastest = 0, 1, loops
    for index, way in enumerate(order):
        want = ground.want[ground.block[way]]
        period = loops if want * loops <= rate else 2 if loops == 4 and want * 2 <= rate else 1
        work.period[index] = period
        total, slowest, fastest = total + period, max(slowest, period), min(fastest, period)
    return total, slowest * (fastest == 1)


@step
def _set_turns(order: Ints, anchor: int, loops: int, scatter: int, work: Scratch) -> None:
    """Share the blocks of each period evenly among its turns: in whole stretches, which saves
    travel, or scattered, which keeps the gaps at the busy blocks even."""
    for period in range(1, loops + 1):
        total, done, seen = 1e-9, 0.0, 0
        for index in range(len(order)):
            total += (work.checking[index] + 1e-3) * (work.period[index] == period)
        for offset in range(len(order)):
            index = (anchor + offset) % len(order)
            if work.period[index] == period:
                own = work.checking[index] + 1e-3
                turn = seen % period if scatter else int((done + own / 2) / total * period)
                work.turn[index], done, seen = turn, done + own, seen + 1


@step
def _write_cycle(ground: Ground, order: Ints, anchor: int, loops: int, work: Scratch) -> int:
    size = 0
    for loop in range(loops):
        index = anchor
        for _ in range(len(order)):
            if work.period[index] == 1 or loop % work.period[index] == work.turn[index]:
                stop, way = work.cycle[size], order[index]
                stop.way, stop.block, stop.ends_loop = way, ground.block[way], 0
                stop.busy = ground.own_hours[stop.block] + work.checking[index]
                stop.outward, stop.homeward = ground.between[DEPOT, way], ground.between[way, DEPOT]
                size += 1
            index = index + 1 if index + 1 < len(order) else 0
        work.cycle[size - 1].ends_loop = 1
    for at in range(size):
        following = work.cycle[at + 1 if at + 1 < size else 0]
        work.cycle[at].leg = ground.between[work.cycle[at].way, following.way]
    return size


@kernel
def _strain(
    ground: Ground, order: Ints, cycle: Cycle, loops: int, enough: float, work: Scratch
) -> float:
    """That of the fewest whole loops that meet every need, on the hardest kind of day."""
    worst, hours = 0.0, ground.hours
    for kind in range(len(ground.windows)):
        windows, rate = ground.windows[kind], 0.0
        for index, way in enumerate(order):
            if windows[ground.block[way], 1] > windows[ground.block[way], 0]:
                rate = max(rate, ground.need[ground.block[way]] * work.period[index])
        opens, closes = span(cycle, windows, hours)
        most = max(int((closes - opens) * hours.most_loops), loops)
        least = min(max(math.ceil(rate * (closes - opens) - 1e-6), loops), most)
        strain, met = 0.0, not rate
        for count in range(least, min(least + _FURTHER_LOOPS, most) + 1):
            if met:
                break
            times = work.times[: _stops_in(cycle, loops, count)]
            strain = walk(cycle, _FIRST, windows, hours, times)[0]
            if strain >= enough:
                return strain
            effective_frequency(cycle, _FIRST, windows, times, work.tally)
            met = True
            for way in order:
                block = ground.block[way]
                if windows[block, 1] > windows[block, 0]:
                    met &= work.tally[block, 0] >= ground.need[block] * (1 - 1e-9)
        worst = max(worst, strain if met else strain * _OUT_OF_REACH)
    return worst


@kernel
def _harm(ground: Ground, order: Ints, cycle: Cycle, loops: int, work: Scratch) -> float:
    """With the frequencies of whole cycles, scaled to the loops that the day really holds."""
    total, hours = 0.0, ground.hours
    for kind in range(len(ground.windows)):
        windows = ground.windows[kind]
        opens, closes = span(cycle, windows, hours)
        most = (closes - opens) * hours.most_loops / loops
        cycles = max(int(min((closes - opens) / _cycle_hours(cycle), most)), 1)
        times = work.times[: cycles * len(cycle)]
        strain = max(walk(cycle, _FIRST, windows, hours, times)[0], cycles / max(most, 1))
        effective_frequency(cycle, _FIRST, windows, times, work.tally)
        for way in order:
            block = ground.block[way]
            if windows[block, 1] > windows[block, 0]:
                rate = work.tally[block, 0] / strain
                total += _read(ground.harm, block, _position(rate)) / ground.price
                if rate < ground.need[block]:
                    total += _SHORTFALL * (1 - rate / ground.need[block])
    return total / len(ground.windows)


@step
def _cycle_hours(cycle: Cycle) -> float:
    total = 1e-9
    for stop in cycle:
        total += stop.busy + stop.leg
    return total


@step
def _stops_in(cycle: Cycle, loops: int, count: int) -> int:
    """The stops of the first `count` loops of a day."""
    at, left = 0, count % loops
    while left:
        left -= cycle[at].ends_loop
        at += 1
    return count // loops * len(cycle) + at


@step
def _position(rate: float) -> float:
    return STEPS_TO_DOUBLE * math.log2(max(rate, _LOWEST_RATE) / _LOWEST_RATE)


@step
def _read(table: Floats, block: int, position: float) -> float:
    position = min(max(position, 0.0), _RATE_COUNT - 1.000001)
    below = int(position)
    return table[block, below] + (position - below) * (
        table[block, below + 1] - table[block, below]
    )
