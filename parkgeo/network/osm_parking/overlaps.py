"""Count parking that OSM describes twice only once, and leave out what lies behind a barrier."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely import LineString, STRtree

from parkgeo.network.osm_parking.spots import Spot
from parkgeo.sources.osm.measure import LocalPlane
from parkgeo.sources.osm.tags import ROADS
from parkgeo.sources.osm.terms import is_free, read_terms
from parkgeo.sources.street_map import StreetMap

Verdicts = Iterator[tuple[Spot, str]]

_BAY_TO_STREET_M = 20.0
_GATE_TO_LOT_M = 25.0
_ON_THE_EDGE_M = 1.0
_GATES = {"lift_gate", "toll_booth", "gate", "sliding_gate", "swing_gate"}


def settle_overlaps(spots: list[Spot], street_map: StreetMap) -> list[Spot]:
    """The same spots, with a skip reason on those that patrols need not count."""
    if not any(spot.terms for spot in spots):
        return spots
    plane = LocalPlane(spots[0].geometry)
    spots = _with_lots_that_machines_show_paid(spots, plane)
    for rule in (_behind_barriers, _inside_car_parks, _beside_paid_kerbs):
        reasons = dict(rule(spots, street_map, plane))
        spots = [
            replace(spot, skip_reason=reasons[spot]) if spot in reasons and spot.is_used else spot
            for spot in spots
        ]
    return spots


def _of_form(spots: list[Spot], *forms: str) -> list[Spot]:
    return [spot for spot in spots if spot.form in forms]


def _within(
    inner: Sequence[Spot], outer: Sequence[Spot], plane: LocalPlane
) -> Iterator[tuple[Spot, Spot]]:
    outer = [spot for spot in outer if spot.geometry.area]
    points = plane.to_metres(spot.geometry.representative_point() for spot in inner)
    tree = STRtree(plane.to_metres(spot.geometry for spot in outer))
    for i, o in tree.query(points, "dwithin", _ON_THE_EDGE_M).T:
        yield inner[i], outer[o]


def _with_lots_that_machines_show_paid(spots: list[Spot], plane: LocalPlane) -> list[Spot]:
    unknown = [lot for lot in _of_form(spots, "lot") if not lot.terms and not is_free(lot.tags)]
    machines = [machine for machine in _of_form(spots, "machine") if machine.is_used]
    terms = {
        lot: read_terms({**m.tags, **lot.tags}) for m, lot in _within(machines, unknown, plane)
    }
    return [replace(spot, terms=terms[spot]) if spot in terms else spot for spot in spots]


def _behind_barriers(spots: list[Spot], street_map: StreetMap, plane: LocalPlane) -> Verdicts:
    """Lots with a gate on a driveway into them, or a lifting barrier at their edge."""
    lots = [lot for lot in _of_form(spots, "lot") if lot.is_used]
    gates = {f.id: f for f in street_map.features if f.tags.get("barrier") in _GATES}
    if not (lots and gates):
        return
    # A plain gate that is on no driveway is one for people.
    entrances = [(g.geometry, g.geometry) for g in gates.values() if g.tags["barrier"] != "gate"]
    for way in (way for way in street_map.ways if way.tags["highway"] == "service"):
        on_way = (gates.get(f"node/{node}") for node in way.nodes)
        entrances += [(gate.geometry, street_map.line(way)) for gate in on_way if gate]
    points = plane.to_metres(point for point, _ in entrances)
    outlines = plane.to_metres(lot.geometry for lot in lots)
    driveways = STRtree(plane.to_metres(driveway for _, driveway in entrances))
    for lot, entrance in driveways.query(outlines, "dwithin", _ON_THE_EDGE_M).T:
        if outlines[lot].distance(points[entrance]) <= _GATE_TO_LOT_M:
            yield lots[lot], "a car park behind a barrier, which needs no patrol"


def _inside_car_parks(spots: list[Spot], _: StreetMap, plane: LocalPlane) -> Verdicts:
    paid = [spot for spot in _of_form(spots, "lot", "bay") if spot.terms]
    for spot, around in _within(_of_form(spots, "machine", "space"), paid, plane):
        if spot.form == "space":
            yield spot, "a space within a car park or bay that has its own record"
        elif around.form == "lot":
            yield spot, "a ticket machine of a car park that has its own record"
    points = [lot for lot in paid if lot.form == "lot" and lot.geometry.geom_type == "Point"]
    for spot, around in _within(points, paid, plane):
        if around.form == "lot" and around.is_used:
            yield spot, "a car park that is also mapped by its outline"


def _beside_paid_kerbs(spots: list[Spot], street_map: StreetMap, plane: LocalPlane) -> Verdicts:
    """Bays stand for a kerb tagged `separate`; any other paid kerb includes its bays.

    A `separate` kerb with no paid bay in the data is itself counted, so that it is not lost.
    """
    bays = [bay for bay in _of_form(spots, "bay", "space") if bay.is_used]
    kerbs = {(k.geometry, k.side): k for k in _of_form(spots, "kerb") if k.is_used}
    if not (bays and kerbs):
        return
    paid_lines = {line for line, _ in kerbs}
    roads = (way for way in street_map.ways if way.tags["highway"] in ROADS - {"service"})
    lines = list(dict.fromkeys([*(street_map.line(way) for way in roads), *paid_lines]))
    streets = plane.to_metres(lines)
    points = plane.to_metres(bay.geometry.representative_point() for bay in bays)
    nearest = STRtree(streets).query_nearest(points, _BAY_TO_STREET_M, all_matches=False)
    for bay, street in nearest.T:
        kerb = kerbs.get((lines[street], _side(streets[street], points[bay])))
        if kerb and kerb.tags.get("parking") == "separate":
            yield kerb, "its bays are mapped separately and counted there"
        elif kerb:
            yield bays[bay], "a bay that is counted with the paid kerb beside it"


def _side(street: LineString, point: shapely.Point) -> str:
    along = street.project(point)
    a, b = street.interpolate(max(along - 1, 0)), street.interpolate(along + 1)
    return "left" if (b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x) else "right"
