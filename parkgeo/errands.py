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
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Self


class Errand:
    """A job that leaves its work in files, and can be done twice. Whatever the other process
    leaves undone is done in this one, so errors arise just as they would without it."""

    def __init__(self, job: Callable[[], object], *, apart: bool = True) -> None:
        self._job = job
        self._process: subprocess.Popen[bytes] | None = None
        # Where Python is embedded, as in QGIS, the executable is the whole application.
        if apart and Path(sys.executable or "").name.lower().startswith("python"):
            atexit.register(self.dismiss)
            with suppress(Exception):  # Pickling may raise anything.
                self._send()

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def finish(self) -> None:
        while self._process and self.is_running:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(0.2)  # Short waits, because Windows does not interrupt one.
        if not self._process or self._process.returncode:
            self._job()

    def dismiss(self) -> None:
        atexit.unregister(self.dismiss)
        if self._process:
            self._process.kill()
            self._process.communicate()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()

    def _send(self) -> None:
        message = pickle.dumps(self._job, pickle.HIGHEST_PROTOCOL)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(len(message))],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self._process.stdin
        self._process.stdin.write(message)
        self._process.stdin.flush()


def _exit_with_parent(pipe: BinaryIO) -> None:
    pipe.read(1)
    os._exit(1)


if __name__ == "__main__":
    # On Windows, loading a library can hang while another thread waits on standard input.
    _pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _message = _pipe.read(int(sys.argv[1]))
    threading.Thread(target=_exit_with_parent, args=(_pipe,), daemon=True).start()
    gc.set_threshold(100_000, 50, 50)
    pickle.loads(_message)()
    os._exit(0)
