from pathlib import Path

import geopandas as gpd
import pytest
import shapely

from parkgeo.errors import InputError
from parkgeo.sources.areas import read_areas

WEST, EAST = shapely.box(-88.22, 40.1, -88.21, 40.11), shapely.box(-88.21, 40.1, -88.2, 40.11)


def layer(*shapes, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=4326)


@pytest.mark.parametrize("name", ["areas.shp", "areas.gpkg", "areas.geojson", "areas.kml"])
def test_projected_areas_come_back_in_degrees_with_their_names(tmp_path, name):
    driver = "LIBKML" if name.endswith("kml") else None
    layer(WEST, EAST, NAME=["Peña", "Campus"]).to_crs(26916).to_file(tmp_path / name, driver=driver)
    areas = read_areas(tmp_path / name, "--boundary")
    assert areas["name"].tolist() == ["Peña", "Campus"]
    assert areas.total_bounds == pytest.approx([-88.22, 40.1, -88.2, 40.11])


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"CITY_NAME": ["Urbana", "Urbana"], "NOMBAR": ["A", "B"]}, ["A", "B"]),
        ({"Ward": [3, 7], "Shape_Area": [1.5, 2.5]}, ["Ward 3", "Ward 7"]),
        ({"name": ["Old Town", None]}, ["Old Town", "Area 2"]),
        ({"area": [1.5, 2.5]}, ["Area 1", "Area 2"]),
    ],
)
def test_names_come_from_the_column_that_tells_areas_apart(tmp_path, columns, names):
    layer(WEST, EAST, **columns).to_file(tmp_path / "areas.geojson")
    assert read_areas(tmp_path / "areas.geojson", "--neighbourhoods")["name"].tolist() == names


def test_crossed_and_outlined_areas_are_repaired_and_points_dropped(tmp_path):
    bow_tie = shapely.Polygon([(-88.22, 40.1), (-88.2, 40.12), (-88.2, 40.1), (-88.22, 40.12)])
    outline = shapely.LineString(WEST.exterior)
    layer(bow_tie, WEST.centroid, outline).to_file(tmp_path / "areas.geojson")
    areas = read_areas(tmp_path / "areas.geojson", "--paid-zone")
    assert areas.is_valid.all()
    assert shapely.area(areas.geometry.to_numpy()) == pytest.approx([2e-4, 1e-4])


def test_a_layer_is_picked_as_qgis_writes_it(tmp_path):
    path = tmp_path / "town.gpkg"
    layer(WEST, name=["West"]).to_file(path, layer="wards")
    layer(EAST, name=["East"]).to_file(path, layer="zones")
    with pytest.raises(InputError, match=r'"wards", "zones".*--boundary "town.gpkg\|layername='):
        read_areas(path, "--boundary")
    assert read_areas(Path(f"{path}|layername=zones"), "--boundary")["name"].tolist() == ["East"]


def test_a_file_with_no_polygons_is_refused(tmp_path):
    layer(WEST.centroid).to_file(tmp_path / "points.geojson")
    with pytest.raises(InputError, match="no polygons, and --paid-zone takes areas"):
        read_areas(tmp_path / "points.geojson", "--paid-zone")


def test_a_row_with_no_area_is_not_dropped_in_silence(tmp_path, caplog):
    layer(WEST, None, name=["West", "East"]).to_file(tmp_path / "areas.geojson")
    assert read_areas(tmp_path / "areas.geojson", "--neighbourhoods")["name"].tolist() == ["West"]
    assert "no readable area in 1 of its 2 rows" in caplog.text
