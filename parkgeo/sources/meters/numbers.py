"""Where the spaces or the price have no column, numbers under an unknown name may be them."""

import pandas as pd

from parkgeo.settings import Settings
from parkgeo.sources.meters.reading import Reading, option
from parkgeo.sources.meters.splits import tallied
from parkgeo.sources.values import is_number, parse_number

_LARGEST_USUAL = 50
_MOST_CODES = 6
_MOST_SHOWN = 3


def ask_about_numbers(reading: Reading, unknown: list[str], settings: Settings) -> list[str]:
    """Returns the columns that need no other question. One with a few values may still be codes."""
    table, asked = reading.table, list[str]()
    numbers = {
        column: values
        for column in unknown
        if table.share(column, is_number) > 0.9
        and len(values := table.parsed(column, parse_number)[reading.in_use].dropna())
        >= reading.in_use.sum() / 4
        and values.min() >= 0
        and 0 < values.median() <= _LARGEST_USUAL
    }
    for role, what, fits in (("spaces", "count", _like_counts), ("price", "price", _like_prices)):
        is_settled = role in reading.roles or role in reading.overrides or settings.given(role)
        columns = [c for c, values in numbers.items() if c not in asked and fits(values)]
        if columns and not is_settled:
            seen = "; ".join(
                f'"{column}" holds {tallied(table.text(column)[reading.in_use])}'
                for column in columns[:_MOST_SHOWN]
            )
            reading.ask(
                f"No column gave a {what}, but some numbers were not understood: {seen}. If they "
                f"are the {role}, add {option(role, columns[0])}; "
                f"if not, {option('ignore', ','.join(columns))}.",
                reading.in_use,
                weight=0.5,
            )
            asked += [column for column in columns if numbers[column].nunique() > _MOST_CODES]
    return asked


def _like_counts(numbers: pd.Series) -> bool:
    is_numbering = numbers.is_unique and numbers.max() - numbers.min() < 2 * len(numbers)
    return bool((numbers % 1 == 0).all() and numbers.max() > 2 and not is_numbering)


def _like_prices(numbers: pd.Series) -> bool:
    is_flag = numbers.isin((0, 1, 2)).all()
    return bool(numbers.nunique() <= min(max(len(numbers) * 0.7, 1), 20) and not is_flag)
