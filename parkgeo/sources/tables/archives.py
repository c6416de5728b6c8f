"""Files on disk or in a zip or gzip. Nothing is unpacked to disk, since a log may hold plates."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import NamedTuple

from parkgeo.errors import refused_on
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.sources import limits

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MARK = b"\x1f\x8b"


class File(NamedTuple):
    path: PurePath
    """A `Path` only if the file is on disk."""
    read: Callable[[int], bytes]
    """Returns that many of its first bytes, or all for -1."""
    address: str | bytes
    """What GDAL opens it by."""


def on_disk(path: Path) -> File:
    def read(size: int) -> bytes:
        with path.open("rb") as stream:
            return stream.read(size)

    return File(path, read, path.content if isinstance(path, MemoryFile) else str(path))


def explained(name: str) -> AbstractContextManager[None]:
    kinds = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, UnicodeError)
    problem = f"Cannot unzip {name}: it is damaged, cut short or locked with a password."
    return refused_on(kinds, f"{problem} Download it again, or unzip it yourself.")


@contextmanager
def _opened(source: Path | io.BytesIO, name: str) -> Iterator[zipfile.ZipFile]:
    with explained(name), zipfile.ZipFile(source) as archive:
        members = archive.infolist()
        limits.enforce(len(members), limits.MAX_ZIP_MEMBERS, "files", name)
        size = sum(member.file_size for member in members)
        limits.enforce(size, limits.MAX_UNZIPPED_BYTES, "bytes when unzipped", name)
        yield archive


def is_workbook(file: File) -> bool:
    """Whether a zip is a spreadsheet. One with a vast sheet is refused before it fills memory."""
    with _opened(io.BytesIO(file.read(-1)), file.path.name) as archive:
        names = archive.namelist()
        for name in (name for name in names if name.startswith("xl/worksheets/")):
            with archive.open(name) as sheet:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d{1,9})"', sheet.read(4000))
            if corner:
                width = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
                last_cell = f"{corner[1].decode()}{int(corner[2])}"
                subject = f"A sheet of {file.path.name}, which reaches {last_cell},"
                limits.enforce(width * int(corner[2]), limits.MAX_SHEET_CELLS, "cells", subject)
        return any(name.startswith("xl/") or name == "content.xml" for name in names)


def unzipped(path: Path) -> list[File]:
    def read(member: str, size: int) -> bytes:
        with _opened(path, path.name) as archive, archive.open(member) as stream:
            return stream.read(size)

    with _opened(path, path.name) as archive:
        if archive.testzip():  # GDAL would not notice the damage.
            raise zipfile.BadZipFile
        members = [name for name in archive.namelist() if not re.search("__MACOSX|/$", name)]
    files = {}
    for member in members:
        inner = PurePosixPath(member.replace("\\", "/"))
        if inner.parent.suffix.lower() == ".gdb":  # A geodatabase is a folder.
            inner = inner.parent
        files[inner] = File(inner, partial(read, member), f"/vsizip/{{{path.resolve()}}}/{inner}")
    return list(files.values())


def gunzipped(path: Path) -> File:
    with explained(path.name), gzip.open(path) as source:
        raw = source.read(limits.MAX_UNZIPPED_BYTES + 1)
    limits.enforce(len(raw), limits.MAX_UNZIPPED_BYTES, "bytes when unzipped", path.name)
    return File(PurePosixPath(path.stem), lambda size: io.BytesIO(raw).read(size), raw)
