"""A search is compiled on first use, which takes seconds. Other processes can do that meanwhile.

Each has a `warm_up`, which loads it from disk, or else compiles it, by solving a tiny problem.
"""

import logging
import threading
from collections.abc import Callable
from functools import cache

import numpy as np

from parkgeo.errands import Errand
from parkgeo.model.compiled import event
from parkgeo.model.problem import Problem
from parkgeo.model.travel import MatrixTravel

log = logging.getLogger(__name__)

WarmUp = Callable[[], None]


class _NotCompiledError(Exception):
    pass


class _RefuseToCompile(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: event.Event) -> None:
        if threading.current_thread() is self._thread:
            raise _NotCompiledError

    def on_end(self, _: event.Event) -> None:
        pass


_errands: dict[WarmUp, Errand] = {}


def one_block() -> Problem:
    """The least that a search can warm up on."""
    one, miles = np.ones(1), np.ones((2, 2))
    return Problem(one, one, one, one, np.array([-1, 0]), np.zeros(2), MatrixTravel(miles), 1.0)


def begin(warm_up: WarmUp) -> None:
    """Load the search if that is quick, and otherwise have it compiled."""
    if warm_up in _errands:
        return
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            warm_up()
    except _NotCompiledError:
        _announce()
        _errands[warm_up] = Errand(warm_up)


def is_under_way(warm_up: WarmUp) -> bool:
    return warm_up in _errands and _errands[warm_up].is_running


def finish(*warm_ups: WarmUp) -> None:
    """Wait for those that were begun, and load or compile them all."""
    for warm_up in warm_ups:
        if warm_up in _errands:
            _errands[warm_up].finish()
        warm_up()


@cache
def _announce() -> None:
    log.info("Compiling this kind of search for its first use")
