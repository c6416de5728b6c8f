"""Have another process do a job, where a thread would have to share Python's one lock.

Unlike multiprocessing, this never runs the user's own script again.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Self

Process = subprocess.Popen[bytes]

_waiting: dict[str, Process] = {}


class Errand:
    """A job that leaves its work in files, and can be done twice. Whatever the other process
    leaves undone is done in this one, so errors arise just as they would without it."""

    def __init__(self, job: Callable[[], object], *, apart: bool = True, uses: str = "") -> None:
        """A process that stands by with the module that the job `uses` is always worth taking."""
        self._job = job
        self._process = _waiting.pop(uses, None) or (_start() if apart else None)
        if self._process and (pipe := self._process.stdin):
            try:
                pipe.write(pickle.dumps(pickle.dumps(job, pickle.HIGHEST_PROTOCOL)))
                pipe.flush()
            except Exception:  # Pickling may raise anything.
                _dismiss(self._process)

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def finish(self) -> None:
        while self._process and self.is_running:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(0.02)  # Short waits, because Windows does not interrupt one.
        if not self._process or self._process.returncode:
            self._job()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            _dismiss(self._process)


@contextmanager
def standing_by(module: str) -> Iterator[None]:
    """Have a process import this module now, and wait for an errand that uses it."""
    if process := _start(module):
        _waiting[module] = process
    try:
        yield
    finally:
        if unused := _waiting.pop(module, None):
            _dismiss(unused)


def _start(*modules: str) -> Process | None:
    # Where Python is embedded, as in QGIS, the executable is the whole application.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *modules],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
    atexit.register(_dismiss, process)
    return process


def _dismiss(process: Process) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        if process.stdin:
            process.stdin.close()


def _serve(modules: list[str]) -> None:
    """Do the job that comes on standard input, unless that closes, as when a run is killed."""

    def exit_with_parent() -> None:
        pipe.read(1)
        os._exit(1)

    # On Windows, loading a library can hang while another thread waits on standard input.
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    gc.set_threshold(100_000, 50, 50)
    for module in modules:
        import_module(module)
    # Wrapped twice, so that the sender need not wait for the imports that unwrapping makes.
    message = pickle.load(pipe)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    pickle.loads(message)()
    os._exit(0)


if __name__ == "__main__":
    _serve(sys.argv[1:])
