"""A blocks layer that parkgeo wrote is valid as meters."""

import geopandas as gpd
import pytest
import shapely

from tests.sources.meter_files import read, values

INPUTS = {
    "street": ["Parking Lot", None],
    "source": ["assumed", None],
    "kind": ["kerb", None],
    "side": ["both", None],
    "spaces": [12, None],
    "price": [0.25, None],
    "time_limit": [15, None],
    "paid_hours": ["Mo-Fr 08:00-18:00; PH off", None],
    "arrival_rate": [1.125, None],
    "mean_stay": [13, None],
    "stay_sd": [0.238, None],
    "fine": [45, None],
    "max_violation": [0.002, None],
}
RESULTS = {"inspection_cost": 0.66, "required_frequency": 0.5, "violation": 0.001, "fine_needed": 9}
LINE = shapely.LineString([(-88.2, 40.1), (-88.2, 40.101)])
BLOCKS = gpd.GeoDataFrame(
    {"block_id": ["B0001", None], **INPUTS, **RESULTS}, geometry=[LINE, LINE], crs=4326
)


@pytest.mark.filterwarnings("ignore:.*(truncated|laundered)")
@pytest.mark.parametrize("name", ["plan.gpkg", "blocks.shp", "blocks.geojson", "blocks.csv"])
def test_numbers_are_taken_as_they_stand_and_a_new_row_is_inventory(tmp_path, name):
    path = tmp_path / name
    if name == "plan.gpkg":
        BLOCKS[["geometry"]].to_file(path, layer="routes")
        BLOCKS.to_file(path, layer="blocks")
    elif name == "blocks.csv":
        BLOCKS.to_wkt().to_csv(path, sep=";", decimal=",", index=False)
    else:
        BLOCKS.to_file(path)
    meters = read(path)
    expected = INPUTS | {"source": ["assumed", "inventory"], "kind": ["kerb", "kerb"]}
    assert {column: values(meters, column) for column in INPUTS} == expected
    assert values(meters, "record_id") == ["B0001", "row 2"]
    assert values(meters, "skip_reason") == [None, None]
    assert (meters.columns["id"], meters.notes) == ("block_id", ())


def test_an_impossible_edit_is_noted_and_no_spaces_switch_a_block_off(tmp_path):
    BLOCKS.assign(max_violation=[2, 0.01], spaces=[5, 0]).to_file(tmp_path / "blocks.gpkg")
    meters = read(tmp_path / "blocks.gpkg")
    assert values(meters, "max_violation") == [None, 0.01]
    assert values(meters, "skip_reason") == [None, "no spaces"]
    assert 'no usable max_violation for 1 record: "2"' in meters.notes[0]
