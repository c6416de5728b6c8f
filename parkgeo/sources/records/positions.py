"""The coordinates in a log."""

import re

import pandas as pd

from parkgeo.sources.records.reading import Reading
from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.tables.coordinates import is_shape
from parkgeo.units import Ints


def place_columns(table: Table) -> dict[str, str]:
    """The columns of a log's coordinates."""
    x = columns_named(table, ".*(longitude|long|lon|lng)", "x(coord.*)?|coord.*x|easting|.*pointx")
    y = columns_named(table, ".*(latitude|lat)", "y(coord.*)?|coord.*y|northing|.*pointy")
    if x and y:
        return {"x": x[0], "y": y[0]}
    both = columns_named(table, ".*(geom|latl|lonlat|coord|point|location|wkt).*")
    paired = [column for column in both if table.share(column, _is_position) > 0.5]
    return {"geometry": paired[0]} if paired else {}


def _is_position(text: str) -> bool:
    return bool(re.search(r"\d[.]\d{3}.*\d[.]\d{3}", text)) or is_shape(text)


def axes_of(reading: Reading) -> dict[str, str]:
    given = {role: reading.columns[role] for role in "xy" if role in reading.columns}
    return given if len(given) == 2 else place_columns(reading.top)


def positions(reading: Reading, axes: dict[str, str]) -> tuple[Ints, Table]:
    """Return each row's line in a table of the distinct positions, whose columns are the roles."""
    codes, texts = reading.rows.together(*axes.values())
    cells = pd.Series(texts, dtype="str").str.split("\t", expand=True)
    cells = cells.reindex(columns=range(len(axes))).set_axis(list(axes), axis="columns")
    return codes, Table(reading.name, cells.astype("str"))
