"""A plan says when it was made and from what, and keeps the inputs that would vanish."""

import hashlib
import json
import shutil
from datetime import date

import geopandas as gpd
import pandas as pd
import pytest

import parkgeo
from parkgeo import Settings
from parkgeo.pipeline.provenance import Provenance
from parkgeo.staging.names import TEMPORARY_MARK
from tests.town import town_files

pytestmark = pytest.mark.usefixtures("few_what_ifs")

QUICK = {"iterations": 5, "cores": 1}


def only_input(**values):
    [file] = Provenance.of(Settings(**values)).inputs
    return file


def as_layer(meters):
    table = pd.read_csv(meters)
    points = gpd.points_from_xy(table.pop("lon"), table.pop("lat"), crs=4326)
    return gpd.GeoDataFrame(table, geometry=points)


def exported(layer, folder):
    folder.mkdir()
    (folder / TEMPORARY_MARK).touch()
    layer.to_file(folder / "my layer.gpkg")
    return folder / "my layer.gpkg"


def test_a_plan_records_its_files_as_they_were_read(tmp_path):
    town = town_files(tmp_path)
    read = hashlib.sha256(town["meters"].read_bytes()).hexdigest()
    plan = parkgeo.plan(**town, **QUICK, week=True, shifts="Mo8-12")
    town["meters"].write_text("changed since")
    files = parkgeo.write_plan(plan, tmp_path / "plan")

    made = json.loads(files["summary"].read_bytes())["made"]
    assert 0 <= (date.today() - date.fromisoformat(made["date"])).days <= 1
    assert made["inputs"][1] == {"setting": "meters", "name": "meters.csv", "checksum": read}
    assert f'# meters: "meters.csv", checksum {read}' in files["settings"].read_text()
    assert Settings.from_toml(files["settings"]).meters.samefile(town["meters"])
    page = files["analyst"].read_text(encoding="utf-8")
    sentence = f"{made['date']} with parkgeo {parkgeo.__version__}, from streets.json, meters.csv."
    assert (sentence in page, str(tmp_path) in page) == (True, False)


def test_a_checksum_covers_an_inputs_parts_and_nothing_else(tmp_path):
    layer = as_layer(town_files(tmp_path)["meters"])
    shapes, package, logs = tmp_path / "m.shp", tmp_path / "m.gpkg", tmp_path / "logs"
    logs.mkdir()

    def checksums(own, other):
        own.to_file(shapes)
        own.to_file(package, layer="ours")
        own.to_csv(logs / "may.csv")
        other.to_file(package, layer="other")
        for name in ("m.qml", "logs/.DS_Store"):
            other.to_csv(tmp_path / name)
        given = ({"meters": shapes}, {"meters": f"{package}|layername=ours"}, {"records": logs})
        return {only_input(**values).checksum for values in given}

    before, dearer = checksums(layer, layer), layer.assign(price=9.0)
    assert len(before - {None}) == 3
    assert checksums(layer, dearer) == before
    assert checksums(dearer, layer).isdisjoint(before)
    assert only_input(meters=f"{package}|layername=ours").name == "m.gpkg|layername=ours"


def test_a_layer_from_qgis_outlasts_its_export(tmp_path):
    town = town_files(tmp_path)
    town["meters"] = exported(as_layer(town["meters"]), tmp_path / "scratch")
    first = parkgeo.plan(**town, **QUICK, out=tmp_path / "first")
    shutil.rmtree(tmp_path / "scratch")
    assert "my layer.gpkg." in (tmp_path / "first" / "analyst.html").read_text(encoding="utf-8")

    again = parkgeo.plan(Settings.from_toml(tmp_path / "first" / "plan.toml"))
    assert again.made.inputs[1].checksum == first.made.inputs[1].checksum
    for folder in (tmp_path / "first", tmp_path / "second"):
        copy = Settings.from_toml(parkgeo.write_plan(again, folder)["settings"]).meters
        assert list((folder / "inputs").rglob("*.*")) == [copy]


def test_a_log_is_never_copied(tmp_path, caplog):
    layer = as_layer(town_files(tmp_path)["meters"]).assign(
        ticket_number=range(9),
        issue_datetime=[f"2025-03-0{day} 10:15:00" for day in range(1, 10)],
        violation="METER EXPIRED",
        plate="ABC123",
    )
    log = exported(layer, tmp_path / "scratch")
    assert [only_input(records=log).kept_as, only_input(meters=log).kept_as] == [None, None]
    assert "looks like a log" in caplog.text
