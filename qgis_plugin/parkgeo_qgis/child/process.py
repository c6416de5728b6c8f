"""Run a program, hear what it prints, and end it with its workers on Cancel."""

from __future__ import annotations

import os
import queue
import signal
import subprocess  # nosec B404
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QCoreApplication

from .environment import clean_environment
from .machines import native_launcher

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 3
_LINES_QUOTED = 15

_DETACHED: dict[str, Any]
if sys.platform == "win32":
    _DETACHED = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:
    _DETACHED = {"start_new_session": True}


class Ended(NamedTuple):
    status: int
    lines: list[str]
    """What it printed, on both streams."""

    @property
    def last_words(self) -> str:
        return "\n".join(self.lines[-_LINES_QUOTED:])


class Runner:
    """Made in QGIS's main thread, where the proxy settings are, and used in any."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.environment = clean_environment()

    def run(self, command: Sequence[object], on_line: Callable[[str], None] | None = None) -> Ended:
        """Wait for a program to end. Cancel raises QgsProcessingException."""
        # In an empty folder, nothing can be imported in place of a library.
        with tempfile.TemporaryDirectory(prefix="parkgeo-") as folder:
            try:
                child = _start([*native_launcher(), *command], env=self.environment, cwd=folder)
            except OSError as error:
                return Ended(-1, [f"Cannot start {command[0]}: {error.strerror}."])
            try:
                lines = self._listen(child, on_line)
            finally:
                _end_with_workers(child)
        return Ended(child.returncode, lines)

    def _listen(
        self, child: subprocess.Popen[str], on_line: Callable[[str], None] | None
    ) -> list[str]:
        heard: queue.SimpleQueue[str] = queue.SimpleQueue()
        readers = [
            threading.Thread(target=_forward, args=(stream, heard), daemon=True)
            for stream in (child.stdout, child.stderr)
        ]
        for reader in readers:
            reader.start()
        lines: list[str] = []
        while not self.feedback.isCanceled():
            if has_ended := child.poll() is not None:
                # A worker left behind would hold the pipes open.
                _end_with_workers(child)
                for reader in readers:
                    reader.join(_GRACE_SECONDS)
            while not heard.empty():
                lines.append(heard.get())
                if on_line:
                    on_line(lines[-1])
            if has_ended:
                return lines
            with suppress(subprocess.TimeoutExpired):
                child.wait(_POLL_SECONDS)
            # Batch mode and qgis_process run in the main thread, where Cancel is an event.
            if threading.current_thread() is threading.main_thread():
                QCoreApplication.processEvents()
        raise QgsProcessingException("Cancelled.")


def _start(command: Sequence[object], **options: Any) -> subprocess.Popen[str]:
    # No shell is involved: each item reaches the program as one argument.
    return subprocess.Popen(  # nosec B603
        [str(part) for part in command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        **_DETACHED,
        **options,
    )


def _forward(stream: IO[str], heard: queue.SimpleQueue[str]) -> None:
    with stream:
        for line in stream:
            if line.strip():
                heard.put(line.rstrip())


def _end_with_workers(child: subprocess.Popen[str]) -> None:
    if sys.platform == "win32":
        if child.poll() is None:
            taskkill = Path(os.environ["SYSTEMROOT"], "System32", "taskkill.exe")
            _start([taskkill, "/PID", child.pid, "/T", "/F"]).communicate()
            child.kill()
    else:
        # Asking first lets parkgeo clear away its half-written files.
        for request in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
                os.killpg(child.pid, request)
                child.wait(_GRACE_SECONDS)
    child.wait()
