"""GeoJSON, Esri JSON, and the lists of records that open data portals serve."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from parkgeo.errors import InputError, refused_on
from parkgeo.sources import limits
from parkgeo.sources.tables.table import Table, distinct_names

_RECORD_LISTS = ("features", "zones", "events", "results", "records", "data", "value")
_PLACE_KEYS = r'(?i)"(lat|geom|coord|location|[xy]")'


def read_json(text: str, name: str) -> Table:
    document = _parse(text, name)
    records, header = _records(document, name)
    limits.enforce(len(records), limits.MAX_ROWS, "rows", name)
    cells = pd.DataFrame([_fields(record) for record in records], dtype=object)
    limits.enforce(len(cells.columns), limits.MAX_COLUMNS, "columns", name)
    cells.columns = distinct_names(cells.columns)
    if not any(isinstance(record.get("geometry"), dict) for record in records):
        return Table(name, cells, header=header)
    geometries = np.array([_geojson(record.get("geometry")) for record in records], dtype=object)
    shapes = shapely.from_geojson(geometries, on_invalid="ignore")
    for row in np.flatnonzero(shapely.is_missing(shapes) & pd.notna(geometries)):
        shapes[row] = _loose_shape(geometries[row])
    return Table(name, cells, shapes, _stated_crs(document), header=header)


def _loose_shape(geojson: str) -> BaseGeometry | None:
    """A shape that strict GeoJSON forbids: numbers in quotes, an open ring, a fourth axis."""

    def plain(part: Any) -> Any:
        return [*map(plain, part)] if isinstance(part[0], list) else [*map(float, part[:2])]

    try:
        geometry = json.loads(geojson)
        with np.errstate(invalid="ignore"):
            return shape(geometry | {"coordinates": plain(geometry["coordinates"])})
    except (LookupError, TypeError, ValueError, AttributeError, ShapelyError):
        return None


def _parse(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        problem = f"{error.msg.removesuffix(' at')} at line {error.lineno}"
    except (RecursionError, ValueError):
        problem = "it is nested too deeply, or has an endless number"
    fault = f"{name} is not valid JSON: {problem}. It may be cut short; download it again."
    with refused_on([RecursionError, ValueError], fault):
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def _records(document: Any, name: str) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """The records, and whatever else the document holds."""
    records, header = document, {}
    if isinstance(document, dict):
        _refuse_partial(document, name)
        header = _unwrapped(document)
        if document.get("type") == "Feature":
            records = [document]
        elif "coordinates" in document or "geometries" in document:
            records = [{"geometry": document}]
        elif isinstance(header.get("view"), dict) and isinstance(header.get("data"), list):
            records = _socrata_rows(header["view"].get("columns"), header.pop("data"))
        else:
            records = header.pop(_main_list(header), None)
    if not _are_records(records):
        raise InputError(
            f"{name} is JSON, but neither GeoJSON nor a list of records. "
            "Export the data as GeoJSON or CSV."
        )
    return [record for record in records if record is not None], header


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict | None) for item in value)


def _unwrapped(document: dict[str, Any], depth: int = 3) -> dict[str, Any]:
    """A document's values, and those of the objects in it. The outermost of a name wins."""
    values: dict[str, Any] = {}
    for value in document.values() if depth else ():
        if isinstance(value, dict):
            values = _unwrapped(value, depth - 1) | values
    return values | document


def _main_list(values: dict[str, Any]) -> str:
    """The key of a list with a usual name, or else of the longest, by preference with places."""
    lists = {key: value for key, value in values.items() if _are_records(value)}

    def fitness(key: str) -> tuple[bool, int]:
        first = json.dumps(lists[key][:1])
        return bool(re.search(_PLACE_KEYS, first)), len(lists[key])

    usual = [key for key in _RECORD_LISTS if key in lists]
    return usual[0] if usual else max(lists, key=fitness, default="")


def _socrata_rows(columns: Any, rows: list[Any]) -> list[dict[str, Any]] | None:
    """A rows.json names its columns once. Those that begin with a colon are the portal's own."""
    if not _are_records(columns) or not all(isinstance(row, list) for row in rows):
        return None
    names = distinct_names(column.get("name") for column in columns)
    is_own = [str(column.get("fieldName")).startswith(":") for column in columns]
    parts = [column.get("subColumnTypes") for column in columns]
    return [
        {
            name: dict(zip(keys, cell, strict=False)) if keys and isinstance(cell, list) else cell
            for name, cell, keys, skipped in zip(names, row, parts, is_own, strict=False)
            if not skipped
        }
        for row in rows
    ]


def _refuse_partial(document: dict[str, Any], name: str) -> None:
    results, total = document.get("results"), document.get("total_count")
    is_page = isinstance(results, list) and isinstance(total, int) and total > len(results)
    is_page |= isinstance(links := document.get("links"), dict) and bool(links.get("next"))
    flags = (document, document.get("properties"))
    if is_page or any(isinstance(f, dict) and f.get("exceededTransferLimit") for f in flags):
        raise InputError(
            f"{name} says that it holds only the first page of the server's records. "
            "Use the portal's download or export button to get them all."
        )


def _fields(record: dict[str, Any]) -> dict[str, Any]:
    """A record's values, with nested ones as JSON text."""
    inner = (record.get(key) for key in ("properties", "attributes", "fields"))
    fields = next((found for found in inner if isinstance(found, dict)), None)
    if fields is None:
        fields = {key: value for key, value in record.items() if key != "geometry"}
    elif "id" in record:
        fields = fields | {"feature id": record["id"]}
    return {k: json.dumps(v) if isinstance(v, dict | list) else v for k, v in fields.items()}


def _geojson(geometry: Any) -> str | None:
    if not isinstance(geometry, dict):
        return None
    if "x" in geometry:
        geometry = {"type": "Point", "coordinates": [geometry["x"], geometry.get("y")]}
    elif "paths" in geometry:
        geometry = {"type": "MultiLineString", "coordinates": geometry["paths"]}
    elif "rings" in geometry:
        geometry = {"type": "Polygon", "coordinates": geometry["rings"]}
    return json.dumps(geometry)


def _stated_crs(document: Any) -> CRS | None:
    try:
        if reference := document.get("spatialReference"):
            return CRS(reference.get("latestWkid") or reference.get("wkid") or reference["wkt"])
        return CRS(document["crs"]["properties"]["name"])
    except (AttributeError, KeyError, TypeError, CRSError):
        return None
