"""Write outputs so that a failed or interrupted run leaves the earlier ones whole."""

import json
import logging
import os
import secrets
import shutil
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from parkgeo.errors import InputError

log = logging.getLogger(__name__)

Content = str | Mapping[str, Any] | Callable[[Path], None]
"""Text, figures to write as JSON, or a function that writes to the path that it is given."""

_OUTPUT_SUFFIXES = (".csv", ".gpkg", ".html", ".json", ".gpx", ".pdf", ".png", ".svg", ".toml")
_RENAME_PAUSES_S = (0.1, 0.3, 0.6)


class _InTheWayError(InputError):
    def __init__(self, target: Path, error: OSError) -> None:
        self.cause = f"Cannot replace {target}: {error.strerror}."
        super().__init__(f"{self.cause} Close it if it is open, or choose another --out.")


def write_files(
    out: str | Path, outdated: Iterable[str] = (), **files: tuple[str, Content]
) -> dict[str, Path]:
    """Write each role's file into the folder `out`, as `write_folder` does. Returns their paths."""
    folder = write_folder(out, partial(write_contents, dict(files.values())), outdated)
    return {role: folder / name for role, (name, _) in files.items()}


def write_contents(contents: Mapping[str, Content], folder: Path) -> None:
    for name, content in contents.items():
        if isinstance(content, Mapping):
            content = json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
        else:
            content(folder / name)


def write_folder(out: str | Path, fill: Callable[[Path], None], outdated: Iterable[str]) -> Path:
    """Move what `fill` puts in an empty folder into `out`, all or none, and return where it went.

    If an earlier file cannot be replaced, they all go to a new folder in `out`, with a warning.
    """
    folder = Path(out)
    with _workshop(folder) as work:
        fill(work / "new")
        with _uninterrupted():
            try:
                _swap(work, folder, outdated)
            except _InTheWayError as error:
                spares = (folder / f"new-{number}" for number in count(1))
                folder = next(spare for spare in spares if not os.path.lexists(spare))
                shutil.copytree(work / "new", folder, copy_function=shutil.copyfile)
                log.warning(
                    "%s It may be open in another program. The new outputs are in %s instead, and "
                    "the earlier ones are kept.",
                    *(error.cause, folder),
                )
    return folder


@contextmanager
def staged(folder: Path, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty folder whose contents replace their namesakes in `folder`, all or none.

    The files named in `outdated` are removed at the same moment.
    """
    with _workshop(folder) as work:
        yield work / "new"
        with _uninterrupted():
            _swap(work, folder, outdated)


def require_writable(folder: Path) -> None:
    """Before the work is done: fail if nothing could be saved, and warn of files that are open."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    # Only trying tells: os.access knows nothing of Windows's permissions, or of a share's.
    trial = _unused_name(nearest)
    try:
        trial.mkdir()
        if ".." not in (missing := folder.absolute().relative_to(nearest.absolute())).parts:
            (trial / missing).mkdir(parents=True, exist_ok=True)  # Its name may be forbidden.
        (trial / trial.name).write_bytes(b"\n")
    except OSError as error:
        raise _cannot_write(folder, error) from None
    finally:
        shutil.rmtree(trial, ignore_errors=True)
    for path in sorted([*folder.glob("*"), *folder.glob("sheets/*")]):
        if path.suffix in _OUTPUT_SUFFIXES and _is_locked(path):
            log.warning(
                "%s is open in another program, or protected. Close it now: if this run cannot "
                "replace it, the outputs will go to a new folder in %s.",
                *(path, folder),
            )


def keep_additions(old: Path, new: Path, ours: Iterable[str]) -> None:
    """Carry over what a user put in a folder that is about to be replaced."""
    for path in old.rglob("*"):
        if path.is_file() and not any(path.match(pattern) for pattern in ours):
            copy = new / path.relative_to(old)
            copy.parent.mkdir(parents=True, exist_ok=True)
            try:
                shutil.copy2(path, copy)
            except PermissionError:
                if not _is_locked(path):  # A locked file keeps its whole folder in place.
                    raise


def _is_locked(path: Path) -> bool:
    """Windows refuses to rename an open file, even to the name that it has."""
    try:
        path.rename(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _unused_name(parent: Path) -> Path:
    return parent / f".parkgeo-{secrets.token_hex(4)}"


def _cannot_write(folder: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write to {folder}: {error.strerror}. Choose another folder with --out."
    )


@contextmanager
def _workshop(folder: Path) -> Iterator[Path]:
    """Not from tempfile, whose owner-only permissions would follow the files on Windows."""
    work = _unused_name(folder)
    try:
        try:
            (work / "new").mkdir(parents=True)
            (work / "old").mkdir()
        except OSError as error:
            raise _cannot_write(folder, error) from None
        yield work
    finally:
        # An earlier output that could not be put back stays here.
        shutil.rmtree(work / "new", ignore_errors=True)
        for empty in (work / "old", work):
            with suppress(OSError):
                empty.rmdir()


def _swap(work: Path, folder: Path, outdated: Iterable[str]) -> None:
    names = sorted(new.name for new in (work / "new").iterdir())
    set_aside: list[str] = []
    placed: list[str] = []
    try:
        for name in (*names, *(name for name in outdated if (folder / name).is_file())):
            target = folder / name
            if target.exists() and target.is_dir() != (work / "new" / name).is_dir():
                raise OSError(0, "a file or folder of that name is in the way")
            # SQLite would replay an old journal into the new database.
            for old in (name, f"{name}-wal", f"{name}-shm"):
                if (folder / old).exists():
                    _rename(folder / old, work / "old" / old)
                    set_aside.append(old)
        for name in names:
            _rename(work / "new" / name, folder / name)
            placed.append(name)
    except OSError as error:
        _move_back(placed, folder, work / "new")
        _move_back(set_aside, work / "old", folder)
        raise _InTheWayError(folder / name, error) from None
    shutil.rmtree(work / "old", ignore_errors=True)


def _move_back(names: Iterable[str], source: Path, destination: Path) -> None:
    for name in names:
        try:
            _rename(source / name, destination / name)
        except OSError:
            log.warning("%s could not be moved back to %s.", source / name, destination)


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
