"""When each meter charges, in OpenStreetMap's opening_hours syntax."""

import re
from itertools import combinations, product

import pandas as pd

from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.settings.notation import clock
from parkgeo.sources.hours import read_calendar, write_calendar
from parkgeo.sources.meters import day_parts, times
from parkgeo.sources.meters.dates import is_date
from parkgeo.sources.meters.leftovers import ask_about_leftovers
from parkgeo.sources.meters.reading import EVERY, THESE, Choice, Reading, option, records
from parkgeo.sources.meters.tariffs import has_money, parse_tariff
from parkgeo.sources.roles import ANY_NAME, Clue
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import columns_named, paired_columns, squeezed
from parkgeo.sources.values import fold, in_figures, is_number, parse_number
from parkgeo.sources.vocabulary import expand, listed

ALWAYS_PAID = "They count as paid all through the shift."

_NOT_HOURS = "<not_hours>|restrict"
_TEACH = Choice("--vocabulary FILE", f"with their words reads {THESE}")
_NO_HOURS = Choice("--column hours=none", f"counts {EVERY} as always paid")
_NO_DAYS = Choice("--column days=none", f"keeps {THESE} paid on every day")


def read_paid_hours(reading: Reading) -> pd.Series:
    by_column = _texts(reading)
    texts = _with_days_from_names(by_column) if by_column else reading.missing("str")
    for column in by_column:
        reading.use("hours", column)
    if pairs := _numbered_pairs(reading):
        parts = [
            (reading.table.text(reading.use("days", days)) + " ").fillna("")
            + reading.table.text(reading.use("hours", hours))
            for days, hours in pairs
        ]
        return _hours(pd.concat(parts, axis=1).agg(lambda own: " / ".join(own.dropna()), axis=1))
    for column in reading.claims["days"][:1]:
        days = reading.table.parsed(reading.use("days", column), _day_list, "str")
        hours = _hours(days.fillna("") + " " + texts)
        return hours.fillna(days.where(texts.isna()))
    return _hours(texts)


def _numbered_pairs(reading: Reading) -> list[tuple[str, str]]:
    """Return the columns of days and of hours that share a number, as days2 and hours2 do."""
    pairs = product(reading.claims["days"], reading.claims["hours"])
    stem = "".join(reading.claims["hours"][:1])[:-1]  # Another stem may be that of bans.
    found = [(d, h) for d, h in pairs if d[-1].isdigit() and h == stem + d[-1]]
    return found if len(found) > 1 else []


def _hours(texts: pd.Series) -> pd.Series:
    return texts.map({text: _read(text) for text in texts.dropna().unique()}).astype("str")


def _read(text: str) -> str | None:
    """In OpenStreetMap's syntax, "off" or a later rule for the same time overrules the earlier."""
    tariff = parse_tariff(text)
    overrules = re.search(r"(?i)\b(off|closed)\b", text) or any(
        one.days & other.days and one.span[0] < other.span[1] and other.span[0] < one.span[1]
        for one, other in combinations(tariff.periods, 2)
    )
    cased = re.sub(r"(?i)\b(mo|tu|we|th|fr|sa|su)\b", lambda day: day[0].title(), text.lower())
    if overrules and ";" in text and (calendar := read_calendar(cased)) is not None:
        return write_calendar(calendar)
    return tariff.hours()


def are_days_only(hours: pd.Series) -> pd.Series:
    """Where the file names the days, and that they are paid throughout is an assumption."""
    return hours.notna() & ~hours.str.contains(":", na=False)


def ask_about_hours(reading: Reading, hours: pd.Series, settings: Settings) -> None:
    table, columns = reading.table, reading.roles.get("hours", [])
    for column in reading.roles.get("days", []):
        days = table.parsed(column, _day_list, "str")
        reading.note_unread(column, days, "days", "Every day counts as paid.", _TEACH, _NO_DAYS)
    for column in columns:
        reading.note_unread(column, hours, "paid hours", ALWAYS_PAID, _TEACH, _NO_HOURS)
    for role in ("hours", "days"):
        for column in () if role in reading.overrides else reading.roles.get(role, ()):
            keep = Choice(option(role, column), f"keeps {THESE} as read")
            choices = [keep] * (len(reading.roles[role]) == 1 and column in reading.claims[role])
            none = _NO_HOURS if role == "hours" else _NO_DAYS
            ask_about_leftovers(reading, role, column, hours.notna(), *choices, none)
    if "hours" not in reading.overrides:
        _ask_about_other_hours(reading, hours)
    if "days" in reading.overrides:
        return
    # Many columns of hours are most likely one for each day, under names that are not known.
    matters = len(columns) > 2 or (len(columns) == 1 and settings.day in WEEKDAYS[5:])
    if matters and "days" not in reading.roles and not day_parts.days_of(columns[0]):
        is_dayless = hours.notna() & (table.parsed(columns[0], _names_days) == 0)
        finding = f"The hours of {records(is_dayless.sum())} name no days, so they count as paid"
        named = Choice("--column days=NAME", "reads their days from a column")
        reading.ask(
            "no days", f"{finding} on {settings.day.title()} too.", is_dayless, named, _NO_DAYS
        )


def _ask_about_other_hours(reading: Reading, hours: pd.Series) -> None:
    """Ask about a column that is named for hours and holds times, but was passed over."""
    table, used = reading.table, reading.roles.get("hours", [])
    for column in columns_named(table, ".*(<hours>|<price>time).*", unless=_NOT_HOURS):
        is_free = column in reading.unclaimed() or column in reading.claims["hours"]
        if is_free and column not in used and table.share(column, plainly_has_hours) > 0.2:
            other = table.parsed(column, _read, "str")
            finding = f'"{column}" has other hours than those that were read, and was not used.'
            taken = Choice(option("hours", column), "reads the paid hours from it")
            kept = Choice(option("ignore", column), f"keeps {THESE} as they are")
            differs = other.notna() & (other != hours)
            reading.ask("other hours", finding, differs, taken, kept, weight=0.5)


def _names_days(text: str) -> bool:
    return parse_tariff(text).states_days


def _texts(reading: Reading) -> dict[str, pd.Series]:
    """The one column of hours, or those for each day, or pairs of start and end."""
    columns = reading.claims["hours"]
    if not columns:
        return {} if "hours" in reading.overrides else _start_and_end_columns(reading)
    if day_parts.days_of(columns[0]):
        return {c: reading.table.text(c) for c in columns if day_parts.days_of(c)}
    if "hours" not in reading.overrides and re.search("restrict", squeezed(columns[0])):
        if spans := _start_and_end_columns(reading):
            return spans
        reading.notes.append(
            f'"{columns[0]}" was read as the paid hours. If it lists bans, add --column hours=none.'
        )
    if not _numbered_pairs(reading):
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


def _start_and_end_columns(reading: Reading) -> dict[str, pd.Series]:
    table = reading.table
    pairs = paired_columns(table, product(listed("start"), listed("end")))
    spans = {}
    for column, partner in sorted(pairs, key=lambda pair: table.columns.index(pair[0])):
        name, is_numeric = squeezed(column), _is_number(table, column)
        is_timed = re.search(expand("time|<hourly>|<hours>"), name) or day_parts.days_of(column)
        may_be_clock = is_timed if is_numeric else table.share(column, is_date) <= 0.5
        if may_be_clock and not re.search(expand(_NOT_HOURS), name):
            texts = _clock_texts(table, column, partner)
            test = _has_hours if is_timed else plainly_has_hours
            if sum(map(test, sample := texts.dropna().head(50))) > len(sample) / 2:
                spans[column] = _with_days_before(reading, column, texts)
                reading.explained.add(partner)
    return spans


def _with_days_before(reading: Reading, column: str, texts: pd.Series) -> pd.Series:
    """Start and end columns may follow one that holds their days, whatever it is called."""
    table = reading.table
    before = table.columns[max(table.columns.index(column) - 1, 0)]
    if before not in reading.unclaimed() or table.share(before, is_days) < 0.9:
        return texts
    return table.text(reading.use("days", before)).fillna("") + " " + texts


def _is_number(table: Table, column: str) -> bool:
    return table.share(column, is_number) > 0.5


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


def plainly_has_hours(text: str) -> bool:
    tariff = parse_tariff(text)
    is_marked = times.is_clock(fold(text)) or (tariff.states_days and len(text) < 25)
    return bool(tariff.periods) and (is_marked or bool(tariff.unknown_days))


def _has_terms(text: str) -> bool:
    return has_money(text) and plainly_has_hours(text)


def _day_list(text: str) -> str | None:
    days = times.days_in(in_figures(text))
    return times.day_list(sorted(days)) if days else None


def is_days(text: str) -> bool:
    return _day_list(text) is not None and not _has_hours(text)


HOURS_CLUES = (
    Clue(".*<hours>.*", _has_hours, _NOT_HOURS),
    Clue(ANY_NAME, plainly_has_hours, _NOT_HOURS),
    Clue(ANY_NAME, _has_terms, _NOT_HOURS, least=0.2),
    Clue("(time|parking)?restrictions?(times?|hours)?", plainly_has_hours),
)
DAYS_CLUES = (
    Clue(".*<days>.*", is_days, _NOT_HOURS),
    Clue(r"date\d?|.*<hours>.*", is_days, "(?!date)<not_hours>", least=0.9),
)
