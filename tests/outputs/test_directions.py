"""Directions for loops drawn by hand on the made-up town, whose blocks are 100 m long."""

from types import SimpleNamespace

import pytest
import shapely

import parkgeo
from parkgeo.outputs.sheets.directions import directions
from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.layout import card_layout
from parkgeo.outputs.sheets.sketch import sketch
from parkgeo.outputs.sheets.wording import Teller, street
from tests.town import degrees, town_files

SMALL_LOOP = [(0, 1), (1, 1), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)]
LARGE_LOOP = [(0, 1), (1, 1), (2, 1), (2, 2), (2, 3), (1, 3), (0, 3), (0, 2), (0, 1)]
EAST_1, EAST_2 = ("Row 1", "Ash", "Birch"), ("Row 1", "Birch", "Cedar")
WEST_1, WEST_2 = ("Row 1", "Birch", "Ash"), ("Row 1", "Cedar", "Birch")


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    files = town_files(tmp_path_factory.mktemp("town"))
    return parkgeo.plan(**files, depot=degrees(0, 0)[::-1], iterations=5)


def tell(plan, *loops):
    """Each loop is its junctions, and then its blocks as street, from and to."""
    ground, routes = Ground(plan), {}
    junctions = shapely.get_coordinates(plan.streets.geometry.to_crs(ground.crs))
    for route_id, (corners, *blocks) in enumerate(loops, start=1):
        nearest = [abs(junctions - (100 * x, 100 * y)).sum(axis=1).argmin() for x, y in corners]
        stops = [visit(plan, route_id, stop, *block) for stop, block in enumerate(blocks, start=1)]
        routes[route_id] = shapely.LineString(junctions[nearest]), stops
    return ground, directions(ground, routes)


def visit(plan, route_id, stop, *names):
    name, start, end = (n + (" Street" if n.startswith("Row") else " Avenue") for n in names)
    [block] = (
        b
        for b in plan.blocks.itertuples()
        if (b.street, {b.from_street, b.to_street}) == (name, {start, end})
    )
    side = (
        block.side if start == block.from_street else {"left": "right", "right": "left"}[block.side]
    )
    travelled = {"from_street": start, "to_street": end, "side": side}
    return SimpleNamespace(**block._asdict() | travelled | {"route_id": route_id, "stop": stop})


def in_words(told):
    teller, lines = Teller(told, names_sides=False), []
    for step in told.steps:
        lines += [f"{loops} {text}" for loops, text in teller.ways(step.way_there)]
        spans = "; ".join(f"{s.loops} {s} ({s.spaces})".strip() for s in teller.spans(step.leg))
        turn = f"{teller.only(step.leg.turns)} {teller.turn(step.leg)}".strip()
        lines.append(f"{step.number} {turn} on {street(step.leg)}: {spans}")
    lines += [f"{loops} {text}" for loops, text in teller.ways(told.way_back)]
    return [line.strip() for line in lines]


def test_blocks_that_follow_on_one_street_are_one_step(plan):
    _, told = tell(plan, (SMALL_LOOP, EAST_1, EAST_2, ("Cedar", "Row 1", "Row 2")))
    assert in_words(told) == [
        "1 from Ash Ave, go east on Row 1 St: Ash Ave to Cedar Ave (20)",
        "2 left on Cedar Ave: Row 1 St to Row 2 St (10)",
        "Left on Row 2 St, left on Ash Ave",
    ]


def test_a_block_is_checked_in_the_direction_of_its_visit_and_a_u_turn_has_a_place(plan):
    _, told = tell(plan, ([(0, 0), (0, 1), (1, 1), (2, 1), (1, 1), (0, 1)], WEST_2, WEST_1))
    assert in_words(told) == [
        "From Row 0 St, go north on Ash Ave, right on Row 1 St",
        "1 turn back at Cedar Ave on Row 1 St: Cedar Ave to Ash Ave (20)",
    ]


def test_blocks_with_a_gap_between_them_are_not_joined(plan):
    _, told = tell(plan, ([(x, 1) for x in range(4)], EAST_1, ("Row 1", "Cedar", "Dogwood")))
    assert in_words(told)[0].endswith("Ash Ave to Birch Ave (10); Cedar Ave to Dogwood Ave (10)")


def test_loops_are_told_once_where_they_agree_and_by_letter_where_they_part(plan):
    _, told = tell(
        plan,
        (SMALL_LOOP, EAST_1, EAST_2),
        (LARGE_LOOP, EAST_1, ("Row 3", "Cedar", "Birch"), ("Row 3", "Birch", "Ash")),
    )
    assert in_words(told) == [
        "1 from Ash Ave, go east on Row 1 St: "
        "Ash Ave to Birch Ave (10); A Birch Ave to Cedar Ave (10)",
        "Left on Cedar Ave",
        "A Left on Row 2 St",
        "2 B left on Row 3 St: Cedar Ave to Ash Ave (20)",
        "B Left on Ash Ave",
        "Left (A) or ahead (B) on Ash Ave",
    ]


def test_the_map_numbers_every_step_and_names_every_street_of_the_loop(plan):
    ground, told = tell(plan, (SMALL_LOOP, EAST_1, ("Cedar", "Row 1", "Row 2")))
    drawn = sketch(ground, told, card_layout(Teller(told, False)).frames[0], plan.settings)
    names = {name.text: name for name in drawn["own_names"]}
    assert set(names) == {"Row 1 St", "Cedar Ave", "Row 2 St", "Ash Ave"}
    assert names["Ash Ave"].x < names["Row 1 St"].x < names["Cedar Ave"].x
    assert names["Row 2 St"].y < names["Ash Ave"].y < names["Row 1 St"].y
    assert [number for number, *_ in drawn["numbers"]] == [1, 2]
