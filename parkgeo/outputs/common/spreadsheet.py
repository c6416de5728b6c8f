"""CSV files in which text from the data stays text when a spreadsheet opens them."""

import csv
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a table. Text that would be run as a formula gets an apostrophe in front."""
    rows = np.where(frame.isna(), "", frame.astype(object)).tolist()
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_cell, row) for row in (frame.columns, *rows))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _inert(value)
    return f"{value:.10g}" if isinstance(value, float) else value


@lru_cache(maxsize=4096)
def _inert(text: str) -> str:
    return _FORMULA_START.sub(r"\1'", text)
