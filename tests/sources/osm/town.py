"""Tiny hand-made maps, laid out in metres east and north of a point on the equator."""

from xml.sax.saxutils import quoteattr

from parkgeo.sources.osm.assemble import assemble
from parkgeo.sources.osm.overpass import collect

EAST_M, NORTH_M = 111_319.49, 110_574.28
"""In a degree."""


def node(id, x, y, tags=None):
    position = {"lon": round(10 + x / EAST_M, 7), "lat": round(y / NORTH_M, 7)}
    return {"type": "node", "id": id, **position, "tags": tags or {}}


def way(id, nodes, tags=None):
    return {"type": "way", "id": id, "nodes": list(nodes), "tags": tags or {}}


def relation(id, tags, *members):
    listed = [{"type": type, "ref": ref, "role": role} for type, ref, role in members]
    return {"type": "relation", "id": id, "members": listed, "tags": tags}


def rectangle(id, x0, y0, x1, y1, tags=None):
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    nodes = [node(id * 10 + n, x, y) for n, (x, y) in enumerate(corners)]
    return [*nodes, way(id, [each["id"] for each in (*nodes, nodes[0])], tags)]


def street_map(elements):
    return assemble(collect(elements))


def contents(street_map):
    """All that a street map holds, in a form that can be compared."""
    features = [(f.id, f.geometry.normalize().wkt, f.tags) for f in street_map.features]
    return street_map.ways, street_map.coordinates, street_map.restrictions, features


def as_xml(elements):
    def line(name, attributes):
        pairs = (
            f"{k}={quoteattr(str(v))}"
            for k, v in attributes.items()
            if not isinstance(v, list | dict)
        )
        return f"<{name} {' '.join(pairs)}"

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for element in elements:
        lines.append(line(element["type"], {k: v for k, v in element.items() if k != "type"}) + ">")
        lines += [line("nd", {"ref": ref}) + "/>" for ref in element.get("nodes", ())]
        lines += [line("member", member) + "/>" for member in element.get("members", ())]
        lines += [line("tag", {"k": k, "v": v}) + "/>" for k, v in element["tags"].items()]
        lines.append(f"</{element['type']}>")
    return "\n".join([*lines, "</osm>"])


TOWN = [
    node(1, 0, 0),
    node(2, 104, 0),
    node(3, 208, 0, {"barrier": "bollard"}),
    node(4, 104, 100),
    node(5, 50, 8, {"amenity": "vending_machine", "vending": "drinks;parking_tickets"}),
    node(6, 60, 20, {"amenity": "cafe"}),
    node(7, 70, 20, {"amenity": "bench"}),
    way(1, [1, 2], {"highway": "residential", "name": "Töölö & Co", "parking:both:fee": "yes"}),
    way(2, [2, 3], {"highway": "footway"}),
    way(3, [2, 4], {"highway": "tertiary", "oneway": "yes"}),
    *rectangle(11, 10, 30, 20, 40, {"shop": "books"}),
    *rectangle(12, 30, 30, 40, 40, {"building": "yes"}),
    *rectangle(13, 120, 20, 180, 80),
    *rectangle(14, 130, 30, 150, 70),
    relation(
        1,
        {"type": "multipolygon", "amenity": "parking", "fee": "yes"},
        ("way", 13, "outer"),
        ("way", 14, "inner"),
    ),
    relation(
        2,
        {"type": "restriction", "restriction": "no_left_turn"},
        ("way", 1, "from"),
        ("node", 2, "via"),
        ("way", 3, "to"),
    ),
]
