import bz2
import gzip
import json
import zipfile

import osmium
import pytest

from parkgeo.errors import InputError
from parkgeo.network.osm_parking import paid_parking
from parkgeo.settings import Settings
from parkgeo.sources import limits
from parkgeo.sources.osm import is_commercial, load_street_map
from parkgeo.sources.osm.measure import area_m2
from parkgeo.sources.street_map import TurnRestriction
from tests.sources.osm.town import TOWN, as_xml, contents, node, relation, street_map, way
from tests.support import DATA

JSON = json.dumps({"elements": TOWN}, ensure_ascii=False)
XML = as_xml(TOWN)


@pytest.fixture
def read(tmp_path):
    def from_bytes(content, name="streets.dat"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_street_map(Settings(streets=tmp_path / name))

    return from_bytes


@pytest.fixture
def as_pbf(tmp_path):
    def convert(elements, options="pbf"):
        path = tmp_path / "made.pbf"
        source = osmium.FileProcessor(osmium.io.FileBuffer(as_xml(elements).encode(), "osm"))
        bare = "locations_on_ways" in options
        with osmium.SimpleWriter(osmium.io.File(str(path), options), overwrite=True) as writer:
            for element in source.with_locations() if bare else source:
                if not (bare and element.is_node() and not element.tags):
                    writer.add(element)
        return path.read_bytes()

    return convert


@pytest.fixture
def ascii_osmium(monkeypatch):
    """As on Windows, where osmium cannot open a path with other letters."""
    start = osmium.FileProcessor.__init__

    def checked(self, source, *arguments):
        if not isinstance(source, osmium.io.FileBuffer):
            raise RuntimeError("Open failed")
        start(self, source, *arguments)

    return lambda: monkeypatch.setattr(osmium.FileProcessor, "__init__", checked)


@pytest.mark.parametrize("options", ["pbf", "pbf,locations_on_ways=true"])
def test_a_pbf_is_read_under_any_name(read, as_pbf, ascii_osmium, monkeypatch, options):
    content = as_pbf(TOWN, options)
    expected = contents(read(content))
    ascii_osmium()
    assert contents(read(content, "José 東京.pbf")) == expected
    monkeypatch.setattr("parkgeo.sources.osm.pbf_pieces.PIECE_BYTES", 0)
    assert contents(read(content, "José 東京.pbf")) == expected


@pytest.mark.parametrize("lost", [1, 40])
def test_a_cut_pbf_is_refused_under_any_name(read, as_pbf, lost):
    with pytest.raises(InputError, match="cut short"):
        read(as_pbf(TOWN)[:-lost], "José.pbf")


def test_what_a_map_holds(read):
    town = read(JSON)
    assert [(w.id, w.nodes) for w in town.ways] == [(1, (1, 2)), (2, (2, 3)), (3, (2, 4))]
    assert town.ways[0].tags["name"] == "Töölö & Co"
    assert town.restrictions == (TurnRestriction(1, 2, 3),)
    features = {feature.id: feature for feature in town.features}
    assert list(features) == ["node/3", "node/5", "node/6", "way/11", "relation/1"]
    shops = {f.id: f.geometry.geom_type for f in town.features if is_commercial(f)}
    assert shops == {"node/6": "Point", "way/11": "Point"}
    assert area_m2(features["relation/1"].geometry) == pytest.approx(3600 - 800, rel=0.01)


SAVED = {
    "xml": XML,
    "xml unsorted": as_xml(TOWN[::-1]),
    "xml gzip": gzip.compress(XML.encode()),
    "xml bz2": bz2.compress(XML.encode()),
    "xml mark": XML.encode("utf-8-sig"),
    "xml utf-16": XML.encode("utf-16"),
    "xml latin-1": XML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "xml blank lines": "\r\n\r\n" + XML,
    "json unsorted": json.dumps({"elements": TOWN[::-1]}),
    "json repeated": json.dumps({"elements": TOWN + [e | {"tags": {}} for e in TOWN]}),
    "json mark": JSON.encode("utf-8-sig"),
    "json utf-16": JSON.encode("utf-16"),
    "json gzip": gzip.compress(JSON.encode()),
}


@pytest.mark.parametrize("saved", SAVED)
def test_however_it_is_saved_and_named_it_is_the_same_map(read, saved):
    assert contents(read(SAVED[saved], "streets.osm.pbf")) == contents(street_map(TOWN))


@pytest.mark.parametrize(
    ("elements", "options"),
    [(TOWN, "pbf"), (TOWN[::-1], "pbf"), (TOWN, "pbf,locations_on_ways=true")],
)
def test_pbf_is_the_same_map(read, as_pbf, elements, options):
    assert contents(read(as_pbf(elements, options), "town.osm")) == contents(street_map(TOWN))


def test_a_zip_is_the_same_map(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "town.zip", "w") as archive:
        archive.writestr("town.osm", XML)
        archive.writestr("__MACOSX/._town.osm", "")
    assert contents(read((tmp_path / "town.zip").read_bytes())) == contents(street_map(TOWN))


@pytest.mark.parametrize("with_node_ids", [True, False])
def test_out_geom_needs_no_nodes_and_ways_still_meet(read, with_node_ids):
    places = {e["id"]: {"lat": e["lat"], "lon": e["lon"]} for e in TOWN if e["type"] == "node"}
    ways = [
        e | {"geometry": [places[n] for n in e["nodes"]], "nodes": e["nodes"] * with_node_ids}
        for e in TOWN
        if "highway" in e["tags"]
    ]
    town = read(json.dumps({"elements": ways}))
    assert town.ways[0].nodes[-1] == town.ways[1].nodes[0] == town.ways[2].nodes[0]
    assert set(town.coordinates.values()) == set(street_map(TOWN).coordinates.values())


def test_ways_are_cut_at_missing_nodes_and_may_have_negative_ids(read, as_pbf):
    nodes = [node(n, 10 * n, 0) for n in (-2, -1, 1, 2, 4, 6, 7)]
    elements = [*nodes, way(-5, [-2, -1, 1, 1, 2, 3, 4, 5, 6, 7], {"highway": "residential"})]
    for saved in (as_xml(elements), as_pbf(elements)):
        assert [(w.id, w.nodes) for w in read(saved).ways] == [(-5, (-2, -1, 1, 2)), (-5, (6, 7))]


def test_features_at_the_edge_of_an_extract_keep_what_is_there():
    lot = {"amenity": "parking"}
    lots = [way(1, [7, 8, 9, 7], lot), way(2, [1, 8, 9, 1], lot), way(3, [1, 2, 9, 1], lot)]
    lost = relation(1, lot | {"type": "multipolygon"}, ("way", 99, "outer"))
    features = street_map([node(1, 0, 0), node(2, 9, 0), *lots, lost]).features
    assert {f.id: f.geometry.geom_type for f in features} == {
        "way/2": "Point",
        "way/3": "LineString",
    }


def test_what_was_deleted_in_an_editor_is_gone(read):
    edited = [e | {"action": "delete"} if e["id"] in (3, 5) else e for e in TOWN]
    town = read(as_xml(edited))
    assert [w.id for w in town.ways] == [1]
    assert "node/5" not in [feature.id for feature in town.features]


BAD = {
    "is empty": b"",
    "is a web page": "<!DOCTYPE html><html></html>",
    "has no rows of data": '{"type": "FeatureCollection", "features": []}',
    "holds points or polygons.*give it as --meters": "id,lat,lon\n1,2,3",
    "holds no streets": '{"elements": []}',
    "incomplete.*timed out": json.dumps({"elements": TOWN, "remark": "timed out"}),
    "incomplete.*no memory": XML.replace("</osm>", "<remark>no memory</remark></osm>"),
    "cut short.*char": JSON[:500],
    "cut short.*line": XML[:500],
    "cut short.*ended": gzip.compress(XML.encode())[:100],
    "'id' is missing": '{"elements": [{"type": "node"}]}',
    "unknown type": '{"elements": [{"type": "Way", "id": 1}]}',
    "not on Earth": json.dumps({"elements": [node(1, 0, 0) | {"lat": 4e6}]}),
    "not UTF-8": JSON.encode("cp1252"),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_file_is_named_with_its_fault(read, message):
    with pytest.raises(InputError, match=f"streets.dat.*{message}"):
        read(BAD[message])


def test_half_a_pbf_is_refused(read, as_pbf):
    with pytest.raises(InputError, match="cut short"):
        read(as_pbf(TOWN)[:-40])


def test_limits_hold_for_unpacked_size_and_ways(read, as_pbf, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", len(XML) // 2)
    monkeypatch.setattr(limits, "MAX_WAYS", 2)
    for content in (XML, gzip.compress(XML.encode()), as_pbf(TOWN)):
        with pytest.raises(InputError, match="the limit"):
            read(content)


def test_no_place_or_no_file_says_what_to_give(tmp_path):
    with pytest.raises(InputError, match=r"--city.*--streets.*--example"):
        load_street_map(Settings())
    with pytest.raises(InputError, match="does not exist"):
        load_street_map(Settings(streets=tmp_path / "none.osm"))
    with pytest.raises(InputError, match="holds no table or layer"):
        load_street_map(Settings(streets=tmp_path))


def test_the_example_has_its_kerbs_and_machines():
    helsinki = load_street_map(Settings(example="helsinki"))
    records = paid_parking(helsinki).records
    assert (records.source == "osm_machine").sum() == 81
    ticketed = {
        f"way/{way.id}:{side}"
        for way in helsinki.ways
        for side in ("left", "right")
        if way.tags.get(f"parking:condition:{side}", way.tags.get("parking:condition:both"))
        == "ticket"
    }
    assert len(ticketed) > 170
    assert ticketed <= set(records.record_id)


@pytest.mark.needs("shared")
def test_an_extract_with_missing_nodes_has_coordinates_for_every_way():
    town = load_street_map(Settings(streets=DATA / "vancouver" / "vancouver_canada.osm.pbf"))
    assert len(town.ways) > 5132
    assert all(-124 < town.coordinates[node][0] < -122 for way in town.ways for node in way.nodes)
