import gzip
import json
import logging
import re
import socket
import time
from itertools import product

import osmnx
import pytest
import shapely
from shapely.geometry import mapping

from parkgeo.errors import InputError, ServiceError
from parkgeo.settings import Settings
from parkgeo.sources import limits
from parkgeo.sources.osm import load_street_map, services
from parkgeo.sources.osm.measure import area_m2, widened
from tests.sources.osm import server as fault
from tests.sources.osm.server import OsmServer, closed_port, environment, replay_urbana
from tests.sources.osm.town import TOWN, contents, street_map
from tests.support import DATA

OUTLINE = shapely.box(9.99, -0.01, 10.01, 0.01)


def result(name="Testville, Nowhere", osm_id=1234, shape=OUTLINE, **more):
    centre = {"lon": str(shape.centroid.x), "lat": str(shape.centroid.y)}
    known = {"display_name": name, "osm_type": "relation", "osm_id": osm_id, "class": "boundary"}
    return known | centre | {"importance": 0.5, "geojson": mapping(shape)} | more


def download(city="Testville", **settings):
    return load_street_map(Settings(city=city, **settings))


def queried_area(request):
    numbers = [float(n) for n in re.search(r"poly:'(.*?)'", request.fields["data"])[1].split()]
    return shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))


@pytest.fixture(autouse=True)
def pauses(monkeypatch, caplog):
    """Records parkgeo's pauses, which are longer than OSMnx's own, and takes none."""
    caplog.set_level(logging.INFO, "parkgeo")
    taken = []
    monkeypatch.setattr(time, "sleep", lambda seconds: seconds > 1 and taken.append(seconds))
    return taken


@pytest.fixture
def connect(monkeypatch, tmp_path):
    def to(port):
        for name, value in environment(port, tmp_path / "cache").items():
            monkeypatch.setenv(name, value)

    return to


@pytest.fixture
def server(connect):
    streets = [e for e in TOWN if e["type"] != "relation" and e["id"] < 5]
    features = [e for e in TOWN if e not in streets]
    with OsmServer([result()], {"elements": streets}, {"elements": features}) as running:
        connect(running.server_port)
        yield running


def test_a_download_gives_what_a_file_would_and_says_what_it_matched(server, caplog):
    town = download()
    assert contents(town) == contents(street_map(TOWN))
    assert (town.geocoded.name, town.geocoded.osm_id) == ("Testville, Nowhere", "R1234")
    assert town.geocoded.boundary.equals(OUTLINE)
    assert "Matched Testville, Nowhere (OSM id R1234, 4.9 km²)" in caplog.text
    assert [r.path for r in server.requests] == ["/search", "/api/interpreter", "/api/interpreter"]
    assert all(r.user_agent.startswith("parkgeo/") for r in server.requests)
    assert queried_area(server.requests[1]).contains(widened(OUTLINE, 900))


def test_a_second_run_makes_no_request(server, connect, caplog):
    first = download()
    connect(closed_port())
    assert contents(download("  testVILLE ")) == contents(first)
    assert "Used map data saved on" in caplog.text


def test_walking_downloads_paths_and_keeps_roads_with_mapped_sidewalks(server):
    download()
    download(mode="walk")
    drive, walk = (r.fields["data"] for r in server.requests if r.kind == "streets")
    assert "footway" in walk and "footway" not in drive
    assert "service" in drive and "parking_aisle" not in drive and "sidewalk" not in walk


def test_a_large_place_comes_in_tiles_that_cover_it(server):
    outline = shapely.box(9.85, -0.15, 10.15, 0.15)
    server.answers["place"] = [result(shape=outline)]
    assert contents(download()) == contents(street_map(TOWN))
    tiles = [queried_area(r) for r in server.requests if r.kind == "streets"]
    assert len(tiles) == 4
    assert shapely.union_all(tiles).buffer(1e-5).contains(outline)


@pytest.mark.parametrize(
    "text", ["R1234", "relation/1234", "https://www.openstreetmap.org/relation/1234#map=9"]
)
def test_an_osm_id_is_looked_up(server, text):
    download(text)
    assert (server.requests[0].path, server.requests[0].fields["osm_ids"]) == ("/lookup", "R1234")


@pytest.mark.parametrize("text", ["N1", """Coeur d'Alene"];out;&limit=9#%s ../é"""])
def test_other_text_reaches_the_geocoder_as_typed_and_overpass_not_at_all(server, text):
    server.answers["place"] = [result(name=text)]
    download(text)
    assert server.requests[0].fields["q"] == text
    assert not any(text in r.fields["data"] for r in server.requests[1:])


def test_a_town_is_preferred_to_a_building_and_the_others_are_named(server, caplog):
    hotel = result("Testville Hotel", 1, importance=0.9, **{"class": "tourism"})
    server.answers["place"] = [result("Testville County", 777, importance=0.4), hotel, result()]
    assert download().geocoded.osm_id == "R1234"
    assert "If you meant Testville County, use --city R777" in caplog.text


def test_a_town_without_an_outline_is_not_swapped_for_a_namesake(server, caplog):
    point = result(shape=shapely.Point(10, 0), osm_type="node", importance=0.9)
    server.answers["place"] = [point, result(osm_id=2, shape=shapely.box(20, 0, 20.1, 0.1))]
    place = download().geocoded
    assert place.osm_id == "N1234"
    assert area_m2(place.boundary) / 1e6 == pytest.approx(12.5, rel=0.03)
    assert "has no town boundary" in caplog.text


def test_a_town_mapped_twice_is_taken_by_its_outline(server):
    point = result(shape=shapely.Point(10, 0), osm_type="node", importance=0.9)
    server.answers["place"] = [point, result()]
    assert download().geocoded.osm_id == "R1234"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([], 'knows no place "Testville"'),
        ([result(shape=shapely.box(5, 0, 15, 10))], "more than 10,000 km²"),
        ([result(shape=shapely.box(-180, -80, 180, 80))], "more than 10,000 km²"),
    ],
)
def test_an_unusable_place_is_refused_before_any_download(server, answer, message):
    server.answers["place"] = answer
    with pytest.raises(InputError, match=message):
        download()
    assert len(server.requests) == 1


FAULTS = {
    "429": (fault.refuse(429), "429 Too Many Requests", 3),
    "504": (fault.refuse(504), "504 Gateway Timeout", 3),
    "403": (fault.refuse(403), "403 Forbidden", 1),
    "long wait": (fault.refuse(429, {"Retry-After": 3600}), "in 3,600 seconds", 1),
    "web page": (fault.web_page, "a web page", 3),
    "half": (fault.half, "cut off", 3),
    "dropped": (fault.drop_midway, "only part", 3),
    "empty": (fault.send(b""), "empty reply", 3),
    "hang up": (fault.hang_up, "without an answer", 3),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "name"),
    [*(("streets", name) for name in FAULTS), *product(["place", "features"], ["429", "half"])],
)
def test_a_bad_server_gives_a_bounded_error_and_poisons_no_cache(server, caplog, kind, name):
    misbehave, message, tries = FAULTS[name]
    server.faults[kind] = [misbehave] * tries
    with pytest.raises(ServiceError, match=f"{message}.*--streets"):
        download()
    assert sum(r.kind == kind for r in server.requests) == tries
    assert caplog.text.count("Trying again in") == tries - 1
    assert contents(download()) == contents(street_map(TOWN))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "misbehave", "message"),
    [
        ("streets", fault.remark, "runtime error: timed out"),
        ("features", fault.remark, "runtime error: timed out"),
        ("streets", fault.send(fault.NO_ELEMENTS), "has no streets"),
        ("streets", fault.send(b'{"elements": [1]}'), "not map data"),
        ("features", fault.send(b'{"error": "no"}'), "not map data"),
        ("place", fault.send(b'[{"name": "x"}]'), "not map data"),
        ("place", fault.stay_silent, "sent nothing for 1 seconds"),
        ("streets", fault.stall_midway, "stopped in the middle"),
        ("streets", fault.trickle, "too slowly"),
    ],
)
def test_a_failure_that_would_repeat_is_not_retried(server, monkeypatch, kind, misbehave, message):
    server.faults[kind] = [misbehave]
    with monkeypatch.context() as patch, pytest.raises(ServiceError, match=message):
        if misbehave in (fault.stay_silent, fault.stall_midway, fault.trickle):
            patch.setenv("PARKGEO_OSM_TIMEOUT", "1")
        download()
    assert contents(download()) == contents(street_map(TOWN))


def test_a_passing_fault_is_ridden_out_and_retry_after_is_honoured(server, pauses):
    server.faults["streets"] = [fault.refuse(429, {"Retry-After": 7}), fault.refuse(504)]
    assert download().ways
    assert pauses == [7, 2]


def test_a_public_server_is_left_alone_for_thirty_seconds(server, pauses, monkeypatch):
    monkeypatch.setattr(services.Service, "is_local", False)
    server.faults["streets"] = [fault.refuse(429)] * 3
    with pytest.raises(ServiceError):
        download()
    assert pauses == [30, 30]


def test_compressed_and_redirected_replies_are_read(server):
    def compressed(handler, body):
        handler.reply(gzip.compress(body), headers={"Content-Encoding": "gzip"})

    server.faults["place"] = [fault.refuse(301, {"Location": "/moved"})]
    server.faults["streets"] = [compressed]
    assert contents(download()) == contents(street_map(TOWN))
    assert len(server.requests) == 4


def test_an_oversized_reply_is_refused(server, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 10)
    with pytest.raises(ServiceError, match="sent more than"):
        download()


def test_no_network_fails_at_once_and_names_the_alternative(connect, pauses):
    connect(closed_port())
    with pytest.raises(ServiceError, match=r"could not be reached.*--streets"):
        download()
    assert pauses == []


@pytest.mark.parametrize(
    ("variable", "value"),
    [("PARKGEO_NOMINATIM_URL", "127.0.0.1:1"), ("PARKGEO_OSM_TIMEOUT", "soon")],
)
def test_a_bad_variable_is_named(server, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(InputError, match=variable):
        download()


def test_a_damaged_cache_is_downloaded_again(server, tmp_path):
    download()
    for path in (tmp_path / "cache").rglob("*.json"):
        path.write_bytes(path.read_bytes()[:50])
    assert contents(download()) == contents(street_map(TOWN))
    assert len(server.requests) == 6


def test_an_unwritable_cache_is_only_a_warning(server, tmp_path, caplog):
    (tmp_path / "cache").write_text("a file in the way")
    assert download().ways
    assert caplog.text.count("PARKGEO_CACHE_DIR") == 1


def test_the_caller_keeps_their_osmnx_settings_and_resolver(server, monkeypatch):
    monkeypatch.setattr(osmnx.settings, "requests_timeout", 12)
    before = dict(vars(osmnx.settings)), socket.getaddrinfo
    server.faults["features"] = [fault.remark]
    with pytest.raises(ServiceError):
        download()
    assert (vars(osmnx.settings), socket.getaddrinfo) == before
    assert osmnx.settings.requests_kwargs == {}


@pytest.mark.needs("shared")
def test_urbana_from_a_server_that_gives_one_answer_to_every_query(connect):
    with replay_urbana() as server:
        server.answers["features"] = server.answers["streets"]
        connect(server.server_port)
        urbana = download("Urbana, IL")
    recorded = json.loads(server.answers["streets"])["elements"]
    assert len(urbana.ways) == sum(element["type"] == "way" for element in recorded)
    assert area_m2(urbana.geocoded.boundary) / 1e6 == pytest.approx(31.9, abs=0.1)


@pytest.mark.needs("shared")
def test_champaign_is_the_city_and_the_county_is_offered(server, caplog):
    server.answers["place"] = (DATA / "urbana" / "champaign_nominatim.json").read_bytes()
    assert download("Champaign").geocoded.name.startswith("Champaign, Champaign County")
    assert "If you meant Champaign County" in caplog.text
