"""CSV files and workbooks in which text from the data stays text when a spreadsheet opens them."""

import csv
import re
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def new_workbook(path: Path) -> Workbook:
    """Text is neither run nor linked, and with no true date the same plan gives the same bytes."""
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    book = Workbook(path, options)
    book.set_properties({"created": datetime(1980, 1, 1)})
    return book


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
