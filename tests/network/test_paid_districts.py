"""Districts with their own terms, from the file to the blocks."""

import geopandas as gpd
import pytest
import shapely

from parkgeo.outputs.inspection.card import district_card
from parkgeo.pipeline.place import find_place
from parkgeo.settings import Settings
from parkgeo.sources.districts import read_districts
from parkgeo.sources.street_map import Feature
from tests.town import LOCAL, degrees, grid, town_files, write_streets

WHOLE_TOWN = (-10, -10, 310, 310)
MIDDLE = (90, 90, 210, 210)


@pytest.fixture
def draw(tmp_path):
    def write(*boxes, **columns):
        shapes = [shapely.box(*box) for box in boxes]
        districts = gpd.GeoDataFrame(columns, geometry=shapes, crs=LOCAL)
        districts.to_crs("EPSG:4326").to_file(tmp_path / "districts.gpkg")
        return tmp_path / "districts.gpkg"

    return write


@pytest.fixture
def place_of(tmp_path):
    def find(districts, tags=None, **more):
        streets = write_streets(tmp_path / "streets.json", grid(tags=tags))
        return find_place(Settings(streets=streets, paid_zone=districts, **more))

    return find


def test_terms_are_read_as_signs_give_them_and_shown(draw):
    path = draw(
        WHOLE_TOWN,
        MIDDLE,
        zone_hours=["Mon-Sat 7am-6pm", "M-F 8-5"],
        zone_name=["Campus", "Campus"],
        Rate=["$1.25", "50 cents per hour"],
        Limit=["2 hr", "30 min"],
        Spaces=["1,200", None],
    )
    districts = read_districts(Settings(paid_zone=path))
    shown = district_card(path.name, districts).sections[0].rows
    assert districts.records["record_id"].tolist() == ["Campus", "Campus"]
    assert [row[2:] for row in shown] == [
        ["1200", "$1.25", "2 h", "Mo-Sa 07:00-18:00"],
        ["from the curb", "$0.50", "30 min", "Mo-Fr 08:00-17:00"],
    ]
    assert not districts.doubts


@pytest.mark.parametrize("count", [1, 37, 300])
def test_blocks_add_up_to_the_stated_spaces_and_each_is_an_estimate(draw, place_of, count):
    place = place_of(draw(WHOLE_TOWN, spaces=[count]), {11: {"access": "no"}})
    assert place.blocks["spaces"].sum() == count
    assert set(place.links["assumed"]) == {"spaces"}


def test_a_point_in_a_count_parts_thousands(draw):
    districts = read_districts(Settings(paid_zone=draw(WHOLE_TOWN, MIDDLE, spaces=["1.300", "80"])))
    assert districts.records["spaces"].tolist() == [1300, 80]


def test_a_count_that_cannot_be_read_is_reported_and_likely_streets_stand_in(draw, place_of):
    place = place_of(draw(MIDDLE, WHOLE_TOWN, spaces=["30 to 50", "0"]), {11: {"name": ""}})
    assert '"spaces"' in place.doubts[0] and '"30 to 50"' in place.doubts[0]
    assert (len(place.blocks), place.blocks["spaces"].sum()) == (3, pytest.approx(28, abs=1))


def test_a_few_spaces_go_to_the_through_street(draw, place_of):
    place = place_of(draw(WHOLE_TOWN, spaces=[27]), {22: {"highway": "secondary"}})
    assert place.blocks[["street", "spaces"]].to_numpy().tolist() == [["Cedar Avenue", 9]] * 3


def test_a_few_spaces_go_in_front_of_the_shops(draw, place_of, monkeypatch):
    shops = [Feature(f"n{x}", shapely.Point(degrees(x, 5)), {"shop": "books"}) for x in (149, 151)]
    street_map = grid(features=tuple(shops))
    monkeypatch.setattr(
        "parkgeo.pipeline.place.street_blocks.load_street_map", lambda _: street_map
    )
    assert place_of(draw(WHOLE_TOWN, spaces=[8])).blocks["street"].tolist() == ["Row 0 Street"]


def test_the_smaller_of_two_districts_has_the_streets_they_share(draw, place_of):
    place = place_of(draw(WHOLE_TOWN, MIDDLE, name=["Outer", "Core"], price=[1.5, 3]))
    assert place.links.groupby("price")["block"].nunique()[3] == 4
    assert any('Every likely street in "Outer", "Core"' in note for note in place.notes)
    hollow = place_of(draw(WHOLE_TOWN, MIDDLE, price=["$1.50", "free"]))
    assert len(hollow.blocks) == len(place.blocks) - 4


def test_what_cannot_be_right_is_a_doubt(draw, place_of):
    path = draw(MIDDLE, (20, 20, 40, 40), name=["Core", "Lawn"], spaces=[500, 10])
    place = place_of(path)
    assert place.blocks["spaces"].sum() == 500
    assert '"Core" states 500 spaces, and its curbs have room for about 93' in place.doubts[0]
    assert '"Lawn" got no street' in place.doubts[1]


def test_a_column_can_be_named_and_given_hours_do_not_go_unmentioned(draw, place_of):
    path = draw(MIDDLE, name=["Core"], n=[40], hours=["Mon-Fri 9am-5pm"])
    place = place_of(path, columns={"spaces": "n"}, paid_hours="Mo-Sa 08:00-18:00")
    assert place.blocks["spaces"].sum() == 40
    assert any('does not replace the hours of "Core"' in note for note in place.notes)


def test_beside_a_meter_file_a_district_prices_only_the_streets_that_it_adds(draw, tmp_path):
    path = draw(MIDDLE, price=["$2.25"], spaces=[999])
    place = find_place(Settings(**town_files(tmp_path), paid_zone=path))
    added = place.links[place.links["source"] == "zone"]
    assert added[["price", "spaces"]].to_numpy().tolist() == [[2.25, 23]] * 2
    assert any("counts in districts.gpkg were not used" in note for note in place.notes)
