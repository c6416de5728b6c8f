"""How settings are written by hand: "08:00-17:00", "40.11,-88.21", "1/2, 1, 2", "ROLE=NAME"."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Protocol, get_args

from pydantic import BeforeValidator, PlainSerializer

from parkgeo.errors import InputError
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.settings.tiles import parse_tiles, without_key

_SHIFT = re.compile(r"\s*(\d{1,2})(?::([0-5]\d))?\s*[-–]\s*(\d{1,2})(?::([0-5]\d))?\s*")


class LatLon(NamedTuple):
    lat: float
    lon: float


class Shift(NamedTuple):
    """Hours after midnight. A night shift ends after 24."""

    start: float
    end: float

    @property
    def hours(self) -> float:
        return self.end - self.start

    def __str__(self) -> str:
        if round(self.hours * 60) < 24 * 60:
            return f"{clock(self.start)}-{clock(self.end)}"
        # The same time twice would read as a shift of no length.
        hour, minute = divmod(round(self.end * 60), 60)
        return f"{clock(self.start)}-{hour}:{minute:02d}"


def clock(hours: float) -> str:
    """8.5 as "08:30"."""
    minutes = round(hours * 60) % (24 * 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


def parse_shift(value: Any) -> Shift:
    match = _SHIFT.fullmatch(str(value))
    if not match:
        raise ValueError("write it as 08:00-17:00, on the 24-hour clock")
    start, end = (int(match[i]) + int(match[i + 1] or 0) / 60 for i in (1, 3))
    if start < 24 and round((end - start) * 60) == 24 * 60:
        return Shift(start, start + 24)
    if start >= 24 or end > 24 or start == end:
        raise ValueError(
            "write two different times from 00:00 to 24:00, such as 08:00-17:00. "
            "A shift of 24 hours is 00:00-24:00, or 06:00-30:00 if it starts at six"
        )
    return Shift(start, end if end > start else end + 24)


def day_names(days: Iterable[int]) -> str:
    """Weekdays 0, 1, 2 and 5 as "Mon-Wed, Sat"."""
    runs = [
        [day for _, day in run]
        for _, run in groupby(enumerate(sorted(days)), lambda p: p[1] - p[0])
    ]
    ends = (dict.fromkeys(WEEKDAYS[day][:3].title() for day in (run[0], run[-1])) for run in runs)
    return ", ".join(map("-".join, ends))


def parse_shifts(value: Any) -> list[tuple[tuple[int, ...], Shift]]:
    """ "Mo-Fr 08:00-16:00; Sa,Su 9-15" as each shift's weekdays and hours."""
    shifts = []
    for part in filter(str.strip, re.split(r"[;\n]", str(value))):
        match = re.fullmatch(r"\s*([^\d]+?)\s*(\d.*)", part)
        spans = [span.split("-") for span in match[1].replace("–", "-").split(",")] if match else []
        ends = [[_weekday(name) for name in span] for span in spans]
        if not match or any(None in span or len(span) > 2 for span in ends):
            raise ValueError('write each with its days, as in "Mo-Fr 08:00-16:00; Sa 09:00-15:00"')
        days = {(a + i) % 7 for a, *b in ends for i in range(((b or [a])[0] - a) % 7 + 1)}
        shifts.append((tuple(sorted(days)), parse_shift(match[2])))
    return shifts


def _weekday(name: str) -> Any:
    start = name.strip(" .").lower()
    return next((i for i, day in enumerate(WEEKDAYS) if start[1:] and day.startswith(start)), None)


def parse_weekday(name: str) -> int:
    """ "Tuesday" or "tue" as 1."""
    if (day := _weekday(name)) is None:
        raise InputError(f'--day cannot be "{name}": give a weekday, such as monday.')
    return int(day)


def _checked_shifts(value: Any) -> str:
    text = "; ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    if not parse_shifts(text):
        raise ValueError('give at least one, such as "Mo-Fr 08:00-16:00"')
    return text


def parse_work_weeks(value: Any) -> tuple[tuple[int, float], ...]:
    """ "5x8, 4x10" as each week's days and hours a day."""
    parts = filter(str.strip, re.split(r"[,;\n]", str(value)))
    found = [re.fullmatch(r"\s*([1-7]) ?[x×/] ?(\d\d?(?:\.5)?)\s*", p, re.I) for p in parts]
    weeks = tuple((int(match[1]), float(match[2])) for match in found if match)
    if not weeks or len(weeks) < len(found) or not all(1 <= hours <= 24 for _, hours in weeks):
        raise ValueError('write each as days by hours a day, as in "5x8, 4x10, 5x4"')
    return weeks


def _checked_work_weeks(value: Any) -> str:
    text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    parse_work_weeks(text)
    return text


def parse_lat_lon(value: Any) -> LatLon:
    parts = re.split(r"[,;\s]+", value.strip("() ")) if isinstance(value, str) else value
    try:
        lat, lon = map(float, parts)
    except (TypeError, ValueError):
        raise ValueError("write it as LAT,LON in degrees, such as 40.1125,-88.2073") from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError("latitude comes first and is within ±90, then longitude within ±180")
    return LatLon(lat, lon)


def parse_frequencies(value: Any) -> tuple[float, ...]:
    parts = value.split(",") if isinstance(value, str) else value
    try:
        rates = {float(Fraction(str(part))) for part in parts}
    except (TypeError, ValueError, ZeroDivisionError):
        raise ValueError("write patrols an hour as a list, such as 1/2,1,2") from None
    if not rates or min(rates) < 1 / 168 or max(rates) > 60:
        raise ValueError("give at least one, each from 1/168 (weekly) to 60 an hour")
    return tuple(sorted(rates))


def parse_columns(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value
    pairs = [str(item).partition("=") for item in value]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError("write it as ROLE=NAME, such as price=RATE")
    return {role.strip().lower(): name.strip() for role, _, name in pairs}


def parse_rate(value: Any) -> Any:
    """Let "1/4" stand for 0.25."""
    try:
        return float(Fraction(value)) if isinstance(value, str) else value
    except (ValueError, ZeroDivisionError):
        raise ValueError("write patrols an hour as a number, such as 0.5 or 1/4") from None


def parse_share(value: Any) -> Any:
    """Let "0.2%" stand for 0.002."""
    if isinstance(value, str) and value.strip().endswith("%"):
        return float(value.strip()[:-1]) / 100
    return value


Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Share = Annotated[float, BeforeValidator(parse_share)]
Hours = Annotated[Shift, BeforeValidator(parse_shift), PlainSerializer(str)]
Point = Annotated[LatLon, BeforeValidator(parse_lat_lon)]
Frequencies = Annotated[tuple[float, ...], BeforeValidator(parse_frequencies)]
Columns = Annotated[dict[str, str], BeforeValidator(parse_columns)]
# Every file that states the settings takes them as JSON, and so never sees a key.
Tiles = Annotated[str, BeforeValidator(parse_tiles), PlainSerializer(without_key, when_used="json")]
Paths = Annotated[
    tuple[Path, ...], BeforeValidator(lambda one: [one] if isinstance(one, str | Path) else one)
]
Rate = Annotated[float, BeforeValidator(parse_rate)]
Shifts = Annotated[str, BeforeValidator(_checked_shifts)]
WorkWeeks = Annotated[str, BeforeValidator(_checked_work_weeks)]


# These two are protocols because pandas and networkx ship no types, and would let anything pass.
class Frame(Protocol):
    """A DataFrame, a GeoDataFrame or a GeoSeries."""

    @property
    def to_csv(self) -> Any: ...


class Graph(Protocol):
    """A street network from OSMnx."""

    def is_multigraph(self) -> bool: ...


FilePath = str | PathLike[str]
TableInput = FilePath | Frame


def file_of(source: Path | str) -> Path:
    """Return the file alone, where QGIS's "plan.gpkg|layername=blocks" names a layer in it."""
    if isinstance(source, MemoryFile):
        return source
    return Path(str(source).partition("|")[0])
