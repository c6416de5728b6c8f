"""The columns in which a meter file names the city's own zones, districts, beats and the like."""

import re

import pandas as pd

from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.tables.columns import squeezed

_NAMES = ".*(<district>|beat|route|territory).*"
_OTHER_NAMES = "shape|geom|total|[rot]ward|hooded|time|hours|sq(ft|m)"
_OURS = {"zoneid", "routeid", "beatid", "plannedbeatid", "presentroute"}
"""A plan's layers have columns of these names."""
_NOT_A_NAME = re.compile(r"(?i)-?\d+[.,]\d*[1-9]\d*|yes|no|true|false|[$€£{].*|.{80,}")
_FEW_AREAS = 12


def area_columns(table: Table, *, is_plan: bool) -> pd.DataFrame:
    """Return them as text by row, under the names that the layers give them."""
    found: dict[str, pd.Series] = {}
    for column in columns_named(table, _NAMES, unless=_OTHER_NAMES):
        is_ours = squeezed(column) in _OURS
        name = f"city_{column}" if is_ours else column
        # A GeoPackage takes no two names that differ only in case.
        is_new = name.casefold() not in map(str.casefold, found)
        if is_new and (not is_ours if is_plan else _names_areas(table, column)):
            found[name] = table.text(column)
    return pd.DataFrame(found, table.cells.index)


def _names_areas(table: Table, column: str) -> bool:
    """Meters share an area, and its name is no measurement, price or answer of yes or no."""
    texts = table.text(column)
    is_shared = 0 < texts.nunique() <= max(texts.count() / 2, _FEW_AREAS)
    is_flag = set(texts.dropna().str.upper()) == {"Y", "N"}
    return is_shared and not is_flag and table.share(column, _NOT_A_NAME.fullmatch) <= 0.5
