"""Small street files that routers get wrong, and variations of them, through the public API."""

from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest
import shapely

import parkgeo
from parkgeo import InputError
from tests.sources.osm.town import as_xml, relation
from tests.sources.osm.town import way as osm_way
from tests.town import LOCAL, degrees, grid, node, write_meters, write_polygon

pytestmark = pytest.mark.slow

CASES = Path(__file__).parent / "cases"
WEST_END = (60.171347, 24.94)
"""Of Birch Street, which runs east from there across the middle of the town."""
QUICK = {"time_limit": 0.1}


def plan_of(case, meters="meters.csv", **values):
    [streets] = (f for f in (CASES / case).iterdir() if f.suffix in (".osm", ".graphml"))
    return parkgeo.plan(**{"streets": streets, "meters": CASES / case / meters} | QUICK | values)


def spaces(plan):
    return plan.blocks.groupby("street")["spaces"].sum().to_dict()


def skipped(plan):
    return plan.meters["skip_reason"].value_counts().to_dict()


def headings_on_birch_street(plan):
    found = set()
    for tour in plan.routes.geometry:
        points = shapely.get_coordinates(tour)
        for (x0, y0), (x1, y1) in pairwise(points):
            if max(abs(y0 - WEST_END[0]), abs(y1 - WEST_END[0])) < 1e-4 and abs(x1 - x0) > 1e-3:
                found.add("east" if x1 > x0 else "west")
    return found


@pytest.mark.parametrize(
    "values",
    [
        {"meters": "only.csv"},
        {"boundary": CASES / "smaller-town-unplannable" / "boundary.geojson"},
        {"depot": WEST_END},
        {},
    ],
)
def test_the_town_with_the_meters_is_planned_though_another_has_more_street(values):
    assert spaces(plan_of("smaller-town-unplannable", **values)) == {"Birch Street": 16}


def test_meters_in_two_towns_are_reported_with_a_depot_that_plans_the_other():
    plan = plan_of("smaller-town-unplannable")
    assert skipped(plan) == {"on a street not connected to the planned ones": 4}
    [note] = (note for note in plan.notes if "2 parts" in note)
    other = plan_of("smaller-town-unplannable", depot=note.split("--depot ")[1].split(", ")[0])
    assert spaces(other) == {"New Alder Street": 4}


def test_a_pedestrian_street_is_one_block_on_foot():
    plan = plan_of("pedestrian-street-meters", mode="walk")
    assert plan.blocks[["street", "spaces"]].to_numpy().tolist() == [["Birch Street", 26]]


def test_by_car_the_reason_names_the_pedestrian_street():
    with pytest.raises(InputError, match=r"26 on Birch Street, a pedestrian .* another --mode"):
        plan_of("pedestrian-street-meters")


def test_the_reason_names_a_reversible_street():
    reasons = skipped(plan_of("reversible-street-meters"))
    assert reasons == {"on Birch Street, a street whose direction is reversible": 6}


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_a_viaduct_and_an_expressway_take_no_meters(mode):
    assert spaces(plan_of("snapped-to-viaduct-expressway", mode=mode)) == {"Birch Street": 12}


def test_a_tour_goes_round_a_street_only_while_it_is_closed():
    def uses_birch_street(**values):
        plan = plan_of("timed-ban-driven-through", depot=WEST_END, **values)
        return bool(headings_on_birch_street(plan))

    assert not uses_birch_street()
    assert uses_birch_street(day="sunday")
    assert not uses_birch_street(day="sunday", days=2)
    assert uses_birch_street(shift="19:00-23:00")
    assert not uses_birch_street(day="sunday", shift="23:00-07:30")


@pytest.mark.parametrize("directed_again", [False, True])
def test_an_undirected_graph_takes_directions_from_its_geometry(tmp_path, directed_again):
    graph = nx.read_graphml(CASES / "undirected-graphml-wrong-way" / "nx_undirected.graphml")
    nx.write_graphml(graph.to_directed() if directed_again else graph, tmp_path / "g.graphml")
    plan = plan_of("undirected-graphml-wrong-way", streets=tmp_path / "g.graphml", depot=WEST_END)
    assert headings_on_birch_street(plan) == {"west"}


def test_a_graph_that_has_lost_its_directions_is_only_for_walking(tmp_path):
    graph = nx.read_graphml(CASES / "undirected-graphml-wrong-way" / "nx_undirected.graphml")
    del graph.edges["5", "6"]["geometry"]
    nx.write_graphml(graph, streets := tmp_path / "g.graphml")
    with pytest.raises(InputError, match="directions were lost"):
        plan_of("undirected-graphml-wrong-way", streets=streets)
    walked = plan_of("undirected-graphml-wrong-way", streets=streets, mode="walk")
    assert spaces(walked) == {"Alder Street": 6, "Birch Street": 6}


def test_a_walking_graph_used_for_driving_is_noticed(tmp_path):
    graph = nx.read_graphml(CASES / "undirected-graphml-wrong-way" / "nx_undirected.graphml")
    nx.set_edge_attributes(graph, "False", "oneway")
    graph.edges["1", "8"]["highway"] = "footway"
    nx.write_graphml(graph.to_directed(), streets := tmp_path / "g.graphml")
    for mode in ("drive", "walk"):
        plan = plan_of("undirected-graphml-wrong-way", streets=streets, mode=mode)
        assert any("saved for walking" in note for note in plan.notes) == (mode == "drive")


def write_town(path, town, *more, points=()):
    coordinates = town.coordinates | {number: degrees(x, y) for number, x, y in points}
    nodes = [
        {"type": "node", "id": number, "lon": lon, "lat": lat, "tags": {}}
        for number, (lon, lat) in coordinates.items()
    ]
    ways = [osm_way(way.id, way.nodes, way.tags) for way in town.ways]
    path.write_text(as_xml([*nodes, *ways, *more]), encoding="utf-8")
    return path


def tour_of(folder, town, *more, meter=(150, 104), depot=(100, 100), points=()):
    """The junctions passed by a tour to one meter and back, in metres."""
    plan = parkgeo.plan(
        streets=write_town(folder / "town.osm", town, *more, points=points),
        meters=write_meters(folder / "meters.csv", [{"x": meter[0], "y": meter[1], "spaces": 9}]),
        depot=degrees(*depot)[::-1],
        **QUICK,
    )
    return [(round(x), round(y)) for x, y in plan.routes.to_crs(LOCAL).geometry.iloc[0].coords]


@pytest.mark.parametrize(
    "tags",
    [
        {"oneway:motor_vehicle": "yes"},
        {"motor_vehicle:backward": "no"},
        {"oneway:conditional": "yes @ (Mo-Fr 07:00-09:00)"},
    ],
)
def test_one_way_rules_for_motor_vehicles_bind(tmp_path, tags):
    tour = tour_of(tmp_path, grid(tags={11: tags}))
    assert (tour[:2], len(tour)) == ([(100, 100), (200, 100)], 5)


@pytest.mark.parametrize(
    ("tags", "binds"),
    [
        ({"restriction": "none", "restriction:conditional": "no_u_turn @ (07:00-19:00)"}, True),
        ({"restriction:conditional": "no_u_turn @ (weight>7.5)"}, False),
    ],
)
def test_a_conditional_turn_restriction_binds_whom_it_names(tmp_path, tags, binds):
    members = ("way", 11, "from"), ("node", node(2, 1), "via"), ("way", 11, "to")
    ban = relation(1, {"type": "restriction"} | tags, *members)
    assert (tour_of(tmp_path, grid(), ban) != [(100, 100), (200, 100), (100, 100)]) == binds


def test_only_u_turn_onto_the_same_way_turns_a_tour_back(tmp_path):
    members = ("way", 11, "from"), ("node", node(1, 1), "via"), ("way", 11, "to")
    order = relation(1, {"type": "restriction", "restriction": "only_u_turn"}, *members)
    tour = tour_of(tmp_path, grid(), order, depot=(0, 100))
    passages = [tour[i - 1 : i + 2] for i in range(1, len(tour) - 1) if tour[i] == (100, 100)]
    assert all(after == before for before, _, after in passages if before[1] == 100)


@pytest.mark.parametrize("side_entrance", [{}, {52: (5, 2)}])
@pytest.mark.parametrize("ids", [(1, 2), (2, 1)])
def test_overlapping_restrictions_through_ways_both_bind(tmp_path, ids, side_entrance):
    """Every street is one-way, and the short way home from the meter breaks the second ban."""
    corners = [(0, 0), (100, 0), (200, 0), (300, 0), (200, 100), (300, 100), (400, 0), (400, 200)]
    points = [(number, x, y) for number, (x, y) in enumerate(corners, start=1)]
    courses = {12: (1, 2), 23: (2, 3), 34: (3, 4), 35: (3, 5), 46: (4, 6), 65: (6, 5), 51: (5, 1)}
    courses |= {45: (4, 7, 8, 5)} | side_entrance
    one_way = {"highway": "residential", "oneway": "yes"}
    ways = [osm_way(n, nodes, one_way | {"name": f"Way {n}"}) for n, nodes in courses.items()]
    bans = [
        relation(
            number,
            {"type": "restriction", "restriction": "no_left_turn"},
            *zip(["way"] * 3, path, ("from", "via", "to"), strict=True),
        )
        for number, path in zip(ids, [(12, 23, 35), (23, 34, 46)], strict=True)
    ]
    tour = tour_of(tmp_path, grid(0), *ways, *bans, meter=(50, -4), depot=(0, 0), points=points)
    assert (400, 200) in tour


def test_a_divided_road_in_a_paid_zone_has_two_kerbs(tmp_path):
    town = grid(tags={11: {"oneway": "yes"}})
    twins = [(900 + column, 100 * column, 115) for column in range(4)]
    twin = osm_way(90, [903, 902, 901, 900], town.ways[1].tags)
    avenues = [
        osm_way(way.id, [*way.nodes[:2], 880 + way.id, *way.nodes[2:]], way.tags)
        for way in town.ways[4:]
    ]
    plan = parkgeo.plan(
        streets=write_town(tmp_path / "town.osm", town, twin, *avenues, points=twins),
        paid_zone=write_polygon(tmp_path / "zone.geojson", 95, 90, 205, 125),
        **QUICK,
    )
    assert spaces(plan) == {"Row 1 Street": 24}
