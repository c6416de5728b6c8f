"""Keep the services' good answers on disk, so that a second run needs no network."""

import hashlib
import json
import logging
import os
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_cache_path

from parkgeo.errors import ParkgeoError
from parkgeo.staging.workshop import workshop

log = logging.getLogger(__name__)

T = TypeVar("T")

MISSHAPEN = (ValueError, LookupError, TypeError, AttributeError)
"""What reading an answer raises when it is JSON of the wrong shape."""


def cache_folder() -> Path:
    chosen = os.environ.get("PARKGEO_CACHE_DIR")
    return Path(chosen).expanduser() if chosen else user_cache_path("parkgeo", appauthor=False)


class Cache:
    """Answers by question. The server is no part of the key, since mirrors hold the same map."""

    def __init__(self) -> None:
        self.folder = cache_folder() / "osm"
        self._saved_on: list[date] = []
        self._failures: dict[str, list[float]] = {}
        self.is_writable = True

    def load(self, question: str, read: Callable[[Any], T]) -> T | None:
        """The answer, or None where there is none or it has been damaged."""
        path = self._path(question)
        try:
            answer = read(json.loads(path.read_bytes()))
            self._saved_on.append(date.fromtimestamp(path.stat().st_mtime))
        except (OSError, *MISSHAPEN):
            return None
        return answer

    def save(self, question: str, answer: Any) -> None:
        try:
            if self.is_writable:
                with workshop(self.folder) as work:
                    draft = work / "new" / "answer.json"
                    draft.write_bytes(json.dumps(answer).encode())
                    draft.replace(self._path(question))
        except (OSError, ParkgeoError):
            self.is_writable = False
            log.warning(
                "Cannot write to %s, so the next run will download again. Set PARKGEO_CACHE_DIR "
                "to a folder that you can write to.",
                self.folder,
            )

    def holds(self, question: str) -> bool:
        return os.access(self._path(question), os.R_OK)

    def failures(self, question: str) -> list[float]:
        """When the latest tries of a question failed, in this run or an earlier one."""
        if question not in self._failures:
            try:
                times = self._path(question).with_suffix(".tries").read_bytes().split()
                self._failures[question] = sorted(map(float, times))
            except (OSError, ValueError):
                self._failures[question] = []
        return self._failures[question]

    def note_failure(self, question: str) -> None:
        times = self._failures[question] = [*self.failures(question)[-9:], time.time()]
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            self._path(question).with_suffix(".tries").write_text(" ".join(map(str, times)))

    def report_age(self) -> None:
        if self._saved_on:
            log.info(
                "Used map data saved on %s. Delete %s to download it afresh",
                min(self._saved_on),
                self.folder,
            )

    def _path(self, question: str) -> Path:
        digest = hashlib.sha256(question.encode(errors="replace")).hexdigest()
        return self.folder / f"{digest[:32]}.json"
