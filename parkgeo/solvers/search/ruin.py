"""Ruin and recreate: take out strings of nearby blocks, and put each back where it is cheapest.

The method is that of Christiaens and Vanden Berghe (2020). Here a block may go back in either
direction and on any tour that is frequent enough, or raise the frequency of one that is not.
"""

import math

import numpy as np

from parkgeo.model.compiled import kernel, step
from parkgeo.solvers.search.tours import (
    NOWHERE,
    City,
    Records,
    Tours,
    below,
    excess,
    insert,
    keep_if_best,
    penalised,
    remove,
    spare_tour,
    uniform,
)
from parkgeo.units import Ints

MOST_STRINGS = 3
LONGEST_STRING = 10
_BLINK = 0.01
"""The chance of overlooking a place, so that the same ruin can be mended in different ways."""
_TOUR_ENDS = 3
"""How many tours are tried next to the depot, since the depot is no block's mate."""


@kernel
def ruin_and_recreate(
    city: City,
    plan: Tours,
    removed: Records,
    best: Ints,
    moves: int,
    temperature: float,
    penalty: float,
) -> None:
    """Place any block that has no tour, then try this many moves."""
    for block in range(len(city.blocks)):
        if plan.stops[block].tour == NOWHERE:
            way, before = _cheapest_place(city, plan, block, block, len(plan.tours), penalty)
            insert(city, plan, block, way, before)
    keep_if_best(plan, best)
    for _ in range(moves):
        tolerated = penalised(plan, penalty) - temperature * math.log(uniform(plan))
        count = _ruin(city, plan, removed)
        _shuffle(city, plan, removed, count)
        if _recreate(city, plan, removed, count, tolerated, penalty):
            keep_if_best(plan, best)
        else:
            _undo(city, plan, removed, count)


@step
def _ruin(city: City, plan: Tours, removed: Records) -> int:
    blocks = len(city.blocks)
    centre, strings = below(plan, blocks), 1 + below(plan, MOST_STRINGS)
    stamp = plan.totals[0].random
    one_for_each_tour = uniform(plan) < 0.5
    count = 0
    for rank in range(city.near.shape[1]):
        stop = city.near[centre, rank]
        if plan.stops[stop].tour == NOWHERE:
            continue
        tour = plan.tours[plan.stops[stop].tour]
        if one_for_each_tour and tour.ruined == stamp:
            continue
        tour.ruined = stamp
        length = 1 + below(plan, min(tour.size, LONGEST_STRING))
        spared = below(plan, LONGEST_STRING) if uniform(plan) < 0.3 else 0
        gap = 1 + below(plan, length)
        for _ in range(below(plan, length + spared)):
            stop = plan.stops[stop].before
        for index in range(length + spared):
            here, stop = stop, plan.stops[stop].after
            if here < blocks and not gap <= index < gap + spared:
                entry = removed[count]
                entry.block, entry.before = here, plan.stops[here].before
                entry.way = plan.stops[here].way
                remove(city, plan, here)
                count += 1
        strings -= 1
        if not strings:
            break
    return count


@step
def _shuffle(city: City, plan: Tours, removed: Records, count: int) -> None:
    """Choose the order of return: random, most demanding first, farthest first or nearest first."""
    rule = uniform(plan)
    for index in range(count):
        block = city.blocks[removed[index].block]
        key = uniform(plan)
        if rule > 0.7:
            key = block.remoteness if rule > 0.9 else -block.remoteness
        elif rule > 0.4:
            key -= block.level
        removed[index].key = key
        hole = index
        while hole and removed[removed[hole - 1].order].key > key:
            removed[hole].order = removed[hole - 1].order
            hole -= 1
        removed[hole].order = index


@step
def _recreate(
    city: City, plan: Tours, removed: Records, count: int, tolerated: float, penalty: float
) -> bool:
    cost = penalised(plan, penalty)
    for index in range(count):
        entry = removed[removed[index].order]
        way, before = _cheapest_place(city, plan, entry.block, entry.before, _TOUR_ENDS, penalty)
        insert(city, plan, entry.block, way, before)
        earlier, cost = cost, penalised(plan, penalty)
        if cost > max(tolerated, earlier):
            return False
    return cost <= tolerated


@step
def _undo(city: City, plan: Tours, removed: Records, count: int) -> None:
    for index in range(count):
        if plan.stops[removed[index].block].tour != NOWHERE:
            remove(city, plan, removed[index].block)
    for index in range(count - 1, -1, -1):
        insert(city, plan, removed[index].block, removed[index].way, removed[index].before)


@step
def _cheapest_place(
    city: City, plan: Tours, block: int, former: int, tour_ends: int, penalty: float
) -> tuple[int, int]:
    """The best way and predecessor: beside a mate, where it was, by the depot or on a new tour."""
    blocks, mates, totals = len(city.blocks), city.mates.shape[1], plan.totals[0]
    own = city.blocks[block]
    tours = totals.highest + 1
    some_tour = below(plan, tours)
    least, best_way, best_before = np.inf, own.one_way, blocks
    for rank in range(mates + 1 + min(tours, tour_ends)):
        if rank < mates:
            anchor = city.mates[block, rank]
        elif rank == mates:
            anchor = former
        else:
            anchor = blocks + (some_tour + rank) % tours
        number = plan.stops[anchor].tour
        if number == NOWHERE:
            continue
        tour = plan.tours[number]
        level = tour.level if city.service[block, tour.level] < city.barred else own.level
        fixed = city.rate[level] * tour.miles + plan.service[number, level] - tour.cost
        fixed += city.service[block, level]
        if fixed >= least or uniform(plan) < _BLINK:
            continue
        for before in (anchor, plan.stops[anchor].before):
            left = plan.stops[before]
            way, detour = _shorter_way(city, block, left.way, plan.stops[left.after].way)
            detour -= left.leg
            cost = fixed + city.rate[level] * detour
            if cost < least:
                over = excess(city, tour.miles + detour, tour.checking + own.checking)
                cost += penalty * (over - tour.excess)
                if cost < least:
                    least, best_way, best_before = cost, way, before
    if totals.used < len(plan.tours):
        depot = plan.stops[blocks].way
        way, miles = _shorter_way(city, block, depot, depot)
        if city.rate[own.level] * miles + penalty * excess(city, miles, own.checking) < least:
            return way, blocks + spare_tour(plan)
    return best_way, best_before


@step
def _shorter_way(city: City, block: int, origin: int, destination: int) -> tuple[int, float]:
    own = city.blocks[block]
    one = city.miles[origin, own.one_way] + city.miles[own.one_way, destination]
    other = city.miles[origin, own.other_way] + city.miles[own.other_way, destination]
    return own.other_way if other < one else own.one_way, min(one, other) + own.miles
