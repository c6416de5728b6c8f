"""The ground of each beat, and the lines of tours that need not touch the depot."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from parkgeo.model.problem import DEPOT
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
    legs = travel.legs(np.array(stops[:-1]), np.array(stops[1:]))
    arcs: list[int] = []
    u_turns = 0
    for (origin, destination), miles in zip(pairwise(stops), legs, strict=True):
        ends = travel.exit[origin], travel.entry[destination]
        if ends not in routing._paths:
            routing._paths[ends] = routing._path(*ends, miles)
        path = routing._paths[ends]
        # A state's start is an even node and its end the next; the depot's two come last.
        moves = [(a, b) for a, b in pairwise(path) if max(a, b) < travel.entry[DEPOT]]
        arcs += routing.pass_arcs[origin]
        arcs += [network.state_arc[a // 2] for a, _ in moves if a % 2 == 0]
        u_turns += sum((a // 2, b // 2) in routing.u_turns for a, b in moves if a % 2)
    if not arcs:  # An officer who has one car park stays there.
        spot = network.arc_points(network.state_arc[travel.entry[max(stops)] // 2])[-1]
        return Tour(shapely.LineString([spot, spot]), 0)
    return Tour(shapely.LineString(joined([network.arc_points(arc) for arc in arcs])), u_turns)
