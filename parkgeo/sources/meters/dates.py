"""Columns of dates, as people, spreadsheets and map servers write them."""

import re

import pandas as pd

from parkgeo.sources import moments
from parkgeo.sources.records.observed import FIRST_MONDAY
from parkgeo.sources.tables import Table

_YEAR_OR_MONTH = r"(19|20)\d\d([-/]\d\d)?"  # 2019, 2019-03
_NO_DATE = r"(18|19|99|00)\d\d-\d\d-\d\d|\d\d?[/.]\d\d?[/.](18|19|99)\d\d"  # 1899-12-30
_DAY_FIRST = r"(1[3-9]|[23]\d)[-/]\d\d?[-/]\d|\d\d?\."  # 21/03/2019, 1.3.2019


def is_date(text: str) -> bool:
    return moments.is_dated(text) or bool(re.match(f"{_YEAR_OR_MONTH}$|{_NO_DATE}", text))


def dates_in(table: Table, column: str) -> pd.Series:
    """Return a column's dates. Those that stand for none, such as 1900-01-01, are missing."""
    order = "dmy" if table.text(column).str.match(_DAY_FIRST).any() else "mdy"

    def day(text: str) -> float | None:
        if (hours := moments.serial_hours(text)) is not None:
            return hours // 24
        if re.fullmatch(_YEAR_OR_MONTH, text):
            text = f"{text}-01-01"[:10]
        return moments.parse_day(moments.split(text)[0], order)

    return pd.Timestamp(FIRST_MONDAY) + pd.to_timedelta(table.parsed(column, day), unit="D")
