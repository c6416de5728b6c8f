"""Miles from the end of one pass to the start of the next. Pass 0 is the depot."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Protocol

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from parkgeo import cores
from parkgeo.units import Floats, Ints

if TYPE_CHECKING:
    from parkgeo.model.paths import Paths

_SOURCES_PER_TASK = 128


class Travel(Protocol):
    """Distances on demand, because a whole city's matrix need not fit in memory."""

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        """Miles from every origin to every destination."""

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        """Miles from each origin to the destination at the same position."""

    def subset(self, passes: Ints) -> "Travel":
        """The same distances among these passes only, renumbered in this order."""

    def table(self) -> Floats:
        """Miles between all passes. The array may be shared, so do not change it."""


@dataclass(frozen=True, eq=False)
class MatrixTravel:
    miles: Floats

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        return self.miles[np.ix_(origins, destinations)]

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        return self.miles[origins, destinations]

    def subset(self, passes: Ints) -> "MatrixTravel":
        return MatrixTravel(self.matrix(passes, passes))

    def table(self) -> Floats:
        return self.miles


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

    def table(self) -> Floats:
        return cdist(self.points, self.points)


@dataclass
class _Known:
    """Distances already found: single legs by their two nodes, or the whole table."""

    legs: dict[tuple[int, int], float] = field(default_factory=dict)
    table: Floats | None = None


@dataclass(frozen=True, eq=False)
class GraphTravel:
    """Shortest paths on a directed graph in miles, whose stored zeros are free moves.

    A pass begins at its `entry` node and ends at its `exit` node. The depot's exit has no move
    into it and its entry has none out of it, so no path cuts through the depot. Serving a
    pass is never shorter than the graph's path from its entry to its exit.
    """

    graph: csr_array
    entry: Ints
    exit: Ints
    keep: Callable[[Callable[[], object], Callable[[], Floats]], Floats] | None = None
    """A store for the table, given what decides it and how to find it. Subsets have none."""
    _known: _Known = field(default_factory=_Known, init=False, repr=False)

    def matrix(self, origins: Ints, destinations: Ints) -> Floats:
        if self._known.table is not None:
            return self._known.table[np.ix_(origins, destinations)]
        if len(destinations) < len(origins):
            return _between(self.backward, self.entry[destinations], self.exit[origins]).T
        return _between(self.graph, self.exit[origins], self.entry[destinations])

    def legs(self, origins: Ints, destinations: Ints) -> Floats:
        if self._known.table is not None:
            return self._known.table[origins, destinations]
        known = self._known.legs
        legs = list(
            zip(self.exit[origins].tolist(), self.entry[destinations].tolist(), strict=True)
        )
        if new := [leg for leg in legs if leg not in known]:
            ends = np.array(new)
            miles = paths_on(self.graph).distances(ends[:, 0], ends[:, 1:])
            known.update(zip(new, miles[:, 0].tolist(), strict=True))
        return np.array([known[leg] for leg in legs])

    def table(self) -> Floats:
        if self._known.table is None:
            graph, find = self.graph, partial(_between, self.graph, self.exit, self.entry)
            inputs = graph.indptr, graph.indices, graph.data, self.exit, self.entry
            self._known.table = self.keep(lambda: inputs, find) if self.keep else find()
        return self._known.table

    def subset(self, passes: Ints) -> "GraphTravel":
        smaller = GraphTravel(self.graph, self.entry[passes], self.exit[passes])
        smaller._known.legs = self._known.legs
        if self._known.table is not None:
            smaller._known.table = self.matrix(passes, passes)
        return smaller

    @cached_property
    def backward(self) -> csr_array:
        return csr_array(self.graph.T)


def paths_on(graph: csr_array) -> "Paths":
    from parkgeo.model.paths import Paths  # Importing numba takes a third of a second.

    return Paths(graph)


def _between(graph: csr_array, sources: Ints, targets: Ints) -> Floats:
    miles = np.empty((len(sources), len(targets)))

    def fill(first: int) -> None:
        rows = slice(first, first + _SOURCES_PER_TASK)
        miles[rows] = paths_on(graph).distances(sources[rows], targets[None])

    with ThreadPoolExecutor(cores.allowed()) as pool:
        list(pool.map(fill, range(0, len(sources), _SOURCES_PER_TASK)))
    return miles
