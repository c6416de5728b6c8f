"""Ask Nominatim and Overpass: patiently, within their rules, and never for ever.

A host that cannot be reached ends the run, unless it answered an earlier try. A 408, 429 or 5xx, a
web page, and a reply that is empty, cut short or stalled are tried again, after a pause that
`Retry-After` may lengthen. Any other error ends the run. A failure quotes the server, has exit
status 1 and is never cached. A server on this computer gets pauses of 2 s, and a minute in all.

Overpass refuses a fourth identical query within that query's timeout, so failed tries are noted in
the cache and waited out, in a rerun too. Of a host's addresses, a broken one is left for the next,
and a busy one is waited for, as the operators ask. A query may take 30 s at Nominatim and 180 s at
Overpass, or 30 s on this computer. Overpass gets 20 s more for its queue.
"""

import logging
import math
import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from types import ModuleType
from typing import Any, TypeVar
from urllib.parse import urlsplit

from parkgeo.errors import InputError, ParkgeoError, ServiceError
from parkgeo.sources.osm.cache import MISSHAPEN, Cache
from parkgeo.sources.osm.overpass import IncompleteError
from parkgeo.sources.osm.replies import (
    BusyError,
    FailedRequestError,
    UnreachableError,
    UntrustedError,
    quoted,
)

log = logging.getLogger(__name__)

T = TypeVar("T")

TRIES = 6
# The pause between tries, and the most time that is spent on the tries of one question.
_PUBLIC_PACE_S, _LOCAL_PACE_S = (60, 600), (2, 60)
_LOCAL_TIMEOUT_S = 30
_COUNTDOWN_STEP_S = 10
_USE_A_FILE = "give --streets FILE (.osm.pbf, .osm, GraphML or Overpass JSON) in place of --city"


class TooMuchError(ServiceError):
    """Overpass ran out of time or memory, so a smaller area may succeed."""


@dataclass(frozen=True)
class Service:
    name: str
    default_url: str
    default_timeout_s: int
    queue_s: int = 0
    """How long it may hold a query before its own clock starts."""
    most_repeats: int | None = None
    """How many times it takes one query within that query's timeout."""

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
OVERPASS = Service("Overpass", "https://overpass-api.de/api", 180, queue_s=20, most_repeats=3)


@dataclass(frozen=True)
class Question:
    key: str
    """All that decides the answer."""
    progress: str
    service: Service
    send: Callable[[ModuleType], object]
    """Given OSMnx, makes the call that sends the request."""


def ask(question: Question, read: Callable[[Any], T], cache: Cache) -> T:
    """The answer as `read` makes it. Only a reply that `read` accepts is cached."""
    if (saved := cache.load(question.key, read)) is not None:
        return saved
    log.info("%s", question.progress)
    service, address, spent_s = question.service, 0, 0.0
    usual_s, patience_s = _LOCAL_PACE_S if service.is_local else _PUBLIC_PACE_S
    if pause_s := _until_repeatable_s(question, cache):
        log.info("%s was asked this a moment ago, and refuses quick repeats", service)
        _count_down(pause_s)
    for attempt in count(1):
        began = time.monotonic()
        try:
            reply, answer = _try_once(question, read, cache, address)
            break
        except FailedRequestError as failure:
            pause_s = max(failure.wait_s or 0, usual_s, _until_repeatable_s(question, cache))
            took_s = time.monotonic() - began
            spent_s += took_s + pause_s
            # A server that has been reached once is only restarting or overloaded.
            may_pass = failure.retry or (attempt > 1 and isinstance(failure, UnreachableError))
            if not may_pass or attempt == TRIES or spent_s + took_s > patience_s:
                raise ServiceError(_give_up(service, failure, attempt)) from None
            # A broken server is passed over, but the rules forbid dodging a busy one.
            address += not isinstance(failure, BusyError)
            log.warning(
                "%s %s. Trying again in %.0f seconds (try %d of %d).",
                *(service, failure, pause_s, attempt + 1, TRIES),
            )
            _count_down(pause_s)
    cache.save(question.key, reply)
    return answer


def _try_once(
    question: Question, read: Callable[[Any], T], cache: Cache, address: int
) -> tuple[Any, T]:
    from parkgeo.sources.osm.through_osmnx import reply_to  # A saved answer need not wait for it.

    service = question.service
    settings = {
        f"{service.name.lower()}_url": service.url,
        "overpass_settings": f"[out:json][timeout:{service.timeout_s}]",
    }
    try:
        reply = reply_to(question.send, settings, service.timeout_s + service.queue_s, address)
        return reply, read(reply)
    except (UnreachableError, UntrustedError):
        raise
    except BaseException as error:  # After Ctrl-C too, the server has counted the query.
        if service.most_repeats:
            cache.note_failure(f"{service.url} {question.key}")
        if isinstance(error, IncompleteError):
            raise _stopped_early(service, str(error)) from None
        if isinstance(error, MISSHAPEN) and not isinstance(error, ParkgeoError):
            raise FailedRequestError("sent a reply that is not map data") from None
        raise


def _stopped_early(service: Service, remark: str) -> Exception:
    what = f"stopped early, remarking {quoted(remark)}"
    if re.search("timed out|out of memory", remark):
        return TooMuchError(_give_up(service, FailedRequestError(what), 1))
    return BusyError(what, retry="Dispatcher_Client" in remark)


def _until_repeatable_s(question: Question, cache: Cache) -> float:
    """How long until the service would take this query again. Earlier runs count too."""
    service = question.service
    failures = cache.failures(f"{service.url} {question.key}")
    if not service.most_repeats or len(failures) < service.most_repeats:
        return 0
    age_s = max(0.0, time.time() - failures[-service.most_repeats])
    return max(0, math.ceil(service.timeout_s + 1 - age_s))


def _count_down(seconds: float) -> None:
    while seconds > 0:
        step_s = seconds % _COUNTDOWN_STEP_S or _COUNTDOWN_STEP_S
        log.info("Next try in %.0f seconds", seconds)
        time.sleep(step_s)
        seconds -= step_s


def _give_up(service: Service, failure: FailedRequestError, tries: int) -> str:
    cure = "Try again later"
    if isinstance(failure, UntrustedError):
        cure = "Check this computer's clock, ask your IT staff to install the office's certificate"
    elif isinstance(failure, UnreachableError) and tries == 1:
        cure = "Check the internet connection"
    elif failure.wait_s:
        cure = f"Try again in {failure.wait_s:,.0f} seconds, as it asks"
    if service.url != service.default_url:
        cure += f", check {service.variable}"
    repeats = f", after {tries} tries" if tries > 1 else ""
    return f"The OpenStreetMap service {service} {failure}{repeats}. {cure}, or {_USE_A_FILE}."
