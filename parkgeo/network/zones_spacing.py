"""How far blocks lie from the depot and from each other, along the streets and without a route."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra, minimum_spanning_tree

from parkgeo.network.routing import Routing
from parkgeo.units import METRES_PER_MILE, Bools, Floats, Ints

_MOST_REMEMBERED = 256
_JOINED = 1e-9
"""Miles between things that touch, since a sparse graph takes zero for no edge."""


@dataclass(frozen=True, eq=False)
class Spacing:
    depot_miles: Floats
    """By block, half of the shortest legal way to its start and back from its end."""
    length_miles: Floats
    """By block."""
    ends: Ints
    """By block, the junctions at which it starts and ends."""
    one_way: Bools
    """By block, whether it can be served from start to end only."""
    legal: csr_array
    """Miles between junctions, in the directions that a patrol may take."""
    streets: csr_array
    """The same in both directions."""
    _measured: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)
    """Detours by set of blocks, since the policies of a sweep make the same sets again."""

    @classmethod
    def of(cls, routing: Routing) -> Self:
        network, travel = routing.network, routing.travel
        one_pass = np.unique(routing.pass_block, return_index=True)[1][1:]

        arcs = np.unique(network.state_arc[network.turns])
        junctions = np.unique(network.arc_head[arcs])
        head = junctions.searchsorted(network.arc_head)
        miles = network.edges.length.to_numpy()[arcs // 2] / METRES_PER_MILE
        legal = _graph(np.column_stack([head[arcs ^ 1], head[arcs]]), miles, len(junctions))

        # An even node of the routing graph is the start of an arc, and an odd one its end.
        nodes = np.column_stack([travel.entry, travel.exit])[one_pass]
        return cls(
            depot_miles=(routing.round_trip_miles - routing.pass_miles[one_pass]).clip(0) / 2,
            length_miles=routing.pass_miles[one_pass],
            ends=head[network.state_arc[nodes // 2] ^ (1 - nodes % 2)],
            one_way=np.bincount(routing.pass_block[1:]) == 1,
            legal=legal,
            streets=csr_array(legal.maximum(legal.T)),
        )

    def detours(self, blocks: Ints, kinds: Ints) -> Floats:
        """By block, three measures of the miles that join it to the others of its kind.

        They are the gaps between blocks, the ways round one-way streets and the ways back from
        loose ends. Each arises at a junction, and is shared by the blocks that meet there.
        """
        detours = np.zeros((len(blocks), 3))
        for kind in np.unique(kinds):
            detours[kinds == kind] = self._detours_among(blocks[kinds == kind])
        return detours

    def _detours_among(self, blocks: Ints) -> Floats:
        if (found := self._measured.get(blocks.tobytes())) is None:
            ends = self.ends[blocks]
            measures = self._gaps, self._ways_round, self._ways_back
            miles = np.column_stack([measure(blocks) for measure in measures])
            found = (miles[ends] / self._count(ends)[ends, None]).sum(axis=1)
            if len(self._measured) >= _MOST_REMEMBERED:
                self._measured.clear()
            self._measured[blocks.tobytes()] = found
        return found

    def _gaps(self, blocks: Ints) -> Floats:
        """A minimum spanning tree, each of whose links is charged to its end farther from home.

        By Mehlhorn's method: spread from all the blocks at once, and link those whose fronts meet.
        """
        ends, count = self.ends[blocks], self.streets.shape[0]
        reach, _, nearest = dijkstra(
            self.streets, indices=np.unique(ends), min_only=True, return_predecessors=True
        )
        streets = self.streets.tocoo()
        meet = nearest[streets.row] < nearest[streets.col]
        one, other = streets.row[meet], streets.col[meet]
        pairs = np.vstack([np.column_stack([nearest[one], nearest[other]]), np.sort(ends)])
        miles = np.append(reach[one] + streets.data[meet] + reach[other], np.zeros(len(ends)))
        tree = minimum_spanning_tree(_graph(pairs, miles, count)).tocoo()
        root = ends[self.depot_miles[blocks].argmin(), 0]
        parent = breadth_first_order(tree, root, directed=False)[1]
        outer = np.where(parent[tree.row] == tree.col, tree.row, tree.col)
        return np.bincount(outer, tree.data, count).astype(float)

    def _ways_round(self, blocks: Ints) -> Floats:
        """From junctions where more one-way blocks end than start, to where more start."""
        surplus = self._surplus(blocks)
        miles = np.zeros(len(surplus))
        for graph, side in ((self.legal, surplus), (self.legal.T, -surplus)):
            if side.any():
                reach = dijkstra(graph, indices=np.flatnonzero(side > 0), min_only=True)
                miles[side < 0] = -side[side < 0] * reach[side < 0] / 2
        return miles

    def _ways_back(self, blocks: Ints) -> Floats:
        """Half a block at each junction where the two-way blocks cannot be paired off."""
        ends = self.ends[blocks]
        spare = self._count(ends[~self.one_way[blocks]]) - np.abs(self._surplus(blocks))
        lengths = np.bincount(ends.ravel(), self.length_miles[blocks].repeat(2), len(spare))
        return (spare.clip(0) % 2) * lengths / self._count(ends).clip(1) / 2

    def _surplus(self, blocks: Ints) -> Ints:
        starts, ends = self.ends[blocks[self.one_way[blocks]]].T
        return self._count(ends) - self._count(starts)

    def _count(self, junctions: Ints) -> Ints:
        return np.bincount(junctions.ravel(), minlength=self.streets.shape[0])


def _graph(pairs: Ints, miles: Floats, count: int) -> csr_array:
    """One edge for each pair of junctions: the shortest."""
    order = np.argsort(miles, kind="stable")
    tails, heads = pairs[order].astype(np.int64).T
    kept = np.unique(tails * count + heads, return_index=True)[1]
    nodes = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    return csr_array((miles[order][kept] + _JOINED, nodes), shape=(count, count))
