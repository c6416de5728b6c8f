"""Columns of dates, as people, spreadsheets and map servers write them."""

import re

import pandas as pd

from parkgeo.sources import moments
from parkgeo.sources.records.observed import FIRST_MONDAY
from parkgeo.sources.tables import Table

_DATE = re.compile(
    r"""
      \d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?!\d)  # 2019-03-21, 21.3.19
    | \d\d?[- ][a-z]{3,9}[- ]\d\d          # 21-Mar-19
    | [a-z]{3,9}[ ]\d\d?,?[ ]\d{4}         # March 21, 2019
    | (19|20)\d\d([-/]\d\d)?$              # 2019, 2019-03
    | [129]\d{3}[01]\d[0-3]\d$             # 20190321
    | 1\d{12}$                             # 1553126400000, milliseconds since 1970
    | [34]\d{4}$                           # 43545, a spreadsheet's count of days
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DAY_FIRST = r"(1[3-9]|[23]\d)[-/]\d\d?[-/]\d|\d\d?\."  # 21/03/2019, 1.3.2019


def is_date(text: str) -> bool:
    return bool(_DATE.match(text))


def dates_in(table: Table, column: str) -> pd.Series:
    """Return a column's dates. Those that stand for none, such as 1900-01-01, are missing."""
    order = "dmy" if table.text(column).str.match(_DAY_FIRST).any() else "mdy"

    def day(text: str) -> float | None:
        if (hours := moments.serial_hours(text)) is not None:
            return hours // 24
        if re.fullmatch(r"\d{4}([-/]\d\d)?", text):
            text = f"{text}-01-01"[:10]
        return moments.parse_day(moments.split(text)[0], order)

    return pd.Timestamp(FIRST_MONDAY) + pd.to_timedelta(table.parsed(column, day), unit="D")
