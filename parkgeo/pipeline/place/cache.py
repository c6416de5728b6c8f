"""Keep what was slow to make in the user's cache folder, under a digest of all that decides it.

No entry is ever out of date, since a change of anything leads to another name. One that cannot
be read or written is simply made again.
"""

import hashlib
import io
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import pyogrio
import pyproj
import shapely

from parkgeo.sources.osm.cache import cache_folder

T = TypeVar("T")

MOST_BYTES = 500_000_000
_PACKAGE = Path(__file__).parents[2]
_GIS_VARIABLES = ("GDAL_", "OGR_", "PROJ_", "SHAPE_")
_SEAL_BYTES = hashlib.sha256().digest_size


class UnknownInputError(Exception):
    """What a value depends on cannot be told, so it must not be kept."""


def remembered(inputs: Callable[[], object], make: Callable[[], T]) -> T:
    """What `make` returns, or returned in an earlier run with the same `inputs`."""
    if (name := _name(inputs)) is None:
        return make()
    path = cache_folder() / "places" / name
    with suppress(Exception):  # Unpickling may raise anything.
        return _load(path)
    value = make()
    if _name(inputs) == name:  # A file may have been saved again while it was read.
        with suppress(OSError):
            _save(path, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
    return value


def digest(value: object) -> str:
    """Of plain values, arrays, shapes and dataclasses of them. A set has no fixed order."""
    pickler = pickle.Pickler(written := io.BytesIO())
    pickler.fast = True  # Otherwise the bytes tell which equal objects are also the same one.
    pickler.dump(value)
    return hashlib.sha256(written.getbuffer()).hexdigest()


def _name(inputs: Callable[[], object]) -> str | None:
    variables = sorted(item for item in os.environ.items() if item[0].startswith(_GIS_VARIABLES))
    try:
        return digest((_software(), variables, inputs()))[:40]
    except (OSError, UnknownInputError):
        return None


@cache
def _software() -> str:
    """Our own code and data, and the version of everything installed beside them."""
    ours = sorted(p for p in _PACKAGE.rglob("*") if p.suffix in (".py", ".toml", ".geojson"))
    installed = sorted({path.name for folder in sys.path for path in Path(folder).glob("*-info")})
    native = shapely.geos_version, pyproj.proj_version_str, pyogrio.__gdal_version__
    return digest(([path.read_bytes() for path in ours], installed, native, sys.version))


def _seal(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        # Unpickling runs code, so in a shared folder another user's entry is not to be trusted.
        if hasattr(os, "getuid") and os.fstat(file.fileno()).st_uid != os.getuid():
            raise PermissionError(path)
        seal, content = file.read(_SEAL_BYTES), file.read()
    if seal != _seal(path, content):
        raise ValueError(f"{path} is damaged")
    with suppress(OSError):
        os.utime(path)
    return pickle.loads(content)


def _save(path: Path, content: bytes) -> None:
    if len(content) > MOST_BYTES / 2:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{secrets.token_hex(4)}")
    try:
        draft.write_bytes(_seal(path, content) + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    _trim(path.parent)


def _trim(folder: Path) -> None:
    """Drop the entries that were used longest ago, and with them any draft of a killed run."""
    entries = {path: path.stat() for path in folder.glob("[0-9a-f]" * 40 + "*")}
    total = 0
    for path in sorted(entries, key=lambda path: -entries[path].st_mtime_ns):
        total += entries[path].st_size
        if total > MOST_BYTES:
            path.unlink(missing_ok=True)
