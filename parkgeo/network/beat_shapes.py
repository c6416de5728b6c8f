"""The ground of each beat, and the lines of tours that need not touch the depot."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from parkgeo.network.routing import Routing, Tour
from parkgeo.network.stretches import joined
from parkgeo.network.zones import Cells
from parkgeo.units import Ints


def outlines(lines: np.ndarray, beat: Ints) -> np.ndarray:
    """By beat, the ground in and around the hulls of the beats that is nearest to its blocks."""
    order = beat.argsort(kind="stable")
    hulls = shapely.convex_hull(shapely.geometrycollections(lines[order], indices=beat[order]))
    return Cells.of(lines).outlines(hulls, beat)


def follow(routing: Routing, stops: Sequence[int]) -> Tour:
    """The streets from the start of the first of these passes to the start of the last."""
    network, travel = routing.network, routing.travel
    arcs: list[int] = []
    u_turns = 0
    for origin, destination in pairwise(stops):
        between, turned = routing.way_between(origin, destination)
        arcs += (*routing.pass_arcs[origin], *between)
        u_turns += turned
    if not arcs:  # An officer who has one car park stays there.
        spot = network.arc_points(network.state_arc[travel.entry[max(stops)] // 2])[-1]
        return Tour(shapely.LineString([spot, spot]), 0)
    return Tour(shapely.LineString(joined([network.arc_points(arc) for arc in arcs])), u_turns)
