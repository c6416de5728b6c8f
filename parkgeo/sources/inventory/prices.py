"""The price of an hour at each meter."""

import re

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.inventory import day_parts
from parkgeo.sources.inventory.reading import Reading, option, records
from parkgeo.sources.inventory.tariffs import parse_tariff
from parkgeo.sources.tabular import columns_named
from parkgeo.sources.tabular.columns import squeezed, words
from parkgeo.sources.tabular.table import listing
from parkgeo.sources.values import CURRENCY, DURATION, Price, fold, parse_duration, parse_number

_MONEY = "rate|price|tari[fe]|fee|cost|charge|gebuh|gebueh|preis|entgelt|precio|prix|prezzo|prijs"
_HOURLY = "hour|hr|stunde|hora|heure|uur"
_NAMES = (
    f".*({_HOURLY}).*({_MONEY}).*|.*({_MONEY}).*({_HOURLY}).*|.*perh(ou)?r",
    f"(meter|parking|park)?({_MONEY})[a-z]?",
    f".*({_MONEY}).*",
)
_OTHER_MONEY = (
    "permit|resid|bewohner|daily|perday|allday|dayrate(?<!weekdayrate)(?<![a-z]{2}dayrate)|month|annual"
    "|year|max|minimum|fine|penalt|citation|revenue|income|total|install|inspection|purchase"
    "|transaction|moto|2rm|truck|commerc|event|arriv|occup|turnover|violat|complian"
)
_LABELS = (
    "code|id$|type|zone|area|class|categ|group|band|tier|level|index|no$|num|gebied|key|plan$"
    "|operat|generat|separat|accura|strate|feet|feed|charger|date|year|unit|period|increment"
)
_MINUTES_BOUGHT = "(minutes|mins?)(per|bought).*|(rate|price|fee)(period|unit|increment|minutes).*"
_COIN = 0.3
_DEAREST_BARE = 20


def read_prices(reading: Reading, settings: Settings) -> pd.Series:
    """Hourly prices from the best column, with gaps filled from texts that state one."""
    table = reading.table
    columns = _columns(reading)
    ranked = day_parts.by_fit(table, columns, settings)
    prices = reading.missing()
    doubts: list[str] = []
    for column in ranked:
        is_filler = prices.notna().any()
        if is_filler and (day_parts.is_day_part(table, column) or not _is_tariff(reading, column)):
            continue
        hourly = _hourly(reading, column, settings, doubts)
        if (prices.isna() & hourly.notna()).any():
            reading.use("price", column)
            prices = prices.fillna(hourly)
            if not is_filler:
                _note_choice(reading, column, [c for c in columns if c != column], settings)
    reading.notes += doubts[:1] if prices.isna().all() else doubts
    if "price" in reading.overrides and columns and prices.isna().all():
        raise InputError(
            f'Column "{columns[0]}" holds no prices, only {listing(set(table.sample(columns[0])), 3)}. '
            "Name another with --column price=NAME, or give one price with --price."
        )
    return prices


def _columns(reading: Reading) -> list[str]:
    def has_price(text: str) -> bool:
        return bool(parse_tariff(text).prices)

    def has_money(text: str) -> bool:
        return bool(re.search(CURRENCY, fold(text))) and has_price(text)

    table = reading.table
    named = reading.candidates(
        "price", *_NAMES, unless=f"{_OTHER_MONEY}|{_LABELS}", holding=has_price
    )
    if "price" in reading.overrides:
        return named
    others = [c for c in columns_named(table, ".*", unless=_OTHER_MONEY) if c not in named]
    worded = [c for c in others if table.share(c, has_money) > 0.05]
    found = named + sorted(worded, key=lambda column: -table.share(column, has_money))
    labels = [c for c in columns_named(table, *_NAMES, unless="operat|feet") if table.sample(c)]
    if labels and not found:
        reading.notes.append(
            f"{listing(labels)} did not look like hourly prices, so the file gives none. "
            "Give one with --price, or name the column with --column price=NAME."
        )
    return found


def _is_tariff(reading: Reading, column: str) -> bool:
    return reading.table.share(column, lambda text: parse_tariff(text).periods) > 0


def _hourly(reading: Reading, column: str, settings: Settings, doubts: list[str]) -> pd.Series:
    table, day = reading.table, WEEKDAYS.index(settings.day)
    stated = table.parsed(column, lambda t: parse_tariff(t).price(day, settings.shift), object)
    amounts = stated.map(lambda price: price.amount, na_action="ignore").astype(float)
    hours = stated.map(lambda price: price.hours, na_action="ignore").astype(float)
    scale = _scale(reading, column)
    if scale is None and "price" not in reading.overrides:
        if doubt := _doubt(reading, column, amounts[hours.isna()], amounts.count(), settings):
            doubts.append(doubt)
            return reading.missing()
    hourly = (amounts / hours).fillna(amounts * (1 if scale is None else scale)).round(10)
    if several := table.parsed(column, _has_several).sum():
        reading.notes.append(
            f'"{column}" gives several prices for {records(int(several))}. The one for most of the '
            "shift was taken, or the highest of a range. --shift, --day and --price change that."
        )
    unread = table.text(column)[hourly.isna()].dropna()
    if len(unread) and not _is_tariff(reading, column):
        reading.notes.append(
            f'"{column}" gives no hourly price for {records(len(unread))}: '
            f"{listing(unread.unique(), 3)}. --fallback-price sets theirs."
        )
    return hourly


def _has_several(text: str) -> bool:
    prices: tuple[Price, ...] = parse_tariff(text).prices
    return len({price.hourly for price in prices}) > 1 or bool(re.search(r"\d ?- ?\$", text))


def _scale(reading: Reading, column: str) -> float | pd.Series | None:
    """What turns a bare amount into an hourly price, where the user or the file says."""
    unit = reading.qualifier("price")
    text = re.sub(r"\bhalf h", "0.5 h", unit or words(column))
    period = re.search(DURATION, text)
    hours = (
        period and not day_parts.is_day_part(reading.table, column) and parse_duration(period[0])
    )
    is_cents = re.search(r"\b(cents?|pence)\b", text)
    if hours or is_cents or (unit and re.search(_HOURLY, unit)):
        return (0.01 if is_cents else 1) / (hours or 1)
    if unit:
        raise InputError(
            f'--column price cannot be in "{unit}". After the colon, write cents or the time '
            "that the price buys, such as 15min."
        )
    if re.search(_HOURLY, squeezed(column)):
        return 1.0
    for other in columns_named(reading.table, _MINUTES_BOUGHT):
        is_coin = reading.table.share(column, lambda t: 0 < (parse_number(t) or 0) <= _COIN) > 0.5
        minutes = reading.table.parsed(
            other, lambda t: parse_number(t) or (parse_duration(t) or 0) * 60
        )
        if (is_coin or not squeezed(other).startswith("min")) and minutes.median() >= 5:
            reading.notes.append(
                f'"{column}" was read as the price of the minutes in "{other}". '
                f"If it is hourly, add {option('price', column + ':hour')}."
            )
            return 60 / minutes.where(minutes > 0)
    return None


def _doubt(
    reading: Reading, column: str, bare: pd.Series, count: int, settings: Settings
) -> str | None:
    """Why amounts that state no period cannot be taken as hourly prices."""
    bare = bare.dropna()
    if len(bare) <= count / 2:
        return None
    typical = bare[bare > 0].median()
    has_currency = reading.table.share(column, lambda text: parse_number(text) is None) > 0.5
    as_is = f"{option('price', column)} takes it as it stands"
    if (bare == 0).all() and not day_parts.is_day_part(reading.table, column):
        return f'"{column}" is 0 throughout, so it was not used. Give the price with --price.'
    if bare[bare > 0].quantile(0.9) <= _COIN:
        return (
            f'"{column}" is {typical:g} on most records, which looks like one coin and not the price '
            f"of an hour, so it was not used. Give the hourly price with --price, or say what the "
            f"coin buys with {option('price', column + ':15min')}; {as_is}."
        )
    if typical > _DEAREST_BARE and not has_currency and not settings.given("currency"):
        return (
            f'"{column}" is around {typical:g}, which may be cents or a code, so it was not used. '
            f"{option('price', column + ':cents')} reads it as cents; {as_is}."
        )
    if not has_currency and (bare % 1 == 0).all() and bare.nunique() > 2:
        reading.notes.append(
            f'"{column}" holds whole numbers with no currency, which were read as hourly prices. '
            "If they are codes, add --column price=none and give --price."
        )
    return None


def _note_choice(reading: Reading, column: str, others: list[str], settings: Settings) -> None:
    others = [other for other in others if not _is_tariff(reading, other)]
    if others:
        is_part = day_parts.is_day_part(reading.table, column)
        why = f", which best fits {settings.day.title()} {settings.shift}" if is_part else ""
        reading.notes.append(
            f'Prices are from "{column}"{why}, and not from {listing(others)}. '
            f"Change that with {'--day, --shift or ' if is_part else ''}--column price=NAME."
        )
