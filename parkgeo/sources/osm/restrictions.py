"""Turn restrictions that bind a car, from OSM's restriction relations."""

from collections.abc import Iterator
from itertools import product

from parkgeo.sources.osm.elements import Elements
from parkgeo.sources.osm.tags import CAR_CLASSES, Tags, is_restriction, values
from parkgeo.sources.street_map import TurnRestriction


def turn_restrictions(elements: Elements) -> Iterator[TurnRestriction]:
    """Those whose ways are all in the data and meet; a broken relation binds nobody."""
    for _, relation in sorted(elements.relations.items()):
        rule = _rule_for_cars(relation.tags)
        if not rule.startswith(("no_", "only_")):
            continue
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
                yield TurnRestriction(start, path[0], end, rule.startswith("only_"), path[1])


def _rule_for_cars(tags: Tags) -> str:
    if not is_restriction(tags) or values(tags, "except") & set(CAR_CLASSES):
        return ""
    keys = [*(f"restriction:{vehicle}" for vehicle in CAR_CLASSES), "restriction"]
    # A route is driven all day, so a turn that is banned for some hours is never taken.
    keys += [f"{key}:conditional" for key in keys]
    rule = next((tags[key] for key in keys if key in tags), "").split("@")[0].strip()
    return "" if rule.endswith("_on_red") else rule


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
