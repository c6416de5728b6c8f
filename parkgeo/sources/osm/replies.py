"""Judge an HTTP reply, and say in the server's own words what went wrong."""

import html
import json
import re
import time
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http.client import responses
from typing import Any

import requests
from urllib3.exceptions import HTTPError, ProtocolError, ReadTimeoutError

from parkgeo.sources import limits

_SLOWEST_BYTES_A_SECOND = 10_000
_LONGEST_QUOTE = 300


class FailedRequestError(Exception):
    """What a server did wrong, in words that follow its name."""

    def __init__(self, what: str, *, retry: bool = False, wait_s: float | None = None) -> None:
        super().__init__(what)
        self.retry = retry
        self.wait_s = wait_s
        """The server's Retry-After."""


class UnreachableError(FailedRequestError):
    pass


class UntrustedError(FailedRequestError):
    pass


class BusyError(FailedRequestError):
    """The server works, and asks us to come back later."""


def read_reply(response: requests.Response, timeout_s: float) -> Any:
    """The JSON of a whole and successful reply."""
    with response:
        if response.status_code != requests.codes.ok:
            raise _refusal(response, timeout_s)
        body = _read_body(response, timeout_s)
    start = body[:200].lstrip()
    if not start:
        raise FailedRequestError("sent an empty reply", retry=True)
    if start.startswith(b"<"):
        kind = BusyError if b"Dispatcher_Client" in body else FailedRequestError
        raise kind(f"sent a web page in place of data{_saying(body)}", retry=True)
    try:
        return json.loads(body)
    except ValueError:
        raise FailedRequestError("sent a reply that is cut off or unreadable", retry=True) from None


def explain(error: requests.RequestException, timeout_s: float) -> FailedRequestError:
    if isinstance(error, requests.ReadTimeout):
        return FailedRequestError(f"sent nothing for {timeout_s:g} seconds", retry=True)
    if error.args and isinstance(error.args[0], ProtocolError):
        return FailedRequestError("closed the connection without an answer", retry=True)
    if isinstance(error, requests.exceptions.SSLError):
        return UntrustedError("could not be reached securely (its certificate was not accepted)")
    if isinstance(error, requests.exceptions.ProxyError):
        return UnreachableError("could not be reached through the proxy")
    return UnreachableError("could not be reached")


def quoted(text: str) -> str:
    words = " ".join(text.split())
    return f'"{words[:_LONGEST_QUOTE]}{"…" if len(words) > _LONGEST_QUOTE else ""}"'


def _refusal(response: requests.Response, timeout_s: float) -> FailedRequestError:
    status, body = response.status_code, b""
    with suppress(FailedRequestError):
        body = _read_body(response, timeout_s)
    kind = BusyError if status in (429, 504) else FailedRequestError
    return kind(
        f"answered {status} {responses.get(status, '')}".strip() + _saying(body),
        retry=status in (408, 429) or status >= 500,
        wait_s=_retry_after(response.headers.get("Retry-After", "")),
    )


def _saying(body: bytes) -> str:
    """The words of an error page. Overpass puts its own after a notice of the map's licence."""
    page = body[:10_000].decode(errors="replace")
    page = re.sub(r"(?is)<(head|script|style)\b.*?(</\1>|$)", " ", page)
    page = re.split(r"Error</strong>:", page, maxsplit=1)[-1]
    text = html.unescape(re.sub(r"<[^<>]*>", " ", page)).strip()
    return f", saying {quoted(text)}" if text and "\ufffd" not in text[:20] else ""


def _read_body(response: requests.Response, timeout_s: float) -> bytes:
    """A timeout alone would let a server that trickles its reply hold a run for ever."""
    body = bytearray()
    deadline = time.monotonic() + timeout_s
    try:
        while chunk := response.raw.read1(1 << 20, decode_content=True):
            body += chunk
            if len(body) > limits.MAX_TEXT_BYTES:
                raise FailedRequestError(f"sent more than {limits.MAX_TEXT_BYTES / 1e6:,.0f} MB")
            if time.monotonic() > deadline + len(body) / _SLOWEST_BYTES_A_SECOND:
                raise FailedRequestError("sent its reply too slowly", retry=True)
    except ReadTimeoutError:
        raise FailedRequestError("stopped in the middle of its reply", retry=True) from None
    except HTTPError:
        raise FailedRequestError("sent only part of its reply", retry=True) from None
    return bytes(body)


def _retry_after(header: str) -> float | None:
    if header.strip().isdecimal():
        return float(header)
    try:
        return max(0.0, (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return None
