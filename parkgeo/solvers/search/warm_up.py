"""The search is compiled on first use, which takes seconds. Another process can do that."""

import atexit
import os
import subprocess
import sys
import threading
from functools import cache
from pathlib import Path

import numpy as np

from parkgeo.model.compiled import event
from parkgeo.model.problem import Problem
from parkgeo.model.travel import MatrixTravel
from parkgeo.solvers.search.annealing import Annealer
from parkgeo.solvers.search.city import build_city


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


def warm_up() -> None:
    """Load the search from disk, or compile it, by running it on one block."""
    one, miles = np.ones(1), np.ones((2, 2))
    problem = Problem(one, one, one, one, np.array([-1, 0]), np.zeros(2), MatrixTravel(miles), 1.0)
    Annealer(build_city(problem, miles), problem.pass_block, [[1]], 1, 0).advance(1, 1.0)


def is_compiled() -> bool:
    """Whether the search can be loaded from disk. If so, it now is."""
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            warm_up()
    except _NotCompiledError:
        return False
    return True


@cache
def compiler() -> subprocess.Popen[bytes]:
    """A process that compiles the search to disk. It ends when this one does, however that is."""
    process = subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=Path(__file__).parents[3],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    atexit.register(_dismiss, process)
    return process


def _dismiss(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.communicate()


def _exit_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    # On Windows, loading a library can hang while another thread waits on standard input.
    _pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_exit_with_parent, args=(_pipe,), daemon=True).start()
    warm_up()
