"""Any layer that QGIS has loaded can be any input."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import pandas as pd
import pytest

from tests.qgis_plugin.portal import COUNT, ISSUED, serving
from tests.town import degrees

pytestmark = pytest.mark.needs("qgis")

SERVICES = ("arcgisfeatureserver", "WFS", "OAPIF")


def sent(stand_in, flag):
    return gpd.read_file(stand_in.folder / f"{flag}.gpkg")


def wkt(*points):
    return ", ".join("{} {}".format(*degrees(*point)) for point in points)


def test_the_main_dialog_asks_what_init_asks_in_its_order(qgis):
    shown = [option["name"] for option in qgis.tools()["plan"]["options"] if not option["advanced"]]
    assert shown == [
        *("CITY", "STREETS_LAYER", "STREETS", "METERS", "PAID_ZONE", "RECORDS_LAYER", "PAID_HOURS"),
        *("PRICE", "FINE", "PRESENT_OFFICERS", "PRESENT_TICKETS", "MODE", "PATROL", "WEEK"),
        *("EXAMPLE", "CONFIG"),
    ]


def test_every_input_takes_a_scratch_layer_from_the_dialog(qgis, stand_in, tmp_path):
    area = qgis.add_layer("Polygon?crs=EPSG:4326&field=name:string", "areas", "memory")
    qgis.add_unsaved(area, [["Polygon((0 0, 1 0, 1 1, 0 0))", "area"]])
    line = qgis.add_layer("LineString?crs=EPSG:4326&field=name:string", "lines", "memory")
    qgis.add_unsaved(line, [["LineString(0 0, 1 0)", "line"]])
    boxes = ("METERS", "PAID_ZONE", "RECORDS_LAYER", "JOIN_LAYER", "STAFF_NAMES_LAYER", "DEMAND")
    boxes += ("BEATS", "CLOSED", "BOUNDARY", "NEIGHBOURHOODS", "DISTRICTS", "TOGETHER")
    given = dict.fromkeys(boxes, area) | {"STREETS_LAYER": line}
    assert qgis.run_dialog("plan", **given, OUTPUT=tmp_path)["ok"]
    for box in given:
        flag = box.removesuffix("_LAYER").lower().replace("_", "-")
        assert sent(stand_in, flag)["name"].tolist() == ["line" if flag == "streets" else "area"]


def test_logs_as_a_layer_and_as_files_are_all_passed(qgis, stand_in, town, tmp_path):
    files = [str(tmp_path / "a.csv"), str(tmp_path / "b.csv")]
    assert qgis.run("plan", RECORDS_LAYER=town["METERS"], RECORDS=files, OUTPUT=tmp_path)["ok"]
    assert stand_in.given("arguments")[2:5] == [f"--records={f}" for f in (town["METERS"], *files)]


def test_a_city_beside_its_streets_names_the_plan(qgis, stand_in, town, tmp_path):
    assert qgis.run("plan", CITY="Salem", STREETS=town["STREETS"], OUTPUT=tmp_path)["ok"]
    assert stand_in.given("arguments")[2:4] == ["--title=Salem", f"--streets={town['STREETS']}"]


def test_streets_as_both_a_layer_and_a_file_are_refused(qgis, stand_in, town, tmp_path):
    line = qgis.add_layer("LineString?crs=EPSG:4326", "lines", "memory")
    run = qgis.run("plan", STREETS_LAYER=line, STREETS=town["STREETS"], OUTPUT=tmp_path)
    assert (run["ok"], "clear the other" in run["errors"][0]) == (False, True)


def test_a_csv_layer_brings_its_join_to_a_database_and_its_local_times(qgis, stand_in, tmp_path):
    (tmp_path / "log.csv").write_text("code,issued\nA,2024-07-01T09:30:00\nB,\n")
    with closing(sqlite3.connect(tmp_path / "city.sqlite")) as database, database:
        database.execute("CREATE TABLE fines AS SELECT 'A' AS code, 25 AS fine")
    log = qgis.add_layer(f"{(tmp_path / 'log.csv').as_uri()}?geomType=none", "log", "delimitedtext")
    fines = qgis.add_layer(f"{tmp_path / 'city.sqlite'}|layername=fines", "fines")
    qgis.join(log, fines, "code")
    assert qgis.run("plan", RECORDS_LAYER=log, OUTPUT=tmp_path)["ok"]
    rows = sent(stand_in, "records")
    assert (rows["fine"][0], pd.Timestamp(rows["issued"][0])) == (
        25,
        pd.Timestamp("2024-07-01 9:30"),
    )
    assert rows[["fine", "issued"]].iloc[1].isna().all()


@pytest.mark.parametrize("provider", SERVICES)
def test_a_feature_service_arrives_whole_with_its_times_in_utc(qgis, stand_in, tmp_path, provider):
    with serving() as portal:
        layer = qgis.add_layer(portal.layer(provider), "tickets", provider)
        run = qgis.run("plan", RECORDS_LAYER=layer, OUTPUT=tmp_path)
        assert run["ok"], run["errors"]
        rows = sent(stand_in, "records")
        assert (len(rows), rows.geometry.y[0]) == (COUNT, pytest.approx(40.1))
        # From OGC features, QGIS 3.22 itself keeps the clock time and drops the zone.
        without_zone = [ISSUED.replace(tzinfo=None)] if provider == "OAPIF" else []
        assert set(map(pd.Timestamp, rows["issued"])) <= {ISSUED, *without_zone}
        # ArcGIS stores a code, and shows what it stands for.
        assert set(rows["rate"]) == ({"$0.50", "$1.25"} if "arcgis" in provider else {1, 2})

        qgis.select(layer, "rate = 2")
        assert qgis.run("plan", METERS=layer, selected="METERS", OUTPUT=tmp_path)["ok"]
        assert len(sent(stand_in, "meters")) == COUNT / 2


@pytest.mark.parametrize(
    ("provider", "fault"), [*((service, "fails") for service in SERVICES), ("WFS", "capped")]
)
def test_part_of_a_service_does_not_pass_for_all(qgis, stand_in, tmp_path, provider, fault):
    with serving() as portal:
        portal.fault = fault
        layer = qgis.add_layer(portal.layer(provider), "tickets", provider)
        qgis.select(layer, "rate > 0")  # This downloads it, as drawing it would.
        run = qgis.run("plan", METERS=layer, OUTPUT=tmp_path)
        assert not run["ok"]
        assert "stopped after 100 features" in " ".join(run["errors"])
        if fault == "fails":
            portal.fault = None
            assert qgis.run("plan", METERS=layer, OUTPUT=tmp_path)["ok"]


@pytest.mark.slow
def test_drawn_streets_and_districts_give_blocks(qgis, tmp_path):
    streets = qgis.add_layer("LineString?crs=EPSG:4326&field=street:string", "streets", "memory")
    corners = [(0, 0), (200, 0), (200, 200), (0, 200), (0, 0)]
    names = ("Ash St", "Birch Ave", "Cedar St", "Elm Ave")
    rows = [[f"LineString({wkt(*corners[n : n + 2])})", name] for n, name in enumerate(names)]
    qgis.add_unsaved(streets, rows)
    fields = "field=price:string&field=spaces:integer"
    district = qgis.add_layer(f"Polygon?crs=EPSG:4326&{fields}", "district", "memory")
    qgis.add_unsaved(district, [[f"Polygon(({wkt(*corners)}))", "$1.25", 70]])
    run = qgis.run("blocks", STREETS_LAYER=streets, PAID_ZONE=district, OUTPUT=tmp_path / "out")
    assert run["ok"], run["errors"]
    blocks = gpd.read_file(tmp_path / "out" / "blocks.gpkg", layer="blocks")
    assert (blocks["spaces"].sum(), set(blocks["price"])) == (70, {1.25})
