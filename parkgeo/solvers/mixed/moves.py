"""Simulated annealing on mixed rounds: take out strings of nearby blocks, and put them back."""

import numpy as np

from parkgeo.model.compiled import kernel
from parkgeo.solvers.mixed.state import (
    EVERY_LANE,
    MOST_LANES,
    TOLERANCE,
    District,
    Rounds,
    Scratch,
    copy_round,
    lateness,
    measure,
    put_in,
    take_out,
)

_LONGEST_STRING, _MOST_STRINGS = 10, 3
_NEIGHBOURS_ASKED = 16
_BLINK = 0.01
"""The chance of passing over a position, which lets a second-best one be tried."""

MOST_REMOVED = _LONGEST_STRING * _MOST_STRINGS


@kernel
def anneal(
    district: District, rounds: Rounds, scratch: Scratch, moves: int, temperature: float, seed: int
) -> None:
    """Make this many moves. The rounds keep every limit before and after each."""
    np.random.seed(seed)
    for _ in range(moves):
        count = _ruin(district, rounds, scratch)
        valid = _recreate(district, rounds, scratch, count)
        change = temperature * np.log(np.random.random() + 1e-300)
        for index in range(len(rounds.kind)):
            if valid and scratch.touched[index]:
                change += rounds.cost[index] - scratch.before.cost[index]
                valid = lateness(district, rounds, index, scratch.arrival) <= TOLERANCE
        source, target = (
            (rounds, scratch.before) if valid and change < 0 else (scratch.before, rounds)
        )
        for index in range(len(rounds.kind)):
            if scratch.touched[index]:
                copy_round(source, target, index)
                scratch.touched[index] = False
        for block in scratch.removed[:count]:
            target.round_of[block] = source.round_of[block]
            target.lane_of[block] = source.lane_of[block]


@kernel
def measure_all(district: District, rounds: Rounds) -> None:
    for index in range(len(rounds.kind)):
        measure(district, rounds, index)


@kernel
def _ruin(district: District, rounds: Rounds, scratch: Scratch) -> int:
    count, strings = 0, np.random.randint(1, _MOST_STRINGS + 1)
    for block in district.near[np.random.randint(len(district.near))]:
        index, lane = rounds.round_of[block], rounds.lane_of[block]
        if index < 0 or (scratch.touched[index] and np.random.random() < 0.8):
            continue
        if lane == EVERY_LANE:
            lane = np.random.randint(district.kind_lanes[rounds.kind[index]])
        tour, size, at = rounds.tour[index, lane], rounds.size[index, lane], 1
        while district.pass_block[tour[at]] != block:
            at += 1
        length = np.random.randint(1, min(size, _LONGEST_STRING) + 1)
        first = min(max(at - np.random.randint(length), 1), size - length + 1)
        for _ in range(length):
            scratch.removed[count] = district.pass_block[tour[first]]
            take_out(district, rounds, scratch.removed[count])
            count += 1
        scratch.touched[index] = True
        measure(district, rounds, index)
        strings -= 1
        if not strings:
            break
    return count


@kernel
def _recreate(district: District, rounds: Rounds, scratch: Scratch, count: int) -> bool:
    """Put the blocks back by need, by distance or by chance. False if one fits nowhere."""
    order = np.random.random()
    for at in range(count):
        block = scratch.removed[at]
        scratch.keys[at] = 1e-3 * np.random.random()
        if order < 0.5:
            scratch.keys[at] += district.longest_gap[block]
        elif order < 0.7:
            scratch.keys[at] -= district.miles[0, district.block_passes[block, 0]]
    for _ in range(count):
        first = 0
        for at in range(count):
            if scratch.keys[at] < scratch.keys[first]:
                first = at
        scratch.keys[first] = np.inf
        if not _insert(district, rounds, scratch, scratch.removed[first]):
            return False
    return True


@kernel
def _insert(district: District, rounds: Rounds, scratch: Scratch, block: int) -> bool:
    """Into the cheapest round, of those nearby and one new, where it makes no block late."""
    _offer(district, rounds, scratch, block)
    while True:
        least, index, lane = np.inf, -1, 0
        for other in range(len(rounds.kind)):
            if scratch.offered[other]:
                cost, which = _quote(district, rounds, other, block, scratch.spots)
                if cost < least:
                    least, index, lane = cost, other, which
                    for each in range(MOST_LANES):
                        scratch.spots[MOST_LANES + each, 0] = scratch.spots[each, 0]
                        scratch.spots[MOST_LANES + each, 1] = scratch.spots[each, 1]
        if index < 0:
            return False
        late = lateness(district, rounds, index, scratch.arrival)
        rounds.round_of[block], rounds.lane_of[block], scratch.touched[index] = index, lane, True
        for each in range(district.kind_lanes[rounds.kind[index]]):
            if lane in (each, EVERY_LANE):
                spot = scratch.spots[MOST_LANES + each]
                put_in(rounds, index, each, spot[0], spot[1])
        if lateness(district, rounds, index, scratch.arrival) <= late + TOLERANCE:
            measure(district, rounds, index)
            return True
        take_out(district, rounds, block)
        scratch.offered[index] = False


@kernel
def _offer(district: District, rounds: Rounds, scratch: Scratch, block: int) -> None:
    empty = -1
    for index in range(len(rounds.kind)):
        is_empty = rounds.size[index, 0] + rounds.size[index, 1] + rounds.size[index, 2] == 0
        scratch.offered[index] = scratch.touched[index] and not is_empty
        empty = index if is_empty else empty
    for other in district.near[block, :_NEIGHBOURS_ASKED]:
        if rounds.round_of[other] >= 0:
            scratch.offered[rounds.round_of[other]] = True
    scratch.offered[np.random.randint(len(rounds.kind))] = True
    if empty >= 0:
        rounds.kind[empty] = np.random.randint(len(district.kind_lanes))
        scratch.offered[empty] = scratch.touched[empty] = True
        measure(district, rounds, empty)


@kernel
def _quote(
    district: District, rounds: Rounds, index: int, block: int, spots: np.ndarray
) -> tuple[float, int]:
    """What the block would cost on this round, and on which lane."""
    frequency, lanes = (
        district.kind_frequency[rounds.kind[index]],
        district.kind_lanes[rounds.kind[index]],
    )
    visits_in_gap = frequency * district.longest_gap[block] + TOLERANCE
    if lanes * visits_in_gap < 1:
        return np.inf, 0
    one, other = district.block_passes[block, 0], district.block_passes[block, 1]
    least, best, total = np.inf, 0, 0.0
    for lane in range(lanes):
        tour, size, detour = rounds.tour[index, lane], rounds.size[index, lane], np.inf
        hours = (
            district.max_tour_hours
            - rounds.checking[index, lane]
            - district.inspection_hours[block]
        )
        room = min(district.max_tour_miles, hours * district.speed_mph) - rounds.miles[index, lane]
        for at in range(1, size + 2 if room >= 0 and size + 2 < len(tour) else 0):
            direct = district.miles[tour[at - 1], tour[at]]
            for served in (one, other):
                extra = district.miles_into[served, tour[at - 1]] + district.miles[served, tour[at]]
                extra -= direct
                if extra < detour and extra <= room and np.random.random() > _BLINK:
                    detour, spots[lane, 0], spots[lane, 1] = extra, at, served
        cost = frequency * (detour * district.cost_per_mile + district.inspection_cost[block])
        total += cost
        if visits_in_gap < 1 and total == np.inf:
            break
        if cost < least:
            least, best = cost, lane
    return (least, best) if visits_in_gap >= 1 else (total, EVERY_LANE)
