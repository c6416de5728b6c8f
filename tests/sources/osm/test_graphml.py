"""Each graph is built and saved by OSMnx itself."""

import networkx as nx
import osmnx as ox
import pytest

from parkgeo.errors import InputError
from parkgeo.network.osm_parking import paid_parking
from parkgeo.settings import Settings
from parkgeo.sources.osm import load_street_map
from tests.sources.osm.town import EAST_M, NORTH_M, as_xml, node, way
from tests.support import DATA

# A two-way street with a bend, a one-way street back, and a dead end at each corner.
STREETS = [
    *(node(*n) for n in [(1, 0, 0), (2, 50, 30), (3, 100, 0), (4, 50, -30), (5, -50, 0)]),
    node(6, 150, 0, {"barrier": "gate"}),
    way(1, [3, 2, 1], {"highway": "residential", "name": "Bend", "parking:left:fee": "yes"}),
    way(2, [3, 4], {"highway": "tertiary", "name": "Back B", "oneway": "yes"}),
    way(3, [4, 1], {"highway": "secondary", "name": "Back A", "oneway": "yes"}),
    way(4, [5, 1], {"highway": "residential", "name": "West"}),
    way(5, [3, 6], {"highway": "residential", "name": "East"}),
]


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setattr(
        ox.settings, "useful_tags_way", ["highway", "name", "oneway", "parking:left:fee"]
    )
    monkeypatch.setattr(ox.settings, "useful_tags_node", ["barrier"])
    (tmp_path / "town.osm").write_text(as_xml(STREETS), encoding="utf-8")

    def save_and_read(change=lambda graph: graph, **options):
        ox.save_graphml(change(ox.graph_from_xml(tmp_path / "town.osm", **options)), tmp_path / "g")
        return load_street_map(Settings(streets=tmp_path / "g"))

    return save_and_read


def in_metres(points):
    return [(round((lon - 10) * EAST_M), round(lat * NORTH_M)) for lon, lat in points]


def courses(town):
    return {
        w.tags["name"]: (w.tags["oneway"], in_metres(town.coordinates[n] for n in w.nodes))
        for w in town.ways
    }


@pytest.mark.parametrize(
    "change", [lambda graph: graph, ox.project_graph, ox.convert.to_undirected]
)
def test_each_street_comes_once_with_its_shape_direction_and_side(saved, change):
    town = saved(change)
    assert len(town.ways) == 4
    assert courses(town)["Back A"] == ("yes", [(100, 0), (50, -30), (0, 0)])
    assert courses(town)["Bend"][0] == "no"
    (kerb,) = paid_parking(town).records.itertuples()
    westward = [(100, 0), (50, 30), (0, 0)]
    assert (kerb.side, in_metres(kerb.geometry.coords)) in [
        ("left", westward),
        ("right", westward[::-1]),
    ]
    assert [feature.id for feature in town.features] == ["node/6"]


def test_an_unsimplified_graph(saved):
    town = saved(simplify=False)
    assert sorted(way.tags["oneway"] for way in town.ways) == ["no"] * 4 + ["yes"] * 2


def test_a_walking_graph_is_two_way_throughout(saved):
    assert [way.tags["oneway"] for way in saved(bidirectional=True).ways] == ["no"] * 4


def test_a_graph_saved_with_all_oneway_follows_its_tags(saved, monkeypatch):
    monkeypatch.setattr(ox.settings, "all_oneway", True)
    town = saved(simplify=False)
    assert {w.tags["name"] for w in town.ways if w.tags["oneway"] == "yes"} == {"Back A", "Back B"}


def test_a_lone_reverse_edge_is_one_way_with_its_sides_swapped(saved):
    def without_the_forward_edge(graph):
        bend = [e for *e, data in graph.edges(keys=True, data=True) if data["name"] == "Bend"]
        graph.remove_edge(*next(edge for edge in bend if edge[0] == 3))
        return graph

    town = saved(without_the_forward_edge)
    assert courses(town)["Bend"] == ("yes", [(0, 0), (50, 30), (100, 0)])
    assert paid_parking(town).records.side.tolist() == ["right"]


def test_a_street_merged_with_a_path_is_a_path(saved):
    def merged(graph):
        nx.set_edge_attributes(graph, ["residential", "steps"], "highway")
        return graph

    assert {way.tags["highway"] for way in saved(merged).ways} == {"steps"}


def test_nodes_need_not_be_numbered(saved):
    assert courses(saved(lambda g: nx.relabel_nodes(g, lambda n: f"{n}-a"))) == courses(saved())


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "gbk"])
def test_names_survive_other_encodings(saved, tmp_path, encoding):
    saved()
    text = (tmp_path / "g").read_text("utf-8").replace("Bend", "Bénd").replace("utf-8", encoding)
    (tmp_path / "g").write_text(text, encoding)
    assert "Bénd" in courses(load_street_map(Settings(streets=tmp_path / "g")))


def test_metres_without_a_crs_are_refused(saved):
    def forget_crs(graph):
        projected = ox.project_graph(graph)
        del projected.graph["crs"]
        return projected

    with pytest.raises(InputError, match="crs"):
        saved(forget_crs)


@pytest.mark.needs("shared")
def test_cambridge_keeps_every_edge():
    path = DATA / "cambridge_ma" / "Cambridge_Massachusetts_graph.graphml"
    ways = load_street_map(Settings(streets=path)).ways
    assert sum(1 if way.tags["oneway"] == "yes" else 2 for way in ways) == 4227
    assert not any(value.startswith("[") for way in ways for value in way.tags.values())
