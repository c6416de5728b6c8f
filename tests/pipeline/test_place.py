"""What a place is called, and what is said of it."""

from pathlib import Path

import pytest

from parkgeo import Settings
from parkgeo.pipeline.assessment import find_demand
from parkgeo.pipeline.place.name import place_name
from tests.town import town_files, write_meters


@pytest.mark.parametrize(
    ("streets", "name"),
    [
        ("maps/santa_monica_drive.json", "Santa Monica"),
        ("melbourne/drive_overpass.json", "Melbourne"),
        ("Cambridge_Massachusetts_graph.graphml", "Cambridge, Massachusetts"),
        ("cambridge_ma/TRANS_Centerlines.geojson", "Cambridge, MA"),
        ("vancouver_canada.osm.pbf", "Vancouver, Canada"),
        ("santa_fe_new_mexico.osm", "Santa Fe, New Mexico"),
        ("santa_fe.osm", "Santa Fe"),
        ("port_washington_2026.osm", "Port Washington"),
        ("Downloads/streets.json", "streets.json"),
    ],
)
def test_a_place_is_named_after_its_file_or_else_its_folder(streets, name):
    assert place_name(Settings(streets=Path(streets)), None) == name


def test_meters_without_a_price_are_mentioned_once(tmp_path):
    town = town_files(tmp_path)
    prices = {50: 2.5, 150: 2.5, 250: ""}
    write_meters(town["meters"], [{"x": x, "y": 104, "price": p} for x, p in prices.items()])
    demand = find_demand(Settings(**town))
    assert " ".join((*demand.notes, *demand.place.doubts)).count("median of the others") == 1
