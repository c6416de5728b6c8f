"""Rings round the depot, which tours of limited length must cross again and again."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse.csgraph import dijkstra

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.solvers.proof.street_moves import Moves
from parkgeo.solvers.reach import tour_limits
from parkgeo.units import Floats, Ints

_BANDS = 40


@dataclass(frozen=True, eq=False)
class Rings:
    """A tour that works beyond a band crosses it twice, and has that much less of its limit left.
    So the miles across a band are at least `share` times the work beyond it."""

    edges: Floats
    """Of the bands, in miles from the depot."""
    share: Floats
    miles: Floats
    """By move, as are the rest."""
    work: Floats
    inner: Floats
    outer: Floats
    """How far its nearer and farther ends are from the depot."""

    @classmethod
    def of(cls, problem: Problem, moves: Moves) -> Self:
        travel, serves = moves.travel, moves.block >= 0
        depot = [travel.entry[DEPOT], travel.exit[DEPOT]]
        # Against one-way streets too, so that no move gets farther out than it is long.
        away = dijkstra(travel.graph, directed=False, indices=depot, min_only=True)
        inner, outer = np.sort([away[moves.tail], away[moves.head]], axis=0)
        edges = np.linspace(0, max(inner[serves].max(), 1e-6), _BANDS + 1)
        share, work = np.zeros(_BANDS), moves.miles.copy()
        if limits := tour_limits(problem):
            limit = max(limits, key=lambda limit: limit.use.sum() / limit.most)
            work[-len(limit.use) :] = limit.use
            share = 2 * edges[1] / np.maximum(limit.most - 2 * edges[1:], 1e-9)
        return cls(
            edges, share, moves.miles, work, inner.clip(max=edges[-1]), outer.clip(max=edges[-1])
        )

    def charged(self, worth: Floats) -> Floats:
        """By move, its miles when a mile across each band earns `worth`, from 0 to 1, which the
        work beyond the band pays for."""
        earned = np.append(0, worth.cumsum()) * self.edges[1]
        earned = np.interp(self.outer, self.edges, earned) - np.interp(
            self.inner, self.edges, earned
        )
        paid = np.append(0, (worth * self.share).cumsum())[self._bands_within]
        return np.maximum(self.miles - earned, 0) + paid * self.work

    def shortfall(self, flow: Floats) -> Floats:
        """By band, what this flow lacks of the miles across it that are needed, from -1 to 1."""
        beyond = np.bincount(self._bands_within, flow * self.work, _BANDS + 1)[::-1].cumsum()[::-1]
        needed = self.share * beyond[1:]
        used = flow > 0
        across = np.diff(
            self.edges.clip(self.inner[used, None], self.outer[used, None]).T @ flow[used]
        )
        return (needed - across) / np.maximum(np.maximum(needed, across), 1e-9)

    @property
    def _bands_within(self) -> Ints:
        return self.edges.searchsorted(self.inner, "right") - 1
