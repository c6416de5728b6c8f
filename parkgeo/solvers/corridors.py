"""The part of a street graph that tours among some passes are likely to use."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra

from parkgeo.model.problem import DEPOT
from parkgeo.model.travel import GraphTravel, paths_on
from parkgeo.units import Ints

_NEAR_MILES = 0.3


def corridors(travel: GraphTravel, hubs: Sequence[int]) -> Ints:
    """The nodes on short ways between passes, and on the shortest to and from each hub."""
    ways = (travel.graph, travel.exit, travel.entry), (travel.backward, travel.entry, travel.exit)
    there, back = (
        dijkstra(graph, indices=starts, min_only=True, limit=_NEAR_MILES)
        for graph, starts, _ in ways
    )
    kept = there + back <= _NEAR_MILES
    for graph, starts, ends in ways:
        paths = paths_on(graph)
        for hub in hubs:
            # No path cuts through the depot, so it has a node to leave by and one to return to.
            kept |= paths.tree(starts[hub] if hub == DEPOT else travel.entry[hub], ends)
    return np.flatnonzero(kept)
