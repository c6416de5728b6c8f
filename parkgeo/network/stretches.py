"""Join edges into stretches: the lengths of street, between intersections, that can be blocks."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS

from parkgeo.network.edges import Edge, Step, along, backwards, chains
from parkgeo.network.parts import NO_PART
from parkgeo.network.signs import joined_signs, marks_along
from parkgeo.network.turns import Path, Turns, arc_of
from parkgeo.units import Floats, Ints


def find_stretches(
    edges: Sequence[Edge],
    points: Sequence[Floats],
    barriers: Collection[int],
    flyovers: Mapping[int, list[shapely.LineString]],
    crs: CRS,
) -> gpd.GeoDataFrame:
    """With the columns of `StreetNetwork.stretches` that do not depend on turns, and `steps`."""
    names_at: dict[tuple[int, bool], set[str]] = defaultdict(set)
    for edge in (edge for edge in edges if edge.access.street):
        for end in (0, -1):
            names_at[edge.nodes[end], True].add(edge.signs[end][1])
            names_at[edge.nodes[end], edge.access.pedestrian].add(edge.signs[end][1])

    rows = []
    for steps in _runs(edges, barriers):
        first, last = along(edges, steps[0]), along(edges, steps[-1])
        access, name = first.access, _name(edges, points, steps)
        signs = joined_signs([edges[i].signs[:: 1 if as_drawn else -1] for i, as_drawn in steps])
        crossings = (
            min(names_at[edge.nodes[end], access.pedestrian] - {signs[end][1], ""}, default="")
            for edge, end in ((first, 0), (last, -1))
        )
        raised = [line for i, _ in steps for way in edges[i].ways for line in flyovers.get(way, ())]
        line = joined([points[index][:: 1 if as_drawn else -1] for index, as_drawn in steps])
        rows.append(
            {
                "street": name,
                **dict(zip(("from_street", "to_street"), crossings, strict=True)),
                "marks": marks_along(signs, line),
                "steps": steps,
                "flow": access.forward - access.backward,
                "minor": access.pedestrian,
                "closure": access.closure,
                "flyover": shapely.multilinestrings(raised) if raised else None,
                "geometry": shapely.linestrings(line),
            }
        )
    stretches = gpd.GeoDataFrame(rows, crs=crs)
    return stretches[stretches.length > 0].reset_index(drop=True)


def with_passes(stretches: gpd.GeoDataFrame, turns: Turns, state_part: Ints) -> gpd.GeoDataFrame:
    """Replace `steps` by the stretch's `part`, and the states that travel it in each direction."""
    states_of = defaultdict(list)
    for state in np.flatnonzero(state_part != NO_PART).tolist():
        states_of[turns.arcs[state]].append(state)
    part_of = state_part.tolist()

    def ways_along(steps: Sequence[Step]) -> dict[int, Path]:
        """By part. An arc's own state is preferred, since it carries no restriction begun."""
        first, *rest = map(arc_of, steps)
        paths = (turns.follow(state, rest) for state in reversed(states_of[first]))
        return {part_of[p[0]]: p for p in paths if p and part_of[p[0]] == part_of[p[-1]]}

    rows = []
    for steps in stretches["steps"]:
        ahead, back = ways_along(steps), ways_along(backwards(steps))
        part = min((*ahead, *back), default=NO_PART)
        rows.append((part, ahead.get(part, ()), back.get(part, ())))
    parts, forward, backward = zip(*rows, strict=True)
    return stretches.drop(columns="steps").assign(part=parts, forward=forward, backward=backward)


def joined(parts: Sequence[Floats]) -> Floats:
    """The points of lines that follow one another, without repeating where they meet."""
    return np.concatenate([parts[0][:1], *(part[1:] for part in parts)])


def _runs(edges: Sequence[Edge], barriers: Collection[int]) -> Iterator[list[Step]]:
    """A road ends a pedestrian street's block, but a pedestrian street does not end a road's."""
    streets = [index for index, edge in enumerate(edges) if edge.access.street]
    roads = [index for index in streets if not edges[index].access.pedestrian]
    malls = [index for index in streets if edges[index].access.pedestrian]
    on_roads = {edges[index].nodes[end] for index in roads for end in (0, -1)}
    for group, breaks in ((roads, barriers), (malls, {*barriers, *on_roads})):
        for chain in chains([edges[index] for index in group], breaks):
            yield [(group[index], as_drawn) for index, as_drawn in chain]


def _name(edges: Sequence[Edge], points: Sequence[Floats], steps: Sequence[Step]) -> str:
    """Its edges have one name or none, but an unnamed one may join two that differ."""
    named = [index for index, _ in steps if edges[index].name]
    if len(named) > 1:
        named.sort(key=lambda index: -shapely.linestrings(points[index]).length)
    return edges[named[0]].name if named else ""
