"""What an amount buys when its cell does not say: an hour, a few minutes, or the whole stay."""

import re
from typing import TypeAlias

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.column_statistics import grows_with
from parkgeo.settings import Settings
from parkgeo.sources.currency import currency_in
from parkgeo.sources.doubts import Answer
from parkgeo.sources.meters import day_parts
from parkgeo.sources.meters.reading import Reading, option
from parkgeo.sources.tables.columns import columns_named, squeezed, words
from parkgeo.sources.values import DURATION, in_figures, parse_duration, parse_number
from parkgeo.sources.vocabulary import expand

_PERIOD_NAMES = "(rate|price|fee)(period|unit|increment|minutes).*"
_COIN_TIME_NAMES = "(minutes|mins?)(per|bought).*"
_COIN = 0.3
_DEAREST = 20

Factor: TypeAlias = float | pd.Series | None


def hourly_factor(reading: Reading, column: str, bare: pd.Series, limits: pd.Series) -> Factor:
    """What turns bare amounts into hourly prices, where the user or the file says."""
    typed = reading.qualifier("price")
    if typed == "limit":
        return 1 / limits
    if factor := _named_factor(reading, column, typed):
        return factor
    if typed:
        raise InputError(
            f'--column price cannot be in "{typed}". After the colon, write hour, cents, limit, '
            "or the time that the price buys, such as 15min."
        )
    if bare.isna().all() or "price" in reading.overrides:
        return None
    as_hourly = f"If it is hourly, add {option('price', column + ':hour')}."
    names = [_PERIOD_NAMES, _COIN_TIME_NAMES] if _is_coin(bare) else [_PERIOD_NAMES]
    for other in columns_named(reading.table, *names):
        minutes = 60 * reading.table.parsed(other, lambda text: parse_duration(f"{text} min"))
        if minutes.median() >= 5:
            reading.explained.add(other)
            reading.notes.append(
                f'"{column}" was read as the price of the minutes in "{other}". {as_hourly}'
            )
            return 60 / minutes
    if grows_with(bare, limits):
        finding = f'"{column}" grows with the time limit, so it was read as a whole stay\'s price.'
        kept = Answer(option("price", f"{column}:limit"), f"keeps {(bare / limits).median():g}")
        hourly = Answer(option("price", f"{column}:hour"), f"gives {bare.median():g} an hour")
        reading.ask_of_terms(finding, bare.notna(), kept, hourly)
        return 1 / limits
    return None


def _named_factor(reading: Reading, column: str, typed: str) -> float | None:
    """From a unit that the user typed, or a name such as "rate_cents" or "Fee per 20 min"."""
    text = in_figures(typed or words(column))
    period = re.search(DURATION, text)
    is_period = period and (typed or not day_parts.span_of(reading.table, column))
    hours = parse_duration(period[0]) if period and is_period else None
    is_cents = re.search(r"cents?\b|pence", text) and "percent" not in text
    if hours or is_cents or re.search(expand("<hourly>"), squeezed(text)):
        return (0.01 if is_cents else 1) / (hours or 1)
    return None


def _is_coin(bare: pd.Series) -> bool:
    return bool(bare[bare > 0].quantile(0.9) <= _COIN)


def currency_beside(reading: Reading, column: str) -> pd.Series:
    """What a column's name says of its currency, or a column for that."""
    for other in columns_named(reading.table, ".*<currency>(code)?"):
        reading.explained.add(other)
        return reading.table.parsed(other, currency_in, "str")
    named = currency_in(column) or currency_in(words(column))
    return reading.missing("str").fillna(named) if named else reading.missing("str")


def distrust(
    reading: Reading, column: str, bare: pd.Series, factor: Factor, settings: Settings
) -> tuple[str, list[Answer]] | None:
    """Return why bare amounts are not to be used, with the answers that would use them."""

    def unused(cause: str, usual: dict[str, float]) -> tuple[str, list[Answer]]:
        answers = [
            Answer(option("price", column + unit), f"gives about {price:.2f} an hour")
            for unit, price in usual.items()
        ]
        return f'"{column}" {cause}, so it was not used.', answers

    if "price" in reading.overrides:
        return None
    typical = bare[bare > 0].median()
    has_currency = reading.table.share(column, lambda text: parse_number(text) is None) > 0.5
    if pd.isna(typical) and not day_parts.is_day_part(reading.table, column):
        return unused("is 0 throughout", {})
    if factor is None and _is_coin(bare):
        cause = f"is {typical:g} on most records, which looks like one coin and not an hour's price"
        return unused(cause, {":15min": 4 * typical, "": typical})
    # An hour may well cost 31 kronor, though not 31 euros.
    is_small_money = not set(currency_beside(reading, column).dropna()) <= set("$€£")
    if has_currency or is_small_money or settings.given("currency"):
        return None
    if (bare * (1 if factor is None else factor))[bare > 0].median() > _DEAREST:
        cause = f"is around {typical:g}, which may be cents or a code"
        return unused(cause, {":cents": typical / 100, "": typical})
    if factor is None and (bare.dropna() % 1 == 0).all() and bare.nunique() > 2:
        reading.notes.append(
            f'"{column}" holds whole numbers with no currency, which were read as hourly prices. '
            "If they are codes, add --column price=none and give --price."
        )
    return None
