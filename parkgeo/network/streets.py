"""The street network in a local metric projection, as a graph that knows about turns."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS, Transformer
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from parkgeo.errors import InputError
from parkgeo.network.access import Mode, stops_cars
from parkgeo.network.edges import Edge, along, backwards, build_edges, chains
from parkgeo.network.turns import Turns, arc_of
from parkgeo.sources.street_map import StreetMap
from parkgeo.units import WGS84, Bools, Floats, Ints

U_TURN_DEGREES = 160


@dataclass(frozen=True, eq=False)
class StreetNetwork:
    """States and arcs are those of `Turns`."""

    edges: gpd.GeoDataFrame
    """Junction to junction: name, highway and whether it is a street."""
    stretches: gpd.GeoDataFrame
    """Intersection to intersection, where a block can be: street, from_street, to_street, and
    the arcs that travel it `forward` and `backward` (empty where a patrol cannot)."""
    edge_points: list[Floats]
    state_arc: Ints
    turns: Ints
    """Pairs of states, all within the part where every state can reach every other."""
    is_u_turn: Bools
    arc_head: Ints

    @property
    def crs(self) -> CRS:
        return self.edges.crs

    def arc_points(self, arc: int) -> Floats:
        points = self.edge_points[arc // 2]
        return points[::-1] if arc % 2 else points


def build_network(street_map: StreetMap, mode: Mode) -> StreetNetwork:
    barriers = _barriers(street_map) if mode == "drive" else set()
    edges = build_edges(street_map, mode, barriers)
    if not any(edge.access.street for edge in edges):
        raise InputError(
            f"The street data holds no public street to {mode} on. "
            "Give --streets an OpenStreetMap file that includes roads."
        )
    table = _edge_table(edges, street_map)
    ends = np.cumsum([len(edge.nodes) for edge in edges])
    points = np.split(shapely.get_coordinates(table.geometry), ends[:-1])
    turns = Turns(edges, barriers)
    turns.restrict(street_map.restrictions if mode == "drive" else ())
    state_arc = np.array(turns.arcs)
    pairs = _connected_turns(turns, table.length.to_numpy()[state_arc // 2])
    return StreetNetwork(
        edges=table,
        stretches=_stretches(edges, table, points, barriers, set(pairs[:, 0].tolist())),
        edge_points=points,
        state_arc=state_arc,
        turns=pairs,
        is_u_turn=_are_u_turns(points, state_arc[pairs]),
        arc_head=np.array([turns.head(arc) for arc in range(2 * len(edges))]),
    )


def _barriers(street_map: StreetMap) -> set[int]:
    nodes = (f for f in street_map.features if f.id.startswith("node/") and stops_cars(f.tags))
    return {int(feature.id.removeprefix("node/")) for feature in nodes}


def _edge_table(edges: Sequence[Edge], street_map: StreetMap) -> gpd.GeoDataFrame:
    degrees = np.array([street_map.coordinates[node] for edge in edges for node in edge.nodes])
    lon, lat = np.median(degrees, axis=0).round(3)
    crs = CRS.from_dict({"proj": "tmerc", "lon_0": lon, "lat_0": lat, "datum": "WGS84"})
    x, y = Transformer.from_crs(WGS84, crs, always_xy=True).transform(*degrees.T)
    owner = np.repeat(np.arange(len(edges)), [len(edge.nodes) for edge in edges])
    return gpd.GeoDataFrame(
        [(edge.name, edge.highway, edge.access.street) for edge in edges],
        columns=["name", "highway", "street"],
        geometry=shapely.linestrings(x, y, indices=owner),
        crs=crs,
    )


def _connected_turns(turns: Turns, state_length: Floats) -> Ints:
    """The turns inside the longest strongly connected part."""
    listed = [(a, b) for a, following in enumerate(turns.successors) for b in following]
    pairs = np.array(listed, dtype=np.int64).reshape(-1, 2)
    graph = csr_array((np.ones(len(pairs)), pairs.T), shape=(len(turns.arcs),) * 2)
    _, part = connected_components(graph, connection="strong")
    pairs = pairs[part[pairs[:, 0]] == part[pairs[:, 1]]]
    if not len(pairs):
        raise InputError(
            "These streets allow no round trip, since all are one-way and none leads back. "
            "Give --streets a larger area, or use --mode walk."
        )
    on_cycle = np.unique(pairs[:, 0])
    longest = np.bincount(part[on_cycle], weights=state_length[on_cycle]).argmax()
    return pairs[part[pairs[:, 0]] == longest]


def _are_u_turns(points: list[Floats], arc_pairs: Ints) -> Bools:
    """Turning back counts also between two carriageways that meet at a point."""
    first_steps = [step for line in points for step in (line[1] - line[0], line[-2] - line[-1])]
    setting_off = np.array(first_steps) @ np.array([1, 1j])
    arriving, leaving = -setting_off[arc_pairs[:, 0] ^ 1], setting_off[arc_pairs[:, 1]]
    angle = np.abs(np.angle(leaving * arriving.conj(), deg=True))
    return (angle >= U_TURN_DEGREES) | (arc_pairs[:, 0] ^ 1 == arc_pairs[:, 1])


def _stretches(
    edges: Sequence[Edge],
    table: gpd.GeoDataFrame,
    points: list[Floats],
    barriers: Collection[int],
    reachable: set[int],
) -> gpd.GeoDataFrame:
    street_index = np.flatnonzero(table["street"]).tolist()
    streets = [edges[index] for index in street_index]
    lengths = table.length.to_numpy()
    names_at = defaultdict(set)
    for edge in streets:
        for node in (edge.nodes[0], edge.nodes[-1]):
            names_at[node].add(edge.name)

    rows = []
    for chain in chains(streets, barriers):
        steps = [(street_index[index], as_drawn) for index, as_drawn in chain]
        name = edges[max(steps, key=lambda s: (bool(edges[s[0]].name), lengths[s[0]]))[0]].name
        ends = along(edges, steps[0]).nodes[0], along(edges, steps[-1]).nodes[-1]
        crossings = (min(names_at[node] - {name, ""}, default="") for node in ends)
        directions = (tuple(map(arc_of, way)) for way in (steps, backwards(steps)))
        passes = (arcs if reachable.issuperset(arcs) else () for arcs in directions)
        parts = [points[index][:: 1 if as_drawn else -1] for index, as_drawn in steps]
        rows.append((name, *crossings, *passes, shapely.linestrings(joined(parts))))
    columns = ["street", "from_street", "to_street", "forward", "backward", "geometry"]
    stretches = gpd.GeoDataFrame(rows, columns=columns, crs=table.crs)
    stretches["reachable"] = [bool(row[3] or row[4]) for row in rows]
    return stretches[stretches.length > 0].reset_index(drop=True)


def joined(parts: Sequence[Floats]) -> Floats:
    """The points of lines that follow one another, without repeating where they meet."""
    return np.concatenate([parts[0][:1], *(part[1:] for part in parts)])
