"""CSV files in which text from the data stays text when a spreadsheet opens them."""

import csv
import re
from pathlib import Path
from typing import Any

import pandas as pd

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a table. Text that would be run as a formula gets an apostrophe in front."""
    texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
    safe = frame.assign(**{name: frame[name].map(_as_text) for name in texts})
    safe.rename(columns=_as_text).to_csv(
        path,
        index=False,
        encoding="utf-8-sig",  # Without the mark, Excel reads UTF-8 as the local code page.
        lineterminator="\r\n",
        quoting=csv.QUOTE_MINIMAL,
        float_format="%.10g",
    )


def _as_text(value: Any) -> Any:
    return _FORMULA_START.sub(r"\1'", value) if isinstance(value, str) else value
