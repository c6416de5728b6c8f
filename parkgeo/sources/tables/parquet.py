"""Parquet and GeoParquet."""

import glob
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from parkgeo import cores
from parkgeo.errors import InputError
from parkgeo.sources import limits
from parkgeo.sources.tables.table import Table, distinct_names

MARK = b"PAR1"
# Nothing may be downloaded on the way.
_OFFLINE: dict[str, Any] = dict.fromkeys(
    ("autoinstall_known_extensions", "autoload_known_extensions"), False
)
_GEO = "SELECT decode(value) FROM parquet_kv_metadata(?) WHERE key = 'geo'::BLOB"


def read_parquet(path: Path, name: str) -> Table:
    import duckdb

    file = glob.escape(str(path.absolute()))
    with explained(name):
        with duckdb.connect(config=_OFFLINE | {"threads": cores.allowed()}) as database:
            described = database.execute(_GEO, [file]).fetchall()
            geo = json.loads(described[0][0]) if described else {}
            rows = database.read_parquet(file, hive_partitioning=False)
            limits.enforce(len(rows), limits.MAX_ROWS, "rows", name)
            limits.enforce(len(rows.columns), limits.MAX_COLUMNS, "columns", name)
            shape_column = geo.get("primary_column")
            about = geo["columns"][shape_column] if shape_column else {}
            if about.get("encoding", "WKB") != "WKB":
                raise InputError(f"{name} has GeoArrow geometry. Export it again with WKB.")
            kinds = zip(rows.columns, map(str, rows.types), strict=True)
            cells = rows.project(", ".join(_selected(*kind) for kind in kinds)).df()
        if not shape_column:
            return Table(name, _named(cells))
        stated = about.get("crs", "OGC:CRS84")
        wkb = [text if isinstance(text, str) else None for text in cells.pop(shape_column)]
        shapes = shapely.from_wkb(wkb, on_invalid="ignore")
        return Table(name, _named(cells), shapes, CRS.from_user_input(stated) if stated else None)


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Call the file damaged if it fails to be read, unless the memory or the disk ran short."""
    import duckdb

    try:
        yield
    except (duckdb.Error, CRSError, AttributeError, LookupError, json.JSONDecodeError) as error:
        if isinstance(error, duckdb.OutOfMemoryException) or "No space left" in str(error):
            problem = "the memory or the disk is full. Free some, or give a smaller file"
        else:
            problem = "it is a damaged Parquet file, or cut short. Download or export it again"
        raise InputError(f"Cannot read {name}: {problem}.") from None


def _selected(column: str, kind: str) -> str:
    """Every cell as text, as in a CSV. Shapes are WKB in hex, and nested values JSON."""
    quoted = '"' + column.replace('"', '""') + '"'
    if kind.startswith("GEOMETRY"):
        return f"hex(ST_AsWKB({quoted})) AS {quoted}"
    if kind == "BLOB":
        return f"hex({quoted}) AS {quoted}"
    is_nested = kind.endswith("]") or kind.startswith(("STRUCT", "MAP"))
    return f"{f'to_json({quoted})' if is_nested else quoted}::VARCHAR AS {quoted}"


def _named(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.set_axis(distinct_names(cells.columns), axis="columns")
