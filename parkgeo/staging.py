"""Write outputs so that a failed or interrupted run leaves the earlier ones whole."""

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from parkgeo.errors import InputError

Content = str | Mapping[str, Any] | Callable[[Path], None]
"""Text, figures to write as JSON, or a function that writes to the path that it is given."""


def write_files(
    out: str | Path, outdated: Iterable[str] = (), **files: tuple[str, Content]
) -> dict[str, Path]:
    """Write each role's file into the folder `out`, all or none, and return their paths."""
    with staged(Path(out), outdated) as folder:
        for name, content in files.values():
            if isinstance(content, Mapping):
                content = json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
            if isinstance(content, str):
                (folder / name).write_text(content, encoding="utf-8")
            else:
                content(folder / name)
    return {role: Path(out) / name for role, (name, _) in files.items()}


@contextmanager
def staged(folder: Path, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty folder whose contents replace their namesakes in `folder`, all or none.

    The files named in `outdated` are removed at the same moment.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(prefix=".parkgeo-", dir=folder))
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Choose another folder with --out."
        ) from None
    try:
        (work / "new").mkdir()
        (work / "old").mkdir()
        yield work / "new"
        with _uninterrupted():
            _swap(work, folder)
            for name in outdated:
                with suppress(OSError):
                    (folder / name).unlink()
    finally:
        shutil.rmtree(work, ignore_errors=True)


def require_writable(folder: Path) -> None:
    """Fail before the work is done, and not after it, where the outputs could not be saved."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(
            f"Cannot write to {folder}: {nearest} is not a folder that you may write in. "
            "Choose another folder with --out."
        )


def keep_additions(old: Path, new: Path, ours: Iterable[str]) -> None:
    """Carry over what a user put in a folder that is about to be replaced."""
    for path in old.rglob("*"):
        if path.is_file() and not any(path.match(pattern) for pattern in ours):
            copy = new / path.relative_to(old)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)


def _swap(work: Path, folder: Path) -> None:
    done: list[tuple[Path, Path]] = []
    try:
        for new in sorted((work / "new").iterdir()):
            target = folder / new.name
            if target.exists() and target.is_dir() != new.is_dir():
                raise OSError(0, "a file or folder of that name is in the way")
            # SQLite would replay an old journal into the new database.
            journals = [target.with_name(target.name + end) for end in ("-wal", "-shm")]
            moves = [(old, work / "old" / old.name) for old in (target, *journals) if old.exists()]
            for source, destination in (*moves, (new, target)):
                source.rename(destination)
                done.append((source, destination))
    except OSError as error:
        for source, destination in reversed(done):
            destination.rename(source)
        raise InputError(
            f"Cannot replace {target}: {error.strerror}. Close it if it is open in another "
            "program, or choose another --out. The earlier outputs are unchanged."
        ) from None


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
