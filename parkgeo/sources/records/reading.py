"""One log while it is read: its columns, its notes, and the fate of each row."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from parkgeo.settings import Settings
from parkgeo.sources.doubts import SHARE_THAT_MATTERS, Answer, Doubt
from parkgeo.sources.records.observed import Example, Kind, Offense
from parkgeo.sources.records.roles import is_marked, parse_amount, place_columns
from parkgeo.sources.records.rows import Coded, Rows
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import unit_in_name
from parkgeo.sources.values import parse_duration, parse_number
from parkgeo.units import Bools, Floats, Ints


@dataclass(eq=False)
class Reading:
    name: str
    kind: Kind
    top: Table
    rows: Rows
    """Open only until the next log is read."""
    columns: dict[str, str]
    settings: Settings
    file_name: str = ""
    notes: list[str] = field(default_factory=list)
    joined_by: list[str] = field(default_factory=list)
    date_order: str | None = None
    has_meter_file: bool = False
    doubts: list[Doubt] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    offenses: list[Offense] = field(default_factory=list)
    offense_of_row: Ints = field(default_factory=lambda: np.zeros(0, dtype=int))

    def __post_init__(self) -> None:
        self._reasons = [""]
        self._fates = np.zeros(len(self.rows), dtype=np.int8)

    def __len__(self) -> int:
        return len(self._fates)

    @property
    def in_use(self) -> Bools:
        return self._fates == 0

    @property
    def skipped(self) -> dict[str, int]:
        counts = np.bincount(self._fates, minlength=len(self._reasons))
        found = zip(self._reasons[1:], counts[1:].tolist(), strict=True)
        return dict(sorted((pair for pair in found if pair[1]), key=lambda pair: -pair[1]))

    def fate(self, row: int) -> str:
        """Return why a row was skipped, or nothing if it is in use."""
        return self._reasons[self._fates[row]]

    def skip(self, reason: str, rows: Any) -> None:
        """`rows` is a mask or positions. A row keeps the first reason that it is given."""
        if reason not in self._reasons:
            self._reasons.append(reason)
        fates = self._fates[rows]
        self._fates[rows] = np.where(fates == 0, self._reasons.index(reason), fates)

    def doubt(self, finding: str, effect: float, *answers: Answer) -> None:
        """Raise a doubt, or only a note where it could change too little of the plan."""
        if effect >= SHARE_THAT_MATTERS:
            self.doubts.append(Doubt(finding, float(effect), answers=answers))
        elif effect > 0:
            self.notes.append(finding)

    def matches(self, role: str, pattern: str) -> Bools:
        if role not in self.columns:
            return np.zeros(len(self), dtype=bool)
        name = self.columns[role]
        return self.rows.coded(name).parsed(partial(is_marked, pattern, name), False, bool)

    def is_blank(self, role: str) -> Bools:
        return ~self.rows.coded(self.columns[role]).parsed(bool, False, bool)

    @property
    def address_columns(self) -> dict[str, str]:
        """The column of addresses, or those of the house number and the street, by role."""
        for roles in (["address"], ["number", "street"]):
            if self.columns.keys() >= set(roles):
                return {role: self.columns[role] for role in roles}
        return {}

    @property
    def axes(self) -> dict[str, str]:
        """The columns of coordinates, by role."""
        given = {role: self.columns[role] for role in "xy" if role in self.columns}
        return given if len(given) == 2 else place_columns(self.top)

    def addresses(self) -> Coded:
        codes, texts = self.rows.together(*self.address_columns.values())
        return Coded(codes, [" ".join(str(text).split()) or None for text in texts])

    def numbers(self, role: str) -> Floats:
        return self.rows.coded(self.columns[role]).parsed(parse_amount)

    def hours(self, role: str, like: Floats | None = None) -> Floats:
        """Lengths of time. Bare numbers take their unit from the name, `like`, or their size."""
        name = self.columns[role]
        column = self.rows.coded(name)
        bare = column.parsed(lambda text: parse_number(text, grouped=True))
        stated = column.parsed(parse_duration)
        unit = unit_in_name(name)
        if unit is None and (bare > 0).any():
            known = like[like > 0] if like is not None else ()
            usual = np.median(known) if len(known) else 1.0
            units = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0}
            middle = np.median(bare[bare > 0])
            word = min(units, key=lambda word: abs(np.log(middle * units[word] / usual)))
            unit = units[word]
            self.notes.append(
                f'"{name}" was read as {word}. If it is not, put its unit in the column\'s name.'
            )
        return np.where(np.isnan(bare), stated, bare * (unit or 1))
