"""Which directed edge may follow which: one-way streets, barriers and turn restrictions.

An *arc* is an edge in one direction: arc `2e` runs edge `e` as drawn, and `2e + 1` against it.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

from parkgeo.network.edges import Edge, Step
from parkgeo.sources.street_map import TurnRestriction


def arc_of(step: Step) -> int:
    return 2 * step[0] + (not step[1])


class Turns:
    """`successors[state]` lists the states that may follow, and `arcs[state]` is a state's arc.

    Each arc is the state of the same number. A restriction that spans whole edges adds copies
    of them, which remember the way in.
    """

    def __init__(self, edges: Sequence[Edge], barriers: Collection[int]) -> None:
        self._edges = edges
        self.arcs = list(range(2 * len(edges)))
        self._arriving: dict[int, list[int]] = defaultdict(list)
        leaving = defaultdict(list)
        for arc in filter(self.is_open, self.arcs):
            self._arriving[self.head(arc)].append(arc)
            leaving[self.head(arc ^ 1)].append(arc)
        self.successors: list[list[int]] = [[] for _ in self.arcs]
        for node, arriving in self._arriving.items():
            for arc in arriving:
                passable = node not in barriers
                self.successors[arc] = [a for a in leaving[node] if passable or a == arc ^ 1]

    def is_open(self, arc: int) -> bool:
        access = self._edges[arc // 2].access
        return access.backward if arc % 2 else access.forward

    def head(self, arc: int) -> int:
        """The node where an arc ends."""
        return self._edges[arc // 2].nodes[0 if arc % 2 else -1]

    def restrict(self, restrictions: Sequence[TurnRestriction]) -> None:
        # Simple ones go first, so that the copies inherit them.
        for restriction in sorted(restrictions, key=lambda r: len(r.via_ways)):
            for arc in self._arriving.get(restriction.via_node, ()):
                if self._ways(arc)[-1] == restriction.from_way:
                    self._apply(restriction, arc)

    def _ways(self, state: int) -> tuple[int, ...]:
        arc = self.arcs[state]
        ways = self._edges[arc // 2].ways
        return ways[::-1] if arc % 2 else ways

    def _apply(self, restriction: TurnRestriction, arc: int) -> None:
        path = self._manoeuvre(restriction, [arc])
        if path is None:
            # Part of it is outside this network, so the rest says nothing certain.
            return
        state = arc
        for via in path[1:-1]:
            copy = len(self.arcs)
            self.arcs.append(self.arcs[via])
            self.successors.append(list(self.successors[via]))
            others = [] if restriction.only else [s for s in self.successors[state] if s != via]
            self.successors[state] = [*others, copy]
            state = copy
        self.successors[state] = [
            s for s in self.successors[state] if (s == path[-1]) == restriction.only
        ]

    def _manoeuvre(self, restriction: TurnRestriction, path: list[int]) -> list[int] | None:
        """Extend the path along the via ways and onto the last way."""
        turning_back = self.arcs[path[-1]] ^ 1
        # From a way onto itself, a ban means the U-turn, and an order means straight on.
        u_turn = len(path) == 1 and restriction.from_way == restriction.to_way
        u_turn = u_turn and not (restriction.only or restriction.via_ways)
        followed = {way for state in path[1:] for way in self._ways(state)}
        for state in self.successors[path[-1]]:
            if (self.arcs[state] == turning_back) != u_turn or state in path:
                continue
            way = self._ways(state)[0]
            if way == restriction.to_way and followed.issuperset(restriction.via_ways):
                return [*path, state]
            if way in restriction.via_ways and (
                found := self._manoeuvre(restriction, [*path, state])
            ):
                return found
        return None
