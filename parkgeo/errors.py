"""Errors meant for the user. Each message names the cause and the cure."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ParkgeoError(Exception):
    """A failure that parkgeo can explain."""


class InputError(ParkgeoError, ValueError):
    """A file or setting cannot be used as it is."""


class InfeasibleError(InputError):
    """No plan was found within the limits that were set."""


class ServiceError(ParkgeoError):
    """An OpenStreetMap service gave no usable answer."""


def suggestion(typed: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known name closest to a mistyped one, or nothing."""
    names = {name.lower(): name for name in known}
    close = difflib.get_close_matches(typed.lower(), names, n=1)
    return f' Did you mean "{names[close[0]]}"?' if close else ""


@contextmanager
def refused_on(errors: Iterable[type[Exception]], message: str) -> Iterator[None]:
    """Turn these errors into an `InputError`. `{cause}` in the message stands for their text."""
    try:
        yield
    except ParkgeoError:
        raise
    except tuple(errors) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(message.replace("{cause}", str(cause))) from None
