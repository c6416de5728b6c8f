"""Read OSM data as Overpass and editors write it, in JSON or XML, with or without `out geom`.

JOSM's new objects are read and its deleted ones left out. A reply with a `remark` is incomplete.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import IO, Any
from xml.etree import ElementTree

from parkgeo.sources.osm.elements import Elements, Member, RawWay, Relation
from parkgeo.sources.osm.tags import is_area_relation, is_feature, is_feature_node, is_restriction

Record = Mapping[str, Any]
"""A node, way or relation in the shape of Overpass JSON."""

# Far below the ids that editors give to new objects.
_FIRST_MADE_UP_ID = -(2**40)


class IncompleteError(Exception):
    """Overpass remarked that it gave up before the end of the data."""


def json_records(document: Any) -> list[Record]:
    if not isinstance(document, dict) or not isinstance(document.get("elements"), list):
        raise ValueError('it has no list of "elements"')
    if document.get("remark"):
        raise IncompleteError(document["remark"])
    return document["elements"]


def xml_records(stream: IO[Any]) -> Iterator[Record]:
    """Read here because osmium keeps what JOSM marks as deleted, and ignores a remark."""
    events = ElementTree.iterparse(stream, events=("start", "end"))
    _, root = next(events)
    for event, element in events:
        if event == "end" and element.tag == "remark":
            raise IncompleteError((element.text or "").strip())
        if event == "end" and element.tag in ("node", "way", "relation"):
            if element.get("action") != "delete" and element.get("visible") != "false":
                yield _as_record(element)
            root.clear()


def _as_record(element: ElementTree.Element) -> Record:
    record: dict[str, Any] = {"type": element.tag, **element.attrib}
    if len(element):
        record["tags"] = {tag.get("k"): tag.get("v", "") for tag in element.findall("tag")}
        record["geometry"] = [nd.attrib for nd in element.findall("nd")]
        record["nodes"] = [nd["ref"] for nd in record["geometry"] if "ref" in nd]
        record["members"] = [
            {**member.attrib, "geometry": [nd.attrib for nd in member]}
            for member in element.findall("member")
        ]
        record["center"] = next((centre.attrib for centre in element.findall("center")), None)
    return record


def collect(records: Iterable[Record]) -> Elements:
    """Gather records, of which several may each give a part of one element."""
    collector = _Collector()
    readers = {"node": collector.node, "way": collector.way, "relation": collector.relation}
    for record in records:
        if read := readers.get(record["type"]):
            tags = record.get("tags") or {}
            read(int(record["id"]), record, {k: str(v) for k, v in tags.items() if v is not None})
        elif record["type"] not in ("area", "count"):
            raise ValueError(f'an element has the unknown type "{record["type"]}"')
    return collector.elements


def _position(point: Record | None) -> tuple[float, float] | None:
    return lon_lat(point) if point and point.get("lat") is not None else None


def lon_lat(point: Record) -> tuple[float, float]:
    lon, lat = float(point["lon"]), float(point["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError(f"latitude {lat:g}, longitude {lon:g} is not on Earth")
    return lon, lat


class _Collector:
    def __init__(self) -> None:
        self.elements = Elements()
        self._new_ids = count(_FIRST_MADE_UP_ID, -1)
        self._node_at: dict[tuple[float, float] | None, int] = {}

    def node(self, node_id: int, record: Record, tags: dict[str, str]) -> None:
        if position := _position(record):
            self.elements.coordinates[node_id] = position
        if tags and is_feature_node(tags):
            self.elements.node_tags[node_id] = tags

    def way(self, way_id: int, record: Record, tags: dict[str, str]) -> None:
        positions = [_position(point) for point in record.get("geometry") or ()]
        nodes = tuple(map(int, record.get("nodes") or map(self._made_up_node, positions)))
        if len(positions) == len(nodes):
            located = zip(nodes, positions, strict=True)
            self.elements.coordinates.update((n, point) for n, point in located if point)
        if not any(positions) and is_feature(tags) and (centre := _position(record.get("center"))):
            nodes = (self._made_up_node(centre),)
        known = self.elements.ways.get(way_id, RawWay((), {}))
        self.elements.ways[way_id] = RawWay(nodes or known.nodes, tags or known.tags)

    def relation(self, relation_id: int, record: Record, tags: dict[str, str]) -> None:
        if not (is_restriction(tags) or is_area_relation(tags)):
            return
        members = []
        for member in record.get("members") or ():
            members.append(Member(member["type"], int(member["ref"]), member.get("role", "")))
            if member.get("geometry") and members[-1].ref not in self.elements.ways:
                self.way(members[-1].ref, member, {})
        self.elements.relations[relation_id] = Relation(tuple(members), tags)

    def _made_up_node(self, position: tuple[float, float] | None) -> int:
        """An id for a point that came without one. Ways that share the point then meet there."""
        if position not in self._node_at:
            self._node_at[position] = next(self._new_ids)
            if position:
                self.elements.coordinates[self._node_at[position]] = position
        return self._node_at[position]
