"""The coordinates in a log."""

import pandas as pd

from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import PERSONAL
from parkgeo.sources.tables import Table, columns_named, location
from parkgeo.units import Ints


def place_columns(table: Table) -> dict[str, str]:
    """The columns of a log's coordinates. Two of numbers are the quickest to read."""
    allowed = set(columns_named(table, ".*", unless=PERSONAL))
    found = [own for own in location.place_columns(table) if allowed >= set(own.values())]
    return next((columns for columns in found if "x" in columns), found[0] if found else {})


def axes_of(reading: Reading) -> dict[str, str]:
    given = {role: reading.columns[role] for role in "xy" if role in reading.columns}
    return given if len(given) == 2 else place_columns(reading.top)


def positions(reading: Reading, axes: dict[str, str]) -> tuple[Ints, Table]:
    """Return each row's line in a table of the distinct positions, whose columns are the roles."""
    codes, texts = reading.rows.together(*axes.values())
    cells = pd.Series(texts, dtype="str").str.split("\t", expand=True)
    cells = cells.reindex(columns=range(len(axes))).set_axis(list(axes), axis="columns")
    return codes, Table(reading.name, cells.astype("str"))
