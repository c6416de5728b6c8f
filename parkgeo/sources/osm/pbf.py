"""Read .osm.pbf files, keeping only streets and features out of everything they hold."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import KeyFilter
from osmium.osm import NODE, RELATION, WAY

from parkgeo.sources import limits
from parkgeo.sources.osm.elements import Elements, Member, RawWay, Relation
from parkgeo.sources.osm.pbf_pieces import pieces
from parkgeo.sources.osm.tags import (
    FEATURE_KEYS,
    is_area_relation,
    is_feature,
    is_feature_node,
    is_restriction,
)

_MEMBER_TYPES = {"n": "node", "w": "way", "r": "relation"}


def read_pbf(path: Path) -> Elements:
    """One pass for each kind of element, so that the file need not be sorted."""
    elements = Elements()
    index = osmium.index.create_map("flex_mem")
    locator = osmium.NodeLocationsForWays(index)
    locator.ignore_errors()
    _read_relations(path, elements)
    _read_nodes(path, locator, elements)
    _read_ways(path, locator, elements)
    _locate_new_nodes(path, elements)
    return elements


def _scan(path: Path, kind: Any, *filters: Any) -> Iterator[Any]:
    for piece in pieces(path):
        processor = osmium.FileProcessor(piece, kind)
        for each in filters:
            processor.with_filter(each)
        yield from processor


def _read_relations(path: Path, elements: Elements) -> None:
    for relation in _scan(path, RELATION, KeyFilter("type")):
        if is_restriction(relation.tags) or is_area_relation(relation.tags):
            members = (Member(_MEMBER_TYPES[m.type], m.ref, m.role) for m in relation.members)
            elements.relations[relation.id] = Relation(tuple(members), dict(relation.tags))


def _read_nodes(path: Path, locator: Any, elements: Elements) -> None:
    for node in _scan(path, NODE, locator, KeyFilter(*FEATURE_KEYS)):
        if is_feature_node(node.tags) and node.location.valid():
            elements.node_tags[node.id] = dict(node.tags)
            elements.coordinates[node.id] = (node.lon, node.lat)


def _read_ways(path: Path, locator: Any, elements: Elements) -> None:
    outlines = {
        member.ref
        for relation in elements.relations.values()
        for member in relation.members
        if member.type == "way" and is_area_relation(relation.tags)
    }
    # The ways of a multipolygon have no tags to be picked out by.
    filters = [] if outlines else [KeyFilter("highway", *FEATURE_KEYS)]
    if "LocationsOnWays" not in _optional_features(path):
        filters.append(locator)
    for way in _scan(path, WAY, *filters):
        tags = way.tags
        wanted = "highway" in tags or (("amenity" in tags or "shop" in tags) and is_feature(tags))
        if not wanted and way.id not in outlines:
            continue
        nodes = list(way.nodes)
        elements.ways[way.id] = RawWay(tuple(node.ref for node in nodes), dict(tags))
        for node in nodes:
            if node.ref not in elements.coordinates and node.location.valid():
                elements.coordinates[node.ref] = (node.lon, node.lat)
        limits.enforce(len(elements.ways), limits.MAX_WAYS, "ways", "The map", limits.CUT_STREETS)


def _optional_features(path: Path) -> set[str]:
    first = next(pieces(path))
    header = osmium.FileProcessor(first, osmium.osm.NOTHING).header
    return {header.get(f"pbf_optional_feature_{number}") for number in range(4)}


def _locate_new_nodes(path: Path, elements: Elements) -> None:
    """Editors give new nodes negative ids, which osmium's index does not hold."""
    wanted = {node for way in elements.ways.values() for node in way.nodes if node < 0}
    for node in _scan(path, NODE) if wanted else ():
        if node.id in wanted and node.location.valid():
            elements.coordinates[node.id] = (node.lon, node.lat)
