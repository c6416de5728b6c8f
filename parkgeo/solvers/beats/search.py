"""Beats for a limit, for a given staff, or for given borders."""

import logging
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from parkgeo.model.beat import Beat, Hours
from parkgeo.model.problem import Problem
from parkgeo.model.travel import MatrixTravel
from parkgeo.solvers.allocation import allocate, chosen, hour_price
from parkgeo.solvers.beats.cells import districts
from parkgeo.solvers.beats.district import District
from parkgeo.solvers.beats.ground import RATES, Task
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.rivals import best_of_each
from parkgeo.units import Floats, Ints

log = logging.getLogger(__name__)

MOST_BLOCKS = 1500
"""In a district, whose distances are held in one table."""
_ATTEMPTS = 3
_FULL, _HOPELESS = 0.965, 0.99
"""The mean strain that mended borders can usually bring every beat under, and the share of the
total strain below which a number of beats is not tried."""
_QUICK, _THOROUGH = 0.5, 3.0
"""Iterations of the route search for each block of a loop."""

_Ranked = tuple[tuple[float, ...], list[Beat]]
_Attempt = Callable[[Ints, int, Budget], _Ranked]


def fewest_beats(task: Task, blocks: Ints, budget: Budget) -> list[Beat]:
    """As few as were found to give these blocks their needs."""
    load = chosen(task.loads, RATES.searchsorted(task.need).clip(max=len(RATES) - 1))

    def attempt(own: Ints, _: int, share: Budget) -> _Ranked:
        district, rng = District.of(task, own, task.need, 0.0), np.random.default_rng(share.seed)
        orders = _fewest(district, load[own], share, rng)
        rank = len(orders), sum(district.score(order) ** 2 for order in orders)
        return rank, [district.beat(order, share, rng)[1] for order in orders]

    parts = _districts(task, blocks, load, math.ceil(load[blocks].sum()), budget)
    rng = np.random.default_rng(budget.seed)
    # Blocks that need very little could make one beat too large for a district.
    pieces = [
        (own[piece], count)
        for own, count in parts
        for piece, _ in districts(task.middles[own], np.ones(len(own)), len(own), MOST_BLOCKS, rng)
    ]
    return _best(attempt, pieces, budget)


def beats_for_staff(task: Task, blocks: Ints, officers: int, budget: Budget) -> list[Beat]:
    """The least harm that was found with a beat for each officer, or else for each block."""
    want, load, price = wants(task, blocks, officers)

    def attempt(own: Ints, count: int, share: Budget) -> _Ranked:
        district, rng = District.of(task, own, want, price), np.random.default_rng(share.seed)
        orders = district.divided(np.arange(len(own)), load[own], count, rng)
        orders = _improved(district, orders, share.part(0.5), rng)
        turns = share.part(1, share.iterations / 2).split([*map(len, orders)])
        found = [
            district.beat(district.routed(order, turn.part(0.3), _THOROUGH), turn, rng)
            for order, turn in zip(orders, turns, strict=True)
        ]
        return (sum(harm for harm, _ in found),), [beat for _, beat in found]

    parts = _districts(task, blocks, load, officers, budget)
    return _best(partial(_on_shortlist, task, attempt), parts, budget)


def beats_as_given(
    task: Task, cells: Sequence[Ints], budget: Budget, *, for_needs: bool
) -> list[Beat]:
    """Loops for each cell, to meet its needs or else to leave the least harm."""
    want, load, price = wants(task, np.concatenate(cells), len(cells))

    def attempt(cell: Ints, count: int, share: Budget) -> _Ranked:
        district, rng = District.of(task, cell, task.need, 0.0), np.random.default_rng(share.seed)
        (order,) = district.divided(np.arange(len(cell)), load[cell], count, rng)
        order = district.routed(order, share.part(0.6, share.iterations), 4 * _THOROUGH)
        if not for_needs or district.score(order) > 1:
            district = District.of(task, cell, want, price)
        score, beat = district.beat(order, share, rng)
        return (district.ground.price, score), [beat]

    return _best(partial(_on_shortlist, task, attempt), [(cell, 1) for cell in cells], budget)


def _on_shortlist(
    task: Task, attempt: _Attempt, blocks: Ints, count: int, budget: Budget
) -> _Ranked:
    """Route a beat that is too large for a district on the blocks that best repay a visit.

    That is still far more than an officer can reach in a day. The rest stay in the beat, unvisited.
    """
    if len(blocks) <= MOST_BLOCKS:
        return attempt(blocks, count, budget)
    gain = task.harm[blocks, 0] - task.harm[blocks, -1]
    best_first = np.argsort(-gain / np.maximum(task.loads[blocks, 0], 1e-12), kind="stable")
    rank, (beat,) = attempt(np.sort(blocks[best_first[:MOST_BLOCKS]]), 1, budget)
    checking = task.checking[:, 0].copy()
    checking[beat.blocks] = beat.checking
    return rank, [Beat(np.sort(blocks), beat.loops, checking[np.sort(blocks)])]


def _districts(
    task: Task, blocks: Ints, load: Floats, beats: int, budget: Budget
) -> list[tuple[Ints, int]]:
    rng = np.random.default_rng(budget.seed)
    given = [blocks[task.districts[blocks] == own] for own in np.unique(task.districts[blocks])]
    loads, counts = np.array([load[own].sum() for own in given]), np.ones(len(given), dtype=int)
    for _ in range(beats - len(given)):
        counts[((loads + 1e-12) / (counts + 0.5) * (counts < [*map(len, given)])).argmax()] += 1
    if len(task.need) <= MOST_BLOCKS:
        task.problem.travel.table()  # Found once, it serves every rival.
    return [
        (own[part], count)
        for own, cells in zip(given, counts.tolist(), strict=True)
        for part, count in districts(task.middles[own], load[own], cells, MOST_BLOCKS, rng)
    ]


def _best(attempt: _Attempt, parts: list[tuple[Ints, int]], budget: Budget) -> list[Beat]:
    """`parts` are blocks, and the beats to make of them."""
    attempts, sizes = [partial(attempt, *part) for part in parts], [len(own) for own, _ in parts]
    return [beat for beats in best_of_each(attempts, sizes, budget) for beat in beats]


def wants(task: Task, blocks: Ints, officers: float) -> tuple[Floats, Floats, float]:
    """With no routing: by block, the best frequency and its load; and the worth of an officer."""
    loads, harm = task.loads[blocks], task.harm[blocks]
    open_ = np.where(task.need[blocks, None] <= RATES * 1.1, harm, np.inf)
    option = np.zeros(len(task.need), dtype=int)
    option[blocks] = allocate(loads, open_, officers)
    # Where harm hardly falls any more, or staff cannot meet the needs, that price says little.
    price = min(hour_price(loads, open_, officers), hour_price(loads, harm, officers) * 10)
    price = max(price, 1e-3 * chosen(harm, option[blocks]).sum() / officers, 1e-9)
    return RATES[option], chosen(task.loads, option), price


def _fewest(
    district: District, load: Floats, budget: Budget, rng: np.random.Generator
) -> list[Ints]:
    """Each attempt cuts anew, with the loads that the loops of the one before have shown."""
    count, load, blocks = math.ceil(load.sum()), load.copy(), np.arange(len(load))
    best: list[Ints] = []
    for attempt, share in enumerate(budget.split([1, *[5] * _ATTEMPTS, 2])):
        if attempt > _ATTEMPTS or (best and not budget.seconds_left):
            break
        orders = district.divided(blocks, load, count, rng)
        orders = _improved(district, orders, share.part(0.7), rng)
        for order in orders:
            own, strain = district.ground.block[order], district.score(order)
            load[own] *= (
                min(strain, np.inf if district.is_divisible(order) else 1) / load[own].sum()
            )
        over = len(_overworked(district, orders))
        if attempt or not over or not budget.seconds_left:
            orders = _relieved(district, orders, load, share, rng)
            best = min(best or orders, orders, key=len)
        log.debug("%d beats: strain %.2f, %d over, %d", count, load.sum(), over, len(orders))
        count = min(math.ceil(load.sum() / _FULL), len(best) - 1 if best else len(load))
        if best and count < max(load.sum() * _HOPELESS, 1):
            break
    even = district.mended(best, budget.part(0.7, share.iterations), rng, 0.15)
    best = min(even, best, key=lambda orders: len(_overworked(district, orders)))
    return [district.routed(order, budget, _THOROUGH) for order in best]


def _improved(
    district: District, orders: list[Ints], budget: Budget, rng: np.random.Generator
) -> list[Ints]:
    orders = district.mended(orders, budget.part(0.5), rng)
    routing = budget.part(0.4)
    orders = [district.routed(order, routing, _QUICK) for order in orders]
    return district.mended(orders, budget.part(1, budget.iterations / 2), rng, 0.4)


def _relieved(
    district: District, orders: list[Ints], load: Floats, budget: Budget, rng: np.random.Generator
) -> list[Ints]:
    """Halve the most overworked beats, and let their neighbours gain too, until none is left."""
    while over := _overworked(district, orders):
        excess = sum(district.score(orders[beat]) - 1 for beat in over)
        for beat in over[: math.ceil(excess)]:
            orders[beat], other = district.divided(
                district.ground.block[orders[beat]], load, 2, rng
            )
            orders.append(other)
        orders = district.mended(orders, budget.part(0.4, budget.iterations / 8), rng, 0.2)
    return orders


def _overworked(district: District, orders: Sequence[Ints]) -> list[int]:
    """The worst first. Nothing can be done for a beat of one block."""
    strain = np.array([district.score(order) * district.is_divisible(order) for order in orders])
    return np.argsort(-strain, kind="stable")[: np.count_nonzero(strain > 1)].tolist()


def warm_up() -> None:
    one, table, ways = np.ones(2), np.ones((2, len(RATES))), np.zeros(3)
    problem = Problem(one, one, one, one, np.arange(-1, 2), ways, MatrixTravel(np.eye(3)), 1.0)
    windows, ends = np.array([[[0.0, 1.0]] * 2]), np.eye(2, dtype=complex)
    task = Task(
        problem,
        Hours(0.0, 1.0, 0.0, 1.0),
        windows,
        ways,
        ways,
        ends,
        one,
        table,
        table,
        np.zeros(2, dtype=int),
    )
    district, budget = District.of(task, np.arange(2), one, 1.0), Budget(iterations=1)
    orders = district.divided(np.arange(2), one, 2, rng := np.random.default_rng(0))
    district.beat(np.concatenate(district.mended(orders, budget, rng)), budget, rng)
