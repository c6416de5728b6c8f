"""The city's own zones and beats reach the layers, and are never taken for the plan's."""

import geopandas as gpd
import pytest

import parkgeo
from parkgeo.pipeline.assessment import find_demand
from parkgeo.pipeline.layers import unrouted_block_layer
from parkgeo.sources.beats import read_beats
from parkgeo.sources.drawn_beats import read_drawn_beats
from tests import town

CARRIED = ["Zone", "city_ZONE_ID", "beat", "route"]


@pytest.mark.usefixtures("few_what_ifs")
@pytest.mark.parametrize("patrol", ["routes", "beats"])
def test_a_block_has_the_areas_of_most_of_its_spaces_also_when_read_back(tmp_path, patrol):
    others = {"ZONE_ID": 7, "beat": "Old", "route": "Old", "Shape_Area": 2, "tow_zone": "yes"}
    meters = [
        {"x": x, "y": 104, "spaces": spaces, "price": 1, "Zone": zone, **others}
        for x, spaces, zone in ((20, 1, "Pier"), (40, 1, "Pier"), (60, 5, "Beach"), (150, 5, ""))
    ]
    files = town.town_files(tmp_path) | {"meters": town.write_meters(tmp_path / "m.csv", meters)}
    parkgeo.plan(**files, patrol=patrol, iterations=10, out=tmp_path / "out")
    path = tmp_path / "out" / "plan.gpkg"
    blocks, points = (gpd.read_file(path, layer=name) for name in ("blocks", "meters"))
    assert points["Zone"].fillna("").tolist() == ["Pier", "Pier", "Beach", ""]
    assert blocks[CARRIED].fillna("").to_numpy().tolist() == [
        ["Beach", "7", "Old", "Old"],
        ["", "7", "Old", "Old"],
    ]

    again = find_demand(parkgeo.Settings(streets=files["streets"], meters=path))
    assert list(again.place.meters_as_read.areas) == CARRIED
    assert unrouted_block_layer(again)[CARRIED].equals(blocks[CARRIED])
    layer, links = tmp_path / "out" / "plan.gpkg|layername=blocks", again.place.links
    assert "Old" not in set(read_beats(layer, again.blocks, links, 8).stops["route"])
    if patrol == "beats":
        assert "Old" not in set(read_drawn_beats(layer, again.blocks, links, again.due).names)
