"""The street network in a local metric projection, as a graph that knows about turns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from parkgeo.errors import InputError
from parkgeo.network.access import Access, Mode, Traveller, is_flyover
from parkgeo.network.conditions import ALL_WEEK, PatrolHours
from parkgeo.network.edges import Edge, build_edges
from parkgeo.network.parts import NO_PART, find_parts
from parkgeo.network.stretches import find_stretches, with_passes
from parkgeo.network.turns import Turns
from parkgeo.network.unused_ways import Unused, why_unused
from parkgeo.sources.street_map import StreetMap, Way
from parkgeo.units import WGS84, Bools, Floats, Ints

U_TURN_DEGREES = 160


@dataclass(frozen=True, eq=False)
class StreetNetwork:
    """States and arcs are those of `Turns`."""

    edges: gpd.GeoDataFrame
    """Junction to junction: name, highway, whether it is a street, its flow and its signs."""
    stretches: gpd.GeoDataFrame
    """Intersection to intersection, where a block can be.

    street, from_street, to_street: names
    marks: where each name on its street signs begins
    part: where its round trips lie, or NO_PART
    forward, backward: the states that travel it; empty where a patrol cannot
    flow: 1 if it is one-way as drawn, -1 if against, and otherwise 0
    minor: whether meters are unusual on it, as on a pedestrian street
    flyover: the lines of any bridge or expressway in it
    closure: what it is, if it is closed
    """
    unused: gpd.GeoDataFrame
    """Ways outside the network that a meter may stand on: street, and the fields of `Unused`."""
    edge_points: list[Floats]
    state_arc: Ints
    state_part: Ints
    """Within a part, every state can reach every other."""
    turns: Ints
    """Pairs of states of the same part."""
    is_u_turn: Bools
    arc_head: Ints

    @property
    def crs(self) -> CRS:
        return self.edges.crs

    @property
    def kerbs(self) -> gpd.GeoDataFrame:
        """All that a meter may be matched to: the stretches, and then the unused ways."""
        unused = self.unused.assign(part=NO_PART, minor=True, flyover=None)
        stretches = self.stretches.assign(last_resort=False)[unused.columns]
        return pd.concat([stretches, unused], ignore_index=True) if len(unused) else stretches

    def arc_points(self, arc: int) -> Floats:
        points = self.edge_points[arc // 2]
        return points[::-1] if arc % 2 else points


def build_network(
    street_map: StreetMap, mode: Mode, hours: PatrolHours = ALL_WEEK
) -> StreetNetwork:
    """The streets as they may be used throughout these hours."""
    traveller = Traveller(mode, hours)
    ways = [(way, traveller.access(way.tags)) for way in street_map.ways]
    usable = [(way, access) for way, access in ways if access]
    if not any(access.street for _, access in usable):
        raise InputError(
            f"The street data holds no public street to {mode} on. "
            "Give --streets a file that includes roads."
        )
    barriers = _barriers(street_map, traveller)
    restrictions = list(filter(traveller.is_bound_by, street_map.restrictions))
    edges = build_edges(usable, barriers, restrictions)
    table = _edge_table(edges, street_map)
    ends = np.cumsum([len(edge.nodes) for edge in edges])
    points = np.split(shapely.get_coordinates(table.geometry), ends[:-1])
    turns = Turns(edges, barriers, restrictions)
    state_arc = np.array(turns.arcs)
    listed = [(a, b) for a, following in enumerate(turns.successors) for b in following]
    pairs = np.array(listed, dtype=np.int64).reshape(-1, 2)
    state_part, in_part = find_parts(pairs, table.length.to_numpy()[state_arc // 2])
    pairs = pairs[in_part]
    flyovers = _flyovers(usable, street_map, table.crs)
    stretches = find_stretches(edges, points, barriers, flyovers, table.crs)
    return StreetNetwork(
        edges=table,
        stretches=with_passes(stretches, turns, state_part),
        unused=_unused(ways, mode, street_map, table.crs),
        edge_points=points,
        state_arc=state_arc,
        state_part=state_part,
        turns=pairs,
        is_u_turn=_are_u_turns(points, state_arc[pairs]),
        arc_head=np.array([turns.head(arc) for arc in range(2 * len(edges))]),
    )


def _barriers(street_map: StreetMap, traveller: Traveller) -> set[int]:
    nodes = (f for f in street_map.features if f.id.startswith("node/"))
    return {int(f.id.removeprefix("node/")) for f in nodes if traveller.is_stopped_by(f.tags)}


def _edge_table(edges: Sequence[Edge], street_map: StreetMap) -> gpd.GeoDataFrame:
    degrees = [street_map.coordinates[node] for edge in edges for node in edge.nodes]
    lon, lat = np.median(degrees, axis=0).round(3)
    crs = CRS.from_dict({"proj": "tmerc", "lon_0": lon, "lat_0": lat, "datum": "WGS84"})
    return gpd.GeoDataFrame(
        [
            (e.name, e.highway, e.access.street, e.access.forward - e.access.backward, e.signs)
            for e in edges
        ],
        columns=["name", "highway", "street", "flow", "signs"],
        geometry=_lines(edges, street_map, crs),
        crs=crs,
    )


def _lines(courses: Sequence[Edge | Way], street_map: StreetMap, crs: CRS) -> np.ndarray:
    if not courses:
        return np.empty(0, dtype=object)
    degrees = np.array([street_map.coordinates[node] for each in courses for node in each.nodes])
    x, y = Transformer.from_crs(WGS84, crs, always_xy=True).transform(*degrees.T)
    owner = np.repeat(np.arange(len(courses)), [len(each.nodes) for each in courses])
    return shapely.linestrings(x, y, indices=owner)


def _flyovers(
    usable: Sequence[tuple[Way, Access]], street_map: StreetMap, crs: CRS
) -> dict[int, list[shapely.LineString]]:
    ways = [way for way, access in usable if access.street and is_flyover(way.tags)]
    lines = defaultdict(list)
    for way, line in zip(ways, _lines(ways, street_map, crs), strict=True):
        lines[way.id].append(line)
    return lines


def _unused(
    ways: Sequence[tuple[Way, Access | None]], mode: Mode, street_map: StreetMap, crs: CRS
) -> gpd.GeoDataFrame:
    found = [(way, why) for way, access in ways if (why := why_unused(way.tags, access, mode))]
    return gpd.GeoDataFrame(
        [(way.tags.get("name", ""), *why) for way, why in found],
        columns=["street", *Unused._fields],
        geometry=_lines([way for way, _ in found], street_map, crs),
        crs=crs,
    )


def _are_u_turns(points: list[Floats], arc_pairs: Ints) -> Bools:
    """Turning back counts also between two carriageways that meet at a point."""
    first_steps = [step for line in points for step in (line[1] - line[0], line[-2] - line[-1])]
    setting_off = np.array(first_steps) @ np.array([1, 1j])
    arriving, leaving = -setting_off[arc_pairs[:, 0] ^ 1], setting_off[arc_pairs[:, 1]]
    angle = np.abs(np.angle(leaving * arriving.conj(), deg=True))
    return (angle >= U_TURN_DEGREES) | (arc_pairs[:, 0] ^ 1 == arc_pairs[:, 1])
