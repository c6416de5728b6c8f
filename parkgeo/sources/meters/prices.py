"""The price of an hour at each meter."""

import re
from collections.abc import Callable

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.meters import day_parts
from parkgeo.sources.meters.price_units import HOURLY, doubt_about, hourly_factor
from parkgeo.sources.meters.reading import Reading, option, records
from parkgeo.sources.meters.tariffs import has_money, parse_tariff
from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.tables.table import listing

_MONEY = "rate|price|tari[fe]|fee|cost|charge|gebuh|gebueh|preis|entgelt|precio|prix|prezzo|prijs"
_NAMES = (
    f".*({HOURLY}).*({_MONEY}).*|.*({_MONEY}).*({HOURLY}).*|.*perh(ou)?r|hourly",
    f"(meter|parking|park)?({_MONEY})[a-z]?",
    f".*({_MONEY}).*",
)
_OTHER_MONEY = (
    "permit|resid|bewohner|daily|perday|allday|^dayrate|tages|month|annual|year|max|minimum|fine"
    "|penalt|citation|revenue|income|total|install|inspection|purchase|transaction|moto|2rm|truck"
    "|commerc|event|arriv|occup|turnover|violat|complian"
)
_CHANCE_MATCHES = "operat|generat|separat|accura|strate|feet|feed|charger|zeit"
_LABELS = (
    "code|id$|type|zone|area|class|categ|group|band|tier|level|index|no$|num|gebied|key|plan$"
    "|date|unit|period|increment"
)
_PRICE_RANGE = r"[$€£] ?[\d.,]+ ?(-|to) ?[$€£]?\d|\d ?- ?[\d.,]+ ?€"  # $1 to $3, 1-2,50 €
_OUTLIER_TIMES_MEDIAN = 20


def read_prices(reading: Reading, settings: Settings, limits: pd.Series) -> pd.Series:
    """Hourly prices from the best column. Others that bear on the shift fill its gaps."""
    columns = _columns(reading, settings)
    prices, doubts, first = reading.missing(), [], None
    for column in day_parts.by_fit(reading.table, columns, settings):
        if first and not _fills_gaps(reading.table, column, first, settings):
            continue
        amounts, hours = _stated(reading.table, column, settings)
        bare = amounts.where(hours.isna())
        factor = hourly_factor(reading, column, bare, limits)
        if bare.count() > amounts.count() / 2 and (
            doubt := doubt_about(reading, column, bare, factor, settings)
        ):
            doubts.append(doubt)
            continue
        hourly = (amounts / hours).fillna(bare * (1 if factor is None else factor)).round(10)
        is_gap = prices.isna() | ((prices == 0) & day_parts.is_day_part(reading.table, column))
        if (is_taken := is_gap & hourly.notna()).any():
            prices = prices.mask(is_taken, hourly)
            first = first or column
            _note_reading(reading, reading.use("price", column), hourly, is_taken)
    if first:
        _note_choice(reading, first, columns, settings)
    elif columns and "price" in reading.overrides:
        raise InputError(
            f'Column "{columns[0]}" holds no prices, only '
            f"{listing(dict.fromkeys(reading.table.sample(columns[0])), 3) or 'blanks'}. "
            "Name another with --column price=NAME, or give one price with --price."
        )
    if prices.count() < len(prices) / 2 and not settings.given("price"):
        reading.notes += doubts[:1]
    return _without_outliers(reading, prices)


def _has_price(text: str) -> bool:
    return bool(parse_tariff(text).prices)


def _columns(reading: Reading, settings: Settings) -> list[str]:
    """Those named like a price, then any other whose cells show a currency."""
    table, unless = reading.table, f"{_OTHER_MONEY}|{_CHANCE_MATCHES}"
    named = reading.candidates("price", *_NAMES, unless=f"{unless}|{_LABELS}", holding=_has_price)
    if "price" in reading.overrides:
        return named
    shares = {c: table.share(c, has_money) for c in columns_named(table, ".*", unless=_OTHER_MONEY)}
    worded = sorted((c for c in shares if shares[c] > 0.05), key=lambda column: -shares[column])
    found = list(dict.fromkeys(named + worded))
    passed = columns_named(table, *_NAMES, unless=f"{_CHANCE_MATCHES}|arriv|occup")
    passed = [c for c in passed if table.sample(c) and c not in reading.used.values()]
    if passed and not found and not settings.given("price"):
        reading.notes.append(
            f"{listing(passed)} did not look like hourly prices, so the file gives none. "
            "Give one with --price, or name the column with --column price=NAME."
        )
    return found


def _is_tariff(table: Table, column: str) -> bool:
    return table.share(column, lambda text: parse_tariff(text).periods) > 0


def _fills_gaps(table: Table, column: str, first: str, settings: Settings) -> bool:
    if day_parts.is_day_part(table, first) and day_parts.is_day_part(table, column):
        return day_parts.hours_in_shift(table, column, settings) > 0
    return _is_tariff(table, column)


def _stated(table: Table, column: str, settings: Settings) -> tuple[pd.Series, pd.Series]:
    """Each cell's amount, and the hours that it buys where the cell says."""
    day = WEEKDAYS.index(settings.day)

    def part(text: str, name: str) -> float | None:
        return getattr(parse_tariff(text).price(day, settings.shift), name, None)

    amounts = table.parsed(column, lambda text: part(text, "amount"))
    return amounts, table.parsed(column, lambda text: part(text, "hours"))


def _note_reading(reading: Reading, column: str, hourly: pd.Series, is_taken: pd.Series) -> None:
    def count(test: Callable[[str], bool]) -> int:
        return int(reading.table.parsed(column, test)[is_taken & reading.in_use].sum())

    if several := count(_has_several):
        reading.notes.append(
            f'"{column}" gives several prices for {records(several)}. The one for most of the '
            "shift was taken, or the highest of a range. --shift, --day and --price change that."
        )
    if not reading.qualifier("price") and (unclear := count(_may_buy_its_limit)):
        reading.notes.append(
            f'"{column}" has an amount beside a time on {records(unclear)}, read as the '
            "price of an hour and a time limit. If the amount buys that time, add "
            f"{option('price', column + ':limit')}."
        )
    if not _is_tariff(reading.table, column):
        reading.note_unread(column, hourly, "hourly price", "--fallback-price sets theirs.")


def _has_several(text: str) -> bool:
    is_range = re.search(_PRICE_RANGE, text)
    return bool(is_range) or len({price.hourly for price in parse_tariff(text).prices}) > 1


def _may_buy_its_limit(text: str) -> bool:
    tariff = parse_tariff(text)
    return bool(tariff.limits) and not any(price.hours for price in tariff.prices)


def _note_choice(reading: Reading, column: str, columns: list[str], settings: Settings) -> None:
    others = [c for c in columns if c != column and not _is_tariff(reading.table, c)]
    if others:
        is_part = day_parts.is_day_part(reading.table, column)
        why = f", which best fits {settings.day.title()} {settings.shift}" if is_part else ""
        reading.notes.append(
            f'Prices are from "{column}"{why}, and not from {listing(others)}. '
            f"Change that with {'--day, --shift or ' if is_part else ''}--column price=NAME."
        )


def _without_outliers(reading: Reading, prices: pd.Series) -> pd.Series:
    """A 999 for "unknown" would make its block the most patrolled in town."""
    typical = prices[prices > 0].median()
    is_outlier = (prices > _OUTLIER_TIMES_MEDIAN * typical) & (prices > _OUTLIER_TIMES_MEDIAN)
    if is_outlier.any():
        reading.notes.append(
            f"Left out the price of {records(is_outlier.sum())}, up to {prices.max():g} an hour "
            f"where {typical:g} is usual. Correct those cells, or give --fallback-price."
        )
    return prices.mask(is_outlier)
