"""Miles from the end of one pass to the start of the next. Pass 0 is the depot."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from parkgeo.units import Floats, Ints

_CELLS_PER_BATCH = 10_000_000


class Travel(Protocol):
    """Distances on demand, because a whole city's matrix need not fit in memory."""

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        """Miles from every origin to every destination."""

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        """Miles from each origin to the destination at the same position."""

    def subset(self, passes: Ints) -> "Travel":
        """The same distances among these passes only, renumbered in this order."""


@dataclass(frozen=True, eq=False)
class MatrixTravel:
    miles: Floats

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        return self.miles[np.ix_(origins, destinations)]

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        return self.miles[origins, destinations]

    def subset(self, passes: Ints) -> "MatrixTravel":
        return MatrixTravel(self.matrix(passes, passes))


@dataclass(frozen=True, eq=False)
class PlaneTravel:
    """Straight lines between points given in miles."""

    points: Floats

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        return cdist(self.points[origins], self.points[destinations])

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        return np.linalg.norm(self.points[origins] - self.points[destinations], axis=1)

    def subset(self, passes: Ints) -> "PlaneTravel":
        return PlaneTravel(self.points[passes])


@dataclass(frozen=True, eq=False)
class GraphTravel:
    """Shortest paths on a directed graph in miles, whose stored zeros are free moves.

    A pass begins at its `entry` node and ends at its `exit` node. The depot's exit has no move
    into it and its entry has none out of it, so no path cuts through the depot.
    """

    graph: csr_array
    entry: Ints
    exit: Ints

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        miles = np.empty((len(origins), len(destinations)))
        for rows in self._batches(len(origins)):
            miles[rows] = self._from(origins[rows])[:, self.entry[destinations]]
        return miles

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        miles = np.empty(len(origins))
        for rows in self._batches(len(origins)):
            reach = self._from(origins[rows])
            miles[rows] = reach[np.arange(len(reach)), self.entry[destinations[rows]]]
        return miles

    def subset(self, passes: Ints) -> "GraphTravel":
        return GraphTravel(self.graph, self.entry[passes], self.exit[passes])

    def _from(self, origins: Ints) -> Floats:
        return dijkstra(self.graph, indices=self.exit[origins])

    def _batches(self, count: int) -> list[slice]:
        size = max(1, _CELLS_PER_BATCH // self.graph.shape[0])
        return [slice(start, start + size) for start in range(0, count, size)]
