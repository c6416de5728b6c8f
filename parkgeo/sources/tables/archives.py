"""Zip and gzip files, checked against the limits before they are unpacked."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from parkgeo.errors import InputError
from parkgeo.sources import limits

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MARK = b"\x1f\x8b"
_TEXTS = (".csv", ".tsv", ".json", ".geojson")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, UnicodeError):
        raise InputError(
            f"Cannot unzip {path.name}: it is damaged, cut short or locked with a password. "
            "Download it again, or unzip it yourself."
        ) from None


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    with _explained(path), zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        limits.enforce(len(members), limits.MAX_ZIP_MEMBERS, "files", path.name)
        size = sum(member.file_size for member in members)
        limits.enforce(size, limits.MAX_UNZIPPED_BYTES, "bytes when unzipped", path.name)
        yield archive


def is_workbook(path: Path) -> bool:
    """Whether a zip is a spreadsheet. One with a vast sheet is refused before it fills memory."""
    with _opened(path) as archive:
        names = archive.namelist()
        for name in (name for name in names if name.startswith("xl/worksheets/")):
            with archive.open(name) as sheet:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d{1,9})"', sheet.read(4000))
            if corner:
                width = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
                subject = (
                    f"A sheet of {path.name}, which reaches {corner[1].decode()}{int(corner[2])},"
                )
                limits.enforce(width * int(corner[2]), limits.MAX_SHEET_CELLS, "cells", subject)
        return any(name.startswith("xl/") or name == "content.xml" for name in names)


def texts_in(path: Path, *, is_zip: bool) -> dict[str, bytes]:
    """Return an archive's tables if all are plain text, so that no plate is unpacked to disk."""
    if not is_zip:
        if Path(path.stem).suffix.lower() not in _TEXTS:
            return {}
        with _explained(path), gzip.open(path) as source:
            raw = source.read(limits.MAX_UNZIPPED_BYTES + 1)
        limits.enforce(len(raw), limits.MAX_UNZIPPED_BYTES, "bytes when unzipped", path.name)
        return {Path(path.stem).stem: raw}
    with _opened(path) as archive:
        names = [n for n in archive.namelist() if not re.search(r"__MACOSX|/$|\.(txt|md|pdf)$", n)]
        stems = {PurePosixPath(n).stem: n for n in names if Path(n).suffix.lower() in _TEXTS}
        return {s: archive.read(n) for s, n in stems.items()} if len(stems) == len(names) else {}


def unzip(path: Path, folder: Path) -> None:
    """Put a zip's files side by side in `folder`, whatever paths it gives them."""
    with _opened(path) as archive:
        members = {
            PurePosixPath(re.sub(r'[:*?"<>|!]', "_", member.filename.replace("\\", "/"))): member
            for member in archive.infolist()
            if not member.is_dir() and "__MACOSX" not in member.filename
        }
        names_repeat = len({inner.name for inner in members}) < len(members)
        for inner, member in members.items():
            target = folder / ("_".join(inner.parts).lstrip("/") if names_repeat else inner.name)
            if inner.parent.suffix.lower() == ".gdb":  # a geodatabase is a folder
                target = folder / inner.parent.name / inner.name
                target.parent.mkdir(exist_ok=True)
            with archive.open(member) as source:
                _copy(source.read, target, path.name)


def gunzip(path: Path, folder: Path) -> None:
    with _explained(path), gzip.open(path) as source:
        _copy(source.read, folder / path.stem, path.name)


def _copy(read: Callable[[int], bytes], target: Path, name: str) -> None:
    with target.open("wb") as file:
        while block := read(1 << 20):
            file.write(block)
            limits.enforce(file.tell(), limits.MAX_UNZIPPED_BYTES, "bytes when unzipped", name)
