"""Find the layer of streets in a file, and its lines."""

import re
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from parkgeo.errors import InputError
from parkgeo.settings.notation import file_of
from parkgeo.sources.centerlines.reading import FLAG, Reading
from parkgeo.sources.tables import Table, columns_named, locate, read_table
from parkgeo.sources.tables.columns import says
from parkgeo.sources.tables.projection import are_degrees, centres, local_metres, parse_crs
from parkgeo.sources.tables.reading import layer_names
from parkgeo.sources.tables.table import Shapes
from parkgeo.units import Ints

_GIS = (".shp", ".gpkg", ".gdb", ".fgb", ".sqlite", ".tab", ".geojson", ".kml", ".kmz")
_OF_PARKING = ".*(<price>|<spaces>|<capacity>|timelimit|maxstay|meterid|regulation).*"
_OF_TRAFFIC = "<one_way>.*|<traffic_flow>|<speed_limit>"


def read_layer(path: Path) -> Table:
    """Of several layers, take the one of streets if its name or its lines single it out."""
    names = layer_names(path) if "|" not in str(path) else []
    if len(names) < 2:
        return read_table(path, "--streets")
    likely = [name for name in names if not says("<not_street_layer>", name)]
    named = [name for name in likely if says("<street_layer>", name)]
    for choice in (named, likely):
        tables = [table for name in choice if (table := _if_of_lines(path, name))]
        if len(tables) > 1:
            tables = [t for t in tables if says("cent(er|re) ?lines?", t.name.split(" in ")[0])]
        if len(tables) == 1:
            note = (
                f"Of {len(names)} layers, the streets were read from {tables[0].name}. "
                f'--streets "{path.name}|layername=NAME" picks another.'
            )
            return replace(tables[0], notes=(*tables[0].notes, note))
    return read_table(path, "--streets")


def lines_of(reading: Reading) -> tuple[Shapes, Ints]:
    """Return each single line in longitude and latitude, and the row that it is a part of."""
    table = reading.table
    located = _located(table, reading.stated)
    parts, rows = _single_lines(located)
    if len(np.unique(rows)) <= np.count_nonzero(shapely.is_geometry(located)) / 2:
        raise InputError(
            f"{table.name} holds points or polygons, and --streets takes a line along the middle "
            "of each street. If it holds meters, give it as --meters, and get the streets with "
            '--city "Town, State".'
        )
    if lost := len(table) - len(np.unique(rows)):
        reading.notes.append(f"In {table.name}, rows with no line were left out ({lost:,}).")
    return parts, rows


def is_street_layer(path: Path) -> bool:
    """Whether a file holds streets, as against a log, meters, or curb lines with their terms."""
    try:
        if not _may_hold_lines(file_of(path)):
            return False
        table = read_layer(path)
        shapes = table.shapes if table.shapes is not None else locate(table).shapes
    except (InputError, OSError, zipfile.BadZipFile):
        return False  # The reader of meters says what is wrong with it.
    parts, rows = _single_lines(shapes)
    if len(np.unique(rows)) <= len(table) / 2 or columns_named(table, "blockid"):
        return False
    name = table.name.split(" in ")[0]
    if says("<not_street_layer>", name):
        return False
    if columns_named(table, _OF_PARKING, unless="<speed_limit>|<one_way>"):
        return says("cent(er|re) ?lines?", name)
    return bool(columns_named(table, _OF_TRAFFIC)) or _is_network(parts)


def _if_of_lines(path: Path, layer: str) -> Table | None:
    try:
        table = read_table(path, "--streets", layer=layer)
    except InputError:
        return None
    has_lines = table.shapes is not None and (shapely.get_dimensions(table.shapes) == 1).any()
    return table if has_lines else None


def _located(table: Table, stated: Mapping[str, str]) -> Shapes:
    if crs := stated.get("crs"):
        try:
            parse_crs(crs)
        except InputError:
            raise InputError(
                f'{FLAG} crs: "{crs}" is no known coordinate system. Write it as EPSG:3735.'
            ) from None
    if table.shapes is not None:  # Columns of coordinates beside the lines are only their middles.
        table = replace(table, cells=table.cells[[]])
    try:
        return locate(table, crs=crs).shapes
    except InputError as error:
        if "coordinate system" not in str(error):
            raise
        raise InputError(f"{error} Or give its code, as in {FLAG} crs=EPSG:3735.") from None


def _single_lines(shapes: Shapes) -> tuple[Shapes, Ints]:
    members, rows = shapely.get_parts(shapes, return_index=True)
    parts, member = shapely.get_parts(members, return_index=True)  # A collection nests them.
    is_line = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)
    return parts[is_line], rows[member][is_line]


def _may_hold_lines(path: Path) -> bool:
    """Tell without reading it all, since a log can be very large."""
    if path.suffix.lower() in _GIS:
        return True
    if path.is_dir():
        return any(own.suffix.lower() in _GIS for own in path.iterdir())
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return any(end in name.lower() for name in archive.namelist() for end in _GIS)
    with path.open("rb") as file:
        return bool(re.search(rb'(?i)linestring|"paths"', file.read(65_536).replace(b"\0", b"")))


def _is_network(parts: Shapes) -> bool:
    """Most streets meet two others or more, which curb lines do not."""
    if are_degrees(middles := centres(parts)):
        parts = shapely.transform(parts, lambda xy: local_metres(xy, middles[0, 1]))
    sample = parts[:: len(parts) // 500 + 1]
    near, _ = shapely.STRtree(parts).query(sample, "dwithin", 2)
    return bool(np.mean(np.bincount(near) > 2) > 0.5)
