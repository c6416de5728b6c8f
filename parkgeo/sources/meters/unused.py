"""Columns that were not read, though their values look like terms of parking.

A name can mislead, or be in an unknown language. So the values of every other column get a say,
and a choice that they contradict becomes a doubt.
"""

import re
from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from parkgeo.model.column_statistics import like_counts, like_minutes, like_prices
from parkgeo.settings import Settings
from parkgeo.sources.doubts import Answer
from parkgeo.sources.meters import day_parts, durations, paid_hours, prices
from parkgeo.sources.meters.reading import THESE, Reading, option
from parkgeo.sources.meters.tariffs import has_money
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import is_named, says
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import is_number, parse_duration, parse_number, parse_price

_TERMS: dict[str, tuple[str, Sequence[str], Callable[[str], object]]] = {
    "price": ("price", prices.NAMES, parse_price),
    "time_limit": ("time_limit", durations.NAMES, parse_duration),
    "hours": ("paid_hours", [paid_hours.NAMES], paid_hours.parse_hours),
}
"""By role: the field that it fills, the names of its columns, and how a cell is read."""
_NUMBERS = {"spaces": like_counts, "price": like_prices, "time_limit": like_minutes}


def ask_about_rivals(reading: Reading, meters: pd.DataFrame) -> None:
    """Ask once for each term, of the passed-over column that most often says otherwise.

    One with a weaker name than the column that was read counts only where it fills gaps.
    """
    table, used = reading.table, reading.explained.union(*reading.roles.values())
    for role, (field, names, parse) in _TERMS.items():
        if role not in reading.roles:
            continue
        chosen, read, rivals = reading.roles[role][0], meters[field].astype(object), {}
        is_part = role != "hours" and day_parts.is_day_part(table, chosen)
        for column in (own for own in reading.claims[role] if own not in used):
            if role == "hours" or not day_parts.is_day_part(table, column):
                own = table.parsed(column, parse, object)
                is_weaker = any(is_named(chosen, n) and not is_named(column, n) for n in names)
                counts = read.isna() | (not (is_weaker or is_part))
                rivals[column] = own.notna() & (own != read) & counts & reading.in_use
        if rivals:
            column = max(rivals, key=lambda column: rivals[column].sum())
            seen, what = reading.tally(column, rivals[column], 2), field.replace("_", " ")
            finding = f'"{column}" was not used, but could give the {what}: {seen}.'
            taken = Answer(option(role, column), "reads that column")
            kept = Answer(option("ignore", ",".join(rivals)), f"keeps {THESE} as they are")
            reading.ask_of_terms(finding, rivals[column], taken, kept)


def ask_about_numbers(reading: Reading, unknown: list[str], settings: Settings) -> list[str]:
    """Ask whether these columns' numbers are a missing term, and return those that may be."""
    table, asked = reading.table, list[str]()
    numbers = {
        column: values
        for column in unknown
        if table.share(column, is_number) > 0.9
        and len(values := table.parsed(column, parse_number)[reading.in_use].dropna())
        >= reading.in_use.sum() / 4
    }
    for role, fits in _NUMBERS.items():
        is_settled = role in reading.roles or role in reading.overrides or settings.given(role)
        columns = [c for c, values in numbers.items() if c not in asked and fits(values)]
        if columns and not is_settled:
            own, what = numbers[columns[0]], role.replace("_", " ")
            gives = f"{own.sum():,.0f} spaces" if role == "spaces" else f"about {own.median():g}"
            finding = f"No column gave the {what}, but the numbers in {listing(columns, 3)} could."
            taken = Answer(option(role, columns[0]), f"gives {gives}")
            kept = Answer(option("ignore", ",".join(columns)), "leaves them unread")
            reading.ask_of_terms(finding, reading.in_use, taken, kept)
            asked += columns
    return asked


def telling_columns(table: Table, columns: Iterable[str]) -> dict[str, str]:
    """Return what each column's values look like, of those that could bear on a plan."""
    looks = {
        "money": lambda text: has_money(text) or re.fullmatch(r"\d{1,3}[.,]\d[05]", text),
        "hours": paid_hours.plainly_has_hours,
        "days": paid_hours.is_days,
        "a time limit": durations.is_only_duration,
        "a class of bay": lambda text: len(text) < 40 and says("<paid>|<unpaid>", text),
    }
    found = {}
    for column in columns:
        numbers = pd.Series([*map(parse_number, table.sample(column))], dtype=float)
        if look := next((k for k, test in looks.items() if table.share(column, test) > 0.3), None):
            found[column] = look
        elif like_counts(numbers) and not says("<other>|<label>", column):
            found[column] = "counts"
    return found
