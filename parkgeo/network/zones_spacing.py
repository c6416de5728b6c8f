"""How far blocks lie from the depot and from each other, along the streets and without a route."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra, minimum_spanning_tree

from parkgeo.model.problem import DEPOT
from parkgeo.network.routing import Routing
from parkgeo.units import METRES_PER_MILE, Floats, Ints

_JOINED = 1e-9
"""Miles between things that touch, since a sparse graph takes zero for no edge."""


@dataclass(frozen=True, eq=False)
class Spacing:
    depot_miles: Floats
    """By block, half of the shortest legal trip to it and back."""
    length_miles: Floats
    """By block."""
    streets: csr_array
    """Miles between junctions, in both directions."""
    ends: Ints
    """By block, the junctions at its two ends."""
    depot: int

    @classmethod
    def of(cls, routing: Routing) -> Self:
        network, travel = routing.network, routing.travel
        passes = np.arange(len(routing.pass_block))
        trips = travel.matrix(passes[:1], passes)[0] + travel.matrix(passes, passes[:1])[:, 0]
        one_pass = np.unique(routing.pass_block, return_index=True)[1][1:]
        shortest = np.full(len(one_pass), np.inf)
        np.minimum.at(shortest, routing.pass_block[1:], trips[1:])

        edges = np.unique(network.state_arc[network.turns] // 2)
        junctions, joins = np.unique(network.arc_head.reshape(-1, 2)[edges], return_inverse=True)
        miles = network.edges.length.to_numpy()[edges] / METRES_PER_MILE
        streets = _graph(joins.reshape(-1, 2), miles, len(junctions))

        def junction(nodes: Ints) -> Ints:
            """An even node of the routing graph is the start of an arc, and an odd one its end."""
            arcs = network.state_arc[nodes // 2] ^ (1 - nodes % 2)
            return np.searchsorted(junctions, network.arc_head[arcs])

        first_moves = travel.graph[[travel.exit[DEPOT]]].indices
        return cls(
            depot_miles=shortest / 2,
            length_miles=routing.pass_miles[one_pass],
            streets=csr_array(streets.maximum(streets.T)),
            ends=junction(np.column_stack([travel.entry, travel.exit])[one_pass]),
            depot=int(junction(first_moves)[0]),
        )

    def gaps(self, blocks: Ints, kinds: Ints) -> Floats:
        """The further miles that join each block to the others of its kind and to the depot."""
        gaps = np.zeros(len(blocks))
        for kind in np.unique(kinds):
            gaps[kinds == kind] = self._tree_miles(blocks[kinds == kind])
        return gaps

    def _tree_miles(self, blocks: Ints) -> Floats:
        """Each block's part of a minimum spanning tree.

        By Mehlhorn's method: spread from all the blocks at once, and link those whose fronts meet.
        """
        ends, count = self.ends[blocks], self.streets.shape[0]
        sources = np.union1d(ends, self.depot)
        reach, _, nearest = dijkstra(
            self.streets, indices=sources, min_only=True, return_predecessors=True
        )
        streets = self.streets.tocoo()
        meet = nearest[streets.row] < nearest[streets.col]
        one, other = streets.row[meet], streets.col[meet]
        pairs = np.vstack([np.column_stack([nearest[one], nearest[other]]), ends])
        miles = np.append(reach[one] + streets.data[meet] + reach[other], np.zeros(len(ends)))
        tree = minimum_spanning_tree(_graph(pairs, miles, count)).tocoo()

        # Each link is charged to its end that is farther from the depot.
        parent = breadth_first_order(tree, self.depot, directed=False)[1]
        outer = np.where(parent[tree.row] == tree.col, tree.row, tree.col)
        charged = np.bincount(outer, tree.data, count)
        return (charged[ends] / np.bincount(ends.ravel())[ends]).sum(axis=1)


def _graph(pairs: Ints, miles: Floats, count: int) -> csr_array:
    """One edge for each pair of junctions: the shortest."""
    order = np.argsort(miles, kind="stable")
    low, high = np.sort(pairs[order]).astype(np.int64).T
    kept = np.unique(low * count + high, return_index=True)[1]
    nodes = low[kept].astype(np.int32), high[kept].astype(np.int32)
    return csr_array((miles[order][kept] + _JOINED, nodes), shape=(count, count))
