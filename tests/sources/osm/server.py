"""Nominatim and Overpass on loopback, replaying recorded answers or misbehaving on request.

with replay_urbana() as server:
    run_parkgeo("plan", "--city", "Urbana, IL", env=os.environ | server.environment(cache))
"""

import json
import re
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from pyproj.database import query_utm_crs_info

from tests.support import DATA

NO_ELEMENTS = b'{"elements": []}'
_UTM_ZONES = {}


@dataclass(frozen=True)
class Request:
    kind: str
    """place, streets or features."""
    path: str
    fields: dict
    user_agent: str


class OsmServer(ThreadingHTTPServer):
    """Answers each kind of request with `answers[kind]`, after using up `faults[kind]`.

    An answer is bytes or JSON. A fault is a function of the handler and the right answer.
    As the real servers do, it refuses a nameless client, and the fourth identical query within
    that query's timeout.
    """

    def __init__(self, place, streets, features=NO_ELEMENTS):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.duplicates = 0
        self._taken_at = {}
        self.answers = {"place": place, "streets": streets, "features": features}
        self.faults = {kind: [] for kind in self.answers}
        self.requests = []
        self.closing = threading.Event()

    def environment(self, cache):
        return environment(self.server_port, cache)

    def is_duplicate(self, query):
        timeout_s = int(re.search(r"\[timeout:(\d+)]", query)[1])
        taken_at = self._taken_at.setdefault(query, [])
        if sum(time.time() - then <= timeout_s for then in taken_at) >= 3:
            self.duplicates += 1
            return True
        taken_at.append(time.time())
        return False

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()


def replay_urbana():
    folder = DATA / "urbana"
    return OsmServer(
        (folder / "nominatim.json").read_bytes(), (folder / "drive_overpass.json").read_bytes()
    )


def environment(port, cache):
    return {
        "PARKGEO_NOMINATIM_URL": f"http://127.0.0.1:{port}/",
        "PARKGEO_OVERPASS_URL": f"http://127.0.0.1:{port}/api",
        "PARKGEO_CACHE_DIR": str(cache),
        "no_proxy": "127.0.0.1",
    }


def skip_pauses(monkeypatch):
    """Make sleep move the clock on, for parkgeo and the server alike. Returns the sleeps."""
    taken, now = [], time.time
    monkeypatch.setattr(time, "sleep", taken.append)
    monkeypatch.setattr(time, "time", lambda: now() + sum(taken))
    return taken


def remember_utm_zones(monkeypatch):
    """OSMnx searches PROJ's database for each request, which would be most of a test's time."""

    def remembered(**question):
        if (key := repr(question)) not in _UTM_ZONES:
            _UTM_ZONES[key] = query_utm_crs_info(**question)
        return _UTM_ZONES[key]

    monkeypatch.setattr("pyproj.database.query_utm_crs_info", remembered)


def closed_port():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        return unused.getsockname()[1]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer("place", dict(parse_qsl(urlsplit(self.path).query)))

    def do_POST(self):
        fields = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self._answer("streets" if '"highway"' in fields["data"] else "features", fields)

    def _answer(self, kind, fields):
        path = urlsplit(self.path).path
        self.server.requests.append(Request(kind, path, fields, self.headers["User-Agent"]))
        answer, faults = self.server.answers[kind], self.server.faults[kind]
        body = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
        with suppress(ConnectionError):
            if self.headers.get("User-Agent", "python-").startswith("python-"):
                self.reply(b"<html>Not Acceptable</html>", 406)
            elif kind != "place" and self.server.is_duplicate(fields["data"]):
                overpass_error(200, "duplicate_query")(self, body)
            else:
                (faults.pop(0) if faults else _Handler.reply)(self, body)

    def reply(self, body, status=200, headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def refuse(status, headers=None):
    return lambda handler, _: handler.reply(b"<html>Sorry</html>", status, headers)


def overpass_error(status, cause):
    page = (
        '<?xml version="1.0"?><html><head><title>OSM3S Response</title></head><body>'
        "<p>The data included in this document is from www.openstreetmap.org.</p>"
        '<p><strong style="color:#FF0000">Error</strong>: runtime error: open64: 0 Success '
        f"/osm3s_osm_base Dispatcher_Client::request_read_and_idx::{cause} </p></body></html>"
    )
    return lambda handler, _: handler.reply(page.encode(), status)


too_busy = overpass_error(504, "timeout. The server is probably too busy to handle your request.")


def send(body):
    return lambda handler, _: handler.reply(body)


def half(handler, body):
    handler.reply(body[: len(body) // 2])


def drop_midway(handler, body):
    handler.reply(body[: len(body) // 2], headers={"Content-Length": len(body)})


def stall_midway(handler, body):
    drop_midway(handler, body)
    handler.server.closing.wait()


def trickle(handler, _):
    handler.reply(b"", headers={"Content-Length": 1_000_000})
    while not handler.server.closing.wait(0.1):
        handler.wfile.write(b" ")


def hang_up(handler, _):
    handler.close_connection = True


def stay_silent(handler, _):
    handler.server.closing.wait()


def remark(handler, body):
    """As Overpass reports a timeout: status 200, and whatever it had found so far."""
    handler.reply(json.dumps(json.loads(body) | {"remark": "runtime error: timed out"}).encode())


web_page = send(b"<!DOCTYPE html><html><body>Please sign in</body></html>")
