"""Columns that sort the rows into a few groups."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from parkgeo.sources.meters.reading import BLANK, Reading
from parkgeo.sources.tables.projection import local_metres
from parkgeo.units import Floats

_MOST_GROUPS = 40
_FEWEST_TO_MAP = 40


def groups_in(reading: Reading, column: str, rows: pd.Series) -> pd.Series | None:
    """These rows' values, if they repeat as a category's do. A blank is one more value."""
    if len(set(reading.table.sample(column))) > _MOST_GROUPS:
        return None
    values = reading.table.text(column)[rows].fillna(BLANK)
    return values if 1 < values.nunique() <= min(_MOST_GROUPS, max(len(values) / 2, 2)) else None


def parts(values: pd.Series, marked: pd.Series) -> list[str]:
    """The values that go with the marked rows, if the groups mostly tell those from the others."""
    tally = marked[values.index].groupby(values).agg(["sum", "size"])
    inside, outside = tally["sum"], tally["size"] - tally["sum"]
    misplaced = np.minimum(inside, outside).sum()
    if misplaced >= min(inside.sum(), outside.sum()) / 2:
        return []
    return list(inside[inside >= outside].sort_values(ascending=False, kind="stable").index)


def are_districts(values: pd.Series, points: Floats) -> bool:
    """Whether each value keeps to its own part of town."""
    located = points[values.index]
    is_located = np.isfinite(located[:, 0])
    if is_located.sum() < _FEWEST_TO_MAP:
        return False
    codes = values.factorize()[0][is_located]
    metres = local_metres(located[is_located], located[is_located][0, 1])
    step = len(codes) // 500 + 1
    _, near = KDTree(metres).query(metres[::step], k=min(max(len(codes) // 100, 8), 50))
    by_chance = 1 - ((np.bincount(codes) / len(codes)) ** 2).sum()
    return bool((codes[near] != codes[::step, None]).mean() < by_chance / 4)
