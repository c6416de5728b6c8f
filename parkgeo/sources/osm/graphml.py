"""Read the GraphML that OSMnx saves, turning its edges back into two-way and one-way streets.

The graph may be simplified, projected or undirected. An edge with no reverse edge is one-way. In a
graph that is or was undirected, a one-way street runs as its `from` and `to` say, or else as it is
drawn. A graph looks saved for walking if it has no one-way street, but has footpaths, a roundabout,
a motorway or 500 streets. Where OSMnx merged ways that differ, the first value in alphabetical
order is used, and a street merged with a path is a path.
"""

import ast
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Literal

import numpy as np
import shapely
from pyproj import Transformer

from parkgeo.sources.osm.merged_names import signs_along
from parkgeo.sources.osm.tags import MOTORWAYS, ROADS, is_feature_node
from parkgeo.sources.street_map import Feature, StreetMap, Way
from parkgeo.units import WGS84

Position = tuple[float, float]

_NOT_TAGS = {"osmid", "geometry", "length", "reversed", "oneway", "from", "to", "id", "key"}
_YES = ("true", "yes", "1")
_OTHER_SIDE = {"left": "right", "right": "left", "forward": "backward", "backward": "forward"}
_TOO_MANY_TO_BE_ALL_TWO_WAY = 500


@dataclass(frozen=True)
class _Edge:
    start: str
    end: str
    bends: tuple[Position, ...]
    attributes: dict[str, str]
    drawn: Literal["along", "against", "unknown"]
    """How it first ran, by what survives in a graph that was made undirected."""
    names: tuple[str, ...]
    """Those of all the ways that OSMnx merged into it."""

    def says(self, name: str) -> bool:
        return self.attributes.get(name, "").lower() in _YES

    @property
    def course(self) -> tuple[str, str, tuple[Position, ...]]:
        # Rounded, because the two directions may have been projected or saved apart.
        return self.start, self.end, tuple((round(x, 6), round(y, 6)) for x, y in self.bends)

    def turned(self) -> "_Edge":
        return replace(self, start=self.end, end=self.start, bends=self.bends[::-1])

    def as_drawn(self) -> "_Edge":
        return replace(self.turned(), drawn="along") if self.drawn == "against" else self


def read_graphml(text: str) -> StreetMap:
    import networkx as nx  # Slow to import, and no other kind of file needs it.

    try:
        graph = nx.parse_graphml(text, force_multigraph=True)
    except nx.NetworkXError as error:
        raise ValueError(error) from None
    positions = {node: _position(node, data) for node, data in graph.nodes(data=True)}
    edges = [_edge(start, end, data, positions) for start, end, data in graph.edges(data=True)]
    streets, unsure = _streets(edges, graph.is_directed())

    numbered = all(re.fullmatch(r"-?\d{1,18}", node) for node in positions)
    ids = {node: int(node) if numbered else number for number, node in enumerate(positions, 1)}
    new_ids = count(min([0, *ids.values()]) - 1, -1)
    points = {ids[node]: position for node, position in positions.items()}
    ways = []
    for edge, one_way in streets:
        bends = {next(new_ids): bend for bend in edge.bends}
        points |= bends
        osm_id = edge.attributes.get("osmid", "")
        way_id = int(osm_id) if osm_id.isdecimal() else next(new_ids)
        ways.append(Way(way_id, (ids[edge.start], *bends, ids[edge.end]), _tags(edge, one_way)))

    coordinates = _in_degrees(points, graph.graph.get("crs", WGS84))
    ways = list(_with_signs(ways, [edge.names for edge, _ in streets], coordinates))
    features = (
        Feature(f"node/{ids[node]}", shapely.Point(coordinates[ids[node]]), _plain(data))
        for node, data in graph.nodes(data=True)
        if is_feature_node(_plain(data))
    )
    directions = _directions(streets, unsure)
    return StreetMap(tuple(ways), coordinates, features=tuple(features), directions=directions)


def _with_signs(
    ways: list[Way], names: list[tuple[str, ...]], coordinates: dict[int, Position]
) -> Iterator[Way]:
    """Yield the ways, with the place of each name on those that have several."""
    meeting: dict[int, Counter[str]] = defaultdict(Counter)
    for way, own in zip(ways, names, strict=True):
        for node in {way.nodes[0], way.nodes[-1]}:
            meeting[node].update(own)
    for way, own in zip(ways, names, strict=True):
        if len(own) < 2:
            yield way
            continue
        start, end = (meeting[way.nodes[end]] - Counter(own) for end in (0, -1))
        line = [coordinates[node] for node in way.nodes]
        yield replace(way, signs=signs_along(own, line, start, end))


def _streets(edges: list[_Edge], directed: bool) -> tuple[list[tuple[_Edge, bool]], list[_Edge]]:
    """Each street once with whether it is one-way, and the edges that the graph does not direct."""
    if not directed:
        return list(_as_tagged(edge.as_drawn() for edge in edges)), edges
    pairs = list(_paired(edges))
    # OSMnx's all_oneway setting saves every street once, whichever way its traffic runs.
    if not any(twin for _, twin in pairs) and any("oneway" in e.attributes for e in edges):
        return list(_as_tagged(edges)), []
    streets, unsure = [], []
    for edge, twin in pairs:
        # An undirected graph that is made directed again has its one-way streets both ways.
        if twin and edge.says("oneway") and edge.attributes == twin.attributes:
            unsure.append(edge)
            streets.append((edge.as_drawn(), True))
        else:
            streets.append((edge, twin is None))
    return streets, unsure


def _directions(
    streets: list[tuple[_Edge, bool]], unsure: list[_Edge]
) -> Literal["known", "doubtful", "lost"]:
    if any(one_way and edge.drawn == "unknown" for edge, one_way in _as_tagged(unsure)):
        return "lost"
    if any(one_way for _, one_way in streets):
        return "known"
    # A graph for walking has every street both ways, and shows it by its paths or roundabouts.
    tags = [edge.attributes for edge, _ in streets]
    odd = any(t.get("highway", "road") not in ROADS - MOTORWAYS or "junction" in t for t in tags)
    unstated = bool(unsure) and not any("oneway" in t for t in tags)
    return "doubtful" if odd or unstated or len(tags) >= _TOO_MANY_TO_BE_ALL_TWO_WAY else "known"


def _position(node: str, data: dict[str, Any]) -> Position:
    for x, y in (("x", "y"), ("lon", "lat")):
        if x in data and y in data:
            return float(data[x]), float(data[y])
    raise ValueError(f"node {node} has no x and y")


def _edge(start: str, end: str, data: dict[str, Any], positions: dict[str, Position]) -> _Edge:
    attributes = _plain(data)
    drawn: Literal["along", "against", "unknown"] = "unknown"
    line = shapely.get_coordinates(shapely.from_wkt(attributes.get("geometry"))).tolist()
    if line:
        drawn = "along"
        if math.dist(line[0], positions[start]) > math.dist(line[-1], positions[start]):
            line.reverse()
            drawn = "against"
    # OSMnx's own undirected graphs keep an edge's direction in "from" and "to".
    if {attributes.get("from"), attributes.get("to")} == {start, end}:
        drawn = "along" if attributes["from"] == start else "against"
    names = tuple(name for name in _values(str(data.get("name", ""))) if name not in ("", "nan"))
    return _Edge(start, end, tuple((x, y) for x, y in line[1:-1]), attributes, drawn, names)


def _plain(data: dict[str, Any]) -> dict[str, str]:
    texts = ((key, _one_value(key, str(value))) for key, value in data.items())
    return {key: text for key, text in texts if text not in ("", "nan")}


def _values(text: str) -> list[str]:
    """Return an attribute's value, or the sorted values of the ways that OSMnx merged."""
    if not (text.startswith("[") and text.endswith("]")):
        return [text]
    try:
        return sorted({str(value) for value in ast.literal_eval(text)})
    except (ValueError, SyntaxError):
        return [text]


def _one_value(key: str, text: str) -> str:
    """Of the values of ways that OSMnx merged, the same one whichever order they are in."""
    merged = _values(text)
    if key == "highway":  # A street that is a path for part of its length cannot be driven.
        merged.sort(key=ROADS.__contains__)
    return merged[0] if merged else ""


def _paired(edges: Iterable[_Edge]) -> Iterator[tuple[_Edge, _Edge | None]]:
    """Each street once, with any edge that runs back along it."""
    waiting: dict[object, list[_Edge]] = defaultdict(list)
    for edge in edges:
        if twins := waiting.get(edge.turned().course):
            twin = twins.pop()
            yield (edge, twin) if twin.says("reversed") else (twin, edge)
        else:
            waiting[edge.course].append(edge)
    yield from ((edge, None) for lone in waiting.values() for edge in lone)


def _as_tagged(edges: Iterable[_Edge]) -> Iterator[tuple[_Edge, bool]]:
    for edge in edges:
        if edge.attributes.get("oneway") == "-1":
            yield replace(edge.turned(), attributes=edge.attributes | {"reversed": "True"}), True
        else:
            yield edge, edge.says("oneway") or edge.attributes.get("junction") == "roundabout"


def _tags(edge: _Edge, one_way: bool) -> dict[str, str]:
    tags = {key: value for key, value in edge.attributes.items() if key not in _NOT_TAGS}
    if edge.says("reversed"):  # OSMnx copies left and right to the reverse edge unchanged.
        tags = {
            ":".join(_OTHER_SIDE.get(part, part) for part in key.split(":")): value
            for key, value in tags.items()
        }
    return {"highway": "unclassified"} | tags | {"oneway": "yes" if one_way else "no"}


def _in_degrees(points: dict[int, Position], crs: str) -> dict[int, Position]:
    x, y = np.array(list(points.values())).reshape(-1, 2).T
    lon, lat = Transformer.from_crs(crs, WGS84, always_xy=True).transform(x, y)
    if not (np.all(np.abs(lon) <= 180) and np.all(np.abs(lat) <= 90)):
        raise ValueError(f'its coordinates do not fit its "crs", taken to be {crs}')
    return dict(zip(points, zip(lon.tolist(), lat.tolist(), strict=True), strict=True))
