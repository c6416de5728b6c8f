"""One validated, immutable description of a run. Flags, TOML and Python all make it."""

import difflib
import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack, get_args

from pydantic import ConfigDict, ValidationError, model_validator

from parkgeo.errors import InputError
from parkgeo.settings.groups.costs import Costs
from parkgeo.settings.groups.department import Department
from parkgeo.settings.groups.drivers import Drivers
from parkgeo.settings.groups.meters import Meters
from parkgeo.settings.groups.place import Place
from parkgeo.settings.groups.records import Records
from parkgeo.settings.groups.report import Report
from parkgeo.settings.groups.routes import Routes
from parkgeo.settings.groups.solver import Solver
from parkgeo.settings.groups.week import Week
from parkgeo.settings.groups.working_day import WorkingDay
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.settings.toml import read_toml

if TYPE_CHECKING:  # The script that writes this module must run even while it is out of order.
    from parkgeo.settings.keywords import Keywords

_ON_FOOT = {"vehicle_cost_per_mile": 0.0, "speed_mph": 3.0, "u_turn_m": 0.0}
_THESIS = {"cost_per_mile": 1.55, "seconds_per_space": 0.5 / 19.92 * 3600}
_SHORT_SHIFT_HOURS = 4
EXCLUSIVE = (
    ("example", "city"),
    ("example", "streets"),
    ("city", "streets"),
    ("arrival_rate", "occupancy"),
    ("present_officers", "present_staff"),
    ("officers", "mixed_rounds"),
    ("officers", "net_cost"),
    ("staff", "officers"),
    ("staff", "mixed_rounds"),
    ("staff", "net_cost"),
    ("week", "search_curve"),
    ("mixed_rounds", "net_cost"),
    ("mixed_rounds", "max_routes"),
)


def flag(name: str) -> str:
    """The command-line flag of a setting."""
    return "--" + name.replace("_", "-").replace("columns", "column")


def group(name: str) -> str:
    """The heading that a setting is listed under, such as "Working day"."""
    home = next(base for base in Settings.__bases__ if name in base.__annotations__)
    return home.__module__.rpartition(".")[2].replace("_", " ").capitalize()


def takes_objects(name: str) -> bool:
    """Whether a table or a graph may be given in place of this setting's file."""
    field = Settings.model_fields.get(name)
    is_of_files = field is not None and Path in get_args(field.annotation)
    return is_of_files and name not in ("revise", "vocabulary")


# Pydantic lists the fields of the last base first.
class Settings(
    Report, Solver, Week, WorkingDay, Routes, Costs, Drivers, Department, Records, Meters, Place
):
    """Everything that decides a plan. docs/settings.md describes each field.

    A value given here applies to every block, in place of what the meter file says.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=False)

    def __init__(self, **values: "Unpack[Keywords]") -> None:
        given = {name: _with_files(name, own) for name, own in values.items() if own is not None}
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(_explain(error)) from None
        # Pydantic makes a plain path of a file in memory, which would lose its content.
        for name, value in given.items():
            if isinstance(value, MemoryFile):
                self.__dict__[name] = value
            elif takes_objects(name) and isinstance(value, tuple):
                self.__dict__[name] = tuple(v if isinstance(v, Path) else Path(v) for v in value)

    @classmethod
    def from_toml(cls, path: str | Path, **overrides: "Unpack[Keywords]") -> Self:
        """Read a settings file. Its paths are relative to the file, and `overrides` win."""
        stored = read_toml(Path(path), cls.model_fields)
        given: dict[str, Any] = {
            name: value for name, value in overrides.items() if value is not None
        }
        if isinstance(stored.get("columns"), dict) and "columns" in given:
            given["columns"] = stored["columns"] | cls(columns=given["columns"]).columns
        return cls(**(stored | given))

    def given(self, name: str) -> bool:
        """Whether the user set this value, as against leaving it to a default."""
        return name in self.model_fields_set

    def changed(self, **changes: "Unpack[Keywords]") -> Self:
        """A validated copy with these values given; None returns one to its default."""
        values: dict[str, Any] = {name: getattr(self, name) for name in self.model_fields_set}
        values.update(changes)
        return type(self)(**values)

    def implying(self, **defaults: Any) -> Self:
        """A copy with other defaults, such as the data calls for. What was given stays."""
        copy = self.model_copy()
        copy.__dict__.update({k: v for k, v in defaults.items() if not self.given(k)})
        return copy

    def taking(self, other: "Settings", names: Collection[str]) -> Self:
        """A copy in which these settings are as in `other`, whether given there or not."""
        copy = self.model_copy(update={name: getattr(other, name) for name in names})
        copy.model_fields_set.difference_update(name for name in names if not other.given(name))
        return copy

    @property
    def input_files(self) -> list[Path]:
        """Every file or folder that these settings name, other than a plan to revise."""
        values = (getattr(self, name) for name in type(self).model_fields if name != "revise")
        parts = (part for v in values for part in (v if isinstance(v, tuple) else (v,)))
        return [part for part in parts if isinstance(part, Path)]

    @property
    def travel_cost_per_mile(self) -> float:
        return self.cost_per_mile or self.vehicle_cost_per_mile + self.hourly_cost / self.speed_mph

    @property
    def fte_hours(self) -> float:
        """The hours that one full-time equivalent is on duty in a week, after leave."""
        return self.weekly_hours * (1 - self.leave)

    @property
    def hourly_cost(self) -> float:
        """What an officer's hour costs, with benefits."""
        return self.wage * (1 + self.benefits)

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
        for pair in EXCLUSIVE:
            if all(self.given(name) and getattr(self, name) for name in pair):
                first, second = (_as_typed(name, getattr(self, name)) for name in pair)
                raise ValueError(f"{first} and {second} cannot be used together. Leave one out.")
        for name in ("shifts", "staff", "present_staff"):
            if getattr(self, name) and not (self.week or (self.revise and not self.given("week"))):
                raise ValueError(f"{flag(name)} is for a whole week. Add --week.")
        if self.shortest_shift > self.longest_shift:
            raise ValueError(
                f"--shortest-shift is {self.shortest_shift:g} hours, more than the "
                f"{self.longest_shift:g} of --longest-shift. Change one of them."
            )
        if (self.present_violation or 0) >= (self.occupancy or 1):
            raise ValueError(
                "More spaces cannot be in violation than are taken. "
                "Lower --present-violation or raise --occupancy."
            )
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


def _with_files(name: str, value: Any) -> Any:
    """Return a setting's value with a file in memory for each table or graph in it."""
    if not takes_objects(name):
        return value
    if Settings.model_fields[name].annotation != tuple[Path, ...]:
        return _as_file(value, name)
    parts = list(value) if _is_a_list(value) else [value]
    return tuple(_as_file(own, name, i if parts[1:] else None) for i, own in enumerate(parts))


def _is_a_list(value: Any) -> bool:
    is_object = hasattr(value, "columns") or hasattr(value, "crs") or hasattr(value, "edges")
    return isinstance(value, Iterable) and not (isinstance(value, str | Mapping) or is_object)


def _as_file(value: Any, name: str, position: int | None = None) -> Any:
    if isinstance(value, str | os.PathLike | int | float | list | tuple | dict):
        return value  # Pydantic takes it, or says why not.

    from parkgeo.settings.objects import as_file  # The command never waits for pandas here.

    return as_file(value, name, position)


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
            cure = f'Did you mean "{close[0]}"?' if close else "See parkgeo plan --help-all."
            messages.append(f'There is no setting "{name}". {cure}')
        else:
            # A table is named and not shown, since it may hold plates.
            given = problem["input"]
            shown = f"a {type(given).__name__}" if hasattr(given, "to_csv") else f'"{given}"'
            messages.append(f"{flag(name)} cannot be {shown}: {reason}.")
    return " ".join(messages)
