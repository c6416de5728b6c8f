"""The plan as compiled code holds it: a ring of stops for each tour, with running totals.

Stop `b` is block `b`. Each tour has one more stop for the depot, numbered after the blocks.
Inspection time is counted in the miles that an officer would cover in it.
"""

from typing import Any, NamedTuple

import numpy as np

from parkgeo.model.compiled import kernel, step
from parkgeo.units import Floats, Ints

Records = Any
"""A structured array, whose fields compiled code reads as attributes."""

NOWHERE = -1


def _record(integers: str, reals: str) -> np.dtype:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in reals.split()]
    return np.dtype(fields)


BLOCK = _record("one_way other_way level", "miles checking remoteness")
"""A block's two passes, its cheapest frequency, its own work, and its round trip from the depot."""
STOP = _record("before after tour way place", "leg")
"""Its neighbours and tour, the pass taken, its place on the trail, and the miles to the next."""
TOUR = _record("size level first ruined", "miles checking cost excess")
"""`first` is a tour's mark on the trail, and `ruined` the move that last took blocks out of it."""
TOTALS = _record("used highest broken random", "cost excess best_cost")
"""The tours in use, the highest of them and those over a limit, and the generator's state."""
REMOVAL = _record("block before way order", "key")
"""A block that was taken out, what puts it back as it was, and its turn to return."""
MARK = _record("block way back_way", "legs back_legs miles checking")
"""A stop on the trail, with running sums up to it."""


class City(NamedTuple):
    """What the search reads. A `way` is a pass, and a `level` the position of a frequency."""

    miles: Floats
    blocks: Records
    service: Floats
    """By block and level, the cost above the block's least; `barred` if it is not allowed."""
    rate: Floats
    """By level, the hourly cost of a mile."""
    near: Ints
    """By block, the closest blocks."""
    mates: Ints
    """By block, close blocks that it is likely to share a tour with."""
    barred: float
    max_miles: float
    max_busy: float


class Tours(NamedTuple):
    stops: Records
    tours: Records
    service: Floats
    """By tour and level, the sum over its blocks."""
    totals: Records


def empty_tours(blocks: int, tours: int, levels: int, seed: int) -> Tours:
    stops = np.zeros(blocks + tours, STOP)
    stops["before"] = stops["after"] = np.arange(len(stops))
    stops["tour"] = np.concatenate([np.full(blocks, NOWHERE), np.arange(tours)])
    totals = np.zeros(1, TOTALS)
    totals["random"], totals["best_cost"] = seed, np.inf
    return Tours(stops, np.zeros(tours, TOUR), np.zeros((tours, levels)), totals)


@step
def uniform(plan: Tours) -> float:
    """A random number strictly between 0 and 1, from Knuth's 64-bit congruential generator."""
    totals = plan.totals[0]
    totals.random = totals.random * 6364136223846793005 + 1442695040888963407
    return (((totals.random >> 32) & 0xFFFFFFFF) + 0.5) / 2.0**32


@step
def below(plan: Tours, count: int) -> int:
    return int(uniform(plan) * count)


@step
def excess(city: City, miles: float, checking: float) -> float:
    """The miles by which a tour breaks its limits."""
    return max(0.0, miles - min(city.max_miles, city.max_busy - checking))


@step
def penalised(plan: Tours, penalty: float) -> float:
    return plan.totals[0].cost + penalty * plan.totals[0].excess


@step
def spare_tour(plan: Tours) -> int:
    """An empty tour if there is one, and otherwise the last."""
    tour = 0
    while tour < len(plan.tours) - 1 and plan.tours[tour].size:
        tour += 1
    return tour


@step
def insert(city: City, plan: Tours, block: int, way: int, before: int) -> None:
    stop, left = plan.stops[block], plan.stops[before]
    right = plan.stops[left.after]
    stop.before, stop.after, stop.tour, stop.way = before, left.after, left.tour, way
    left.after = right.before = block
    replaced = left.leg
    left.leg, stop.leg = city.miles[left.way, way], city.miles[way, right.way]
    _account(city, plan, block, left.leg + stop.leg - replaced, 1.0)


@step
def remove(city: City, plan: Tours, block: int) -> None:
    stop = plan.stops[block]
    left, right = plan.stops[stop.before], plan.stops[stop.after]
    left.after, right.before = stop.after, stop.before
    replaced = left.leg + stop.leg
    left.leg = 0.0 if stop.before == stop.after else city.miles[left.way, right.way]
    _account(city, plan, block, left.leg - replaced, -1.0)
    stop.tour = NOWHERE


@step
def _account(city: City, plan: Tours, block: int, detour: float, sign: float) -> None:
    """Add a block to its tour's totals or take it out, and give the tour its cheapest level."""
    number = plan.stops[block].tour
    tour, totals = plan.tours[number], plan.totals[0]
    totals.used -= tour.size > 0
    tour.size += int(sign)
    totals.used += tour.size > 0
    totals.highest = max(totals.highest, number)
    tour.miles += detour + sign * city.blocks[block].miles
    tour.checking += sign * city.blocks[block].checking
    least, cheapest = np.inf, 0
    for level in range(len(city.rate)):
        plan.service[number, level] += sign * city.service[block, level]
        cost = city.rate[level] * tour.miles + plan.service[number, level]
        if cost < least:
            least, cheapest = cost, level
    over = excess(city, tour.miles, tour.checking)
    totals.cost += least - tour.cost
    totals.excess += over - tour.excess
    totals.broken += (over > 0) - (tour.excess > 0)
    tour.cost, tour.excess, tour.level = least, over, cheapest


@step
def keep_if_best(plan: Tours, best: Ints) -> None:
    """Note each stop's successor and way, if the plan is within its limits and the cheapest yet."""
    totals = plan.totals[0]
    if not totals.broken and totals.cost < totals.best_cost * (1 - 1e-10):
        totals.best_cost = totals.cost
        for stop in range(len(plan.stops)):
            best[stop, 0], best[stop, 1] = plan.stops[stop].after, plan.stops[stop].way


@kernel
def load(city: City, plan: Tours, visits: Ints) -> None:
    """Append visits, each a tour, a block and a way."""
    for row in range(len(visits)):
        last = plan.stops[len(city.blocks) + visits[row, 0]].before
        insert(city, plan, visits[row, 1], visits[row, 2], last)
