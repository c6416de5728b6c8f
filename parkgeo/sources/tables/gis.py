"""Shapefiles, GeoPackages, KML and the other formats that GDAL reads."""

import html
import re
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePath

import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from parkgeo.errors import InputError
from parkgeo.sources import limits
from parkgeo.sources.tables.archives import File
from parkgeo.sources.tables.table import Shapes, Table, distinct_names, listing

_KML_DISPLAY_FIELDS = (
    "timestamp begin end altitudeMode tessellate extrude visibility drawOrder icon"
)
_DESCRIBED_FIELDS = (
    r"<t[dh][^>]*>([^<]+)</t[dh]>\s*<td[^>]*>([^<]*)</td>",  # <th>Rate</th><td>2</td>
    r'atr-name">([^<]+)<.*?atr-value">([^<]*)<',  # atr-name">Rate</span> ... atr-value">2<
    r"(?:^|>|\n)\s*([^<>:=\n]{1,40})(?:</\w+>)?[:=](?:</\w+>)? *([^<\n]*)",  # <b>Rate:</b> 2
)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on field widths, M values and such
            yield
    except (DataSourceError, DataLayerError) as error:
        cause = re.sub(r"'[^']*[/\\][^']*' |;? It might help.*", "", str(error)).rstrip(". ")
        raise InputError(f"Cannot read {name}: {cause}. Download or export it again.") from None


def layer_names(source: str | bytes, name: str) -> list[str]:
    with _explained(name):
        return [layer for layer, _ in pyogrio.list_layers(source) if layer != "layer_styles"]


def read_layer(source: str | bytes, layer: str | None, name: str) -> Table:
    with _explained(name):
        options = {"layer": layer, "force_2d": True, "on_invalid": "fix"}
        count = pyogrio.read_info(source, layer=layer, force_feature_count=True)["features"]
        limits.enforce(count, limits.MAX_ROWS, "rows", name)
        try:
            frame = pyogrio.read_dataframe(source, datetime_as_string=True, **options)
        except UnicodeError:  # a shapefile that misstates its encoding
            frame = pyogrio.read_dataframe(source, encoding="cp1252", **options)
    shapes, crs = None, None
    if hasattr(frame, "crs"):
        shapes, crs = frame.geometry.to_numpy(), frame.crs
        frame = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    if crs and (not (crs.is_geographic or crs.is_projected) or "Undefined" in crs.name):
        crs = None
    cells = frame.set_axis(distinct_names(frame.columns), axis="columns")
    return Table(name, cells.apply(_plain), shapes, crs)


def straightened(curves: list[str]) -> Shapes:
    """WKT or WKB with arcs as short straight pieces, just as GDAL gives them from a GIS file."""
    with tempfile.TemporaryDirectory(prefix="parkgeo-") as scratch, _explained("the curved shapes"):
        pd.DataFrame({"WKT": curves}).to_csv(path := Path(scratch, "curves.csv"), index_label="row")
        return pyogrio.read_dataframe(path, force_2d=True, on_invalid="ignore").geometry.to_numpy()


def _plain(column: pd.Series) -> pd.Series:
    """Lists, and single-precision numbers such as 0.1, as the text that a GIS shows."""
    is_odd = column.dtype in (object, np.float32)
    return column.astype("str") if is_odd else column


def read_shapefile(file: File, beside: Iterable[PurePath], name: str) -> Table:
    stem = file.path.with_suffix("")
    present = {other.suffix.lower() for other in beside if other.with_suffix("") == stem}
    if missing := [stem.name + end for end in (".shx", ".dbf") if end not in present]:
        raise InputError(
            f"{name} is one part of a shapefile, and {listing(missing)} is not beside it. "
            "Keep all the parts together, or give the zip that they came in."
        )
    return read_layer(file.address, None, name)


def kml_folders(source: str | bytes, name: str) -> list[str]:
    """Those with placemarks."""
    folders = layer_names(source, name)
    with _explained(name):
        return [folder for folder in folders if pyogrio.read_info(source, layer=folder)["features"]]


def read_kml(source: str | bytes, folders: list[str], name: str) -> Table:
    """The placemarks of these folders as one table, with the fields in their descriptions."""
    parts = [read_layer(source, folder, name) for folder in folders]
    cells = pd.concat([part.cells for part in parts], ignore_index=True)
    cells = cells.drop(columns=_KML_DISPLAY_FIELDS.split(), errors="ignore")
    if description := next((c for c in cells if c.lower() == "description"), None):
        described = pd.DataFrame([_described(text) for text in cells[description].fillna("")])
        if len(described.columns):
            cells = pd.concat([cells.drop(columns=description), described], axis="columns")
            cells.columns = distinct_names(cells.columns)
    notes = []
    if len(parts) > 1:
        notes = [f"All folders of {name} were read: {listing(folders)}. --layer picks one."]
    shapes = np.concatenate([part.shapes for part in parts])
    return replace(parts[0], cells=cells, shapes=shapes, notes=tuple(notes))


def _described(description: str) -> dict[str, str]:
    """The fields that ArcGIS, Socrata and Google My Maps put in a placemark's balloon."""
    for pattern in _DESCRIBED_FIELDS:
        if pairs := re.findall(pattern, description):
            fields = {html.unescape(k).strip(): html.unescape(v) for k, v in pairs}
            return {key: value for key, value in fields.items() if re.match(r"[^\W\d]\D*\d*$", key)}
    return {}
