"""Simulated annealing over the compiled moves."""

from collections.abc import Sequence

import numpy as np

from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.search.ruin import LONGEST_STRING, MOST_STRINGS, ruin_and_recreate
from parkgeo.solvers.search.stretches import empty_trail, move_stretches
from parkgeo.solvers.search.tours import REMOVAL, City, empty_tours, load
from parkgeo.units import Ints

_STRETCH_MOVES_PER_RUIN = 16
_LEAST_PENALTY, _MOST_PENALTY = 0.02, 1e6
"""The price of a mile over a limit, in miles at the highest frequency."""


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
        self._penalty = 3.0
        longest = sorted(tours, key=len, reverse=True)[:most_tours]
        visits = [(tour, pass_block[way], way) for tour, ways in enumerate(longest) for way in ways]
        load(city, self._plan, np.array(visits, dtype=np.int64).reshape(-1, 3))
        strict = 1e3 * city.rate[-1]
        ruin_and_recreate(city, self._plan, self._removed, self._best, 0, 0.0, strict)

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
        city, plan = self._city, self._plan
        penalty = self._penalty * city.rate[-1]
        stretch_moves = moves * _STRETCH_MOVES_PER_RUIN
        move_stretches(city, plan, self._trail, self._best, stretch_moves, temperature, penalty)
        ruin_and_recreate(city, plan, self._removed, self._best, moves, temperature, penalty)
        plan.totals["excess"] = plan.tours["excess"].sum()
        self._penalty *= 1.06 if plan.totals["broken"][0] else 0.97
        self._penalty = min(max(self._penalty, _LEAST_PENALTY), _MOST_PENALTY)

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
