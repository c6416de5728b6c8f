"""Call Nominatim and Overpass through OSMnx, with bounded retries and no lasting side effects."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar
from urllib.parse import urlsplit

import osmnx
import requests
from osmnx._errors import InsufficientResponseError

from parkgeo.errors import InputError, ParkgeoError, ServiceError
from parkgeo.sources.osm.cache import MISSHAPEN, Cache
from parkgeo.sources.osm.overpass import IncompleteError
from parkgeo.sources.osm.replies import FailedRequestError, UnreachableError, check_reply, explain
from parkgeo.version import __version__

log = logging.getLogger(__name__)

T = TypeVar("T")

USER_AGENT = f"parkgeo/{__version__} (parking patrol planner; OSMnx {osmnx.__version__})"
TRIES = 3
MAX_PAUSES_S = 60

# The public servers ask for 30 seconds after a refusal. A server on this computer has no queue.
_PAUSE_S, _LOCAL_PAUSE_S = 30, 2
_LOCAL_TIMEOUT_S = 40
_USE_A_FILE = "give --streets FILE (.osm.pbf, .osm, GraphML or Overpass JSON) in place of --city"
_OSMNX_IN_USE = threading.Lock()


@dataclass(frozen=True)
class Service:
    name: str
    default_url: str
    default_timeout_s: int

    @property
    def variable(self) -> str:
        return f"PARKGEO_{self.name.upper()}_URL"

    @property
    def url(self) -> str:
        url = os.environ.get(self.variable, "").strip() or self.default_url
        try:
            parts = urlsplit(url)
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
                return url.rstrip("/").removesuffix("/interpreter").removesuffix("/search")
        except ValueError:
            pass
        raise InputError(f"{self.variable} must be an address such as {self.default_url}.")

    @property
    def is_local(self) -> bool:
        return urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1")

    @property
    def timeout_s(self) -> int:
        chosen = os.environ.get("PARKGEO_OSM_TIMEOUT", "").strip()
        if not chosen:
            usual_s = self.default_timeout_s
            return min(usual_s, _LOCAL_TIMEOUT_S) if self.is_local else usual_s
        if not (chosen.isdecimal() and 1 <= int(chosen) <= 86_400):
            raise InputError("PARKGEO_OSM_TIMEOUT must be a whole number of seconds, such as 300.")
        return int(chosen)

    def __str__(self) -> str:
        return f"{self.name} ({urlsplit(self.url).netloc.rpartition('@')[2]})"


NOMINATIM = Service("Nominatim", "https://nominatim.openstreetmap.org", 30)
OVERPASS = Service("Overpass", "https://overpass-api.de/api", 180)


@dataclass(frozen=True)
class Question:
    key: str
    """All that decides the answer."""
    progress: str
    service: Service
    send: Callable[[], Any]
    """A call into OSMnx that returns the reply's JSON."""


def ask(question: Question, read: Callable[[Any], T], cache: Cache) -> T:
    """The answer as `read` makes it. Only a reply that `read` accepts is cached."""
    if (saved := cache.load(question.key, read)) is not None:
        return saved
    log.info("%s", question.progress)
    service, paused_s = question.service, 0.0
    for attempt in count(1):
        try:
            reply, answer = _try_once(question, read)
            break
        except FailedRequestError as failure:
            usual_s = _LOCAL_PAUSE_S if service.is_local else _PAUSE_S
            pause_s = max(failure.wait_s or 0, usual_s)
            paused_s += pause_s
            if not failure.retry or attempt == TRIES or paused_s > MAX_PAUSES_S:
                raise ServiceError(_give_up(service, failure, attempt)) from None
            log.warning(
                "%s %s. Trying again in %.0f seconds (try %d of %d).",
                *(service, failure, pause_s, attempt + 1, TRIES),
            )
            time.sleep(pause_s)
    cache.save(question.key, reply)
    return answer


def _try_once(question: Question, read: Callable[[Any], T]) -> tuple[Any, T]:
    try:
        with _osmnx_set_up_for(question.service):
            reply = question.send()
        return reply, read(reply)
    except ParkgeoError:
        raise
    except requests.RequestException as error:
        raise explain(error, question.service.timeout_s) from None
    except IncompleteError as remark:
        raise FailedRequestError(f'stopped early, remarking "{str(remark)[:200]}"') from None
    except InsufficientResponseError:
        raise FailedRequestError("sent a reply that is cut off or unreadable", retry=True) from None
    except MISSHAPEN:
        raise FailedRequestError("sent a reply that is not map data") from None


def _give_up(service: Service, failure: FailedRequestError, tries: int) -> str:
    cure = "Try again later"
    if isinstance(failure, UnreachableError):
        cure = "Check the internet connection"
    elif failure.wait_s:
        cure = f"Try again in {failure.wait_s:,.0f} seconds, as it asks"
    if service.url != service.default_url:
        cure += f", check {service.variable}"
    repeats = f", after {tries} tries" if tries > 1 else ""
    return f"The OpenStreetMap service {service} {failure}{repeats}. {cure}, or {_USE_A_FILE}."


@contextmanager
def _osmnx_set_up_for(service: Service) -> Iterator[None]:
    """OSMnx is configured through globals and replaces the process's DNS look-up; undo both."""
    with _OSMNX_IN_USE:
        ours = {
            f"{service.name.lower()}_url": service.url,
            "http_user_agent": USER_AGENT,
            "http_referer": USER_AGENT,
            "requests_timeout": service.timeout_s,
            "requests_kwargs": osmnx.settings.requests_kwargs
            | {"hooks": {"response": check_reply}},
            "overpass_settings": "[out:json][timeout:{timeout}]",
            "max_query_area_size": float("inf"),  # city.py has split the area already
            "default_crs": "epsg:4326",
            "use_cache": False,
            "overpass_rate_limit": False,  # It would sleep a minute where /status is missing.
            "doh_url_template": None,
        }
        theirs = {name: getattr(osmnx.settings, name) for name in ours}
        look_up = socket.getaddrinfo
        vars(osmnx.settings).update(ours)
        try:
            yield
        finally:
            vars(osmnx.settings).update(theirs)
            socket.getaddrinfo = look_up
