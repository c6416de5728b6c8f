"""OSM's nodes, ways and relations as any reader finds them, in any order and with gaps."""

from dataclasses import dataclass, field
from typing import NamedTuple

from parkgeo.sources.osm.tags import Tags


class RawWay(NamedTuple):
    nodes: tuple[int, ...]
    tags: Tags


class Member(NamedTuple):
    type: str
    """node, way or relation."""
    ref: int
    role: str


class Relation(NamedTuple):
    members: tuple[Member, ...]
    tags: Tags

    def refs(self, type: str, *roles: str) -> list[int]:
        return [m.ref for m in self.members if m.type == type and m.role in roles]


@dataclass
class Elements:
    coordinates: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Longitude and latitude by node."""
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, RawWay] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)

    def update(self, other: "Elements") -> None:
        self.coordinates |= other.coordinates
        self.node_tags |= other.node_tags
        self.ways |= other.ways
        self.relations |= other.relations
