"""Cut OSM ways into edges that run from junction to junction."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

from parkgeo.network.access import Access
from parkgeo.network.signs import first_of, joined_signs
from parkgeo.sources.street_map import Signs, TurnRestriction, Way

Step = tuple[int, bool]
"""An edge's position in its list, and whether it is travelled as drawn."""


@dataclass(frozen=True, slots=True)
class Edge:
    nodes: tuple[int, ...]
    access: Access
    ways: tuple[int, ...]
    """The OSM ways it follows, in order."""
    name: str
    """One name or route number for the whole of it, by which blocks are cut and numbered."""
    highway: str
    signs: Signs

    def reversed(self) -> "Edge":
        access, signs = _turned(self.access), self.signs[::-1]
        return Edge(self.nodes[::-1], access, self.ways[::-1], self.name, self.highway, signs)


@cache
def _turned(access: Access) -> Access:
    return access._replace(forward=access.backward, backward=access.forward)


def build_edges(
    usable: Sequence[tuple[Way, Access]],
    barriers: Collection[int],
    restrictions: Sequence[TurnRestriction],
) -> list[Edge]:
    """Edges also end at barriers, and wherever a restriction passes from one way to the next."""
    via_ways = {way for restriction in restrictions for way in restriction.via_ways}
    breaks = {*barriers, *(restriction.via_node for restriction in restrictions)}
    breaks |= {way.nodes[end] for way, _ in usable if way.id in via_ways for end in (0, -1)}
    pieces = list(_pieces(usable, barriers))
    return [_joined(pieces, chain) for chain in chains(pieces, breaks)]


def chains(edges: Sequence[Edge], breaks: Collection[int]) -> Iterator[list[Step]]:
    """Group edges into runs through the nodes where just two alike meet, other than `breaks`."""
    leaving: dict[int, list[Step]] = defaultdict(list)
    for index, edge in enumerate(edges):
        leaving[edge.nodes[0]].append((index, True))
        leaving[edge.nodes[-1]].append((index, False))
    used = [False] * len(edges)

    def onward(step: Step) -> Iterator[Step]:
        edge = along(edges, step)
        while edge.nodes[-1] not in breaks and len(leaving[edge.nodes[-1]]) == 2:
            step = next(way for way in leaving[edge.nodes[-1]] if way != (step[0], not step[1]))
            following = along(edges, step)
            renamed = edge.name and following.name and edge.name != following.name
            if used[step[0]] or following.access != edge.access or renamed:
                return
            used[step[0]] = True
            yield step
            edge = following

    for index in range(len(edges)):
        if not used[index]:
            used[index] = True
            ahead = list(onward((index, True)))
            yield [*backwards(list(onward((index, False)))), (index, True), *ahead]


def backwards(steps: Sequence[Step]) -> list[Step]:
    return [(index, not as_drawn) for index, as_drawn in reversed(steps)]


def along(edges: Sequence[Edge], step: Step) -> Edge:
    return edges[step[0]] if step[1] else edges[step[0]].reversed()


def _pieces(usable: Sequence[tuple[Way, Access]], barriers: Collection[int]) -> Iterator[Edge]:
    uses = Counter(node for way, _ in usable for node in way.nodes)
    for way, access in usable:
        nodes = (way.nodes[0], *(b for a, b in pairwise(way.nodes) if a != b))
        cuts = {i for i, node in enumerate(nodes) if uses[node] > 1 or node in barriers}
        name = way.tags.get("name") or way.tags.get("ref", "")
        sign = first_of(way.tags.get("name", ""))
        for first, last in pairwise(sorted({0, *cuts, len(nodes) - 1})):
            is_whole = sum(segments for segments, _ in way.signs) == last - first
            signs = way.signs if is_whole else ((last - first, sign),)
            yield Edge(nodes[first : last + 1], access, (way.id,), name, way.tags["highway"], signs)


def _joined(pieces: Sequence[Edge], chain: list[Step]) -> Edge:
    parts = [along(pieces, step) for step in chain]
    if len(parts) == 1:
        return parts[0]
    main = max(parts, key=lambda part: (bool(part.name), len(part.nodes)))
    nodes = (parts[0].nodes[0], *(node for part in parts for node in part.nodes[1:]))
    signs = joined_signs([part.signs for part in parts])
    return replace(main, nodes=nodes, ways=tuple(part.ways[0] for part in parts), signs=signs)
