"""Refuse a run before its work, if its outputs could not be saved or would displace a file."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

from parkgeo.errors import InputError
from parkgeo.staging.names import FILES_OF, MANIFEST, outdated_by
from parkgeo.staging.ownership import Author, Ownership, author_of_lone_file
from parkgeo.staging.workshop import cannot_write, clear_abandoned, workshop

log = logging.getLogger(__name__)


def require_writable(out: str | Path | None, command: str, inputs: Iterable[Path] = ()) -> None:
    """Check that a command can write into the folder `out`, if it has been given one."""
    if out is None:
        return
    folder = Path(out)
    _try_writing(folder)
    clear_abandoned(folder)
    ownership, names = Ownership(folder), (*FILES_OF[command], MANIFEST)
    authors = {name: ownership.author(name) for name in (*names, *outdated_by(command, folder))}
    displaced = [name for name in authors if name in names or authors[name] is Author.PARKGEO]
    for given in inputs:
        for name in displaced:
            # Planning again from parkgeo's own layers is what they are for.
            is_own_layers = name.endswith(".gpkg") and authors[name] is not Author.USER
            if _is_same_file(folder / name, given) and not is_own_layers:
                raise InputError(
                    f"{given} is an input, and this run would replace it. Choose another folder "
                    "with --out, or give the file another name."
                )
    if in_the_way := [name for name in names if authors[name] is Author.USER]:
        paths = ", ".join(str(_nearest_existing(folder / name)) for name in in_the_way)
        them = "them" if len(in_the_way) > 1 else "it"
        raise InputError(
            f"This run would replace {paths}, which parkgeo did not write. Move or rename {them}, "
            "or choose another folder with --out."
        )
    for name in displaced:
        if _is_locked(folder / name):
            log.warning(
                "%s is open in another program, or protected. Close it now: if this run cannot "
                "replace it, the outputs will go to a new folder in %s.",
                *(folder / name, folder),
            )


def require_replaceable(path: Path, flag: str) -> None:
    """Check that the one file which this flag names can be written."""
    _try_writing(path.parent)
    clear_abandoned(path.parent)
    if author_of_lone_file(path) is Author.USER:
        raise InputError(
            f"This run would replace {path}, which parkgeo did not write. Move or rename it, or "
            f"name another file with {flag}."
        )


def _try_writing(folder: Path) -> None:
    """Only trying tells: os.access knows nothing of Windows's permissions, or of a share's."""
    nearest = _nearest_existing(folder)
    missing = folder.absolute().relative_to(nearest.absolute())
    with workshop(nearest, purpose=folder) as work:
        try:
            if ".." not in missing.parts:  # The folder's own name may be forbidden.
                (work / "new" / missing).mkdir(parents=True, exist_ok=True)
            (work / "new" / work.name).write_bytes(b"\n")
        except OSError as error:
            raise cannot_write(folder, error) from None


def _nearest_existing(path: Path) -> Path:
    """Return the path itself if it exists, or else the nearest one above it that does."""
    return next(part for part in (path, *path.absolute().parents) if os.path.lexists(part))


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def _is_locked(path: Path) -> bool:
    """Windows refuses to rename an open file, even to the name that it has."""
    try:
        path.rename(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
