"""Columns of time limits and stays, in hours."""

import re

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.meters import day_parts, times
from parkgeo.sources.meters.leftovers import ask_about_leftovers
from parkgeo.sources.meters.reading import THESE, Choice, Reading, option
from parkgeo.sources.meters.tariffs import has_money, parse_tariff
from parkgeo.sources.roles import ANY_NAME, Clue
from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.tables.columns import says, squeezed
from parkgeo.sources.values import DURATION, fold, in_figures, parse_duration, parse_number
from parkgeo.sources.vocabulary import expand

_LIMIT_NAMES = (
    ".*(time(lim|max)|max(imum)?(park(ing)?)?(time|stay|dur|hour|hr|min|period)).*",
    ".*<time_limit>.*",
)
_UNITS = {
    "min(ute)?s?$|minut": 1 / 60,
    "<hourly>|(stay|sd|limit|time)h$": 1.0,
    "sec(ond)?s?$": 1 / 3600,
}
_LONGEST_LIMIT_HOURS = 72


def read_time_limits(reading: Reading, settings: Settings) -> pd.Series:
    table, day = reading.table, WEEKDAYS.index(settings.day)
    # Beside "stay_max", "stay_min" is the shortest stay and not one in minutes.
    columns = reading.claims["time_limit"]
    columns = [c for c in columns if not _has_greater_twin(table, c)] or columns
    limits = reading.missing()
    if ranked := day_parts.by_fit(table, columns, settings):
        limits = read_hours(reading, "time_limit", reading.use("time_limit", ranked[0]))
        reading.note_choice("time_limit", "Time limits are", ranked[0], columns)
        if "time_limit" not in reading.overrides and not table.share(ranked[0], _is_tariff):
            keep = Choice(option("time_limit", ranked[0]), f"keeps the first for {THESE}")
            ask_about_leftovers(reading, "time_limit", ranked[0], limits.notna(), keep)
    if "time_limit" not in reading.overrides:
        for column in dict.fromkeys(reading.claims["hours"] + reading.claims["price"]):
            if table.share(column, _is_tariff) == 0:
                continue
            stated = table.parsed(column, lambda t: parse_tariff(t).limit(day, settings.shift))
            if (limits.isna() & stated.notna()).any():
                reading.use("time_limit", column)
                limits = limits.fillna(stated)
    return limits.where((limits > 0) & (limits <= _LONGEST_LIMIT_HOURS))


def _has_greater_twin(table: Table, column: str) -> bool:
    name = squeezed(column)
    return "min" in name and name.replace("min", "max") in map(squeezed, table.columns)


def is_duration(text: str) -> bool:
    return parse_number(text) is not None or bool(parse_duration(text) or says("^<no_limit>", text))


def _is_only_duration(text: str) -> bool:
    return bool(re.fullmatch(rf"(?=.*(hr|hour|min|std)){DURATION}( max| limit)?", in_figures(text)))


def _is_bare_limit(text: str) -> bool:
    return 0 < (parse_number(text) or 0) <= 12 * 60


CLUES = (
    *(Clue(names, is_duration, "<not_limit>") for names in _LIMIT_NAMES),
    Clue(ANY_NAME, _is_only_duration, "<not_limit>|stay|hours|operat|id$"),
    Clue("hours|hrs|minutes|time", _is_bare_limit),
)


def _is_tariff(text: str) -> bool:
    tariff = parse_tariff(text)
    has_hours = tariff.periods and (tariff.states_days or times.is_clock(fold(text)))
    return has_money(text) or bool(has_hours)


def read_hours(reading: Reading, role: str, column: str, like: float | None = None) -> pd.Series:
    """A column of durations. `like` is the unit of its bare numbers, unless it names its own."""
    bare = reading.table.parsed(column, parse_number)
    stated = reading.table.parsed(column, parse_duration)
    for other in columns_named(reading.table, f"{squeezed(column)}<unit>"):
        reading.explained.add(other)
        stated = stated.fillna(bare * reading.table.parsed(other, _hours_in_one))
    if (bare.isna() | stated.notna()).all():
        return stated
    unit = _stated_unit(reading, role, column) or like
    if unit is None:
        typical = bare[bare > 0].median()
        # No city's usual stay at a meter is 15 hours, or 12 minutes.
        name = "seconds" if typical > 1440 else "minutes" if typical > 12 else "hours"
        other = "minutes" if name == "hours" else "hours"
        cure = f"add {option(role, f'{column}:{other}')}"
        if typical > 4:
            reading.notes.append(
                f'The numbers in "{column}" were read as {name}. If they are {other}, '
                f"{f'end its name with _{other}' if reading.is_demand_table else cure}."
            )
        unit = _unit_in(name)
    return stated.fillna(bare * unit)


def _hours_in_one(unit: str) -> float | None:
    return parse_duration(f"1 {unit}")


def _unit_in(name: str) -> float | None:
    return next((hours for names, hours in _UNITS.items() if re.search(expand(names), name)), None)


def _stated_unit(reading: Reading, role: str, column: str) -> float | None:
    typed = reading.qualifier(role)
    unit = _unit_in(squeezed(typed or column))
    if typed and not unit:
        raise InputError(f'--column {role} cannot be in "{typed}". Write hours or minutes.')
    return unit
