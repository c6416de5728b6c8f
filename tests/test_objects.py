"""Tables and graphs in place of files."""

import pickle
import tempfile

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import pytest
import shapely
from pandas.testing import assert_frame_equal

import parkgeo
from parkgeo import InputError, Settings
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.provenance import Provenance
from parkgeo.sources.osm.load import load_street_map
from parkgeo.sources.tables import read_table
from tests import town

QUICK = {"iterations": 20, "solver": "exact", "frequencies": [1, 2]}
PLATE = "ZQX9"
pytestmark = pytest.mark.usefixtures("few_what_ifs")


@pytest.fixture
def files(tmp_path):
    return town.town_files(tmp_path)


def points(table):
    shapes = gpd.points_from_xy(table["lon"], table["lat"], crs=4326)
    return gpd.GeoDataFrame(table.drop(columns=["lon", "lat"]), geometry=shapes)


def town_graph():
    streets, graph = town.grid(), nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((n, {"x": x, "y": y}) for n, (x, y) in streets.coordinates.items())
    for way in streets.ways:
        own = way.tags | {"osmid": way.id, "oneway": way.id == 11, "length": 100.0}
        for start, end in nx.utils.pairwise(way.nodes):
            graph.add_edge(start, end, **own, reversed=False)
            if not own["oneway"]:
                graph.add_edge(end, start, **own, reversed=True)
    return graph


def tickets(rows):
    random = np.random.default_rng(0)
    minutes = 1440 * random.integers(28, size=rows) + random.integers(8 * 60, 17 * 60, size=rows)
    return pd.DataFrame(
        {
            "ticket_number": range(rows),
            "issued": pd.Timestamp("2024-03-04") + pd.to_timedelta(minutes, "min"),
            "meter_id": [f"M{n}" for n in random.integers(1, 10, size=rows)],
            "violation": pd.Categorical(["METER EXPIRED"] * rows),
            "plate": [f"{PLATE}{n}" for n in range(rows)],
        }
    )


@pytest.mark.parametrize(
    "shaped",
    [
        lambda table: table,
        lambda table: table.set_index("meter_id"),
        lambda table: table.convert_dtypes(),
        lambda table: points(table).to_crs(town.LOCAL).rename_geometry("SHAPE"),
        lambda table: points(table).to_crs(3435).assign(notes=[["a"]] * 9, Notes=None, fid=1),
    ],
)
def test_meters_give_the_blocks_of_their_file_and_are_not_changed(files, shaped):
    table = shaped(pd.read_csv(files["meters"]))
    before = table.copy()
    place = find_place(Settings(**files | {"meters": table}))
    expected = find_place(Settings(**files))
    columns = ["block_id", "street", "spaces"]
    assert_frame_equal(place.blocks[columns], expected.blocks[columns])
    assert_frame_equal(place.links, expected.links, atol=1e-3)
    assert_frame_equal(table, before)


def test_cells_read_as_a_file_would_have_them():
    shapes = [shapely.Point(1, 2, 3), None, shapely.Point()]
    table = pd.DataFrame({"id": [12, None, 7], "rate": np.float32([0.1, 2, 3]), 5: list("aéc")})
    for given in (table, gpd.GeoDataFrame(table, geometry=shapes)):
        read = read_table(Settings(meters=given).meters, "--meters")
        assert read.text("id").fillna("").tolist() == ["12", "", "7"]
        assert read.text("rate")[0] == "0.1"
        assert read.text("5")[1] == "é"
    assert read.shapes.tolist() == [shapely.Point(1, 2), None, None]


@pytest.mark.parametrize("is_simplified", [False, True])
@pytest.mark.parametrize("is_projected", [False, True])
def test_a_graph_gives_the_streets_of_its_graphml(tmp_path, is_simplified, is_projected):
    graph = ox.simplify_graph(town_graph()) if is_simplified else town_graph()
    graph = ox.project_graph(graph) if is_projected else graph
    ox.save_graphml(graph, tmp_path / "town.graphml")
    before = pickle.dumps((graph.graph, graph._node, graph._adj))
    read, expected = (
        load_street_map(Settings(streets=own)) for own in (graph, tmp_path / "town.graphml")
    )
    assert (read.ways, read.coordinates) == (expected.ways, expected.coordinates)
    assert pickle.dumps((graph.graph, graph._node, graph._adj)) == before


def test_centerlines_and_paid_districts_give_the_blocks_of_their_files(tmp_path):
    edges = ox.graph_to_gdfs(town_graph(), nodes=False).query("not reversed")
    area = gpd.GeoSeries([shapely.box(-10, 90, 310, 210)], crs=town.LOCAL).to_crs(32616)
    given = {
        "streets": edges[["name", "oneway", "geometry"]].to_crs(3435),
        "paid_zone": gpd.GeoDataFrame({"name": ["Downtown"], "spaces": [100]}, geometry=area),
    }
    for name, layer in given.items():
        layer.to_file(tmp_path / f"{name}.gpkg")
    expected = find_place(Settings(**{name: tmp_path / f"{name}.gpkg" for name in given}))
    assert_frame_equal(find_place(Settings(**given)).blocks, expected.blocks)
    assert expected.blocks["spaces"].sum() == 100


def test_a_log_that_is_given_as_the_meters_is_not_copied_either(files):
    log = tickets(50).merge(pd.read_csv(files["meters"]))
    made = Provenance.of(Settings(meters=log, demand=log[["meter_id", "price"]]))
    assert [file.kept_as for file in made.inputs] == [None, "inputs/demand/demand.csv"]


def test_the_cache_and_the_settings_go_by_content(files, monkeypatch):
    table = points(pd.read_csv(files["meters"]))
    settings = Settings(streets=town_graph(), meters=table)
    assert settings == Settings(streets=town_graph(), meters=table.copy())
    assert settings == pickle.loads(pickle.dumps(settings)).changed()
    table["spaces"] = 5
    assert settings != settings.changed(meters=table)
    assert find_place(settings).blocks["spaces"].sum() == 90
    assert find_place(settings.changed(meters=table)).blocks["spaces"].sum() == 45
    monkeypatch.delattr("parkgeo.pipeline.place.street_blocks._metered_blocks")
    assert find_place(settings.changed(streets=town_graph())).blocks["spaces"].sum() == 90


def test_the_settings_file_makes_the_plan_again(files, tmp_path):
    table = pd.read_csv(files["meters"])
    plan = parkgeo.plan(
        streets=town_graph(),
        meters=points(table[["meter_id", "lon", "lat"]]),
        join=[table[["meter_id", "price"]], table[["meter_id", "spaces"]]],
        boundary=gpd.GeoSeries([shapely.box(-10, -10, 310, 200)], crs=town.LOCAL).to_crs(32616),
        out=tmp_path / "first",
        **QUICK,
    )
    again = parkgeo.plan(Settings.from_toml(tmp_path / "first/plan.toml"))
    assert 0 < plan.spaces < 90
    assert (again.name, again.cost_per_hour) == (plan.name, plan.cost_per_hour)
    assert_frame_equal(again.blocks, plan.blocks)
    # So a comparison finds no changed file, and the next plan keeps its own copies.
    first, second = ([(f.checksum, f.kept_as) for f in p.made.inputs] for p in (plan, again))
    assert first == second
    assert len(first) == 5


@pytest.mark.slow
def test_a_long_log_is_read_as_its_file_and_its_plates_reach_no_disk(files, tmp_path, monkeypatch):
    log = tickets(8000)
    log.to_csv(tmp_path / "log.csv", index=False)
    expected = parkgeo.calibrate(**files, records=tmp_path / "log.csv")
    (written := tmp_path / "written").mkdir()
    monkeypatch.setenv("PARKGEO_CACHE_DIR", str(written))
    monkeypatch.setattr(tempfile, "tempdir", str(written))
    monkeypatch.setattr(tempfile.TemporaryDirectory, "cleanup", lambda own: own._finalizer.detach())
    short_and_long = [log[:500], log[500:]]
    assert_frame_equal(parkgeo.calibrate(**files, records=short_and_long).table, expected.table)

    parkgeo.plan(**files, records=log, out=written / "plan", **QUICK)
    kept = [path for path in written.rglob("*") if path.is_file()]
    assert not [path for path in kept if PLATE.encode() in path.read_bytes()]
    assert "records (DataFrame) may hold plates" in (written / "plan/plan.toml").read_text()
    with pytest.raises(InputError, match=r"records \(DataFrame\).*--records"):
        parkgeo.plan(revise=written / "plan")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"meters": pd.DataFrame({"a": [1], "b": [2]})}, r"^meters \(DataFrame\) "),
        ({"records": [tickets(5), tickets(0)]}, r"^records\[1\] \(DataFrame\) has no rows"),
        ({"boundary": gpd.GeoSeries([shapely.Point(1, 2)])}, r"^boundary \(GeoSeries\) holds no"),
        ({"meters": town_graph()}, "^meters cannot be a MultiDiGraph. Give a path"),
        ({"streets": nx.path_graph(3)}, r'^streets \(Graph\) has nodes without "x"'),
        ({"fine": tickets(5)}, "^--fine cannot be a DataFrame: it should be"),
    ],
)
def test_errors_name_the_argument(files, values, message):
    with pytest.raises(InputError, match=message):
        find_place(Settings(**files | values))
