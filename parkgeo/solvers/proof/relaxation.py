"""The linear relaxation, solved on a few arcs and priced on all, which bounds every plan.

It has a flow of the miles or minutes that a tour has to spare, and cuts for connectivity, capacity
and parity. It is solved only roughly. Every round then prices all arcs and takes what is negative
off the bound, so the bound holds however rough the solution is and whenever the time runs out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.sparse import hstack, vstack

from parkgeo.model.problem import DEPOT, Route
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.proof import pdhg
from parkgeo.solvers.proof.cuts import Cut, arc_terms, credit, visit_terms
from parkgeo.solvers.proof.layers import ARC, Arcs, Layers, make_arcs
from parkgeo.solvers.proof.separation import broken_cuts
from parkgeo.units import Bools, Floats

_FIRST_ARCS = 5
_NEW_ARCS = 2
_DEAR = 0.5
"""An unused arc is dropped at this reduced cost; pricing brings it back if need be."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """Duals that prove a bound: any plan costs that much, plus the reduced costs of its arcs."""

    bound: float
    cuts: list[Cut]
    dual: Floats

    def reduced_costs(self, layers: Layers, level: int) -> Floats:
        cut_credit = credit(layers, self.cuts, self.dual[layers.row_count :], level)
        return layers.reduced_costs(level, self.dual, cut_credit)


class Relaxation:
    def __init__(self, layers: Layers, routes: Sequence[Route]) -> None:
        """The arcs of `routes` stay in the program, to keep it feasible if they are valid."""
        self.layers = layers
        self.best = Certificate(0.0, [], np.zeros(layers.row_count))
        self.cuts: list[Cut] = []
        self._visits = len(layers.visit_pass)
        self._arcs = np.empty(0, ARC)
        self._matrix = layers.visit_matrix().tocsr()
        self._primal = np.zeros(self._visits)
        self._dual = np.zeros(layers.row_count)
        self._idle = np.zeros(0, dtype=int)
        self._rng = np.random.default_rng(0)
        self._add_arcs(layers.arcs_of(routes))
        self._permanent = len(self._arcs)
        for level in range(len(layers.levels)):
            cost = self.best.reduced_costs(layers, level)
            self._add_arcs(self._cheapest(level, cost, _FIRST_ARCS, np.inf))

    def tighten(self, steps: int, min_cuts: int, budget: Budget) -> None:
        """One round: solve, price every arc, drop what is idle, and add arcs and cuts."""
        layers = self.layers
        program = pdhg.Program(
            cost=np.concatenate([layers.visit_cost, layers.arc_cost(self._arcs)]),
            matrix=self._matrix,
            least=np.concatenate([layers.least, [cut.least for cut in self.cuts]]),
            equations=layers.equations,
        )
        self._primal, self._dual = pdhg.improve(program, self._primal, self._dual, steps, budget)
        reduced = program.cost - self._dual @ self._matrix
        wanted = self._price(float(program.least @ self._dual), reduced[: self._visits])
        if not budget.seconds_left:
            return
        visits, flow = np.split(self._primal, [self._visits])
        broken = broken_cuts(layers, self._arcs, flow, visits, min_cuts, self._rng)
        self._idle = np.where(self._dual[layers.row_count :] > 0, 0, self._idle + 1)
        useful = (reduced[self._visits :] < _DEAR) | (flow > 0)
        useful[: self._permanent] = True
        self._keep(self._idle < 2, useful)
        self._add_arcs(wanted)
        self._add_cuts(broken)

    def _price(self, value: float, visit_costs: Floats) -> Arcs:
        """Turn the duals into a bound, and return the arcs that would lower the program's value.

        A plan has one visit and one arc out for each block, and at most one arc to it from the
        depot. So reduced costs below zero can take only their least, by block, off the bound.
        """
        layers, blocks = self.layers, self.layers.problem.block_count
        trial = Certificate(value, self.cuts, self._dual)
        visiting, leaving, starting = np.zeros((3, blocks))
        np.minimum.at(visiting, layers.visit_block, visit_costs)
        wanted = []
        for level, members in enumerate(layers.members):
            cost = trial.reduced_costs(layers, level)
            block = layers.problem.pass_block[members[1:]]
            np.minimum.at(leaving, block, cost[1:].min(axis=1))
            np.minimum.at(starting, block, cost[DEPOT, 1:])
            wanted.append(self._cheapest(level, cost, _NEW_ARCS, 0.0))
        most_routes = int(-layers.least[-1])
        bound = value + visiting.sum() + leaving.sum() + np.sort(starting)[:most_routes].sum()
        if bound > self.best.bound:
            self.best = Certificate(float(bound), self.cuts, self._dual)
        return np.concatenate(wanted)

    def _cheapest(self, level: int, cost: Floats, count: int, below: float) -> Arcs:
        """Each member's cheapest arcs out and in, and the depot's arcs, if they cost less."""
        members, everyone = self.layers.members[level], np.arange(len(cost))
        found = []
        for flipped in (False,) if self.layers.symmetric else (False, True):
            left = (cost.T if flipped else cost).copy()
            for others in range(count + 1):
                other = left.argmin(axis=1) if others else np.full(len(cost), DEPOT)
                cheap = left[everyone, other] < below
                left[everyone, other] = np.inf
                ends = members[cheap], members[other[cheap]]
                found.append(make_arcs(level, *(ends[::-1] if flipped else ends)))
        return np.concatenate(found)

    def _add_arcs(self, legs: Arcs) -> None:
        both = np.concatenate([self._arcs, self.layers.columns(legs)])
        keys = np.ravel_multi_index([both[name] for name in ARC.names or ()], (2**15,) * 4)
        first = np.unique(keys, return_index=True)[1]
        arcs = both[first[first >= len(self._arcs)]]
        columns = vstack([self.layers.arc_matrix(arcs), arc_terms(self.layers, self.cuts, arcs)])
        self._matrix = hstack([self._matrix, columns.tocsr()], format="csr")
        self._arcs = np.concatenate([self._arcs, arcs])
        self._primal = np.pad(self._primal, (0, len(arcs)))

    def _add_cuts(self, cuts: list[Cut]) -> None:
        rows = hstack([visit_terms(self.layers, cuts), arc_terms(self.layers, cuts, self._arcs)])
        self._matrix = vstack([self._matrix, rows], format="csr")
        self.cuts = self.cuts + cuts
        self._dual = np.pad(self._dual, (0, len(cuts)))
        self._idle = np.pad(self._idle, (0, len(cuts)))

    def _keep(self, cuts: Bools, arcs: Bools) -> None:
        rows = np.pad(cuts, (self.layers.row_count, 0), constant_values=True)
        columns = np.pad(arcs, (self._visits, 0), constant_values=True)
        self._matrix = self._matrix[rows][:, columns]
        self._dual, self._primal = self._dual[rows], self._primal[columns]
        self.cuts, self._idle = list(compress(self.cuts, cuts)), self._idle[cuts]
        self._arcs = self._arcs[arcs]
