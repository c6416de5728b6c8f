from dataclasses import replace

import geopandas as gpd
import pytest
import shapely

from parkgeo import Settings
from parkgeo.network.blocks import build_blocks
from parkgeo.network.paid_streets import guess_meters
from parkgeo.network.streets import build_network
from parkgeo.sources.meter_table import meter_table
from parkgeo.sources.street_map import TurnRestriction, Way
from tests.town import LOCAL, degrees, grid, node


def point(x, y):
    return shapely.Point(degrees(x, y))


def line(*corners):
    return shapely.LineString([degrees(*corner) for corner in corners])


def box(network, *sides):
    return gpd.GeoSeries([shapely.box(*sides)], crs=LOCAL).to_crs(network.crs)[0]


def blocks_of(shapes, town=None, settings=None, inside=None, **columns):
    settings = settings or Settings()
    network = build_network(town or grid(), settings.mode)
    records = meter_table(shapes, **({"source": "inventory", "kind": "kerb"} | columns))
    return build_blocks(records, network, inside and box(network, *inside), settings)


def with_way(town, tags, *corners):
    """Add a way through grid nodes (numbers) and new places (pairs of metres)."""
    added = {9000 + i: degrees(*at) for i, at in enumerate(corners) if isinstance(at, tuple)}
    nodes = tuple(9000 + i if isinstance(at, tuple) else at for i, at in enumerate(corners))
    ways = (*town.ways, Way(99, nodes, tags))
    return replace(town, ways=ways, coordinates=town.coordinates | added)


def test_meters_between_two_intersections_make_one_block():
    table = blocks_of([point(120, 105), point(180, 95)], spaces=[1, 2]).table
    (block,) = table.itertuples()
    assert (block.street, block.from_street, block.to_street) == (
        "Row 1 Street",
        "Birch Avenue",
        "Cedar Avenue",
    )
    assert (block.spaces, block.side, round(block.length_m)) == (3, "both", 100)


@pytest.mark.parametrize(("name", "street"), [(None, "Birch Avenue"), ("ROW 1 ST", "Row 1 Street")])
def test_near_a_corner_the_street_name_decides(name, street):
    assert blocks_of([point(105, 108)], spaces=1, street=[name]).table["street"][0] == street


def test_a_block_ends_where_its_street_changes_name():
    table = blocks_of([point(50, 296), point(4, 250)], spaces=1).table
    assert table["street"].tolist() == ["Ash Avenue", "Row 3 Street"]


def test_near_a_corner_the_bearing_of_a_line_decides():
    kerb = line((101, 109), (108, 109))
    assert blocks_of([kerb], spaces=1).table["street"][0] == "Row 1 Street"


def test_a_long_line_shares_its_spaces_out_and_its_overhang_makes_no_block():
    table = blocks_of([line((95, 104), (250, 104))], spaces=31).table
    assert sorted(table["spaces"]) == [10, 21]


@pytest.mark.parametrize(("ends", "side"), [((110, 190), "left"), ((190, 110), "right")])
def test_left_and_right_follow_the_direction_of_the_record(ends, side):
    kerb = line((ends[0], 100), (ends[1], 100))
    assert blocks_of([kerb], side="left").table["side"][0] == side


def test_missing_spaces_come_from_the_length_of_kerb():
    assert blocks_of([line((120, 104), (180, 104))]).table["spaces"][0] == 10
    assert blocks_of([point(130, 104), point(170, 104)]).table["spaces"][0] == 12


def test_every_record_has_a_block_or_a_reason():
    trap = with_way(grid(), {"highway": "residential", "oneway": "yes"}, node(3, 1), (500, 100))
    shapes = [
        point(150, 104),
        None,
        point(150, 150),
        point(450, 104),
        point(150, 204),
        point(150, 4),
    ]
    reasons = [None] * 5 + ["removed"]
    records = blocks_of(
        shapes, trap, inside=(0, 0, 600, 150), spaces=1, skip_reason=reasons
    ).records
    assert records["block_id"].fillna(records["skip_reason"]).tolist() == [
        "B0001",
        "no location",
        "more than 30 m from a street",
        "on a street that a patrol cannot both reach and leave",
        "outside the boundary",
        "removed",
    ]


def test_a_ticket_machine_counts_only_where_no_tag_does():
    shapes = [line((100, 100), (200, 100)), point(150, 104), point(150, 204)]
    found = blocks_of(
        shapes, source=["osm_tag", "osm_machine", "osm_machine"], spaces=[9, None, None]
    )
    assert found.table[["source", "spaces"]].to_numpy().tolist() == [
        ["osm_tag", 9],
        ["osm_machine", 12],
    ]
    assert found.records["skip_reason"][1] == "on a kerb that is already counted"


def test_a_footpath_does_not_cut_a_block_in_two():
    town = with_way(grid(), {"highway": "footway"}, (150, 100), (150, 160))
    row = next(way for way in town.ways if way.id == 11)
    row = replace(row, nodes=(*row.nodes[:2], 9000, *row.nodes[2:]))
    town = replace(town, ways=(row, *(way for way in town.ways if way.id != 11)))
    found = blocks_of([point(120, 104), point(180, 104)], town, Settings(mode="walk"), spaces=1)
    assert found.table["length_m"].round().tolist() == [100]


def fates(found):
    streets = found.records["block_id"].map(found.table.set_index("block_id")["street"])
    return streets.astype("str").fillna(found.records["skip_reason"]).tolist()


def test_a_closed_lane_takes_the_meter_at_its_mouth_only_if_it_has_others():
    tags = {"highway": "residential", "access": "private", "name": "Mews"}
    town = with_way(grid(), tags, (150, 100), (150, 160))
    mouth, inside = point(153, 107), point(153, 150)
    assert fates(blocks_of([mouth], town, spaces=1)) == ["Row 1 Street"]
    closed = "on Mews, a street closed to cars"
    assert fates(blocks_of([mouth, inside], town, spaces=1)) == [closed, closed]
    assert fates(blocks_of([point(152, 140)], town, spaces=1, kind="lot")) == ["Row 1 Street"]


def test_a_service_road_explains_only_a_meter_that_no_street_can_take():
    town = with_way(grid(), {"highway": "service", "name": "Dock"}, (150, 100), (150, 160))
    assert fates(blocks_of([point(152, 125), point(152, 150)], town, spaces=1)) == [
        "Row 1 Street",
        "near a street mapped as a service road",
    ]


def test_a_bridge_keeps_the_meters_that_no_street_is_near():
    tags = {"highway": "primary", "bridge": "yes", "name": "High Road"}
    town = with_way(grid(), tags, node(1, 0), (150, 50), (150, 250), node(1, 3))
    found = blocks_of([point(151, 107), point(155, 150)], town, spaces=1)
    assert fates(found) == ["Row 1 Street", "High Road"]


def test_a_street_that_ends_at_a_bridge_does_not_take_its_meters():
    town = grid(tags={23: {"bridge": "yes"}})
    assert fates(blocks_of([point(306, 112)], town, spaces=1)) == ["Dogwood Avenue"]


def test_a_depot_beside_a_scrap_of_street_still_means_the_town():
    town = with_way(grid(), {"highway": "residential", "name": "Scrap"}, (140, 150), (160, 150))
    settings = Settings(depot=degrees(150, 150)[::-1])
    found = blocks_of([point(150, 104), point(150, 152)], town, settings, spaces=[50, 1])
    assert fates(found) == ["Row 1 Street", "on a street not connected to the planned ones"]


def test_a_restriction_inside_a_block_closes_that_direction():
    tags = {"highway": "residential"}
    town = with_way(grid(), tags, node(3, 1), (350, 100))
    town = replace(town, ways=(*town.ways, Way(98, (9001, node(3, 2)), tags)))
    town = replace(town, restrictions=(TurnRestriction(99, 9001, 98),))
    stretches = build_network(town, "drive").stretches
    (loop,) = stretches[stretches["street"] == ""].itertuples()
    assert (len(loop.forward), len(loop.backward)) == (0, 2)


@pytest.mark.parametrize(
    ("shops", "words", "streets"),
    [
        (
            [point(520 + i, 510) for i in range(12)],
            "shops",
            {"Row 5 Street", "Fir Avenue"},
        ),
        ([point(640, 610)], "centre point", None),
    ],
)
def test_the_guess_follows_the_shops_or_else_the_centre(shops, words, streets):
    network = build_network(grid(8), "drive")
    guess = guess_meters(network.stretches, box(network, -9, -9, 709, 709), point(0, 0), shops)
    assert words in guess.notes[0]
    assert set(guess.records["source"]) == {"assumed"}
    if streets:
        assert set(guess.records["street"]) == streets
    else:
        assert guess.records.to_crs(LOCAL).distance(shapely.Point(0, 0)).max() < 500
