"""Tell a file's format from its content, unpack it, and pick one of its layers."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

from parkgeo.errors import InputError, refused_on
from parkgeo.settings.notation import file_of
from parkgeo.sources import limits
from parkgeo.sources.tables import archives, gis, grids
from parkgeo.sources.tables.archives import File
from parkgeo.sources.tables.json_tables import read_json
from parkgeo.sources.tables.table import Table, listing
from parkgeo.sources.values import fold

PARQUET_MARK = b"PAR1"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_GIS_MARKS = (b"\0\0\x27\x0a", b"SQLite format", b"fgb", b"!table")  # shp, gpkg, fgb, MapInfo
_GIS = (".shp", ".gpkg", ".sqlite", ".fgb", ".tab", ".gdb")
_TEXTS = (".geojson", ".json", ".kml", ".csv", ".tsv")
_DATA = (*_GIS, *_TEXTS, ".xlsx", ".xls", ".ods", ".parquet", ".geoparquet")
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
    path, options = file_of(path), str(path).split("|")[1:]
    in_path = dict(option.partition("=")[::2] for option in options)
    if in_path.get("subset"):
        raise InputError(
            f"{flag} names a filtered layer. Export the filtered features to a file, and give that."
        )
    layer = layer or in_path.get("layername")
    with refused_on([OSError], f"Cannot read {path}: {{cause}}. Check {flag}."):
        limits.enforce(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes", path.name)
        layers = _layers_at(path, layer)
        chosen = _choose(layers, layer, prefer, path, flag)
        table = chosen.read(path.name if len(layers) == 1 else f"{chosen.name} in {path.name}")
    if not len(table):
        raise InputError(f"{table.name} has no rows of data. Check {flag}.")
    return table


def layer_names(path: Path) -> list[str]:
    """Return none for a file that cannot be opened, of which `read_table` gives the cause."""
    try:
        return [layer.name for layer in _layers_at(path, None)]
    except OSError:
        return []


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
    pairs = ((name, wanted), (Path(name).stem, wanted), (name, Path(wanted).stem))
    return any(fold(own) == fold(other) for own, other in pairs)


def _layers_at(path: Path, wanted: str | None) -> list[_Layer]:
    """Return the layers of a file, a folder or an archive."""
    if path.is_dir() and path.suffix.lower() != ".gdb":
        inside = [own for own in path.glob("*") if own.is_file() or own.suffix.lower() == ".gdb"]
        return _layers_among([*map(archives.on_disk, inside)], wanted)
    if path.suffix.lower() in _SIDECARS and path.with_suffix(".shp").exists():
        path = path.with_suffix(".shp")
    file = archives.on_disk(path)
    start = b"" if path.is_dir() else file.read(4)
    if start.startswith(archives.GZIP_MARK):
        return _layers(archives.gunzipped(path), [], wanted)
    if start.startswith(archives.ZIP_MARKS) and not archives.is_workbook(file):
        return _layers_among(archives.unzipped(path), wanted)
    return _layers(file, path.parent.glob("*"), wanted)


def _layers_among(files: list[File], wanted: str | None) -> list[_Layer]:
    files = sorted((f for f in files if not f.path.name.startswith(".")), key=lambda f: f.path)
    paths = [file.path for file in files]
    data = [file for file in files if file.path.suffix.lower() in _DATA]
    data = data or [file for file in files if file.path.suffix.lower() in (".txt", "")]
    found = [(file.path, layer) for file in data for layer in _layers(file, paths, wanted)]
    names = [layer.name for _, layer in found]
    is_nested = len({path.name for path in paths}) < len(paths)
    return [
        layer._replace(name="_".join(path.parts) if is_nested else path.name)
        if names.count(layer.name) > 1
        else layer
        for path, layer in found
    ]


def _layers(file: File, beside: Iterable[PurePath], wanted: str | None) -> list[_Layer]:
    path, suffix = file.path, file.path.suffix.lower()
    start = b"" if suffix == ".gdb" else file.read(2000)
    is_zip = start.startswith(archives.ZIP_MARKS)
    if start.startswith(_OLD_EXCEL_MARK) or (is_zip and archives.is_workbook(file)):
        sheets = grids.sheet_names(book := file.read(-1), path.name)
        return [_Layer(sheet, partial(grids.read_sheet, book, sheet)) for sheet in sheets]
    if re.search(rb"<(?:\w+:)?kml\b", start) and re.match(rb"\W*<", start):
        folders = gis.kml_folders(file.address, path.name)
        groups = {f: [f] for f in folders} if wanted in folders else {path.stem: folders}
        return [_Layer(k, partial(gis.read_kml, file.address, v)) for k, v in groups.items() if v]
    if start.startswith(PARQUET_MARK):
        from parkgeo.sources.tables.parquet import read_parquet  # DuckDB is slow to load.

        return [_Layer(path.stem, partial(read_parquet, file))]
    if suffix == ".shp" and start.startswith(_GIS_MARKS):
        return [_Layer(path.stem, partial(gis.read_shapefile, file, beside))]
    if suffix == ".gdb" or start.startswith(_GIS_MARKS):
        layers = gis.layer_names(file.address, path.name)
        return [_Layer(layer, partial(gis.read_layer, file.address, layer)) for layer in layers]
    return [_Layer(path.stem, lambda name: read_text(file.read(-1), name))]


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
