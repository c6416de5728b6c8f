"""A street layer is read from every GIS format, and planned on like any other streets."""

import json
import shutil

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely
from typer.testing import CliRunner

import parkgeo
from parkgeo.api.one_shift import plan_shift
from parkgeo.cli import app
from parkgeo.errors import InputError
from parkgeo.pipeline.assessment import find_demand
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.territory.effort import plan_budget
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.settings import Settings
from parkgeo.sources.centerlines import is_street_layer
from tests.sources.centerlines.layers import frame, grid_lines, line, read, write
from tests.support import DATA, page_text
from tests.town import degrees, town_files

LINES = [own | {"ONEWAY": "TF" if own["NAME"] == "Row 1 St" else "B"} for own in grid_lines()]
STATE_PLANE_FEET = 3435


def save(folder, kind):
    feet = frame(LINES).to_crs(STATE_PLANE_FEET)
    stem, _, packing = kind.partition(" ")
    path = folder / "in" / stem
    path.parent.mkdir()
    if stem.endswith(".csv"):
        frame(LINES).to_wkt(rounding_precision=8).to_csv(path, index=False)
    else:
        feet.set_geometry(feet.force_3d(700)).to_file(path, layer="Roads")
    if stem.endswith((".gpkg", ".gdb")):
        feet[:3].to_file(path, layer="Railroads", mode="a" if stem.endswith(".gdb") else "w")
        feet.set_geometry(feet.centroid).to_file(path, layer="Street_Signs", mode="a")
    return shutil.make_archive(folder / "all", "zip", path.parent) if packing else path


@pytest.mark.parametrize(
    "kind", ["a.shp", "a.shp zipped", "a.gpkg", "a.gdb", "a.gdb zipped", "a.geojson", "a.csv"]
)
def test_every_format_gives_the_same_streets(tmp_path, kind):
    settings = Settings(streets=save(tmp_path, kind))
    assert is_street_layer(settings.streets)
    street_map = read(settings.streets)
    one_way = [street_map.line(way) for way in street_map.ways if way.tags["oneway"] == "-1"]
    assert (len(street_map.ways), len(one_way), len(street_map.coordinates)) == (24, 3, 16)
    assert one_way[0].coords[0] == pytest.approx(degrees(0, 100), abs=1e-6)


def test_measured_lines_are_read(tmp_path):
    rows = [
        f'"LINESTRING ZM ({x} 40.1 9 0, {x + 0.001} 40.1 9 85)",Elm St' for x in (-88.2, -88.199)
    ]
    (tmp_path / "m.csv").write_text("\n".join(["WKT,NAME", *rows]))
    assert len(read(tmp_path / "m.csv").coordinates) == 3


def test_two_layers_of_streets_must_be_chosen_between(tmp_path):
    for name, lines in (("Streets_2019", LINES[:3]), ("Streets_2024", LINES)):
        frame(lines).to_file(tmp_path / "city.gpkg", layer=name)
    with pytest.raises(InputError, match=r"Pick one with --streets .city.gpkg\|layername=NAME"):
        read(tmp_path / "city.gpkg")
    assert len(read(tmp_path / "city.gpkg|layername=Streets_2024").ways) == 24


def test_a_shapefile_with_no_coordinate_system_can_be_given_one(tmp_path):
    path = save(tmp_path, "a.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="--street-column crs=EPSG"):
        read(path)
    assert read(path, f"crs={STATE_PLANE_FEET}").coordinates[0] == pytest.approx(degrees(0, 0))


def test_curb_lines_are_not_taken_for_streets(tmp_path):
    curbs = [line((x + 10, 4), (x + 90, 4), NAME="Row 0 St") for x in (0, 100, 200)]
    assert not is_street_layer(write(tmp_path, curbs, "a.geojson"))
    assert not is_street_layer(write(tmp_path, [o | {"RATE": 2} for o in LINES], "b.geojson"))


def test_the_cache_sees_a_changed_table_and_a_changed_statement(tmp_path):
    values = town_files(tmp_path) | {"streets": write(tmp_path, LINES, "a.shp")}

    def one_way(**more):
        return int(find_place(Settings(**values, **more)).network.edges["flow"].abs().sum())

    assert (one_way(), one_way(street_columns=["oneway=none"])) == (3, 0)
    write(tmp_path, [own | {"ONEWAY": "B"} for own in LINES], "a.shp")
    assert one_way() == 0


def test_inspect_shows_the_reading_and_saves_settings_that_give_it_again(tmp_path):
    path = write(
        tmp_path, [own | {"ONEWAY": "Y" if own["ONEWAY"] == "TF" else "N"} for own in LINES]
    )
    command = ["inspect", str(path), "--out", str(tmp_path / "out")]
    assert "doubt about the streets" in str(
        CliRunner().invoke(app, [*command, "--strict"]).exception
    )
    assert "--street-column oneway=ONEWAY:Y=along" in page_text(tmp_path / "out/inspection.html")
    assert (
        not CliRunner()
        .invoke(app, [*command, "--street-column", "oneway=ONEWAY:Y=against"])
        .exception
    )
    layer = pyogrio.read_dataframe(tmp_path / "out/inspection.gpkg", layer="street_lines")
    assert layer["direction"].value_counts().to_dict() == {"both": 21, "against": 3}
    saved = Settings.from_toml(tmp_path / "out/reading.toml")
    assert (saved.streets.resolve(), saved.street_columns) == (path, {"oneway": "ONEWAY:Y=against"})


@pytest.mark.usefixtures("few_what_ifs")
def test_a_plan_shows_the_reading_credits_nobody_else_and_can_be_revised(tmp_path):
    values = town_files(tmp_path) | {"streets": write(tmp_path, LINES), "iterations": 5}
    parkgeo.plan(**values, street_columns=["name=NAME"], out=(out := tmp_path / "plan"))
    assert "TF 3 one-way, against the line" in page_text(out / "reading.html")
    assert Settings.from_toml(out / "plan.toml").street_columns == {"name": "NAME"}
    closed = write(tmp_path, [line((10, 300), (90, 300))], "closed.geojson")
    revised = parkgeo.plan(revise=out, closed=closed)
    assert len(revised.blocks) == 8
    parkgeo.compare(out, out, out=tmp_path / "compared")
    pages = [path for path in tmp_path.rglob("*") if path.suffix in (".html", ".gpx")]
    assert len(pages) > 10 and [p.name for p in pages if "OpenStreetMap" in page_text(p)] == []
    assert json.loads((out / "summary.json").read_text("utf-8"))["credits_osm"] is False


@pytest.mark.needs("shared")
@pytest.mark.usefixtures("few_what_ifs")
def test_cambridges_tours_keep_to_the_one_way_streets_of_its_own_file():
    folder = DATA / "cambridge_ma"
    streets, meters = folder / "TRANS_Centerlines.geojson", next(folder.glob("TRAFFIC*.geojson"))
    demand = find_demand(Settings(streets=streets, meters=meters, time_limit=0.1))
    plan = plan_shift(demand, GivenBeats(), plan_budget(demand))
    in_service = ~plan.meters["skip_reason"].str.match("out of service|removed|planned", na=False)
    assert not plan.doubts and plan.spaces >= 0.99 * in_service.sum()

    def steps(shapes):
        """Return the middle of each straight piece, its heading, and the shape that it is of."""
        parts, owner = shapely.get_parts(shapes.to_crs(26986).to_numpy(), return_index=True)
        xy, part = shapely.get_coordinates(parts, return_index=True)
        is_step = (np.diff(part) == 0) & (np.hypot(*np.diff(xy, axis=0).T) > 1)
        pieces = np.stack([xy[:-1], xy[1:]], axis=1)[is_step]
        return shapely.linestrings(pieces), pieces[:, 1] - pieces[:, 0], owner[part[1:][is_step]]

    raw = gpd.read_file(streets)
    pieces, heading, row = steps(raw.geometry)
    driven, travel, _ = steps(plan.tracks.geometry)
    _, piece = shapely.STRtree(pieces).query_nearest(shapely.centroid(driven), all_matches=False)
    legal = raw["Direction"].fillna("0").astype(int).to_numpy()[row[piece]]
    agrees = legal * (heading[piece] * travel).sum(axis=1)
    assert (agrees > 0).sum() > 500 and (agrees < 0).sum() == 0
