"""A drawn closure takes the street that it means, and leaves all else as it was."""

import json
from dataclasses import replace

import pandas as pd
import pytest
import shapely

import parkgeo
from parkgeo.errors import InputError
from parkgeo.network.closed_ways import Ways
from parkgeo.network.closing import without_edges
from parkgeo.network.streets import build_network
from parkgeo.notes import Kind, kind_of
from parkgeo.pipeline.place import find_place, street_blocks
from parkgeo.settings import Settings
from parkgeo.sources.street_map import TurnRestriction, Way
from tests import town
from tests.outputs.officer import faults

ROW_1 = "LINESTRING (92 108, 150 95, 212 107)"
"""Drawn by hand along Row 1 Street, from a little before Birch Avenue to a little past Cedar."""


def in_degrees(wkt):
    return shapely.transform(shapely.from_wkt(wkt), town.degrees, interleaved=False)


def closure(folder, *shapes):
    features = [
        {"type": "Feature", "properties": {}, "geometry": in_degrees(wkt).__geo_interface__}
        for wkt in shapes
    ]
    path = folder / "closed.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def closed_middles(street_map, wkt, mode="drive"):
    """The middle of each closed edge, in the town's metres."""
    network = build_network(street_map, mode)
    network = replace(network, edges=network.edges.to_crs(town.LOCAL))
    ways = Ways(network, on_foot=mode == "walk")
    edges = network.edges[ways.with_sidewalks(ways.closed_by(shapely.from_wkt(wkt)))]
    return {(round(point.x), round(point.y)) for point in edges.centroid}


def with_ways(street_map, *ways):
    """Each way is its tags and its points, where a number is a node of the grid."""
    added, coordinates = [], dict(street_map.coordinates)
    for number, (tags, *points) in enumerate(ways, start=900):
        nodes = [p if isinstance(p, int) else 10**7 + 1000 * p[0] + p[1] for p in points]
        new = {n: town.degrees(*p) for n, p in zip(nodes, points, strict=True) if n != p}
        coordinates |= new
        added.append(Way(number, tuple(nodes), tags))
    return replace(street_map, ways=(*street_map.ways, *added), coordinates=coordinates)


def figures(place, kind):
    return next(note.figures for note in place.notes if kind_of(note) == kind)


@pytest.mark.parametrize(
    ("wkt", "middles"),
    [
        (ROW_1, {(150, 100)}),
        ("LINESTRING (100 100, 200 100)", {(150, 100)}),
        ("LINESTRING (140 110, 160 108)", {(150, 100)}),
        ("LINESTRING (80 115, 290 90)", {(150, 100), (250, 100)}),
        ("LINESTRING (105 106, 194 105, 195 190)", {(150, 100), (200, 150)}),
        ("LINESTRING (150 85, 152 115)", {(150, 100)}),
        ("LINESTRING (112 75, 112 125)", {(150, 100)}),
        ("POINT (130 104)", {(150, 100)}),
        ("MULTIPOINT (130 104, 203 150)", {(150, 100), (200, 150)}),
        ("POINT (100 100)", {(50, 100), (150, 100), (100, 50), (100, 150)}),
        ("POLYGON ((85 85, 215 85, 215 115, 85 115, 85 85))", {(150, 100)}),
        ("POLYGON ((145 90, 155 90, 155 110, 145 110, 145 90))", {(150, 100)}),
        ("POLYGON ((110 110, 190 110, 190 190, 110 190, 110 110))", set()),
        ("LINESTRING (50 150, 250 150)", set()),
    ],
)
def test_a_shape_closes_its_street_and_no_cross_street(wkt, middles):
    assert closed_middles(town.grid(), wkt) == middles


def test_a_rough_line_closes_both_roadways_and_a_traced_one_only_its_own():
    back = {"highway": "residential", "name": "Row 1 Street", "oneway": "yes"}
    roadway = (back, town.node(2, 1), (190, 114), (110, 114), town.node(1, 1))
    divided = with_ways(town.grid(tags={11: {"oneway": "yes"}}), roadway)
    assert len(closed_middles(divided, "LINESTRING (105 96, 195 97)")) == 2
    assert len(closed_middles(divided, "LINESTRING (150 92, 150 122)")) == 2
    assert closed_middles(divided, "LINESTRING (100 100, 200 100)") == {(150, 100)}


@pytest.mark.parametrize("wkt", [ROW_1, "POINT (150 108)", "LINESTRING (150 85, 150 115)"])
def test_on_foot_the_sidewalks_close_with_their_street(wkt):
    lines = [(110, 109), (190, 109)], [(110, 91), (190, 91)], [(109, 110), (109, 190)]
    paved = with_ways(town.grid(), *(({"highway": "footway"}, *line) for line in lines))
    assert closed_middles(paved, wkt, "walk") == {(150, 100), (150, 109), (150, 91)}


def test_a_street_stays_open_whose_only_entrance_begins_a_restriction():
    road = {"highway": "residential", "oneway": "yes"}
    ways = [
        (road | {"name": "In"}, town.node(3, 1), (400, 100)),
        (road | {"name": "Shut"}, town.node(3, 0), (400, 100)),
        (road | {"name": "Via"}, (400, 100), (400, 200)),
        (road | {"name": "Banned"}, (400, 200), town.node(3, 2)),
        (road | {"name": "Out"}, (400, 200), town.node(3, 3)),
    ]
    ban = TurnRestriction(900, 10**7 + 400_100, 903, via_ways=(902,))
    network = build_network(with_ways(town.grid(restrictions=(ban,)), *ways), "drive")
    left = without_edges(network, (network.edges["name"] == "Shut").to_numpy()).stretches
    assert set(left["street"][left["part"] != 0]) == {"Shut", "Banned"}


def test_other_blocks_stay_as_they_were_and_nothing_is_read_again(tmp_path, monkeypatch):
    files = town.town_files(tmp_path)
    before = find_place(Settings(**files))
    for slow in ("build_network", "read_meters"):
        monkeypatch.delattr(street_blocks, slow)
    after = find_place(Settings(**files, closed=closure(tmp_path, ROW_1, "POINT (150 150)")))

    is_closed = before.blocks["block_id"] == before.meters["block_id"][1]
    pd.testing.assert_frame_equal(after.blocks, before.blocks[~is_closed].reset_index(drop=True))
    assert (
        after.links["block_id"].tolist() == after.blocks["block_id"][after.links["block"]].tolist()
    )
    assert after.meters["skip_reason"].dropna().to_dict() == {1: "on a street closed by --closed"}
    assert after.routing.depot == before.routing.depot
    streets = figures(after, Kind.STREETS_CLOSED)["streets"]
    assert streets == "Row 1 Street from Birch Avenue to Cedar Avenue"
    named = figures(after, Kind.BLOCKS_CLOSED)["blocks"]
    assert named == f"{before.meters['block_id'][1]} (Row 1 Street)"
    assert figures(after, Kind.CLOSES_NOTHING)["rows"] == "2"


def test_one_way_blocks_that_lead_only_into_a_closure_are_cut_off_with_the_depot(tmp_path):
    lon, lat = town.degrees(200, 100)
    closed = closure(tmp_path, "POINT (250 100)", "POINT (200 50)")
    place = find_place(Settings(**town.town_files(tmp_path), closed=closed, depot=(lat, lon)))
    reasons = place.meters.set_index("record_id")["skip_reason"].dropna()
    assert set(reasons.index[reasons == "cut off by a closed street"]) == {"M2", "M8"}
    assert len(figures(place, Kind.BLOCKS_CUT_OFF)["ids"]) == 2
    assert figures(place, Kind.DEPOT_MOVED)["metres"] == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("wkt", "message"),
    [
        ("POINT (150 150)", "Nothing in closed.geojson lies on a street"),
        ("POLYGON ((-9 9, 309 9, 309 309, -9 309, -9 9))", "all 9 metered blocks"),
        ("POLYGON ((-9 -9, 309 -9, 309 309, -9 309, -9 -9))", "all 9 metered blocks"),
    ],
)
def test_a_closure_of_nothing_or_of_everything_is_refused(tmp_path, wkt, message):
    with pytest.raises(InputError, match=message):
        find_place(Settings(**town.town_files(tmp_path), closed=closure(tmp_path, wkt)))


@pytest.mark.usefixtures("few_what_ifs")
@pytest.mark.parametrize("patrol", ["routes", "beats"])
def test_no_tour_passes_and_the_cards_can_be_followed(tmp_path, patrol):
    closed = closure(tmp_path, ROW_1)
    values = {"closed": closed, "patrol": patrol, "iterations": 20, "out": tmp_path / "out"}
    plan = parkgeo.plan(**town.town_files(tmp_path), **values)
    assert len(plan.blocks) == 8
    assert plan.tracks.to_crs(town.LOCAL).distance(shapely.Point(150, 100)).min() > 49
    assert not list(faults(plan, tmp_path / "out" / "sheets"))
