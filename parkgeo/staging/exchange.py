"""Move finished files into place and earlier ones out of it, all together or not at all."""

import logging
import os
import shutil
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from parkgeo.errors import InputError
from parkgeo.staging.ownership import Author
from parkgeo.staging.workshop import files_in

log = logging.getLogger(__name__)

_RENAME_PAUSES_S = (0.1, 0.3, 0.6)
_JOURNALS = ("-wal", "-shm")
_MOST_NAMED = 5


class InTheWayError(InputError):
    def __init__(self, cause: str) -> None:
        self.cause = cause
        super().__init__(f"{cause} Close or move it, or choose another --out.")


@dataclass
class Exchange:
    """The moves that bring the new files of the workshop `work` into `folder`."""

    folder: Path
    work: Path
    removed: set[str] = field(default_factory=set)
    renamed: dict[str, str] = field(default_factory=dict)

    def make_room(self, name: str, author: Author) -> None:
        """Plan to remove the file of this name, or to rename it if it holds a user's work."""
        if author is Author.USER:
            raise InTheWayError(
                f"{self.folder / name} is in the way, and parkgeo did not write it."
            )
        # SQLite would replay an old journal into the new database, so it goes with its own.
        endings = ("", *_JOURNALS) if name.endswith(".gpkg") else ("",)
        present = [ending for ending in endings if os.path.lexists(self.folder / (name + ending))]
        has_stray_journal = author is Author.NOBODY and any(present)
        if author is Author.BOTH or has_stray_journal:
            spare = self._spare_name(name, endings)
            self.renamed |= {name + ending: spare + ending for ending in present}
        else:
            self.removed |= {name + ending for ending in present}

    def carry_out(self) -> None:
        folder, new, old = self.folder, self.work / "new", self.work / "old"
        moves = [(folder / name, folder / spare) for name, spare in self.renamed.items()]
        moves += [(folder / name, old / name) for name in sorted(self.removed)]
        moves += [(new / name, folder / name) for name in files_in(new)]
        with _uninterrupted():
            self._move_all(moves)
            shutil.rmtree(old, ignore_errors=True)
            self._remove_emptied_folders()
        if self.renamed:
            kept = [f"{name} as {spare}" for name, spare in self.renamed.items()]
            more = f", and {len(kept) - _MOST_NAMED} more" if len(kept) > _MOST_NAMED else ""
            log.warning(
                "Files in %s that may hold your own changes are kept under new names: %s%s.",
                *(folder, ", ".join(kept[:_MOST_NAMED]), more),
            )

    def _move_all(self, moves: list[tuple[Path, Path]]) -> None:
        for done, (source, destination) in enumerate(moves):
            try:
                destination.parent.mkdir(parents=True, exist_ok=True)
                _rename(source, destination)
            except OSError as error:
                for origin, moved in reversed(moves[:done]):
                    try:
                        _rename(moved, origin)
                    except OSError:
                        log.warning("%s could not be moved back to %s.", moved, origin)
                blocked = destination if source.is_relative_to(self.work) else source
                raise InTheWayError(
                    f"Cannot replace {blocked}: {error.strerror}. "
                    "It may be open in another program."
                ) from None

    def _remove_emptied_folders(self) -> None:
        parents = {parent for name in self.removed for parent in Path(name).parents[:-1]}
        for parent in sorted(parents, reverse=True):
            with suppress(OSError):
                (self.folder / parent).rmdir()

    def _spare_name(self, name: str, endings: tuple[str, ...]) -> str:
        path = Path(name)
        stems = (f"{path.stem}-edited" + (f"-{n}" if n > 1 else "") for n in count(1))
        return next(
            spare
            for spare in (path.with_stem(stem).as_posix() for stem in stems)
            if not any(os.path.lexists(self.folder / (spare + ending)) for ending in endings)
        )


def _rename(source: Path, destination: Path) -> None:
    """A virus scanner or a folder's sync holds each new file for a moment."""
    for pause_s in _RENAME_PAUSES_S:
        with suppress(PermissionError):
            source.rename(destination)
            return
        time.sleep(pause_s)
    source.rename(destination)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the instant in which a finished run moves into place."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {sig: signal.signal(sig, signal.SIG_IGN) for sig in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for sig, handler in handlers.items():
            signal.signal(sig, handler)
