"""Progress lines. They go to the log, so that a program using the library stays quiet."""

import logging

_log = logging.getLogger("parkgeo")


def step(percent: int, text: str) -> None:
    """Announce a stage that begins about `percent` of the way through a run."""
    _log.info("%s", text, extra={"percent": percent})
