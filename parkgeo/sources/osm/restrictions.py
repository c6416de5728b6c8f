"""Turn restrictions that bind a car, from OSM's restriction relations."""

from collections.abc import Iterator
from itertools import product

from parkgeo.sources.osm.conditional import rules_of
from parkgeo.sources.osm.elements import Elements, Relation
from parkgeo.sources.osm.tags import CAR_CLASSES, Tags, is_restriction, values
from parkgeo.sources.street_map import Rules, TurnRestriction

_KEYS = (*(f"restriction:{vehicle}" for vehicle in CAR_CLASSES), "restriction")


def turn_restrictions(elements: Elements) -> Iterator[TurnRestriction]:
    """Those whose ways are all in the data and meet; a broken relation binds nobody."""
    for _, relation in sorted(elements.relations.items()):
        rules = _rules_for_cars(relation.tags)
        for turn in dict.fromkeys(value for value, _ in rules):
            if turn.startswith(("no_", "only_")) and not turn.endswith("_on_red"):
                hours = tuple(("yes" if value == turn else "no", when) for value, when in rules)
                yield from _manoeuvres(elements, relation, turn, hours)


def _rules_for_cars(tags: Tags) -> Rules:
    if not is_restriction(tags) or values(tags, "except") & set(CAR_CLASSES):
        return ()
    return rules_of(tags, _KEYS)


def _manoeuvres(
    elements: Elements, relation: Relation, turn: str, hours: Rules
) -> Iterator[TurnRestriction]:
    only = turn.startswith("only_")
    # Mappers also write a ban on turning back as no_left_turn from a way onto itself.
    is_u_turn = turn == "only_u_turn" if only else turn != "no_straight_on"
    via_nodes, via_ways = relation.refs("node", "via"), relation.refs("way", "via")
    # no_entry and no_exit list several ways on one side.
    for start, end in product(relation.refs("way", "from"), relation.refs("way", "to")):
        if any(way not in elements.ways for way in (start, end, *via_ways)):
            continue
        if via_ways:
            path = _follow(elements, start, via_ways, end)
        else:
            shared = set(elements.ways[start].nodes) & set(elements.ways[end].nodes)
            path = (via_nodes[0], ()) if via_nodes and via_nodes[0] in shared else None
        if path:
            turns_back = is_u_turn and start == end and not via_ways
            yield TurnRestriction(start, path[0], end, only, path[1], turns_back, hours)


def _follow(
    elements: Elements, start: int, via: list[int], end: int
) -> tuple[int, tuple[int, ...]] | None:
    """The node where the via ways leave `start`, and their order, however they were listed."""
    ends = {way: (nodes[0], nodes[-1]) for way in via if (nodes := elements.ways[way].nodes)}
    for first in elements.ways[start].nodes:
        node, left, order = first, dict(ends), []
        while (way := next((way for way in left if node in left[way]), None)) is not None:
            head, tail = left.pop(way)
            node = tail if node == head else head
            order.append(way)
        if order and not left and node in elements.ways[end].nodes:
            return first, tuple(order)
    return None
