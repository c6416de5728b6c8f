"""One validated, immutable description of a run. Flags, TOML and Python all make it."""

import difflib
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    model_validator,
)

from parkgeo.errors import InputError
from parkgeo.settings import notation
from parkgeo.settings.notation import LatLon, Shift

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Share = Annotated[float, BeforeValidator(notation.parse_share)]

_ON_FOOT = {"vehicle_cost_per_mile": 0.0, "speed_mph": 3.0, "u_turn_m": 0.0}
_THESIS = {"cost_per_mile": 1.55, "seconds_per_space": 0.5 / 19.92 * 3600}
_SHORT_SHIFT_HOURS = 4
_EXCLUSIVE = (
    ("example", "city"),
    ("example", "streets"),
    ("city", "streets"),
    ("arrival_rate", "occupancy"),
    ("officers", "mixed_rounds"),
    ("officers", "net_cost"),
    ("mixed_rounds", "net_cost"),
    ("mixed_rounds", "max_routes"),
)


def flag(name: str) -> str:
    """The command-line flag of a setting."""
    return "--column" if name == "columns" else "--" + name.replace("_", "-")


def _setting(default: Any, group: str, metavar: str, text: str, **limits: Any) -> Any:
    extra: dict[str, Any] = {"group": group, "metavar": metavar}
    return Field(default, description=text, json_schema_extra=extra, **limits)


class Settings(BaseModel):
    """Everything that decides a plan. docs/settings.md describes each field.

    A value given here applies to every block, in place of what the meter file says.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    example: Literal["helsinki"] | None = _setting(
        None, "Place", "NAME", "Plan the built-in example, helsinki. Needs no network."
    )
    city: str | None = _setting(
        None, "Place", "NAME", 'Download streets for "Urbana, IL" or an OSM id like R126133.'
    )
    streets: Path | None = _setting(
        None, "Place", "FILE", "Streets from a .osm.pbf, .osm, GraphML or Overpass JSON file."
    )
    boundary: Path | None = _setting(
        None, "Place", "FILE", "Plan only the blocks inside these polygons. Routes may leave them."
    )

    meters: Path | None = _setting(
        None, "Meters", "FILE", "The city's meters. Without it, paid parking is taken from OSM."
    )
    paid_zone: Path | None = _setting(
        None, "Meters", "FILE", "Treat every street inside these polygons as metered."
    )
    crs: str | None = _setting(
        None, "Meters", "EPSG:N", "Coordinate system of the meter file, where it states none."
    )
    layer: str | None = _setting(None, "Meters", "NAME", "Layer or sheet of the meter file.")
    columns: Annotated[dict[str, str], BeforeValidator(notation.parse_columns)] = _setting(
        {},
        "Meters",
        "ROLE=NAME",
        "Name the column for a role: price=RATE, status=none, spaces=1. Repeatable.",
    )
    demand: Path | None = _setting(
        None, "Meters", "FILE", "Arrivals or occupancy, and stays, by meter, block or street."
    )
    guess: bool = _setting(
        True, "Meters", "", "With --city and no paid parking in OSM, assume the centre is metered."
    )
    max_snap_m: float = _setting(
        30.0, "Meters", "METRES", "Skip kerb meters farther than this from a street.", gt=0, le=500
    )

    fine: float = _setting(20.0, "Drivers", "X", "The fine for one ticket.", gt=0, le=1e9)
    price: float = _setting(1.0, "Drivers", "X", "The price of an hour's parking.", gt=0, le=1e9)
    fallback_price: float | None = _setting(
        None, "Drivers", "X", "Price for meters that state none. Default: the others' median.", gt=0
    )
    max_violation: Share = _setting(
        0.002, "Drivers", "X", "Limit on the share of spaces in violation.", ge=1e-9, lt=1
    )
    arrival_rate: float = _setting(
        0.45, "Drivers", "X", "Cars that arrive at a space in an hour.", gt=0, le=1000
    )
    occupancy: Share | None = _setting(
        None, "Drivers", "X", "Share of time a space is taken, in place of arrivals.", gt=0, lt=1
    )
    mean_stay: float = _setting(1.19, "Drivers", "HOURS", "The mean stay.", ge=0.01, le=24)
    stay_spread: Share = _setting(
        0.2, "Drivers", "X", "Standard deviation of stays over their mean.", ge=0.01, le=3
    )
    stay_distribution: Literal["normal", "lognormal", "gamma"] = _setting(
        "normal", "Drivers", "normal|lognormal|gamma", "The shape of stays."
    )
    violation_measure: Literal["per-stay", "time-share"] = _setting(
        "per-stay", "Drivers", "per-stay|time-share", "The thesis's measure, or what a survey sees."
    )
    ticketing: Literal["repeated", "once"] = _setting(
        "repeated", "Drivers", "repeated|once", "A ticket at every patrol, or one in a stay."
    )

    preset: Literal["thesis"] | None = _setting(
        None, "Costs", "thesis", "Use the thesis's costs: 1.55 a mile and 0.50 a space."
    )
    wage: float = _setting(19.92, "Costs", "X", "An officer's cost an hour.", gt=0, le=1e9)
    vehicle_cost_per_mile: float = _setting(
        0.55, "Costs", "X", "Fuel and upkeep; 0 on foot.", ge=0, le=1e9
    )
    speed_mph: float = _setting(20.0, "Costs", "X", "Patrol speed; 3 on foot.", ge=0.1, le=100)
    cost_per_mile: float | None = _setting(
        None, "Costs", "X", "Whole cost of a mile. Default: vehicle plus wage over speed.", gt=0
    )
    seconds_per_space: float = _setting(
        10.0, "Costs", "X", "Time to check one space.", ge=0, le=3600
    )
    citation_cost: float = _setting(2.0, "Costs", "X", "Cost of processing one ticket.", ge=0)
    net_cost: bool = _setting(
        False, "Costs", "", "Minimise cost less meter and fine revenue, in place of cost."
    )

    mode: Literal["drive", "walk"] = _setting("drive", "Routes", "drive|walk", "How officers move.")
    depot: Annotated[LatLon, BeforeValidator(notation.parse_lat_lon)] | None = _setting(
        None, "Routes", "LAT,LON", "Where tours start. Default: the middle of the blocks."
    )
    frequencies: Annotated[tuple[float, ...], BeforeValidator(notation.parse_frequencies)] = (
        _setting((1 / 3, 1 / 2, 2 / 3, 1.0, 4 / 3, 2.0), "Routes", "LIST", "Patrols an hour.")
    )
    max_routes: int | None = _setting(None, "Routes", "N", "The most routes allowed.", ge=1)
    max_tour_minutes: float = _setting(
        120.0,
        "Routes",
        "X",
        "The longest tour in time. The default stretches to reach every block.",
        gt=0,
    )
    max_tour_miles: float | None = _setting(None, "Routes", "X", "The longest tour.", gt=0)
    u_turn_m: float = _setting(
        50.0, "Routes", "METRES", "Distance charged for a U-turn; 0 on foot.", ge=0, le=10_000
    )
    each_side: bool = _setting(False, "Routes", "", "Give each side of a street its own pass.")
    driving_side: Literal["right", "left"] = _setting(
        "right", "Routes", "right|left", "The side of the road that traffic keeps to."
    )

    shift: Annotated[Shift, BeforeValidator(notation.parse_shift), PlainSerializer(str)] = _setting(
        Shift(8.0, 17.0), "Working day", "HH:MM-HH:MM", "The hours to patrol."
    )
    break_minutes: float = _setting(
        30.0, "Working day", "X", "Each officer's break; 0 in a shift of under 4 hours.", ge=0
    )
    officers: int | None = _setting(
        None, "Working day", "N", "Find the fewest violations this many can reach.", ge=1, le=5000
    )
    mixed_rounds: bool = _setting(
        False, "Working day", "", "Let successive tours differ, to visit quiet blocks less often."
    )
    day: Weekday = _setting("monday", "Working day", "WEEKDAY", "The day whose paid hours apply.")
    days: int = _setting(
        1, "Working day", "N", "Timetables to write, each different, from --day on.", ge=1, le=31
    )
    search_curve: bool = _setting(
        False, "Working day", "", "Route each point of the staffing curve, in place of estimates."
    )

    time_limit: float | None = _setting(
        None, "Solver", "SECONDS", "Limit on all searching. Default: by size, up to 60.", gt=0
    )
    iterations: int | None = _setting(
        None, "Solver", "N", "Limit the search by steps, so that a seed repeats its plan.", ge=1
    )
    seed: int = _setting(0, "Solver", "N", "Seed of the search and timetables.", ge=0, lt=2**31)
    solver: Literal["auto", "exact", "search"] = _setting(
        "auto", "Solver", "auto|exact|search", "How to find routes."
    )

    title: str | None = _setting(None, "Report", "TEXT", "The name of the place on every page.")
    beats: Path | None = _setting(
        None, "Report", "FILE", "Present beats to compare with: blocks with route and frequency."
    )
    neighbourhoods: Path | None = _setting(
        None, "Report", "FILE", "Named polygons, for coverage by neighbourhood."
    )
    currency: str = _setting("$", "Report", "SYMBOL", "The symbol or code shown with money.")
    units: Literal["miles", "km"] = _setting("miles", "Report", "miles|km", "Distances shown.")
    days_per_year: int = _setting(260, "Report", "N", "Days patrolled in a year.", ge=1, le=366)
    tiles: Annotated[str, BeforeValidator(notation.parse_tiles)] | None = _setting(
        None, "Report", "URL", "Offer an online background: osm, or a {z}/{x}/{y} address."
    )

    def __init__(self, **values: Any) -> None:
        given = {name: value for name, value in values.items() if value is not None}
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(_explain(error)) from None

    @classmethod
    def from_toml(cls, path: str | Path, **overrides: Any) -> Self:
        """Read a settings file. Its paths are relative to the file, and `overrides` win."""
        stored = _read_toml(Path(path))
        given = {name: value for name, value in overrides.items() if value is not None}
        if isinstance(stored.get("columns"), dict) and "columns" in given:
            given["columns"] = stored["columns"] | cls(columns=given["columns"]).columns
        return cls(**(stored | given))

    def given(self, name: str) -> bool:
        """Whether the user set this value, as against leaving it to a default."""
        return name in self.model_fields_set

    def changed(self, **changes: Any) -> Self:
        """A validated copy with these values given; None returns one to its default."""
        kept = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self)(**(kept | changes))

    @property
    def travel_cost_per_mile(self) -> float:
        return self.cost_per_mile or self.vehicle_cost_per_mile + self.wage / self.speed_mph

    @model_validator(mode="after")
    def _apply_implied_defaults(self) -> Self:
        implied: dict[str, Any] = {}
        implied |= {"currency": "€", "units": "km"} if self.example else {}
        implied |= _ON_FOOT if self.mode == "walk" else {}
        implied |= {"break_minutes": 0.0} if self.shift.hours < _SHORT_SHIFT_HOURS else {}
        implied |= _THESIS if self.preset == "thesis" else {}
        # Written past pydantic, so that these still count as not given.
        self.__dict__.update({k: v for k, v in implied.items() if not self.given(k)})
        return self

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        for pair in _EXCLUSIVE:
            if all(self.given(name) and getattr(self, name) for name in pair):
                first, second = (_as_typed(name, getattr(self, name)) for name in pair)
                raise ValueError(f"{first} and {second} cannot be used together. Leave one out.")
        if self.break_minutes >= self.shift.hours * 60:
            raise ValueError(
                f"A break of {self.break_minutes:g} minutes fills the {self.shift.hours * 60:g} "
                f"minutes of the shift {self.shift}. Lengthen --shift or lower --break-minutes."
            )
        if self.shift.hours * self.frequencies[-1] < 1 - 1e-9:
            raise ValueError(
                f"The shift {self.shift} lasts {self.shift.hours * 60:g} minutes, less than the "
                f"{60 / self.frequencies[-1]:g} between the most frequent patrols. "
                "Lengthen --shift or raise --frequencies."
            )
        return self


def _as_typed(name: str, value: Any) -> str:
    return flag(name) if value is True else f"{flag(name)} {value}"


def _explain(error: ValidationError) -> str:
    messages = []
    for problem in error.errors():
        reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        name = str(problem["loc"][0]) if problem["loc"] else None
        if name is None:
            messages.append(reason)
        elif problem["type"] == "extra_forbidden":
            close = difflib.get_close_matches(name, Settings.model_fields, n=1)
            cure = f'Did you mean "{close[0]}"?' if close else "See parkgeo plan --help."
            messages.append(f'There is no setting "{name}". {cure}')
        else:
            messages.append(f'{flag(name)} cannot be "{problem["input"]}": {reason}.')
    return " ".join(messages)


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        # Windows editors add a byte-order mark, and some save as UTF-16.
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        table = tomllib.loads("\n".join(raw.decode(encoding).replace("\xa0", " ").splitlines()))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check --config.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write lines like fine = 30 or city = "Urbana, IL",'
            " and put Windows paths in 'single quotes'."
        ) from None
    values = {name.lower().replace("-", "_"): value for name, value in table.items()}
    if "column" in values:
        values["columns"] = values.pop("column")
    for name, field in Settings.model_fields.items():
        if Path in get_args(field.annotation) and isinstance(values.get(name), str):
            values[name] = path.parent / Path(values[name]).expanduser()
    return values
