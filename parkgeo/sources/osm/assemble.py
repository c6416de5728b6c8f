"""From OSM elements to a street map: highways cut at gaps, restrictions and features."""

from collections.abc import Iterator
from itertools import groupby

import shapely
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from parkgeo.sources.osm.elements import Elements, Relation
from parkgeo.sources.osm.restrictions import turn_restrictions
from parkgeo.sources.osm.tags import is_area_relation, is_feature, is_feature_node, is_parking
from parkgeo.sources.street_map import Feature, StreetMap, Way


def assemble(elements: Elements) -> StreetMap:
    """The street map, in order of id, so that the order of a file never changes a plan."""
    ways = tuple(_highways(elements))
    return StreetMap(
        ways=ways,
        coordinates={node: elements.coordinates[node] for way in ways for node in way.nodes},
        restrictions=tuple(turn_restrictions(elements)),
        features=tuple(_features(elements)),
    )


def _highways(elements: Elements) -> Iterator[Way]:
    for way_id, way in sorted(elements.ways.items()):
        if "highway" not in way.tags:
            continue
        for present, run in groupby(way.nodes, key=elements.coordinates.__contains__):
            nodes = tuple(node for node, _ in groupby(run))
            if present and len(nodes) > 1:
                yield Way(way_id, nodes, way.tags)


def _features(elements: Elements) -> Iterator[Feature]:
    for node, tags in sorted(elements.node_tags.items()):
        if is_feature_node(tags) and node in elements.coordinates:
            yield Feature(f"node/{node}", Point(elements.coordinates[node]), tags)
    outlines = [
        (f"way/{way_id}", _way_shape(elements, way.nodes), way.tags)
        for way_id, way in sorted(elements.ways.items())
        if is_feature(way.tags)
    ] + [
        (f"relation/{relation_id}", _relation_shape(elements, relation), relation.tags)
        for relation_id, relation in sorted(elements.relations.items())
        if is_area_relation(relation.tags)
    ]
    for name, shape, tags in outlines:
        if not shape.is_empty:
            yield Feature(name, shape if is_parking(tags) else shape.representative_point(), tags)


def _points(elements: Elements, nodes: tuple[int, ...]) -> list[tuple[float, float]]:
    return [elements.coordinates[node] for node in nodes if node in elements.coordinates]


def _way_shape(elements: Elements, nodes: tuple[int, ...]) -> BaseGeometry:
    """A polygon or line from the nodes that are there, which at an extract's edge is not all."""
    points = _points(elements, nodes)
    distinct = len(set(points))
    if distinct > 2 and nodes[0] == nodes[-1]:
        return shapely.make_valid(Polygon(points), method="structure")
    return LineString(points) if distinct > 1 else Point(*points[:1])


def _relation_shape(elements: Elements, relation: Relation) -> BaseGeometry:
    members = (elements.ways.get(ref) for ref in relation.refs("way", "outer", "inner", ""))
    runs = (_points(elements, way.nodes) for way in members if way)
    outline = shapely.union_all([LineString(run) for run in runs if len(set(run)) > 1])
    area = shapely.build_area(outline)
    return outline.representative_point() if area.is_empty else area
