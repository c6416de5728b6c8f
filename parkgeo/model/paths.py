"""Shortest paths that stop at the last node asked for, which scipy's cannot.

Where Dijkstra's algorithm takes the nearest node from a heap, this takes every node within a
street's length of the nearest from a plain list. A few are taken twice, but it is much faster.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from parkgeo.model.compiled import kernel
from parkgeo.units import Bools, Floats, Ints


class Paths:
    """Searches of one graph. They share their scratch space, so each thread needs its own."""

    def __init__(self, graph: csr_array) -> None:
        nodes, lengths = graph.shape[0], graph.data.astype(np.float64)
        stride = lengths.sum() / max(np.count_nonzero(lengths), 1)
        self._graph = *(own.astype(np.uint32) for own in (graph.indptr, graph.indices)), lengths
        lists = np.zeros((4, nodes + 1), dtype=np.uint32)
        self._scratch = stride, np.full(nodes, np.inf), np.zeros((2, nodes), dtype=np.bool_), lists
        self._before = lists[3]

    def distances(self, sources: ArrayLike, targets: ArrayLike) -> Floats:
        """From each source to the nodes in its row of `targets`. A single row serves them all."""
        sources, targets = (np.array(own, np.uint32, order="C") for own in (sources, targets))
        found = np.empty((len(sources), targets.shape[1]))
        _search(*self._graph, sources, targets, found, *self._scratch)
        return found

    def between(self, source: int, target: int) -> list[int]:
        """The nodes of a shortest path."""
        if np.isinf(self.distances([source], [[target]])[0, 0]):
            raise ValueError(f"No path leads from node {source} to node {target}.")
        path = [int(target)]
        while path[-1] != source:
            path.append(self._before.item(path[-1]))
        return path[::-1]

    def tree(self, source: int, targets: Ints) -> Bools:
        """By node, whether it is on the shortest path to a target that can be reached."""
        on_tree = np.arange(len(self._before) - 1) == source
        ends = targets[np.isfinite(self.distances([source], [targets])[0])]
        while len(ends := ends[~on_tree[ends]]):
            on_tree[ends] = True
            ends = self._before[ends]
        return on_tree


@kernel
def _search(
    first_arc: Ints,
    heads: Ints,
    lengths: Floats,
    sources: Ints,
    targets: Ints,
    found: Floats,
    stride: float,
    reach: Floats,
    flags: Bools,
    lists: Ints,
) -> None:
    wanted, listed = flags[0], flags[1]
    touched, frontier, following, before = lists[0], lists[1], lists[2], lists[3]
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
                    tail, head, further = node, heads[arc], reach[node] + lengths[arc]
                    while further < reach[head]:
                        if reach[head] == np.inf:
                            touched[seen] = head
                            seen += 1
                            missing -= wanted[head]
                            farthest = max(farthest, further * wanted[head])
                        reach[head], before[head] = further, tail
                        onward = first_arc[head]
                        if first_arc[head + 1] == onward + 1:  # One way on: no need to wait.
                            tail, head, further = head, heads[onward], further + lengths[onward]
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
