"""Judge each HTTP reply before OSMnx does, since it retries for ever and accepts partial data."""

import io
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http.client import responses
from typing import Any

import requests
from urllib3.exceptions import HTTPError, ProtocolError, ReadTimeoutError

from parkgeo.sources import limits

_SLOWEST_BYTES_A_SECOND = 10_000


class FailedRequestError(Exception):
    """What a server did wrong, in words that follow its name."""

    def __init__(self, what: str, *, retry: bool = False, wait_s: float | None = None) -> None:
        super().__init__(what)
        self.retry = retry
        self.wait_s = wait_s
        """The server's Retry-After."""


class UnreachableError(FailedRequestError):
    pass


def check_reply(response: requests.Response, *, timeout: float, **_: Any) -> None:
    """A response hook for requests, which lets through only whole replies that may be JSON."""
    status = response.status_code
    if response.is_redirect:
        return
    with response:
        if status != requests.codes.ok:
            raise FailedRequestError(
                f"answered {status} {responses.get(status, '')}".strip(),
                retry=status in (408, 429) or status >= 500,
                wait_s=_retry_after(response.headers.get("Retry-After", "")),
            )
        body = _read_body(response, timeout)
    start = body[:200].lstrip()
    if not start:
        raise FailedRequestError("sent an empty reply", retry=True)
    if start.startswith(b"<"):
        raise FailedRequestError("sent a web page in place of data", retry=True)
    response.raw = io.BytesIO(body)


def explain(error: requests.RequestException, timeout_s: float) -> FailedRequestError:
    if isinstance(error, requests.ReadTimeout):
        return FailedRequestError(f"sent nothing for {timeout_s:g} seconds")
    if error.args and isinstance(error.args[0], ProtocolError):
        return FailedRequestError("closed the connection without an answer", retry=True)
    if isinstance(error, requests.exceptions.SSLError):
        return UnreachableError("could not be reached securely (its certificate was not accepted)")
    return UnreachableError("could not be reached")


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
                raise FailedRequestError("sent its reply too slowly")
    except ReadTimeoutError:
        raise FailedRequestError("stopped in the middle of its reply") from None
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
