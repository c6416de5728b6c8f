"""Doubts about cells that gave a value, but say more than was understood.

The parsers skip what they do not know. Here every word and figure must be accounted for, so a form
that nobody foresaw, in any language, becomes a doubt and not a wrong price or wrong hours.
"""

import re
from collections.abc import Callable

import pandas as pd

from parkgeo.sources.doubts import Answer
from parkgeo.sources.meters.reading import TEACH, Reading
from parkgeo.sources.meters.tariffs import has_money, parse_tariff
from parkgeo.sources.values import CODE, is_number
from parkgeo.sources.vocabulary import expand

_MUCH_THE_SAME = 1.25
_HARMLESS = (
    r"\b(?:zon[ea]|<price>[a-z]?|<label>) \w{1,2}\b|\d+-(?=[a-z]{3})"  # "zone 2", "5-day ticket"
    rf"|\b(?:<filler>|<to>|<per>|<price>|<paid>|<free>|<no_limit>|<hour>|<days>|{CODE})\b"
)


def ask_about_leftovers(
    reading: Reading, role: str, column: str, rows: pd.Series, *answers: Answer
) -> None:
    """Ask about those of these rows whose cell may say something else of the role."""
    what, is_open = _ROLES[role]
    rows = rows & reading.in_use & (reading.table.parsed(column, lambda t: bool(is_open(t))) == 1)
    if rows.any():
        finding = (
            f'Only part of "{column}" was understood, so its {what} may be wrong: '
            f"{reading.tally(column, rows, 2)}."
        )
        reading.ask_of_terms(finding, rows, *answers, TEACH)


def _unread(text: str) -> str:
    rest = re.sub(expand(_HARMLESS), " ", parse_tariff(text).unread)
    return "" if is_number(text) else " ".join(re.findall(r"[^\W\d_]{2,}|\d+", rest))


def _is_price_open(text: str) -> bool:
    """Other words may be the time that an amount buys, unless that is stated."""
    tariff = parse_tariff(text)
    rates = {price.hourly for price in tariff.prices}
    if not any(rates) or not re.search(r"[^\W\d]", text):
        return False
    if len(rates) > max(len(tariff.periods), 1):
        return max(rates) > _MUCH_THE_SAME * min(rates)  # The highest was taken.
    if any(price.hours for price in tariff.prices):
        return bool(re.search(r"\d", _unread(text)))
    return bool(_unread(text) or (tariff.limits and not tariff.periods))


def is_understood(text: str) -> bool:
    """Other words may be days, exceptions or a season. Beside a price, they are mostly about it."""
    tariff = parse_tariff(text)
    if has_money(text) and tariff.states_days and not tariff.unknown_days:
        return not re.search(r"\d", _unread(text))
    return not _unread(text)


def _is_limit_open(text: str) -> bool:
    tariff = parse_tariff(text)
    return bool(tariff.limits) and (
        len(set(tariff.limits)) > 1 or bool(re.search(r"\d", _unread(text)))
    )


_ROLES: dict[str, tuple[str, Callable[[str], object]]] = {
    "price": ("hourly prices", _is_price_open),
    "hours": ("paid hours", lambda text: parse_tariff(text).periods and not is_understood(text)),
    "days": ("paid days", lambda text: not is_understood(text)),
    "time_limit": ("time limits", _is_limit_open),
}
