"""Rounds as arrays for compiled code, and what they cost.

A round has one, two or three *lanes*: tours of one frequency that leave in turn. A block is on
one lane, or is *busy* and on them all. A *kind* of round is a frequency and a number of lanes.
"""

from typing import NamedTuple

import numpy as np

from parkgeo.model.compiled import step
from parkgeo.units import Bools, Floats, Ints

MOST_LANES = 3
EVERY_LANE = -1
TOLERANCE = 1e-9


class District(NamedTuple):
    miles: Floats
    """From the end of one pass to the end of another."""
    miles_into: Floats
    """The same, transposed, since reading along a row is much the faster."""
    pass_block: Ints
    block_passes: Ints
    inspection_cost: Floats
    inspection_hours: Floats
    longest_gap: Floats
    """By block, the most hours allowed between two visits."""
    near: Ints
    """By block, itself and then the nearest others."""
    kind_frequency: Floats
    kind_lanes: Ints
    cost_per_mile: float
    speed_mph: float
    max_tour_miles: float
    max_tour_hours: float


class Rounds(NamedTuple):
    kind: Ints
    tour: Ints
    """By round and lane: the depot, `size` passes, and the depot again."""
    size: Ints
    miles: Floats
    checking: Floats
    """By round and lane, the hours spent on inspection."""
    cost: Floats
    round_of: Ints
    """By block; -1 while it is on none."""
    lane_of: Ints


class Scratch(NamedTuple):
    before: Rounds
    """The touched rounds as they were before the move."""
    touched: Bools
    offered: Bools
    removed: Ints
    keys: Floats
    arrival: Floats
    spots: Ints
    """By lane, the position and pass of a cheapest insertion; and then the same, for the best."""


@step
def measure(district: District, rounds: Rounds, index: int) -> None:
    kind, cost = rounds.kind[index], 0.0
    for lane in range(district.kind_lanes[kind]):
        tour, miles, checking = rounds.tour[index, lane], 0.0, 0.0
        for at in range(1, rounds.size[index, lane] + 1):
            block = district.pass_block[tour[at]]
            miles += district.miles[tour[at - 1], tour[at]]
            checking += district.inspection_hours[block]
            cost += district.inspection_cost[block]
        miles += district.miles[tour[rounds.size[index, lane]], 0]
        rounds.miles[index, lane], rounds.checking[index, lane] = miles, checking
        cost += miles * district.cost_per_mile
    rounds.cost[index] = cost * district.kind_frequency[kind]


@step
def lateness(district: District, rounds: Rounds, index: int, arrival: Floats) -> float:
    """Hours by which the best spacing of the lanes leaves some busy block waiting too long.

    Lanes differ, so each reaches a busy block after a different time. Every block then limits how
    long after one lane the next may leave, and those limits must add up to a whole cycle.
    """
    kind = rounds.kind[index]
    lanes = district.kind_lanes[kind]
    late = 1 / district.kind_frequency[kind]
    for turn in range(lanes + 1 if lanes > 1 else 0):
        lane, hours, most = turn % lanes, 0.0, np.inf
        tour = rounds.tour[index, lane]
        for at in range(1, rounds.size[index, lane] + 1):
            block = district.pass_block[tour[at]]
            hours += district.miles[tour[at - 1], tour[at]] / district.speed_mph
            hours += district.inspection_hours[block]
            if rounds.lane_of[block] == EVERY_LANE:
                most = min(most, district.longest_gap[block] - hours + arrival[block])
                arrival[block] = hours
        late -= most if turn else 0.0
    return max(late, 0.0) if lanes > 1 else 0.0


@step
def copy_round(source: Rounds, target: Rounds, index: int) -> None:
    target.kind[index], target.cost[index] = source.kind[index], source.cost[index]
    for lane in range(MOST_LANES):
        target.size[index, lane] = source.size[index, lane]
        target.miles[index, lane] = source.miles[index, lane]
        target.checking[index, lane] = source.checking[index, lane]
        for at in range(source.size[index, lane] + 2):
            target.tour[index, lane, at] = source.tour[index, lane, at]


@step
def take_out(district: District, rounds: Rounds, block: int) -> None:
    index = rounds.round_of[block]
    rounds.round_of[block] = -1
    for lane in range(MOST_LANES):
        tour, kept = rounds.tour[index, lane], 0
        for at in range(1, rounds.size[index, lane] + 1):
            if district.pass_block[tour[at]] != block:
                kept += 1
                tour[kept] = tour[at]
        rounds.size[index, lane], tour[kept + 1] = kept, 0


@step
def put_in(rounds: Rounds, index: int, lane: int, position: int, served: int) -> None:
    tour = rounds.tour[index, lane]
    rounds.size[index, lane] += 1
    for at in range(rounds.size[index, lane] + 1, position, -1):
        tour[at] = tour[at - 1]
    tour[position] = served
