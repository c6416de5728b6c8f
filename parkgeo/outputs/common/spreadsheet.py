"""CSV files in which text from the data stays text when a spreadsheet opens them."""

import csv
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a table. Text that would be run as a formula gets an apostrophe in front."""
    write_cells(frame.columns, safe_cells(frame), path)


def safe_cells(frame: pd.DataFrame) -> np.ndarray:
    """As `write_cells` takes them, so that many files can be cut from one table."""
    cells = np.where(frame.isna(), "", frame.astype(object))
    for column, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_integer_dtype(kind):
            cells[:, column] = np.fromiter(map(_cell, cells[:, column]), object, len(cells))
    return cells


def write_cells(header: Iterable[Any], cells: np.ndarray, path: Path) -> None:
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([map(_cell, header), *cells.tolist()])


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _inert(value)
    return f"{value:.10g}" if isinstance(value, float) else value


@lru_cache(maxsize=4096)
def _inert(text: str) -> str:
    return _FORMULA_START.sub(r"\1'", text)
