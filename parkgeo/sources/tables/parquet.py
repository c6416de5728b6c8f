"""Parquet and GeoParquet."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

import duckdb
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from parkgeo.errors import InputError, refused_on
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.sources import limits
from parkgeo.sources.tables.archives import File
from parkgeo.sources.tables.database import database, literal_path, shortages_explained
from parkgeo.sources.tables.table import Table, distinct_names

_GEO = "SELECT decode(value) FROM parquet_kv_metadata(?) WHERE key = 'geo'::BLOB"


def read_parquet(file: File, name: str, first_rows: int | None = None) -> Table:
    """Read it all, or only its first rows, in which shapes stay a column of text."""
    with database() as connection, path_to(file, connection) as path, explained(name):
        described = connection.execute(_GEO, [path]).fetchall()
        geo = json.loads(described[0][0]) if described and not first_rows else {}
        rows = connection.read_parquet(path, hive_partitioning=False)
        rows = rows.limit(first_rows) if first_rows else rows
        limits.enforce(len(rows), limits.MAX_ROWS, "rows", name)
        limits.enforce(len(rows.columns), limits.MAX_COLUMNS, "columns", name)
        kinds = zip(rows.columns, map(str, rows.types), strict=True)
        cells = rows.project(", ".join(_selected(*kind) for kind in kinds)).df()
        shapes, stated = None, None
        if shape_column := geo.get("primary_column"):
            about = geo["columns"][shape_column]
            if about.get("encoding", "WKB") != "WKB":
                raise InputError(f"{name} has GeoArrow geometry. Export it again with WKB.")
            stated = about.get("crs", "OGC:CRS84")
            wkb = [text if isinstance(text, str) else None for text in cells.pop(shape_column)]
            shapes = shapely.from_wkb(wkb, on_invalid="ignore")
        cells = cells.set_axis(distinct_names(cells.columns), axis="columns")
        return Table(name, cells, shapes, CRS.from_user_input(stated) if stated else None)


@contextmanager
def path_to(file: File, connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    """DuckDB needs a path. A packed file may hold plates, so it is given one in memory."""
    if isinstance(file.path, Path) and not isinstance(file.path, MemoryFile):
        yield literal_path(file.path)
    elif hasattr(os, "memfd_create"):
        with os.fdopen(os.memfd_create("parquet"), "wb") as memory:
            memory.write(file.read(-1))
            memory.flush()
            yield f"/dev/fd/{memory.fileno()}"
    else:
        from fsspec.implementations.memory import MemoryFileSystem  # Linux can do without it.

        connection.register_filesystem(store := MemoryFileSystem())
        store.pipe_file(path := f"memory://{uuid4()}.parquet", file.read(-1))
        try:
            yield path
        finally:
            store.rm_file(path)


@contextmanager
def explained(name: str) -> Iterator[None]:
    kinds = (duckdb.Error, CRSError, AttributeError, LookupError, json.JSONDecodeError)
    problem = f"Cannot read {name}: it is a damaged Parquet file, or cut short."
    with refused_on(kinds, f"{problem} Download or export it again."), shortages_explained():
        yield


def _selected(column: str, kind: str) -> str:
    """Every cell as text, as in a CSV. Shapes are WKB in hex, and nested values JSON."""
    quoted = '"' + column.replace('"', '""') + '"'
    if kind.startswith("GEOMETRY"):
        return f"hex(ST_AsWKB({quoted})) AS {quoted}"
    if kind == "BLOB":
        return f"hex({quoted}) AS {quoted}"
    is_nested = kind.endswith("]") or kind.startswith(("STRUCT", "MAP"))
    return f"{f'to_json({quoted})' if is_nested else quoted}::VARCHAR AS {quoted}"
