"""The street graph as a list of moves, each of which is plain travel or serves a block."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import dijkstra

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.model.travel import GraphTravel
from parkgeo.solvers.corridors import corridors
from parkgeo.units import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Moves:
    travel: GraphTravel
    tail: Ints
    head: Ints
    miles: Floats
    block: Ints
    """The one that it serves, or -1. Passing through the depot serves none."""

    @classmethod
    def of(cls, problem: Problem, travel: GraphTravel) -> Self:
        arcs = travel.graph.tocoo()
        return cls(
            travel,
            np.append(arcs.row, travel.entry),
            np.append(arcs.col, travel.exit),
            np.append(arcs.data, problem.pass_miles),
            np.append(np.full(arcs.nnz, -1), problem.pass_block),
        )

    @property
    def typical_miles(self) -> float:
        near = self.miles[self.is_near]
        return max(float(near.sum() / max(np.count_nonzero(near), 1)), 1e-6)

    @cached_property
    def near_nodes(self) -> Ints:
        """A flow is sought among these alone."""
        return corridors(self.travel, [DEPOT])

    @cached_property
    def is_near(self) -> Bools:
        return np.isin(self.tail, self.near_nodes) & np.isin(self.head, self.near_nodes)

    @cached_property
    def balance(self) -> csc_array:
        """By near node and move, the flow in less the flow out."""
        near = np.flatnonzero(self.is_near)
        rows = self.near_nodes.searchsorted(np.append(self.head[near], self.tail[near]))
        shape = len(self.near_nodes), len(self.miles)
        return csc_array((np.repeat([1.0, -1.0], len(near)), (rows, np.tile(near, 2))), shape)

    @cached_property
    def serving(self) -> csc_array:
        """By block and move."""
        own = np.flatnonzero(self.block >= 0)
        shape = self.block.max() + 1, len(self.miles)
        return csc_array((np.ones(len(own)), (self.block[own], own)), shape)

    def charges(self, miles: Floats, heights: Floats) -> Floats:
        """By block, miles that any closed walk must spend for each visit, with moves this long.

        Round a closed walk, heights gained and lost cancel. So if no plain move gains more than
        its length, a visit can be charged its own length and the height that it loses. Any
        `heights` of the near nodes will do: they are first flattened, from above and from below.
        """
        plain, serves = self.block < 0, self.block >= 0
        tail, head = self.tail[plain], self.head[plain]
        above = self._flattened(tail, head, miles[plain], heights)
        below = -self._flattened(head, tail, miles[plain], -heights)
        tail, head = self.tail[serves], self.head[serves]
        lost = (above[tail] - above[head] + below[tail] - below[head]) / 2
        least = np.full(self.block.max() + 1, np.inf)
        np.minimum.at(least, self.block[serves], miles[serves] + lost)
        return least

    def _flattened(self, tail: Ints, head: Ints, miles: Floats, heights: Floats) -> Floats:
        """The highest that the nodes can be, as shortest paths from one more node over them all."""
        sky = self.travel.graph.shape[0]
        ends = np.append(tail, np.full(len(heights), sky)), np.append(head, self.near_nodes)
        graph = csr_array((np.append(miles, heights - heights.min()), ends), (sky + 1, sky + 1))
        return dijkstra(graph, indices=sky)
