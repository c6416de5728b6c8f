"""Turn a DataFrame, a GeoDataFrame or an OSMnx graph into the file that it would be saved as."""

import io
import re
import warnings
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely

from parkgeo.errors import InputError
from parkgeo.settings.memory_file import MemoryFile

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_MOST_EXACT = 2**53


def as_file(value: Any, setting: str, position: int | None = None) -> MemoryFile:
    """`position` is the object's place in a list of several."""
    argument = setting if position is None else f"{setting}[{position}]"
    kind = type(value).__name__
    if isinstance(value, gpd.GeoSeries):
        value = gpd.GeoDataFrame(geometry=value)
    has_shapes = isinstance(value, gpd.GeoDataFrame) and value.active_geometry_name in value.columns
    if setting == "streets" and hasattr(value, "is_multigraph"):
        content, ending = _graphml(value), "graphml"
    elif isinstance(value, pd.DataFrame) and value.empty:
        raise InputError(f"{argument} ({kind}) has no rows of data. Check how it was filtered.")
    elif has_shapes:
        content, ending = _flatgeobuf(value), "fgb"
    elif isinstance(value, pd.DataFrame):
        content, ending = _csv(value), "csv"
    else:
        other = "an OSMnx graph" if setting == "streets" else "a DataFrame"
        raise InputError(f"{argument} cannot be a {kind}. Give a path, a GeoDataFrame or {other}.")
    stem = setting if position is None else f"{setting}-{position}"
    return MemoryFile.holding(content, f"{argument} ({kind})", f"{stem}.{ending}")


def _csv(frame: pd.DataFrame) -> bytes:
    stream = io.BytesIO()
    _cells(frame).to_csv(stream, index=False, lineterminator="\r\n", errors="replace")
    return stream.getvalue()


def _flatgeobuf(frame: gpd.GeoDataFrame) -> bytes:
    """This format keeps any CRS and every digit, and has the same bytes for the same content."""
    cells = _cells(pd.DataFrame(frame).drop(columns=frame.active_geometry_name))
    cells = cells.astype({name: "str" for name in cells if not _is_plain_number(cells[name])})
    shapes = shapely.force_2d(frame.geometry.to_numpy())
    shapes[shapely.is_empty(shapes)] = None
    layer = gpd.GeoDataFrame(cells.assign(**{"\0": shapes}), geometry="\0", crs=frame.crs)
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The reader says what it makes of a missing CRS.
        # An index would sort the rows.
        options = {"geometry_type": "Unknown", "promote_to_multi": False, "SPATIAL_INDEX": "NO"}
        pyogrio.write_dataframe(layer, stream, layer="layer", driver="FlatGeobuf", **options)
    return stream.getvalue()


def _cells(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the columns under distinct names, with a named index among them."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = (frame.reset_index(levels) if levels else frame).reset_index(drop=True)
    columns: dict[str, pd.Series] = {}
    for label, column in frame.items():
        name = first = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
        repeats = 1
        while name in columns:
            name = f"{first} ({(repeats := repeats + 1)})"
        columns[name] = _as_in_a_file(column)
    return pd.DataFrame(columns, frame.index)


def _as_in_a_file(column: pd.Series) -> pd.Series:
    if column.dtype.kind == "f":
        # One blank makes pandas hold ids as floats, and meter 12 must not become "12.0".
        filled = column.dropna()
        if ((filled % 1 == 0) & (filled.abs() < _MOST_EXACT)).all():
            return column.astype("Int64")
    if column.dtype == object:
        return column.map(lambda cell: cell.hex() if isinstance(cell, bytes) else cell)
    return column


def _is_plain_number(column: pd.Series) -> bool:
    return str(column.dtype).lower() in ("float64", "int64", "int32", "bool")


def _graphml(graph: Any) -> bytes:
    """Every attribute is text, as in `osmnx.save_graphml`, which would need a file."""
    import networkx as nx  # Whoever has a graph has loaded it already.

    if not all({"x", "y"} <= own.keys() for _, own in graph.nodes(data=True)):
        raise InputError(
            f'streets ({type(graph).__name__}) has nodes without "x" and "y". Give a graph from '
            "OSMnx, or set those on every node."
        )
    plain = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    plain.graph |= _texts({"crs": graph.graph.get("crs")})
    plain.add_nodes_from((node, _texts(own)) for node, own in graph.nodes(data=True))
    plain.add_edges_from((start, end, _texts(own)) for start, end, own in graph.edges(data=True))
    nx.write_graphml_xml(plain, stream := io.BytesIO(), prettyprint=False)
    return stream.getvalue()


def _texts(attributes: dict[Any, Any]) -> dict[str, str]:
    filled = ((name, value) for name, value in attributes.items() if value is not None)
    return {str(name): _NOT_IN_XML.sub(" ", str(value)) for name, value in filled}
