import pickle
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from parkgeo.model.paths import Paths
from parkgeo.model.travel import GraphTravel, MatrixTravel, PlaneTravel

RNG = np.random.default_rng(0)
PASSES = np.arange(300)


def random_graph():
    """Free moves, ties and some nodes that cannot be reached."""
    ends = np.unique(RNG.integers(200, size=(600, 2)), axis=0).T
    graph = csr_array((RNG.integers(4, size=ends.shape[1]) / 4, tuple(ends)), shape=(200, 200))
    entry, exit_ = RNG.integers(200, size=(2, len(PASSES)))
    return GraphTravel(graph, entry, exit_), dijkstra(graph)[np.ix_(exit_, entry)]


def random_plane():
    points = RNG.random((len(PASSES), 2))
    return PlaneTravel(points), np.linalg.norm(points[:, None] - points, axis=2)


def random_matrix():
    miles = RNG.random((len(PASSES),) * 2)
    return MatrixTravel(miles), miles


@pytest.mark.parametrize("make", [random_graph, random_plane, random_matrix])
@pytest.mark.parametrize("with_table", [False, True])
def test_every_way_of_asking_gives_the_same_miles(make, with_table):
    travel, expected = make()
    if with_table:
        np.testing.assert_allclose(travel.table(), expected)
    few, shuffled = np.array([7, 0, 7, 250]), RNG.permutation(PASSES)
    for copy in (travel, travel, pickle.loads(pickle.dumps(travel))):
        np.testing.assert_allclose(copy.legs(PASSES, shuffled), expected[PASSES, shuffled])
        np.testing.assert_allclose(copy.matrix(few, PASSES), expected[few])
        np.testing.assert_allclose(copy.matrix(PASSES, few), expected[:, few])
        np.testing.assert_allclose(copy.subset(few).table(), expected[np.ix_(few, few)])
        assert copy.legs(few[:0], few[:0]).shape == (0,)
        assert copy.matrix(few, few[:0]).shape == (4, 0)


def test_paths_and_trees_follow_the_graph_and_are_shortest():
    graph = random_graph()[0].graph
    least, paths = dijkstra(graph), Paths(graph)
    for source in range(0, 200, 7):
        targets = RNG.integers(200, size=12)
        nodes = np.flatnonzero(paths.tree(source, targets))
        within = dijkstra(graph[nodes][:, nodes], indices=nodes.searchsorted(source))
        for target in targets:
            if np.isinf(least[source, target]):
                with pytest.raises(ValueError, match="No path"):
                    paths.between(source, target)
                continue
            path = paths.between(source, target)
            assert (path[0], path[-1]) == (source, target)
            assert all(b in graph[[a]].indices for a, b in pairwise(path))
            assert sum(graph[a, b] for a, b in pairwise(path)) == least[source, target]
            assert within[nodes.searchsorted(target)] == least[source, target]
