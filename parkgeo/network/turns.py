"""Which directed edge may follow which: one-way streets, barriers and turn restrictions.

An *arc* is an edge in one direction: arc `2e` runs edge `e` as drawn, and `2e + 1` against it.

A block that a restriction runs through is not served straight after that restriction's first
street, unless there is no other way in.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from parkgeo.network.edges import Edge, Step
from parkgeo.sources.street_map import TurnRestriction

Path = tuple[int, ...]
"""Arcs that follow one another."""


def arc_of(step: Step) -> int:
    return 2 * step[0] + (not step[1])


class Turns:
    """`successors[state]` lists the states that may follow, and `arcs[state]` is a state's arc.

    Each arc is the state of the same number. A restriction bans paths, and each beginning of a
    banned path is one more state, which remembers the way in. A move leads to the longest such
    beginning that it completes, so restrictions may overlap and come in any order.
    """

    def __init__(
        self,
        edges: Sequence[Edge],
        barriers: Collection[int],
        restrictions: Sequence[TurnRestriction],
    ) -> None:
        self._edges, self._barriers = edges, barriers
        self._open = [way for edge in edges for way in (edge.access.forward, edge.access.backward)]
        self._leaving: dict[int, list[int]] = defaultdict(list)
        for arc in range(2 * len(edges)):
            self._leaving[self.head(arc ^ 1)].append(arc)
        self._banned = {path for each in restrictions for path in self._banned_by(each)}
        self._entrances = {path[0] for path in self._banned}
        beginnings = {path[:end] for path in self._banned for end in range(2, len(path))}
        paths = [*((arc,) for arc in range(2 * len(edges))), *sorted(beginnings)]
        self._state = {path: state for state, path in enumerate(paths)}
        self.arcs = [path[-1] for path in paths]
        self.successors = [self._moves(path) for path in paths]

    def head(self, arc: int) -> int:
        """The node where an arc ends."""
        return self._edges[arc // 2].nodes[0 if arc % 2 else -1]

    def follow(self, state: int, arcs: Sequence[int]) -> Path:
        """The states passed from this one on along the arcs; none if that is not allowed."""
        states = [state]
        for arc in arcs:
            onward = [s for s in self.successors[states[-1]] if self.arcs[s] == arc]
            if not onward:
                return ()
            states += onward
        return tuple(states)

    def _moves(self, path: Path) -> list[int]:
        last, node = path[-1], self.head(path[-1])
        leaving = [last ^ 1] if node in self._barriers else self._leaving[node]
        arcs = [arc for arc in leaving if self._open[arc] and self._open[last]]
        if path[0] not in self._entrances:
            return arcs
        states = []
        for arc in arcs:
            endings = [(*path[start:], arc) for start in range(len(path) + 1)]
            if self._banned.isdisjoint(endings):
                states.append(next(self._state[end] for end in endings if end in self._state))
        return states

    def _banned_by(self, restriction: TurnRestriction) -> Iterator[Path]:
        """An order to take one path bans every way of leaving it."""
        for arc in (leaving ^ 1 for leaving in self._leaving[restriction.via_node]):
            if self._ways(arc)[-1] != restriction.from_way:
                continue
            # There is none if part of it is outside this network; the rest says nothing certain.
            paths = list(self._manoeuvres(restriction, (arc,)))
            if not restriction.only:
                yield from paths
                continue
            allowed = {path[:end] for path in paths for end in range(1, len(path) + 1)}
            for begun in allowed.difference(paths):
                onward = ((*begun, a) for a in self._leaving[self.head(begun[-1])])
                yield from (path for path in onward if path not in allowed)

    def _manoeuvres(self, restriction: TurnRestriction, path: Path) -> Iterator[Path]:
        """Extend the path along the via ways and onto the last way."""
        followed = {self._ways(arc)[0] for arc in path[1:]}
        for arc in self._leaving[self.head(path[-1])]:
            wrong_way = self._open[arc ^ 1] and not self._open[arc]
            if wrong_way or (arc == path[-1] ^ 1) != restriction.turns_back or arc in path[1:]:
                continue
            way = self._ways(arc)[0]
            if way == restriction.to_way and followed.issuperset(restriction.via_ways):
                yield (*path, arc)
            elif way in restriction.via_ways:
                yield from self._manoeuvres(restriction, (*path, arc))

    def _ways(self, arc: int) -> tuple[int, ...]:
        ways = self._edges[arc // 2].ways
        return ways[::-1] if arc % 2 else ways
