"""Simulated annealing over the compiled moves."""

from collections.abc import Sequence

import numpy as np

from parkgeo.model.compiled import kernel
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.compiling import one_block
from parkgeo.solvers.search.city import build_city
from parkgeo.solvers.search.ruin import LONGEST_STRING, MOST_STRINGS, ruin_and_recreate
from parkgeo.solvers.search.stretches import Trail, empty_trail, move_stretches
from parkgeo.solvers.search.tours import REMOVAL, City, Records, Tours, empty_tours, load
from parkgeo.units import Floats, Ints

_STRETCH_MOVES_PER_RUIN = 16
_FIRST_PENALTY, _LEAST_PENALTY, _MOST_PENALTY = 3.0, 0.02, 1e6
"""The price of a mile over a limit, in miles at the highest frequency. Where checking takes far
longer than travel, a mile of the limit is worth less, and the first two fall in proportion."""
BATCH = 200
"""Moves between changes to that price."""
_DEARER, _CHEAPER = 1.15, 0.88
"""Those changes, while a tour breaks a limit and while none does."""


class Annealer:
    """One walk through plans. Tours may break their limits on the way, at a price that adapts."""

    def __init__(
        self, city: City, pass_block: Ints, tours: Sequence[Tour], most_tours: int, seed: int
    ) -> None:
        self._city = city
        self._plan = empty_tours(len(city.blocks), most_tours, len(city.rate), seed)
        self._trail = empty_trail(self._plan)
        self._removed = np.zeros(MOST_STRINGS * LONGEST_STRING, REMOVAL)
        self._best = np.zeros((len(self._plan.stops), 2), dtype=np.int64)
        longest = sorted(tours, key=len, reverse=True)[:most_tours]
        visits = [(tour, pass_block[way], way) for tour, ways in enumerate(longest) for way in ways]
        load(city, self._plan, np.array(visits, dtype=np.int64).reshape(-1, 3))
        strict = 1e3 * city.rate[-1]
        ruin_and_recreate(city, self._plan, self._removed, self._best, 0, 0.0, strict)
        miles, checking = (self._plan.tours[name].sum() for name in ("miles", "checking"))
        worth = min(3 * miles / checking, 1) if miles * checking and city.max_busy < np.inf else 1
        self._prices = city.rate[-1] * np.array(
            [_FIRST_PENALTY * worth, _LEAST_PENALTY * worth, _MOST_PENALTY]
        )

    @property
    def cost(self) -> float:
        """The avoidable cost of the plan in hand."""
        return float(self._plan.totals["cost"][0])

    def score(self) -> tuple[float, float]:
        """The miles over the limits and the avoidable cost of `tours()`."""
        totals = self._plan.totals[0]
        if totals["best_cost"] < np.inf:
            return 0.0, float(totals["best_cost"])
        return float(totals["excess"]), self.cost

    def advance(self, moves: int, temperature: float) -> None:
        parts = self._city, self._plan, self._trail, self._removed, self._best
        _advance(*parts, moves, temperature, self._prices)

    def tours(self) -> list[Tour]:
        """The best plan within the limits, or failing that the plan in hand."""
        stops, found = self._plan.stops, self._plan.totals["best_cost"][0] < np.inf
        after, way = self._best.T if found else (stops["after"], stops["way"])
        blocks, successor, ways = len(self._city.blocks), after.tolist(), way.tolist()
        tours: list[Tour] = []
        for stop in successor[blocks:]:
            tour = []
            while stop < blocks:
                tour.append(ways[stop])
                stop = successor[stop]
            if tour:
                tours.append(tour)
        return tours


def warm_up() -> None:
    problem = one_block()
    city = build_city(problem, problem.travel.table())
    Annealer(city, problem.pass_block, [[1]], 1, 0).advance(1, 1.0)


@kernel
def _advance(
    city: City,
    plan: Tours,
    trail: Trail,
    removed: Records,
    best: Ints,
    moves: int,
    temperature: float,
    prices: Floats,
) -> None:
    """`prices` are the penalty, and its least and most."""
    for done in range(0, moves, BATCH):
        batch, penalty, totals = min(BATCH, moves - done), prices[0], plan.totals[0]
        stretch_moves = batch * _STRETCH_MOVES_PER_RUIN
        move_stretches(city, plan, trail, best, stretch_moves, temperature, penalty)
        ruin_and_recreate(city, plan, removed, best, batch, temperature, penalty)
        totals.excess = 0.0  # Summed afresh, so that rounding does not build up.
        for tour in range(totals.highest + 1):
            totals.excess += plan.tours[tour].excess
        penalty *= _DEARER if totals.broken else _CHEAPER
        prices[0] = min(max(penalty, prices[1]), prices[2])
