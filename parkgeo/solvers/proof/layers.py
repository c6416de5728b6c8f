"""The problem as one network of passes for each frequency, and the rows that every arc enters.

An arc is a leg at one level. A *visit* is a pass at one level. The rows say that:

- each block has one visit, and a visit has one arc out and one in;
- no more than `max_routes` arcs leave the depot;
- what is *spare* of the tour limit falls along a tour by each leg's detour, and never below zero.

An arc can carry anything from no spare to all that its two ends allow. It has a column for each
extreme, `full` or not, which saves a row for every arc. Where travel is symmetric, a column is
half an arc and half its reverse, and that halves the columns.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array

from parkgeo.model.problem import DEPOT, Problem, Route
from parkgeo.solvers.levels import Levels
from parkgeo.solvers.reach import Limit, Reach, same_block, tour_limits
from parkgeo.units import Bools, Floats, Ints

ARC = np.dtype([("level", "i4"), ("tail", "i4"), ("head", "i4"), ("full", "i4")])
Arcs = np.ndarray
_ROWS_IN_CACHE = 16
_SPARE_UNITS = 5
"""The tour limit in the rows' units. This balance with the other rows converges fastest."""


def make_arcs(level: Ints | int, tail: Ints | int, head: Ints | int, full: Ints | int = 0) -> Arcs:
    fields = [field.ravel() for field in np.broadcast_arrays(level, tail, head, full)]
    return np.column_stack(fields).astype("i4").view(ARC).ravel()


class Layers:
    """Costs are avoidable costs in multiples of `unit`, which makes a typical leg cost about 1."""

    def __init__(
        self, problem: Problem, miles: Floats, reach: Reach, routes: Sequence[Route]
    ) -> None:
        self.problem, self.miles, self.reach = problem, miles, reach
        self.levels = Levels.of(problem)
        self.symmetric = len(miles) == problem.block_count + 1 and np.array_equal(miles, miles.T)
        self.limit = _tightest_limit(problem, routes)
        avoidable = sum(map(problem.cost, routes)) - problem.floor
        self.unit = avoidable / problem.block_count if routes and avoidable > 0 else 1.0

        service = self.levels.service[problem.pass_block].T
        service[:, DEPOT] = np.inf
        self.visit_level, self.visit_pass = np.nonzero(np.isfinite(service))
        self.visit_block = problem.pass_block[self.visit_pass]
        along = np.outer(self.levels.rate, problem.pass_miles)
        self.visit_cost = (service + along)[self.visit_level, self.visit_pass] / self.unit
        self.members = [np.append(DEPOT, np.flatnonzero(np.isfinite(row))) for row in service]
        """By level, the depot and the passes allowed."""

        self.possible = ~same_block(problem)
        for limit in tour_limits(problem):
            self.possible &= miles <= self.room(limit, *np.ogrid[: len(miles), : len(miles)])

        visits = len(self.visit_pass)
        self.equations = problem.block_count + visits * (1 if self.symmetric else 2)
        self.row_count = self.equations + (visits if self.limit else 0) + 1
        self.out_row = self._rows_from(problem.block_count)
        self.in_row = self._rows_from(self.equations - visits)
        self.spare_row = self._rows_from(self.equations)
        self.least = np.zeros(self.row_count)
        self.least[: problem.block_count] = 1
        self.least[-1] = -min(problem.max_routes or np.inf, problem.block_count)

    def room(self, limit: Limit, tail: Ints, head: Ints) -> Floats:
        """The longest that a leg can be, in a tour that otherwise goes straight out and back."""
        before, after = self.reach.outward + limit.use, self.reach.homeward + limit.use
        return (limit.most - before[tail]) - after[head]

    def arcs_of(self, routes: Sequence[Route]) -> Arcs:
        levels = [np.abs(self.levels.frequencies - route.frequency).argmin() for route in routes]
        stops = [np.array([DEPOT, *route.passes, DEPOT]) for route in routes]
        arcs = [
            make_arcs(int(level), s[:-1], s[1:]) for level, s in zip(levels, stops, strict=True)
        ]
        return np.concatenate([np.empty(0, ARC), *arcs])

    def columns(self, arcs: Arcs) -> Arcs:
        """The distinct columns of these legs, with and without spare."""
        level, tail, head = arcs["level"], arcs["tail"], arcs["head"]
        if self.symmetric:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        both = [make_arcs(level, tail, head, 1)]
        if self.limit:
            both += [
                make_arcs(level, head, tail, 1) if self.symmetric else make_arcs(level, tail, head)
            ]
        return np.concatenate(both)

    def halves(self, arcs: Arcs) -> list[Arcs]:
        """The directed arcs that these columns are the average of."""
        if not self.symmetric:
            return [arcs]
        return [arcs, make_arcs(arcs["level"], arcs["head"], arcs["tail"], 1 - arcs["full"])]

    def arc_cost(self, arcs: Arcs) -> Floats:
        return self.levels.rate[arcs["level"]] * self.miles[arcs["tail"], arcs["head"]] / self.unit

    def visit_matrix(self) -> coo_array:
        at = self.visit_level, self.visit_pass
        entries = [(self.visit_block, 1.0), (self.out_row[at], -1.0), (self.in_row[at], -1.0)]
        return self._matrix(entries, 1.0)

    def arc_matrix(self, arcs: Arcs) -> coo_array:
        halves = self.halves(arcs)
        entries: list[tuple[Ints, Floats | float]] = []
        for half in halves:
            level, tail, head = half["level"], half["tail"], half["head"]
            entries += [(self.out_row[level, tail], 1.0), (self.in_row[level, head], 1.0)]
            entries += [(np.where(tail == DEPOT, self.row_count - 1, -1), -1.0)]
            if self.limit:
                spare, detour = self.spare_and_detour(
                    self.limit, tail, head, self.miles[tail, head]
                )
                entries += [(self.spare_row[level, head], half["full"] * spare)]
                entries += [(self.spare_row[level, tail], -half["full"] * spare - detour)]
        return self._matrix(entries, 1 / len(halves))

    def reduced_costs(self, level: int, dual: Floats, cut_credit: Floats) -> Floats:
        """Between all members of a level, the least reduced cost of the leg's columns."""
        members = self.members[level]
        dual = np.append(dual[: self.row_count], 0.0)  # Row -1 is the depot's, which has none.
        leaving, entering = dual[self.out_row[level, members]], dual[self.in_row[level, members]]
        leaving[DEPOT] = -dual[self.row_count - 1]
        cost = np.empty_like(cut_credit)
        for first in range(0, len(members), _ROWS_IN_CACHE):
            rows = slice(first, first + _ROWS_IN_CACHE)
            tail = members[rows, None]
            miles = self.miles[members[rows]].take(members, axis=1)
            part = miles * (self.levels.rate[level] / self.unit) - cut_credit[rows]
            part -= leaving[rows, None] + entering
            if self.limit:
                spare, detour = self.spare_and_detour(self.limit, tail, members, miles)
                worth = dual[self.spare_row[level, members]]
                # The full column counts only if it is the cheaper of the two.
                part += detour * worth[rows, None] + np.minimum(
                    spare * (worth[rows, None] - worth), 0
                )
            cost[rows] = np.where(self.possible[members[rows]].take(members, axis=1), part, np.inf)
        return (cost + cost.T) / 2 if self.symmetric else cost

    def spare_and_detour(
        self, limit: Limit, tail: Ints, head: Ints, miles: Floats
    ) -> tuple[Floats, Floats]:
        """By leg, the most that can be spare after it, and what it adds to the way home."""
        homeward = self.reach.homeward
        spare = self.room(limit, tail, head) - miles
        detour = miles + (homeward + limit.use)[head] - homeward[tail]
        scale = _SPARE_UNITS / limit.most
        return spare * scale, detour * scale

    def _rows_from(self, first: int) -> Ints:
        rows = np.full((len(self.levels), len(self.miles)), -1)
        rows[self.visit_level, self.visit_pass] = first + np.arange(len(self.visit_pass))
        return rows

    def _matrix(self, entries: Sequence[tuple[Ints, Floats | float]], factor: float) -> coo_array:
        """Each entry gives a row, or -1 for none, and a value for every column."""
        rows = np.array([row for row, _ in entries])
        values = np.array([np.broadcast_to(value, row.shape) for row, value in entries])
        kept: Bools = (rows >= 0) & (values != 0)
        places = rows[kept], np.nonzero(kept)[1]
        return coo_array((factor * values[kept], places), shape=(self.row_count, rows.shape[1]))


def _tightest_limit(problem: Problem, routes: Sequence[Route]) -> Limit | None:
    """The limit that these routes press hardest against, unless they leave all slack."""

    def pressure(limit: Limit) -> float:
        used = dict.fromkeys((route.frequency for route in routes), 0.0)
        for route in routes:
            used[route.frequency] += (
                problem.leg_miles(route).sum() + limit.use[list(route.passes)].sum()
            )
        return max(used.values(), default=np.inf) / limit.most

    return max(
        (one for one in tour_limits(problem) if pressure(one) > 0.8), key=pressure, default=None
    )
