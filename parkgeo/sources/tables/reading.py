"""Tell a file's format from its content, unpack it, and pick one of its layers."""

import re
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from parkgeo.errors import InputError
from parkgeo.sources import limits
from parkgeo.sources.tables import archives, gis, grids, parquet
from parkgeo.sources.tables.json_tables import read_json
from parkgeo.sources.tables.table import Table, listing
from parkgeo.sources.values import fold

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_GIS_MARKS = (b"\0\0\x27\x0a", b"SQLite format", b"fgb", b"!table")  # shp, gpkg, fgb, MapInfo
_GIS = (".shp", ".gpkg", ".sqlite", ".fgb", ".tab", ".gdb")
_DATA: tuple[str, ...] = (
    *_GIS,
    ".geojson",
    ".json",
    ".kml",
    ".csv",
    ".tsv",
    ".xlsx",
    ".xls",
    ".ods",
)
_DATA += (".parquet", ".geoparquet")
_SIDECARS = (".dbf", ".shx", ".prj", ".cpg")
_FORMATS = "a shapefile, GeoJSON, GeoPackage, KML, CSV or xlsx file"


class _Layer(NamedTuple):
    name: str
    read: Callable[[str], Table]
    """Takes the name that messages are to use."""


def read_table(
    path: Path, flag: str, *, layer: str | None = None, prefer: Sequence[str] = ()
) -> Table:
    """Read any table or GIS file. `flag` is the option that named it, for messages.

    Of several layers or sheets it takes `layer`, or the one in "FILE|layername=NAME", or the first
    of `prefer` that the file has. Otherwise it asks.
    """
    file, *options = str(path).split("|")
    path = Path(file)
    in_path = dict(option.partition("=")[::2] for option in options)
    if in_path.get("subset"):
        raise InputError(
            f"{flag} names a filtered layer. Export the filtered features to a file, and give that."
        )
    layer = layer or in_path.get("layername")
    try:
        limits.enforce(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes", path.name)
        with tempfile.TemporaryDirectory(prefix="parkgeo-") as scratch:
            layers = _layers(path, Path(scratch), layer)
            chosen = _choose(layers, layer, prefer, path, flag)
            table = chosen.read(path.name if len(layers) == 1 else f"{chosen.name} in {path.name}")
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"Cannot read {path}: {cause}. Check {flag}.") from None
    if not len(table):
        raise InputError(f"{table.name} has no rows of data. Check {flag}.")
    return table


def _choose(
    layers: list[_Layer], wanted: str | None, prefer: Sequence[str], path: Path, flag: str
) -> _Layer:
    if not layers:
        raise InputError(f"{path.name} holds no table or layer. {flag} takes {_FORMATS}.")
    for name in [wanted] if wanted else prefer:
        for is_match in (str.__eq__, _same_name):
            if len(found := [layer for layer in layers if is_match(layer.name, name)]) == 1:
                return found[0]
    if len(layers) == 1 and not wanted:
        return layers[0]
    problem = f'no layer "{wanted}". It has' if wanted else f"{len(layers)} layers:"
    cure = "--layer NAME" if flag == "--meters" else f'{flag} "{path.name}|layername=NAME"'
    names = listing((layer.name for layer in layers), 40)
    raise InputError(f"{path.name} has {problem} {names}. Pick one with {cure}.")


def _same_name(name: str, wanted: str) -> bool:
    return fold(wanted) in (fold(name), fold(Path(name).stem)) or fold(name) == fold(
        Path(wanted).stem
    )


def _layers(path: Path, scratch: Path | None, wanted: str | None) -> list[_Layer]:
    """The layers of a file or folder. With no `scratch` folder, archives stay shut."""
    if path.is_dir() and path.suffix.lower() != ".gdb":
        return _folder_layers(path, wanted)
    if path.suffix.lower() in _SIDECARS and path.with_suffix(".shp").exists():
        path = path.with_suffix(".shp")
    start = b"" if path.is_dir() else _start(path)
    is_zip = start.startswith(archives.ZIP_MARKS)
    if start.startswith(_OLD_EXCEL_MARK) or (is_zip and archives.is_workbook(path)):
        sheets = grids.sheet_names(path, path.name)
        return [_Layer(sheet, partial(grids.read_sheet, path, sheet)) for sheet in sheets]
    if scratch and (is_zip or start.startswith(archives.GZIP_MARK)):
        if texts := archives.texts_in(path, is_zip=is_zip):
            return [_Layer(stem, partial(read_text, raw)) for stem, raw in texts.items()]
        (archives.unzip if is_zip else archives.gunzip)(path, scratch)
        return _folder_layers(scratch, wanted)
    if re.search(rb"<(?:\w+:)?kml\b", start) and re.match(rb"\W*<", start):
        folders = gis.kml_folders(path, path.name)
        groups = {f: [f] for f in folders} if wanted in folders else {path.stem: folders}
        return [_Layer(k, partial(gis.read_kml, path, v)) for k, v in groups.items() if v]
    if start.startswith(parquet.MARK):
        return [_Layer(path.stem, partial(parquet.read_parquet, path))]
    if path.is_dir() or start.startswith(_GIS_MARKS):
        is_shapefile = path.suffix.lower() == ".shp"
        layers = [path.stem] if is_shapefile else gis.layer_names(path, path.name)
        return [_Layer(layer, partial(gis.read_layer, path, layer)) for layer in layers]
    return [_Layer(path.stem, lambda name: read_text(path.read_bytes(), name))]


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(2000)


def read_text(raw: bytes, name: str) -> Table:
    """Read JSON or delimited text."""
    text, notes = grids.decode(raw, name)
    if re.match(r"(?i)\s*<(?:!doctype html|html)", text):
        raise InputError(f"{name} is a web page, not data. Use the page's download button.")
    if text.startswith("version https://git-lfs"):
        raise InputError(f"{name} is only a Git LFS pointer. Download the file itself.")
    if re.match(r"%PDF|\s*<", text) or len(re.findall(r"[\x00-\x08]", text[:2000])) > 10:
        raise InputError(f"{name} is not in a format that parkgeo reads. Give {_FORMATS}.")
    text = text.replace("\0", "")
    is_json = re.match(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])', text)
    is_json = is_json or re.search(r'"type"\s*:\s*"FeatureCollection"', text[:2000])
    table = read_json(text, name) if is_json else grids.read_delimited(text, name)
    return replace(table, notes=notes + table.notes)


def _folder_layers(folder: Path, wanted: str | None) -> list[_Layer]:
    files = [
        file
        for file in sorted(folder.glob("*"))
        if not file.name.startswith(".") and (file.is_file() or file.suffix.lower() == ".gdb")
    ]
    data = [file for file in files if file.suffix.lower() in _DATA]
    found = []
    for file in data or [file for file in files if file.suffix.lower() in (".txt", "")]:
        layers = _layers(file, None, wanted)
        found += [(file, layer) for layer in layers]
    names = [layer.name for _, layer in found]
    return [
        layer if names.count(layer.name) == 1 else layer._replace(name=file.name)
        for file, layer in found
    ]
