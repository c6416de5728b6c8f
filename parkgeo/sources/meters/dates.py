"""Columns of dates, as people, spreadsheets and map servers write them."""

import re
import warnings
from functools import partial

import pandas as pd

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
_EXCEL_DAYS_TO_1970 = 25569


def is_date(text: str) -> bool:
    return bool(_DATE.match(text))


def dates_in(table: Table, column: str) -> pd.Series:
    """A column's dates. Those that databases put for "none", such as 1900-01-01, are missing."""
    codes, distinct = pd.factorize(table.text(column))
    texts = pd.Series([*distinct, None], dtype="str")
    texts = texts.where(texts.str.match(_DATE))
    numbers = pd.to_numeric(texts, errors="coerce")
    is_day_first = bool(texts.str.match(_DAY_FIRST).any())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on each format that it has to guess
        dates = _parse(numbers.where(numbers > 1e11), unit="ms")  # as ArcGIS serves them
        excel_days = numbers.where(numbers.between(3e4, 5e4))
        dates = dates.fillna(_parse(excel_days - _EXCEL_DAYS_TO_1970, unit="D"))
        written = partial(_parse, dayfirst=is_day_first)
        for parse in (partial(_parse, format="ISO8601"), written, partial(written, format="mixed")):
            dates = dates.fillna(parse(texts.where(dates.isna())))
    return dates.where(dates.dt.year > 1970).take(codes).reset_index(drop=True)


def _parse(values: pd.Series, **how: object) -> pd.Series:
    dates = pd.to_datetime(values, errors="coerce", utc=True, **how)
    return dates.dt.tz_localize(None).dt.as_unit("ms")
