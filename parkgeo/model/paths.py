"""Shortest paths that stop at the last node asked for, which scipy's cannot.

Where Dijkstra's algorithm takes the nearest node from a heap, this takes every node within a
street's length of the nearest from a plain list. A few are taken twice, but it is much faster.
"""

import numpy as np
from scipy.sparse import csr_array

from parkgeo.model.compiled import kernel
from parkgeo.units import Bools, Floats, Ints


def distances(graph: csr_array, sources: Ints, targets: Ints) -> Floats:
    """From each source to the nodes in its row of `targets`. A single row serves every source."""
    nodes = graph.shape[0]
    found = np.empty((len(sources), targets.shape[1]))
    lengths = graph.data.astype(np.float64)
    _search(
        graph.indptr.astype(np.uint32),
        graph.indices.astype(np.uint32),
        lengths,
        lengths.sum() / max(np.count_nonzero(lengths), 1),
        np.array(sources, dtype=np.uint32),
        np.array(targets, dtype=np.uint32, order="C"),
        found,
        np.full(nodes, np.inf),
        np.zeros((2, nodes), dtype=np.bool_),
        np.empty((3, nodes + 1), dtype=np.uint32),
    )
    return found


@kernel
def _search(
    first_arc: Ints,
    heads: Ints,
    lengths: Floats,
    stride: float,
    sources: Ints,
    targets: Ints,
    found: Floats,
    reach: Floats,
    flags: Bools,
    lists: Ints,
) -> None:
    wanted, listed = flags[0], flags[1]
    touched, frontier, following = lists[0], lists[1], lists[2]
    for row in range(len(sources)):
        source, goals = sources[row], targets[row % len(targets)]
        missing = 0
        for goal in goals:
            missing += not wanted[goal]
            wanted[goal] = True
        missing -= wanted[source]
        touched[0] = frontier[0] = source
        reach[source] = nearest = farthest = 0.0
        size = seen = 1
        while size and (missing or nearest < farthest):
            horizon, nearest, kept = nearest + stride, np.inf, 0
            for node in frontier[:size]:
                if reach[node] > horizon:
                    following[kept], nearest = node, min(nearest, reach[node])
                    kept += 1
                    continue
                listed[node] = False
                for arc in range(first_arc[node], first_arc[node + 1]):
                    head, further = heads[arc], reach[node] + lengths[arc]
                    while further < reach[head]:
                        if reach[head] == np.inf:
                            touched[seen] = head
                            seen += 1
                            missing -= wanted[head]
                            farthest = max(farthest, further * wanted[head])
                        reach[head] = further
                        onward = first_arc[head]
                        if first_arc[head + 1] == onward + 1:  # One way on: no need to wait.
                            head, further = heads[onward], further + lengths[onward]
                        else:
                            following[kept], nearest = head, min(nearest, further)
                            kept += not listed[head]
                            listed[head] = True
            frontier, following, size = following, frontier, kept
        for column in range(len(goals)):
            found[row, column] = reach[goals[column]]
            wanted[goals[column]] = False
        for node in touched[:seen]:
            reach[node], listed[node] = np.inf, False
