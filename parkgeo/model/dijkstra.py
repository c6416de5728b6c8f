"""Dijkstra's algorithm that stops at the last node asked for, which scipy's cannot."""

import numpy as np
from scipy.sparse import csr_array

from parkgeo.model.compiled import kernel, step
from parkgeo.units import Bools, Floats, Ints


def distances(graph: csr_array, sources: Ints, targets: Ints) -> Floats:
    """From each source to the nodes in its row of `targets`. A single row serves every source."""
    nodes = graph.shape[0]
    found = np.empty((len(sources), targets.shape[1]))
    _search(
        graph.indptr.astype(np.int64, copy=False),
        graph.indices.astype(np.int64, copy=False),
        graph.data.astype(np.float64, copy=False),
        np.array(sources, dtype=np.int64),
        np.array(targets, dtype=np.int64, order="C"),
        found,
        np.full(nodes, np.inf),
        np.zeros(nodes, dtype=np.bool_),
        np.empty(nodes, dtype=np.int64),
        np.empty(graph.nnz + 2),
        np.empty(graph.nnz + 2, dtype=np.int64),
    )
    return found


@kernel
def _search(
    first_arc: Ints,
    heads: Ints,
    lengths: Floats,
    sources: Ints,
    targets: Ints,
    found: Floats,
    reach: Floats,
    wanted: Bools,
    touched: Ints,
    keys: Floats,
    heap: Ints,
) -> None:
    for row in range(len(sources)):
        goals = row % len(targets)
        missing = 0
        for column in range(targets.shape[1]):
            missing += not wanted[targets[goals, column]]
            wanted[targets[goals, column]] = True
        touched[0] = heap[0] = sources[row]
        reach[sources[row]] = keys[0] = farthest = 0.0
        missing -= wanted[sources[row]]
        size = seen = 1
        while size and (missing or keys[0] < farthest):
            so_far, node = keys[0], heap[0]
            size -= 1
            _drop_first(keys, heap, size)
            if so_far > reach[node]:
                continue
            for arc in range(first_arc[node], first_arc[node + 1]):
                head, further = heads[arc], so_far + lengths[arc]
                # Half of a street graph's nodes have one way on. They need not wait in the heap.
                while further < reach[head]:
                    if reach[head] == np.inf:
                        touched[seen] = head
                        seen += 1
                        missing -= wanted[head]
                        farthest = max(farthest, further * wanted[head])
                    reach[head] = further
                    onward = first_arc[head]
                    if first_arc[head + 1] == onward + 1:
                        head, further = heads[onward], further + lengths[onward]
                    else:
                        _place(keys, heap, size, further, head)
                        size += 1
        for column in range(targets.shape[1]):
            found[row, column] = reach[targets[goals, column]]
            wanted[targets[goals, column]] = False
        for index in range(seen):
            reach[touched[index]] = np.inf


@step
def _place(keys: Floats, heap: Ints, hole: int, key: float, node: int) -> None:
    """Fill a hole at the bottom of the heap, moving it up as far as the key belongs."""
    while hole and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], heap[hole] = keys[parent], heap[parent]
        hole = parent
    keys[hole], heap[hole] = key, node


@step
def _drop_first(keys: Floats, heap: Ints, size: int) -> None:
    hole, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        keys[hole], heap[hole] = keys[child], heap[child]
        hole, child = child, 2 * child + 1
    _place(keys, heap, hole, keys[size], heap[size])
