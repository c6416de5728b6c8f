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
_STEPS_DOWN = STEPS_TO_DOUBLE * np.log2(np.arange(1, LONGEST_CYCLE + 1))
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
    """The score of the best rhythm, and the arguments of `set_rhythm`. `only` is a number of
    loops to keep to, or 0 for any. Scores above `enough` need not be exact."""
    best = (np.inf, 1, 0, 0)
    for loops in range(only or 1, (only or LONGEST_CYCLE) + 1):
        before = 0
        for level in range(-6 if ground.price else 0, 7 if loops == 3 else 4):
            periods, slowest = _set_periods(ground, order, loops, level, work)
            if slowest < loops or periods == before:
                continue
            before = periods
            for scatter in range(min(loops, 2)):
                set_rhythm(ground, order, loops, level, scatter, work)
                score = judge(ground, order, loops, min(best[0], enough), work)
                if score < best[0]:
                    best = (score, loops, level, scatter)
    return best


@kernel
def set_rhythm(
    ground: Ground, order: Ints, loops: int, level: int, scatter: int, work: Scratch
) -> None:
    """Give each block a period by its want, and share those of each period evenly among its turns:
    in whole stretches, which saves travel, or scattered, which keeps the busy blocks' gaps even."""
    _set_periods(ground, order, loops, level, work)
    anchor = _anchor(ground, order, work)
    for period in range(1, loops + 1):
        total, done, seen = 1e-9, 0.0, 0
        for index, way in enumerate(order):
            total += _visit_hours(ground, way) * (work.period[index] == period)
        for offset in range(len(order)):
            index = (anchor + offset) % len(order)
            if work.period[index] == period:
                own = _visit_hours(ground, order[index])
                turn = seen % period if scatter else int((done + own / 2) / total * period)
                work.turn[index], done, seen = turn, done + own, seen + 1


@kernel
def judge(ground: Ground, order: Ints, loops: int, enough: float, work: Scratch) -> float:
    """The score of the rhythm in `work`: the strain of meeting every need under a limit, and
    otherwise the harm in officers."""
    cycle = work.cycle[: lay_out(ground, order, loops, work)]
    if ground.price:
        return _harm(ground, order, cycle, loops, work)
    return _strain(ground, order, cycle, loops, enough, work)


@kernel
def lay_out(ground: Ground, order: Ints, loops: int, work: Scratch) -> int:
    """Write out the cycle of the rhythm in `work`, and return its number of stops."""
    anchor, rate, size = _anchor(ground, order, work), _top_want(ground, order), 0
    hours, block = ground.hours, ground.block[order[anchor]]
    # The time for tickets depends on the headway, and the headway on that time.
    for _ in range(1 if ground.checking[block, 0] == ground.checking[block, -1] else 3):
        position = _position(rate)
        for index, way in enumerate(order):
            own = position - _STEPS_DOWN[work.period[index] - 1]
            work.checking[index] = _read(ground.checking, ground.block[way], own)
        size = _write_cycle(ground, order, anchor, loops, work)
        working = (1 - hours.rest / (hours.end - hours.start)) * hours.meter_time
        rate = min(working * loops / _cycle_hours(work.cycle[:size]), hours.most_loops)
    return size


@step
def _visit_hours(ground: Ground, way: int) -> float:
    return ground.own_hours[ground.block[way]] + ground.checking[ground.block[way], -1]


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


@step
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


@step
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
