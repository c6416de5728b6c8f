"""Send a request with one of OSMnx's public functions, and take the reply before OSMnx reads it.

OSMnx would retry for ever, accept partial data, drop relations, and hide all matches but one.
"""

import socket
import ssl
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import osmnx
import requests
import truststore
from requests.utils import get_netrc_auth

from parkgeo.sources.osm.replies import FailedRequestError, explain, read_reply
from parkgeo.version import __version__

USER_AGENT = f"parkgeo/{__version__} (parking patrol planner; OSMnx {osmnx.__version__})"
_CONNECT_S = 15
_IN_USE = threading.Lock()


class _Answered(Exception):  # noqa: N818
    """Carries the reply out of OSMnx."""


def reply_to(
    call: Callable[[ModuleType], object],
    settings: dict[str, Any],
    wait_s: float,
    first_address: int,
) -> Any:
    """The JSON that answers the first request of `call`, made under these OSMnx settings.

    The host's addresses are tried in turn, starting from number `first_address`.
    """

    def take(response: requests.Response, **_: Any) -> None:
        if not response.is_redirect:
            raise _Answered(read_reply(response, wait_s))

    with _IN_USE, _system_certificates(), _every_address(first_address) as before_sending:
        ours = settings | {
            "http_user_agent": USER_AGENT,
            "http_referer": USER_AGENT,
            "requests_timeout": (min(wait_s, _CONNECT_S), wait_s),
            "requests_kwargs": osmnx.settings.requests_kwargs
            | {"auth": before_sending, "hooks": {"response": take}},
            "max_query_area_size": float("inf"),  # city.py has split the area already
            "default_crs": "epsg:4326",
            "use_cache": False,
            "overpass_rate_limit": False,  # It would sleep a minute where /status is missing.
            "doh_url_template": None,
        }
        theirs = {name: getattr(osmnx.settings, name) for name in ours}
        vars(osmnx.settings).update(ours)
        try:
            call(osmnx)
        except _Answered as answered:
            return answered.args[0]
        except requests.RequestException as error:
            raise explain(error, wait_s) from None
        finally:
            vars(osmnx.settings).update(theirs)
    raise FailedRequestError(f"was sent no request by OSMnx {osmnx.__version__}")


@contextmanager
def _every_address(first: int) -> Iterator[Callable[[requests.PreparedRequest], Any]]:
    """OSMnx replaces the process's DNS look-up, to pin the host to one address.

    Yields an `auth` that undoes this, since requests has no other hook before it sends.
    """
    look_up = socket.getaddrinfo
    login = osmnx.settings.requests_kwargs.get("auth")

    def in_turn(*arguments: Any, **options: Any) -> Any:
        addresses = look_up(*arguments, **options)
        # An IPv6 address is mostly the same server again.
        addresses = sorted(addresses, key=lambda address: address[0] != socket.AF_INET)
        start = first % (sum(address[0] == socket.AF_INET for address in addresses) or 1)
        return addresses[start:] + addresses[:start]

    def before_sending(request: requests.PreparedRequest) -> requests.PreparedRequest:
        socket.getaddrinfo = in_turn
        request.prepare_auth(login or get_netrc_auth(request.url or ""))
        return request

    try:
        yield before_sending
    finally:
        socket.getaddrinfo = look_up


@contextmanager
def _system_certificates() -> Iterator[None]:
    """An office that inspects traffic signs it with a certificate that only the system trusts."""
    is_callers_choice = ssl.SSLContext is truststore.SSLContext
    truststore.inject_into_ssl()
    try:
        yield
    finally:
        if not is_callers_choice:
            truststore.extract_from_ssl()
