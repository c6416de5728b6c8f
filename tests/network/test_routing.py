"""Distances and tours on a grid of 100 m blocks, where each can be counted by hand."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from parkgeo import InputError, Settings
from parkgeo.network.blocks import build_blocks
from parkgeo.network.routing import build_routing
from parkgeo.network.streets import build_network
from parkgeo.sources.meter_table import meter_table
from parkgeo.sources.street_map import Feature, TurnRestriction, Way
from parkgeo.units import METRES_PER_MILE
from tests.town import degrees, grid, node


def routing(street_map, *spots, kind="kerb", **values):
    lon, lat = degrees(100, 100)
    settings = Settings(**({"depot": (lat, lon)} | values))
    network = build_network(street_map, settings.mode)
    points = [shapely.Point(degrees(*spot)) for spot in spots]
    records = meter_table(points, source="inventory", kind=kind, spaces=1)
    blocks = build_blocks(records, network, None, settings)
    order = blocks.links.sort_values("record")["block"].to_numpy()
    return build_routing(network, blocks.table.iloc[order], settings)


def metres(ways, first_block, second_block):
    """The shortest way from the end of one block to the start of another."""
    origins, targets = (np.flatnonzero(ways.pass_block == b) for b in (first_block, second_block))
    return round(ways.travel.matrix(origins, targets).min() * METRES_PER_MILE)


def test_a_two_way_block_has_two_passes_and_a_one_way_block_one():
    ways = routing(grid(tags={11: {"oneway": "yes"}}), (150, 104), (150, 204))
    assert ways.pass_block.tolist() == [-1, 0, 1, 1]
    assert ways.pass_miles[1:] * METRES_PER_MILE == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize(("mode", "back"), [("drive", 400), ("walk", 0)])
def test_one_way_streets_bind_cars_and_not_walkers(mode, back):
    ways = routing(grid(tags={11: {"oneway": "yes"}}), (50, 104), (150, 104), mode=mode)
    assert (metres(ways, 0, 1), metres(ways, 1, 0)) == (0, back)


@pytest.mark.parametrize(("u_turn_m", "length", "u_turns"), [(50, 200, 1), (500, 400, 0)])
def test_a_tour_turns_back_only_where_that_beats_going_round(u_turn_m, length, u_turns):
    ways = routing(grid(), (150, 104), u_turn_m=u_turn_m)
    tour = ways.trace([1])
    assert tour.line.is_closed
    assert (round(tour.line.length), tour.u_turns) == (length, u_turns)


@pytest.mark.parametrize(
    "restriction",
    [TurnRestriction(11, node(1, 1), 21), TurnRestriction(11, node(1, 1), 11, only=True)],
)
def test_a_turn_restriction_forces_a_detour(restriction):
    tags = {11: {"oneway": "yes"}, 21: {"oneway": "yes"}}
    spots = (50, 104), (104, 150)
    assert metres(routing(grid(tags=tags), *spots), 0, 1) == 0
    assert metres(routing(grid(tags=tags, restrictions=(restriction,)), *spots), 0, 1) == 400


def test_a_restriction_through_a_way_binds_only_those_who_came_that_way():
    town = grid(tags={11: {"oneway": "yes"}, 12: {"oneway": "-1"}})
    tags = {"highway": "residential", "oneway": "yes"}
    pieces = [Way(30 + r, (node(2, r), node(2, r + 1)), tags) for r in range(3)]
    town = replace(town, ways=(*(way for way in town.ways if way.id != 22), *pieces))
    banned = replace(town, restrictions=(TurnRestriction(11, node(2, 1), 12, via_ways=(31,)),))
    spots = (150, 104), (204, 50), (150, 204)
    assert metres(routing(town, *spots), 0, 2) == 100
    assert metres(routing(banned, *spots), 0, 2) == 300
    assert metres(routing(banned, *spots), 1, 2) == 100


def test_a_bollard_stops_cars():
    bollard = Feature(
        f"node/{node(2, 1)}", shapely.Point(degrees(200, 100)), {"barrier": "bollard"}
    )
    spots = (150, 104), (250, 104)
    assert metres(routing(grid(), *spots), 0, 1) == 0
    assert metres(routing(grid(features=(bollard,)), *spots), 0, 1) == 400


def test_a_tour_passes_a_lot_without_serving_any_length():
    ways = routing(grid(), (250, 120), kind="lot")
    assert not ways.pass_miles.any()
    assert round(ways.trace([1]).line.length) == 400


@pytest.mark.parametrize(("side", "eastward"), [("right", True), ("left", False)])
def test_each_side_is_passed_with_the_traffic(side, eastward):
    ways = routing(grid(), (150, 95), (150, 105), each_side=True, driving_side=side)
    assert ways.pass_forward[1:] == (eastward, not eastward)


def test_a_depot_in_another_town_is_refused():
    with pytest.raises(InputError, match="latitude first"):
        routing(grid(), (150, 104), depot=(-88.2, 40.1))
