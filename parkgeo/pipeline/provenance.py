"""When a plan was made, by which parkgeo, and from which files."""

import hashlib
import logging
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Self

from parkgeo.pipeline.place.cache_keys import namesakes_or_contents
from parkgeo.settings import Settings
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.settings.notation import file_of
from parkgeo.sources import limits
from parkgeo.staging.names import MANIFEST, TEMPORARY_MARK, kept_input
from parkgeo.staging.ownership import Ownership, checksum, file_checksum
from parkgeo.version import __version__

log = logging.getLogger(__name__)

_SIDECARS = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
}


@dataclass(frozen=True)
class InputFile:
    setting: str
    path: Path
    checksum: str | None
    """None for what can be read only once, such as a pipe."""
    kept_as: str | None = None
    """Where the plan's folder holds a copy, if the file itself will not last."""

    @property
    def name(self) -> str:
        """With its layer, and without its folder, which may name a person."""
        file, bar, layer = str(self.path).partition("|")
        return Path(file).absolute().name + bar + layer


@dataclass(frozen=True)
class Provenance:
    date: date
    parkgeo_version: str
    inputs: tuple[InputFile, ...]

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """Take it as the files are about to be read, since they may change during the search."""
        inputs = (
            InputFile(name, path, _checksum(name, path), _kept_as(name, path, settings))
            for name, value in settings
            for path in (value if isinstance(value, tuple) else (value,))
            if isinstance(path, Path)
        )
        return cls(date.today(), __version__, tuple(inputs))


def _checksum(setting: str, given: Path) -> str | None:
    """Return the SHA-256 of a plain file, or that of the checksums of an input's parts."""
    path, layer = file_of(given), str(given).partition("|layername=")[2]
    try:
        if setting == "revise":  # Its other files are made from these layers, or added later.
            path = (path if path.is_dir() else path.parent) / "plan.gpkg"
        if path.is_dir():
            parts = (part.relative_to(path) for part in namesakes_or_contents(path))
            return _joined(
                {p.as_posix(): file_checksum(path / p) for p in parts if _is_data(path, p)}
            )
        # Only logs have no limit of size, and any other such file is refused without a wait.
        is_too_large = setting != "records" and path.stat().st_size > limits.MAX_FILE_BYTES
        if is_too_large or not path.is_file():
            return None
        # Opening a GeoPackage in QGIS changes its bytes, and leaves its rows alone.
        if isinstance(own := checksum(path), dict):
            layers = {layer: own[layer]} if layer in own else own
            return _joined(layers) if layers else file_checksum(path)
        if endings := _SIDECARS.get(path.suffix.lower()):
            others = (p for p in namesakes_or_contents(path) if p.suffix.lower() in endings)
            return _joined({"": own} | {p.suffix.lower(): file_checksum(p) for p in others})
        return own
    except (OSError, ValueError):  # The file's own reader says what is wrong with it.
        return None


def _is_data(folder: Path, part: Path) -> bool:
    is_hidden = any(name.startswith((".", "~$")) for name in part.parts)
    return (folder / part).is_file() and not is_hidden and part.name != MANIFEST


def _joined(checksums: dict[str, str]) -> str:
    lines = "".join(f"{own}  {name}\n" for name, own in sorted(checksums.items()))
    return hashlib.sha256(lines.encode(errors="replace")).hexdigest()


def _kept_as(setting: str, path: Path, settings: Settings) -> str | None:
    """An object or a layer that QGIS exported is kept, and so is an earlier plan's copy of one."""
    if setting == "records":
        return None
    own_name = path.saved_as if isinstance(path, MemoryFile) else path.name
    name, folder = kept_input(setting, own_name), path.absolute().parent
    is_copy = path.absolute().match(f"inputs/{setting}/*") and (
        name in Ownership(folder.parent.parent).checksums
    )
    is_exported = path.suffix == ".gpkg" and (folder / TEMPORARY_MARK).exists()
    if not (is_copy or is_exported or isinstance(path, MemoryFile)):
        return None
    if own_name.endswith(".graphml"):
        return name

    from parkgeo.sources.records.logs import is_log  # Only these runs pay for loading DuckDB.

    if is_log(path, settings):
        log.warning(
            "%s looks like a log, which may hold plates, so the plan's folder gets no copy of it. "
            "To revise this plan, give that layer again.",
            path.stem,
        )
        return None
    return name
