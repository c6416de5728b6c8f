import gzip
import json
import logging
import re
import shutil
import socket
import ssl
import subprocess
import sys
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
    """Takes no pause, and gives those that parkgeo announced."""
    caplog.set_level(logging.INFO, "parkgeo")
    fault.skip_pauses(monkeypatch)
    return lambda: [int(n) for n in re.findall(r"Trying again in (\d+)", caplog.text)]


@pytest.fixture
def public(monkeypatch):
    """Treat the server on loopback as a public one."""
    monkeypatch.setattr(services.Service, "is_local", False)


@pytest.fixture
def connect(monkeypatch, tmp_path):
    fault.remember_utm_zones(monkeypatch)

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
    "429": (fault.refuse(429), "429 Too Many Requests", 6),
    "504": (fault.refuse(504), "504 Gateway Timeout", 6),
    "403": (fault.refuse(403), "403 Forbidden", 1),
    "long wait": (fault.refuse(429, {"Retry-After": 3600}), "in 3,600 seconds", 1),
    "web page": (fault.web_page, "a web page", 6),
    "half": (fault.half, "cut off", 6),
    "dropped": (fault.drop_midway, "only part", 6),
    "empty": (fault.send(b""), "empty reply", 6),
    "hang up": (fault.hang_up, "without an answer", 6),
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
    assert server.duplicates == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "misbehave", "message"),
    [
        ("streets", fault.send(b'{"elements": [], "remark": "bad regex"}'), "bad regex"),
        ("streets", fault.send(fault.NO_ELEMENTS), "has no streets"),
        ("streets", fault.send(b'{"elements": [1]}'), "not map data"),
        ("features", fault.send(b'{"error": "no"}'), "not map data"),
        ("place", fault.send(b'[{"name": "x"}]'), "not map data"),
    ],
)
def test_a_failure_that_would_repeat_is_not_retried(server, kind, misbehave, message):
    server.faults[kind] = [misbehave]
    with pytest.raises(ServiceError, match=message):
        download()
    assert contents(download()) == contents(street_map(TOWN))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("misbehave", "message"),
    [
        (fault.stay_silent, "sent nothing for 1 seconds"),
        (fault.stall_midway, "stopped in the middle"),
        (fault.trickle, "too slowly"),
    ],
)
def test_a_stalled_reply_is_dropped_and_asked_for_again(
    server, monkeypatch, caplog, misbehave, message
):
    monkeypatch.setenv("PARKGEO_OSM_TIMEOUT", "1")
    server.faults["place"] = [misbehave]
    assert download().ways
    assert message in caplog.text


@pytest.mark.slow
def test_time_in_the_servers_queue_is_not_taken_for_silence(server, monkeypatch):
    def queued(handler, body):
        handler.server.closing.wait(1.5)
        handler.reply(body)

    monkeypatch.setenv("PARKGEO_OSM_TIMEOUT", "1")
    server.faults["streets"] = [queued]
    assert download().ways
    assert len(server.requests) == 3
    assert "[timeout:1]" in server.requests[1].fields["data"]


def test_a_passing_fault_is_ridden_out_and_retry_after_is_honoured(server, pauses):
    server.faults["streets"] = [fault.refuse(429, {"Retry-After": 7}), fault.refuse(504)]
    assert download().ways
    assert pauses() == [7, 2]


def test_a_busy_public_server_is_tried_for_minutes_with_a_countdown(server, public, pauses, caplog):
    server.faults["streets"] = [fault.too_busy] * 5
    assert download().ways
    assert len(pauses()) == 5 and min(pauses()) >= 60
    assert re.findall(r"Next try in (\d+)", caplog.text)[:6] == ["60", "50", "40", "30", "20", "10"]
    assert server.duplicates == 0


@pytest.mark.parametrize("timeout", ["", "300"])
def test_a_prompt_rerun_resumes_and_is_no_duplicate(server, public, monkeypatch, timeout):
    monkeypatch.setenv("PARKGEO_OSM_TIMEOUT", timeout)
    server.faults["features"] = [fault.too_busy] * 6
    with pytest.raises(ServiceError, match=r'saying "runtime error.*too busy.*a rerun resumes'):
        download()
    assert contents(download()) == contents(street_map(TOWN))
    assert [request.kind for request in server.requests] == ["place", "streets", *["features"] * 7]
    assert server.duplicates == 0


def test_a_refusal_in_a_web_page_is_quoted(server, caplog):
    server.faults["streets"] = [fault.overpass_error(200, "duplicate_query")]
    assert download().ways
    assert 'duplicate_query"' in caplog.text and "data included" not in caplog.text


@pytest.mark.parametrize("kind", ["streets", "features"])
def test_a_tile_that_times_out_is_split(server, kind):
    server.faults[kind] = [fault.remark]
    assert contents(download()) == contents(street_map(TOWN))
    whole, *quarters = (queried_area(r) for r in server.requests if r.kind == kind)
    assert len(quarters) == 4 and all(quarter.area < whole.area / 2 for quarter in quarters)
    assert shapely.union_all(quarters).buffer(2e-4).contains(whole)
    asked = len(server.requests)
    assert contents(download()) == contents(street_map(TOWN))
    assert len(server.requests) == asked


def test_splitting_ends_and_quotes_the_remark(server):
    server.faults["streets"] = [fault.remark] * 100
    with pytest.raises(ServiceError, match=r"runtime error: timed out.*--streets"):
        download()
    assert len(server.requests) == 4


def test_turn_restrictions_are_asked_for_wherever_streets_are(server):
    download()
    streets, features = map(queried_area, server.requests[1:])
    assert features.buffer(2e-4).contains(streets)


@pytest.fixture
def two_addresses(monkeypatch):
    """Give localhost two addresses, which are these two ports of loopback."""

    def give(*ports):
        tcp = (socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP, "")
        look_up = socket.getaddrinfo

        def both(host, *arguments, **options):
            if host == "localhost":
                return [(*tcp, ("127.0.0.1", port)) for port in ports]
            return look_up(host, *arguments, **options)

        monkeypatch.setattr(socket, "getaddrinfo", both)
        monkeypatch.setenv("PARKGEO_OVERPASS_URL", f"http://localhost:{ports[0]}/api")
        monkeypatch.setenv("no_proxy", "localhost,127.0.0.1")

    return give


def test_a_hosts_other_address_is_used_when_the_first_is_down(server, two_addresses, pauses):
    two_addresses(closed_port(), server.server_port)
    assert download().ways
    assert pauses() == []


@pytest.mark.parametrize(("status", "asked_of_other"), [(502, 1), (429, 0), (504, 0)])
def test_a_broken_address_is_left_and_a_busy_one_is_waited_for(
    server, two_addresses, status, asked_of_other
):
    with OsmServer(**server.answers) as other:
        two_addresses(server.server_port, other.server_port)
        server.faults["streets"] = [fault.refuse(status)]
        assert download().ways
    assert len(other.requests) == asked_of_other


def test_a_login_in_the_address_is_sent(server, monkeypatch):
    logins = []

    def noted(handler, body):
        logins.append(handler.headers["Authorization"])
        handler.reply(body)

    server.faults["streets"] = [noted]
    monkeypatch.setenv("PARKGEO_OVERPASS_URL", f"http://a:b@127.0.0.1:{server.server_port}/api")
    download()
    assert logins == ["Basic YTpi"]


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("openssl"),
    reason="needs openssl, and a system store that a variable can move",
)
def test_a_certificate_is_accepted_only_if_the_system_trusts_it(server, monkeypatch, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "office.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=office -addext"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    secure = OsmServer(**server.answers)
    secure.socket = context.wrap_socket(secure.socket, server_side=True)
    monkeypatch.setenv("PARKGEO_OVERPASS_URL", f"https://127.0.0.1:{secure.server_port}/api")
    with secure:
        with pytest.raises(ServiceError, match="certificate was not accepted"):
            download()
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert download().ways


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
    assert pauses() == []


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
    before = dict(vars(osmnx.settings)), socket.getaddrinfo, ssl.SSLContext
    server.faults["features"] = [fault.refuse(403)]
    with pytest.raises(ServiceError):
        download()
    assert (vars(osmnx.settings), socket.getaddrinfo, ssl.SSLContext) == before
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
