"""When each meter charges, in OpenStreetMap's opening_hours syntax."""

import re

import pandas as pd

from parkgeo.settings import Settings
from parkgeo.settings.notation import clock
from parkgeo.sources.meters import day_parts, times
from parkgeo.sources.meters.dates import is_date
from parkgeo.sources.meters.reading import Reading, records
from parkgeo.sources.meters.tariffs import parse_tariff
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import squeezed
from parkgeo.sources.values import fold, parse_number

ALWAYS_PAID = "They count as paid all through the shift."

_NAMES = ".*(hours|hrs|policy|ineffe|operat|enforc|schedul|zeit|horai|horar|orari|tijd|times).*"
_OTHER_TIMES = (
    "nopa|prepay|free|tow|clean|sweep|valet|taxi|food|load|peak|rush|restrict|prohib|ban$|clearway"
    "|nostop|nostand|permit|school|date|edit|creat|updat|install|addr|block|range|phone|id$"
)
_ENDS = (("start", "end"), ("from", "to"), ("begin", "end"), ("open", "close"), ("von", "bis"))


def read_paid_hours(reading: Reading, settings: Settings) -> pd.Series:
    by_column = _texts(reading)
    if not by_column:
        return reading.missing("str")
    texts = _with_days_from_names(by_column)
    days = reading.first(
        "days", ".*(days|day$|tage|jours|dias|dagen).*", unless=_OTHER_TIMES, holding=_is_days
    )
    if days:
        texts = reading.table.text(days).fillna("") + " " + texts
    tariffs = {text: parse_tariff(text) for text in texts.dropna().unique()}
    hours = texts.map({text: tariff.hours() for text, tariff in tariffs.items()}).astype("str")
    for column in by_column:
        reading.use("hours", column)
        reading.note_unread(column, hours, "paid hours", ALWAYS_PAID)
    dayless = texts.isin(
        [t for t, tariff in tariffs.items() if tariff.periods and not tariff.states_days]
    )
    if dayless.any() and settings.day in ("saturday", "sunday"):
        reading.notes.append(
            f"The hours of {records(dayless.sum())} name no days, so they count as paid on "
            f"{settings.day.title()} too. If the file has the days, add --column days=NAME."
        )
    return hours


def _texts(reading: Reading) -> dict[str, pd.Series]:
    """The one column of hours, or those for each day, or pairs of start and end."""
    named = reading.candidates("hours", _NAMES, unless=_OTHER_TIMES, holding=_has_hours)
    plain = reading.candidates("hours", ".*", unless=_OTHER_TIMES, holding=_plainly_has_hours)
    columns = list(dict.fromkeys(named + plain))
    if not columns:
        return {} if "hours" in reading.overrides else _start_and_end_columns(reading.table)
    if day_parts.days_of(columns[0]):
        return {c: reading.table.text(c) for c in columns if day_parts.days_of(c)}
    reading.note_choice("hours", "Paid hours are", columns[0], columns)
    return {columns[0]: reading.table.text(columns[0])}


def _with_days_from_names(by_column: dict[str, pd.Series]) -> pd.Series:
    parts = []
    for column, texts in by_column.items():
        days = times.day_list(sorted(day_parts.days_of(column)))
        timed = texts.where(texts.isin([*filter(_has_hours, texts.dropna().unique())]))
        parts.append((f"{days} " + timed + "; ").fillna(""))
    joined = sum(parts[1:], parts[0]).str.strip("; ")
    return joined.where(joined != "")


def _start_and_end_columns(table: Table) -> dict[str, pd.Series]:
    by_name = {squeezed(column): column for column in table.columns}
    spans = {}
    for name, column in by_name.items():
        for start, end in _ENDS:
            partner = by_name.get(name.replace(start, end)) if start in name else None
            if not partner or re.search(_OTHER_TIMES, name):
                continue
            is_timed = re.search("time|hour|zeit", name) or day_parts.days_of(column)
            is_dates = table.share(column, is_date) > 0.5 and not _is_number(table, column)
            if not is_dates and (is_timed or not _is_number(table, column)):
                texts = _clock_texts(table, column, partner)
                test = _has_hours if is_timed else _plainly_has_hours
                if sum(map(test, sample := texts.dropna().head(50))) > len(sample) / 2:
                    spans[column] = texts
    return spans


def _is_number(table: Table, column: str) -> bool:
    return table.share(column, lambda text: parse_number(text) is not None) > 0.5


def _clock_texts(table: Table, start: str, end: str) -> pd.Series:
    """Two columns as "08:00-18:00". Numbers are hours, 1830 for 18:30, or minutes from midnight."""
    if not _is_number(table, end):
        return table.text(start) + "-" + table.text(end)
    ends = pd.concat([table.parsed(column, parse_number) for column in (start, end)], axis=1)
    ends = ends.where(ends[0] != ends[1])
    latest = ends.max(axis=None)
    if latest > 24:
        is_minutes = latest <= 1440 and not (ends.fillna(0) % 100).isin((0, 30)).all(axis=None)
        ends = (ends / 15).round() / 4 if is_minutes else ends // 100 + ends % 100 / 60
    first, last = (ends[side].map(clock, na_action="ignore").astype("str") for side in ends)
    return first + "-" + last


def _has_hours(text: str) -> bool:
    return bool(parse_tariff(text).periods)


def _plainly_has_hours(text: str) -> bool:
    return times.is_clock(fold(text)) and _has_hours(text)


def _is_days(text: str) -> bool:
    return bool(times.days_in(fold(text))) and not _has_hours(text)
