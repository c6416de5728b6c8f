"""The ways to serve each block, the distances between them, and the tours that result.

The graph has two nodes for each state of the street network, its start and its end, and two
more for the depot. Moves run along a state, or turn from the end of one to the start of another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from parkgeo.errors import InputError
from parkgeo.model.problem import DEPOT
from parkgeo.model.travel import GraphTravel, paths_on
from parkgeo.network.parts import given_depot
from parkgeo.network.streets import StreetNetwork
from parkgeo.network.stretches import joined
from parkgeo.settings import Settings
from parkgeo.units import METRES_PER_MILE, WGS84, Bools, Floats, Ints

if TYPE_CHECKING:
    from parkgeo.model.paths import Paths

_FARTHEST_DEPOT_M = 2000.0


@dataclass(frozen=True)
class Tour:
    """A route as it is driven, in the network's projection."""

    line: shapely.LineString
    u_turns: int


@dataclass(frozen=True, eq=False)
class Routing:
    network: StreetNetwork
    depot: shapely.Point
    travel: GraphTravel
    pass_block: Ints
    pass_miles: Floats
    pass_forward: tuple[bool, ...]
    """Whether a pass runs from its block's `from_street` to its `to_street`."""
    pass_arcs: tuple[tuple[int, ...], ...]
    """The arcs travelled while serving; none for the depot or a lot."""
    u_turns: frozenset[tuple[int, int]]
    _ways: dict[tuple[int, int], tuple[list[int], int]] = field(default_factory=dict)
    """Kept, since the part tours of a timetable retrace the legs of their routes."""

    @cached_property
    def round_trip_miles(self) -> Floats:
        """By block, the shortest tour that serves it alone."""
        graph, entry, exit_ = self.travel.graph, self.travel.entry, self.travel.exit
        out, back = dijkstra(graph, indices=exit_[DEPOT]), dijkstra(graph.T, indices=entry[DEPOT])
        miles = np.full(self.pass_block.max() + 1, np.inf)
        np.minimum.at(miles, self.pass_block[1:], (out[entry] + self.pass_miles + back[exit_])[1:])
        return miles

    def trace(self, passes: Sequence[int]) -> Tour:
        """The streets driven from the depot through these passes and back."""
        arcs: list[int] = []
        u_turns = 0
        for origin, destination in pairwise([DEPOT, *passes, DEPOT]):
            between, turned = self.way_between(origin, destination)
            arcs += (*between, *self.pass_arcs[destination])
            u_turns += turned
        points = joined([self.network.arc_points(arc) for arc in arcs])
        return Tour(shapely.LineString(points), u_turns)

    def way_between(self, origin: int, destination: int) -> tuple[list[int], int]:
        """The arcs from one pass to another, and the U-turns among them."""
        if (origin, destination) not in self._ways:
            path = self._paths.between(self.travel.exit[origin], self.travel.entry[destination])
            # A state's start is an even node and its end the next; the depot's two come last.
            depot = int(self.travel.entry[DEPOT])
            moves = [(a, b) for a, b in pairwise(path) if a < depot and b < depot]
            arcs = self.network.state_arc[[a // 2 for a, _ in moves if a % 2 == 0]].tolist()
            u_turns = sum((a // 2, b // 2) in self.u_turns for a, b in moves if a % 2)
            self._ways[origin, destination] = arcs, u_turns
        return self._ways[origin, destination]

    @cached_property
    def _paths(self) -> "Paths":
        return paths_on(self.travel.graph)


def build_routing(
    network: StreetNetwork,
    blocks: gpd.GeoDataFrame,
    settings: Settings,
    usual_depot: shapely.Point | None = None,
) -> Routing:
    """`usual_depot` is where the depot would be if no street were closed."""
    inside = _turns_among(blocks, network)
    network = replace(network, turns=network.turns[inside], is_u_turn=network.is_u_turn[inside])
    arc_miles = np.repeat(network.edges.length.to_numpy(), 2) / METRES_PER_MILE
    junction, depot = place_depot(network, blocks, settings, usual_depot)
    graph = _graph(network, arc_miles, junction, settings.u_turn_m / METRES_PER_MILE)
    rows = [
        (-1, graph.shape[0] - 2, graph.shape[0] - 1, True, ()),
        *_passes(network, blocks, settings),
    ]
    block, entry, exit_, forward, arcs = zip(*rows, strict=True)
    return Routing(
        network=network,
        depot=depot,
        travel=GraphTravel(graph, np.array(entry), np.array(exit_)),
        pass_block=np.array(block),
        pass_miles=np.array([arc_miles[list(served)].sum() for served in arcs]),
        pass_forward=forward,
        pass_arcs=arcs,
        u_turns=frozenset(map(tuple, network.turns[network.is_u_turn].tolist())),
    )


def _passes(
    network: StreetNetwork, blocks: gpd.GeoDataFrame, settings: Settings
) -> Iterator[tuple[int, int, int, bool, tuple[int, ...]]]:
    """Block, entry node, exit node, direction and arcs of every pass."""
    keeps_to_side = settings.each_side and settings.mode == "drive"
    lines = network.edges.geometry.to_numpy()
    directions = network.stretches[["forward", "backward"]].to_numpy()[blocks["stretch"]]
    for index, (block, (ahead, back)) in enumerate(
        zip(blocks.itertuples(), directions, strict=True)
    ):
        options = {forward: path for forward, path in ((True, ahead), (False, back)) if path}
        if keeps_to_side and block.kind == "kerb" and len(options) == 2:
            del options[block.side != settings.driving_side]
        for forward, states in options.items():
            arcs = network.state_arc[list(states)]
            if block.kind == "lot":
                # Reaching the end of the arc beside the lot means having passed it.
                away = shapely.distance(lines[arcs // 2], block.geometry.centroid)
                end = 2 * states[away.argmin()] + 1
                yield index, end, end, forward, ()
            else:
                yield index, 2 * states[0], 2 * states[-1] + 1, forward, tuple(arcs.tolist())


def _graph(
    network: StreetNetwork, arc_miles: Floats, junction: int, u_turn_miles: float
) -> csr_array:
    states = np.unique(network.turns)
    arcs = network.state_arc[states]
    home, away = 2 * len(network.state_arc), 2 * len(network.state_arc) + 1
    leaving = states[network.arc_head[arcs ^ 1] == junction]
    arriving = states[network.arc_head[arcs] == junction]
    moves: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
        (2 * states, 2 * states + 1, arc_miles[arcs]),
        (2 * network.turns[:, 0] + 1, 2 * network.turns[:, 1], network.is_u_turn * u_turn_miles),
        (away, 2 * leaving, 0.0),
        (2 * arriving + 1, home, 0.0),
    ]
    tails, heads, miles = np.hstack([np.broadcast_arrays(*move) for move in moves])
    nodes = tails.astype(np.int32), heads.astype(np.int32)
    return csr_array((miles, nodes), shape=(away + 1, away + 1))


def _turns_among(blocks: gpd.GeoDataFrame, network: StreetNetwork) -> Bools:
    """Tell which turns are in the part of the network that holds the blocks."""
    part = network.stretches["part"][blocks["stretch"].iloc[0]]
    return network.state_part[network.turns[:, 0]] == part


def place_depot(
    network: StreetNetwork,
    blocks: gpd.GeoDataFrame,
    settings: Settings,
    usual: shapely.Point | None = None,
) -> tuple[int, shapely.Point]:
    """The street junction nearest to the given or usual depot, or to the middle of the blocks."""
    if settings.depot is not None:
        wanted = given_depot(settings, blocks)
    else:
        wanted = usual or shapely.Point(np.median(shapely.get_coordinates(blocks.centroid), axis=0))
    arcs = network.state_arc[np.unique(network.turns[_turns_among(blocks, network)])]
    arcs = arcs[network.edges["street"].to_numpy()[arcs // 2]]
    ends = shapely.get_point(network.edges.geometry.array[arcs // 2], np.where(arcs % 2, 0, -1))
    distance = np.nan_to_num(shapely.distance(ends, wanted), nan=np.inf)
    if settings.depot is not None and distance.min() > _FARTHEST_DEPOT_M:
        middle = blocks.centroid.to_crs(WGS84).iloc[len(blocks) // 2]
        raise InputError(
            f"--depot {settings.depot.lat:g},{settings.depot.lon:g} is more than "
            f"{_FARTHEST_DEPOT_M / 1000:g} km from these streets, which hold the meters and lie "
            f"around {middle.y:.4f},{middle.x:.4f}. Give latitude first, then longitude."
        )
    return int(network.arc_head[arcs[distance.argmin()]]), ends[distance.argmin()]
