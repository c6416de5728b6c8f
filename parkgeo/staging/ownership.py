"""Tell the files that parkgeo wrote from those that a user wrote or changed.

A folder's manifest lists what parkgeo wrote there, with a checksum of each file. A GeoPackage has
a checksum for each layer, so that a layer added beside them is not taken for an edit.
"""

import hashlib
import json
import os
from enum import Enum, auto
from functools import cached_property
from pathlib import Path
from typing import Any

from parkgeo.staging import geopackage, unlisted
from parkgeo.staging.names import MANIFEST
from parkgeo.version import FORMAT_VERSION

Checksum = str | dict[str, str]

_PURPOSE = "The files that parkgeo wrote in this folder. It replaces or removes no others."


class Author(Enum):
    NOBODY = auto()
    """There is no such file, or it is empty."""
    PARKGEO = auto()
    BOTH = auto()
    """parkgeo wrote it, and it has been edited since."""
    USER = auto()


def checksum(path: Path) -> Checksum:
    return geopackage.layer_checksums(path) if path.suffix == ".gpkg" else file_checksum(path)


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def manifest(checksums: dict[str, Checksum]) -> dict[str, Any]:
    files = dict(sorted(checksums.items()))
    return {"format_version": FORMAT_VERSION, "purpose": _PURPOSE, "parkgeo_files": files}


class Ownership:
    """Who wrote each file in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._listed = _read_manifest(folder / MANIFEST)
        self.checksums: dict[str, Checksum] = self._listed or {}

    def author(self, name: str) -> Author:
        path = self.folder / name
        if any(_is_no_folder(self.folder / parent) for parent in Path(name).parents[:-1]):
            return Author.USER
        if not os.path.lexists(path):
            return Author.NOBODY
        if path.is_symlink() or not path.is_file():
            return Author.USER
        if not path.stat().st_size:
            return Author.NOBODY
        if name == MANIFEST:
            return Author.USER if self._listed is None else Author.PARKGEO
        if name in self.checksums:
            return Author.BOTH if _differs(path, self.checksums[name]) else Author.PARKGEO
        if name in self._unlisted:
            return Author.BOTH if self._unlisted[name] else Author.PARKGEO
        return Author.USER

    def layers(self, name: str) -> list[str]:
        """Return the layers that parkgeo wrote in one of its GeoPackages."""
        listed = self.checksums.get(name)
        return list(listed) if listed else geopackage.first_layers(self.folder / name)

    @cached_property
    def _unlisted(self) -> dict[str, bool]:
        return unlisted.outputs_in(self.folder, listed=self.checksums.keys())


def author_of_lone_file(path: Path) -> Author:
    """Judge a file that the user named, which has no manifest beside it."""
    if (author := Ownership(path.parent).author(path.name)) is not Author.USER:
        return author
    if path.is_symlink() or not unlisted.is_lone_output(path):
        return Author.USER
    # Settings are saved in order to be edited, and nothing tells whether they have been.
    return Author.BOTH if path.suffix.lower() == ".toml" else Author.PARKGEO


def _is_no_folder(path: Path) -> bool:
    return os.path.lexists(path) and not path.is_dir()


def _differs(path: Path, written: Checksum) -> bool:
    try:
        now = checksum(path)
    except OSError:
        return True
    if isinstance(now, dict) and isinstance(written, dict):
        remaining = now.keys() & written.keys()
        return not remaining or any(now[layer] != written[layer] for layer in remaining)
    return now != written


def _read_manifest(path: Path) -> dict[str, Checksum] | None:
    try:
        return dict(json.loads(path.read_bytes())["parkgeo_files"]) if path.is_file() else None
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None
