"""Keep the services' good answers on disk, so that a second run needs no network."""

import hashlib
import json
import logging
import os
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_cache_path

from parkgeo.errors import ParkgeoError
from parkgeo.staging import write_files

log = logging.getLogger(__name__)

T = TypeVar("T")

MISSHAPEN = (ValueError, LookupError, TypeError, AttributeError)
"""What reading an answer raises when it is JSON of the wrong shape."""


class Cache:
    """Answers by question. The server is no part of the key, since mirrors hold the same map."""

    def __init__(self) -> None:
        chosen = os.environ.get("PARKGEO_CACHE_DIR")
        root = Path(chosen).expanduser() if chosen else user_cache_path("parkgeo", appauthor=False)
        self.folder = root / "osm"
        self._saved_on: list[date] = []
        self._writable = True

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
            if self._writable:
                write_files(self.folder, reply=(self._path(question).name, json.dumps(answer)))
        except (OSError, ParkgeoError):
            self._writable = False
            log.warning(
                "Cannot write to %s, so the next run will download again. Set PARKGEO_CACHE_DIR "
                "to a folder that you can write to.",
                self.folder,
            )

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
