"""A beat, and the times at which its officer reaches each block.

The officer walks the beat's loops in turn, which makes one *cycle* of stops. A day is a run of
consecutive stops, begun anywhere in the cycle. docs/beats.md has the rules.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from parkgeo.model.compiled import kernel, step
from parkgeo.units import Floats, Ints

STOP = np.dtype(
    [(name, "i8") for name in ("block", "way", "ends_loop")]
    + [(name, "f8") for name in ("busy", "leg", "outward", "homeward")]
)
"""A pass and its block; the hours on it, on to the next stop, and from and to the depot."""
Cycle = Any
"""An array of `STOP`."""

_BREAK_FROM_MIDDLE = 0.2
"""As a share of the shift. A break that cannot fall this near between two loops cuts one."""
_BRIEF_HOURS = 2.0
_GOLDEN = 0.618034
"""Its multiples fall evenly between whole numbers."""


@dataclass(frozen=True, eq=False)
class Beat:
    blocks: Ints
    """All that the officer answers for, which the loops may not all reach."""
    loops: tuple[tuple[int, ...], ...]
    """The passes of each loop. All begin with the same one, and keep to one order."""
    checking: Floats
    """The hours of one visit, for each of `blocks`."""


class Hours(NamedTuple):
    start: float
    end: float
    rest: float
    most_loops: float
    """In an hour. An officer with little to do waits between loops."""
    meter_time: float = 1.0
    """The share of the working hours that may go to the beat. The rest is for other duties."""


@step
def span(cycle: Cycle, windows: Floats, hours: Hours) -> tuple[float, float]:
    """From the first paid moment of any stop to the last, and at least around the break."""
    middle = (hours.start + hours.end) / 2
    opens, closes = middle - hours.rest, middle + hours.rest
    for stop in cycle:
        if windows[stop.block, 1] > windows[stop.block, 0]:
            opens, closes = min(opens, windows[stop.block, 0]), max(closes, windows[stop.block, 1])
    return opens, closes


@kernel
def walk(
    cycle: Cycle, first: int, windows: Floats, hours: Hours, times: Floats
) -> tuple[float, int]:
    """Fill in the arrival `times` of a run of stops, with spare time spread between the loops.

    Returns the *strain*, which is the time needed over the time that there is, and the stop that
    follows the break. Above a strain of 1, the times are those of an officer who is that fast.
    """
    count, size = len(times), len(cycle)
    opens, closes = span(cycle, windows, hours)
    last = cycle[(first + count - 1) % size]
    begin = max(opens, hours.start + cycle[first].outward)
    finish = min(closes, hours.end - last.homeward)
    needed, at = 0.0, first
    for index in range(count):
        times[index] = needed
        needed += cycle[at].busy + cycle[at].leg
        at = at + 1 if at + 1 < size else 0
    needed = max(needed - last.leg, 1e-9)
    room = max(finish - begin - hours.rest, 1e-9)

    shift, stretch = hours.end - hours.start, (finish - begin) / needed
    middle = hours.start + shift / 2 - begin
    rested, least, pauses, at = count, np.inf, 0, first
    for index in range(1, count):
        away = abs(times[index] * stretch - middle)
        pauses += cycle[at].ends_loop
        away += 0.0 if cycle[at].ends_loop else _BREAK_FROM_MIDDLE * shift
        if away < least:
            rested, least = index, away
        at = at + 1 if at + 1 < size else 0

    pauses -= rested < count and cycle[(first + rested - 1) % size].ends_loop
    spare, pace = max(room - needed, 0.0), min(room / needed, 1.0)
    wait = min(spare / max(pauses, 1), (spare + hours.rest) / (pauses + 2))
    if hours.meter_time < 1:
        # Officers take what is left at different ends of the day, or no one would be out late.
        left = spare - pauses * wait - max(wait - hours.rest, 0.0) * (rested < count)
        begin += max(left, 0.0) * (cycle[first].outward * 3600 * _GOLDEN % 1)
    at = first
    for index in range(count):
        times[index] = begin + times[index] * pace
        if index + 1 == rested:
            begin += max(wait, hours.rest)
        elif cycle[at].ends_loop:
            begin += wait
        at = at + 1 if at + 1 < size else 0
    if hours.meter_time < 1:
        allowed = (shift - hours.rest) * hours.meter_time - cycle[first].outward - last.homeward
        room = max(min(room, allowed), 1e-9)
    return needed / room, rested


@kernel
def effective_frequency(
    cycle: Cycle, first: int, windows: Floats, times: Floats, tally: Floats
) -> None:
    """Put in `tally[block, 0]` the paid hours over the sum of the squared gaps between visits.

    That is the frequency of the regular patrol that a driver would wait as long for. The last gap
    runs on into a day like this one. `tally` has four columns, and the rest are scratch.
    """
    for stop in cycle:
        tally[stop.block, 0], tally[stop.block, 1], tally[stop.block, 3] = 0.0, -1.0, 0.0
    at = first
    for time in times:
        block = cycle[at].block
        at = at + 1 if at + 1 < len(cycle) else 0
        tally[block, 3] += 1
        if windows[block, 0] <= time < windows[block, 1]:
            if tally[block, 1] < 0:
                tally[block, 1] = time
            else:
                tally[block, 0] += (time - tally[block, 2]) ** 2
            tally[block, 2] = time
    for stop in cycle:
        block = stop.block
        if tally[block, 3] <= 0:
            continue
        paid = windows[block, 1] - windows[block, 0]
        passing = tally[block, 3] / max(times[-1] - times[0], _BRIEF_HOURS)
        if paid < _BRIEF_HOURS and paid * passing < 1:
            # Met on some days and missed on others, so this day's gaps say nothing.
            tally[block, 0] = passing
        elif tally[block, 1] >= 0:
            overnight = paid - tally[block, 2] + tally[block, 1]
            tally[block, 0] = paid / (tally[block, 0] + overnight**2)
        tally[block, 3] = 0
