"""The hidden folder in which a run makes its files, and clearing up after a run that was killed.

New files are made in its `new`, and the files that they replace wait in its `old` until all have
moved. A living run holds its `lock`, which the system releases however the run ends.
"""

import errno
import re
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from parkgeo.errors import InputError

_NAME = re.compile(r"\.parkgeo-[0-9a-f]{8}")
_NO_ROOM = re.compile(r"disk is full|No space left|quota exceeded", re.IGNORECASE)
_LEAST_FREE_BYTES = 100_000


@contextmanager
def workshop(parent: Path, purpose: Path | None = None) -> Iterator[Path]:
    """Yield a new hidden folder in `parent`. Errors name `purpose`, the folder being written.

    It is not from tempfile, whose owner-only permissions would follow the files on Windows.
    """
    work = parent / f".parkgeo-{secrets.token_hex(4)}"
    try:
        with ExitStack() as held:
            try:
                work.mkdir(parents=True)
                with suppress(sqlite3.Error):  # Some network shares have no locks.
                    held.enter_context(_locked(work))
                (work / "new").mkdir()
                (work / "old").mkdir()
            except OSError as error:
                raise cannot_write(purpose or parent, error) from None
            yield work
    except Exception as error:
        if not isinstance(error, InputError) and (is_full_disk(error) or _has_no_room(parent)):
            raise _full_disk(purpose or parent) from error
        raise
    finally:
        _remove(work)


def clear_abandoned(folder: Path) -> None:
    """Remove the workshops of runs that were killed, and put back the files that wait in them."""
    for work in folder.glob(".parkgeo-*"):
        with suppress(OSError, sqlite3.Error):
            if not _is_workshop(work):
                continue
            # One without a lock is from a release that also moved users' own files into `old`.
            holds_only_ours = (work / "lock").exists()
            with _locked(work):
                for name in files_in(work / "old"):
                    if not (folder / name).exists():
                        (folder / name).parent.mkdir(parents=True, exist_ok=True)
                        (work / "old" / name).rename(folder / name)
                    elif holds_only_ours:
                        (work / "old" / name).unlink()
            _remove(work)


def files_in(folder: Path) -> list[str]:
    """Return the names of all files below a folder, with "/" between folders."""
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if not p.is_dir())


def cannot_write(folder: Path, error: OSError) -> InputError:
    if is_full_disk(error):
        return _full_disk(folder)
    return InputError(
        f"Cannot write to {folder}: {error.strerror}. Choose another folder with --out."
    )


def is_full_disk(error: Exception) -> bool:
    """GDAL and SQLite say so only in their message."""
    codes = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return getattr(error, "errno", None) in codes or bool(_NO_ROOM.search(str(error)))


def _has_no_room(folder: Path) -> bool:
    try:
        return shutil.disk_usage(folder).free < _LEAST_FREE_BYTES
    except OSError:
        return False


def _full_disk(folder: Path) -> InputError:
    return InputError(
        f"Cannot write to {folder}: the disk is full. Free some space, or choose a folder on "
        "another disk with --out. Earlier outputs are unchanged."
    )


def _is_workshop(path: Path) -> bool:
    if path.is_symlink() or not _NAME.fullmatch(path.name):
        return False
    parts = {part.name for part in path.iterdir()}
    return bool(parts & {"new", "old"}) and parts <= {"new", "old", "lock"}


@contextmanager
def _locked(work: Path) -> Iterator[None]:
    """SQLite has the one file lock of the standard library that works on every system."""
    with closing(sqlite3.connect(work / "lock", timeout=0, isolation_level=None)) as lock:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
        yield


def _remove(work: Path) -> None:
    """An earlier file that could not be put back keeps its folder, for the next run to restore."""
    shutil.rmtree(work / "new", ignore_errors=True)
    with suppress(OSError):
        if not files_in(work / "old"):
            shutil.rmtree(work, ignore_errors=True)
        else:
            (work / "lock").unlink()  # Without it, nothing in the folder is ever deleted.
