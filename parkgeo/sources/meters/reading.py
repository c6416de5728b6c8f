"""One reading of a table: the columns taken for each role, and the choices made on the way."""

import difflib
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.tables import Table, columns_named, find_column
from parkgeo.sources.tables.columns import require_column
from parkgeo.sources.tables.table import listing

ROLES = (
    "id",
    "x",
    "y",
    "geometry",
    "street",
    "status",
    "removed",
    "date",
    "type",
    "spaces",
    "price",
    "time_limit",
    "hours",
    "days",
    "arrival_rate",
    "occupancy",
    "mean_stay",
    "stay_sd",
    "fine",
    "max_violation",
)
_OTHER_SPELLINGS = {
    **dict.fromkeys(("lon", "lng", "long", "longitude", "easting"), "x"),
    **dict.fromkeys(("lat", "latitude", "northing"), "y"),
    **dict.fromkeys(("location", "wkt", "geom"), "geometry"),
    **dict.fromkeys(("meter", "meter_id", "record_id"), "id"),
    **dict.fromkeys(("limit", "max_stay", "timelimit"), "time_limit"),
    **dict.fromkeys(("demand", "arrivals"), "arrival_rate"),
    "rate": "price",
    "capacity": "spaces",
    "paid_hours": "hours",
    "stay": "mean_stay",
    "kind": "type",
}
_AS_BLANK = "Those cells were read as blank."


class Reading:
    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, str] | None = None,
        *,
        is_demand_table: bool = False,
    ) -> None:
        """`overrides` are the user's --column choices, which do not reach a demand table."""
        self.table = table
        self.is_demand_table = is_demand_table
        self.overrides = {_role(role): name for role, name in (overrides or {}).items()}
        self.notes = list(table.notes)
        self.roles: dict[str, list[str]] = {}
        self.in_use = pd.Series(True, index=table.cells.index)

    def candidates(
        self,
        role: str,
        *patterns: str,
        unless: str | None = None,
        holding: Callable[[str], object] = bool,
    ) -> list[str]:
        """The user's column for a role, or else those with such a name and mostly such cells."""
        if role in self.overrides:
            column, _ = self._override(role)
            return [column] if column else []
        named = columns_named(self.table, *patterns, unless=unless)
        return [column for column in named if self.table.share(column, holding) > 0.5]

    def first(self, role: str, *patterns: str, **tests: Any) -> str | None:
        """Take the best of the candidates for a role."""
        found = self.candidates(role, *patterns, **tests)
        return self.use(role, found[0]) if found else None

    def use(self, role: str, column: str) -> str:
        if column not in self.roles.setdefault(role, []):
            self.roles[role].append(column)
        return column

    @property
    def used(self) -> dict[str, str]:
        return {role: ", ".join(columns) for role, columns in self.roles.items()}

    def qualifier(self, role: str) -> str:
        """What follows the colon in --column time_limit=MAX:minutes."""
        return self._override(role)[1] if role in self.overrides else ""

    def missing(self, dtype: Any = float) -> pd.Series:
        return pd.Series(index=self.table.cells.index, dtype=dtype)

    def note_unread(
        self, column: str, values: pd.Series, what: str, outcome: str = _AS_BLANK
    ) -> None:
        """Say which filled cells, of rows in use, gave no value."""
        unread = self.table.text(column)[values.isna() & self.in_use].dropna()
        if len(unread):
            self.notes.append(
                f'"{column}" gives no {what} for {records(len(unread))}: '
                f"{listing(unread.unique(), 3)}. {outcome}"
            )

    def note_choice(self, role: str, lead: str, column: str, columns: list[str]) -> None:
        """Say which of several columns was taken. `lead` is such as "Time limits are"."""
        if others := [other for other in columns if other != column]:
            self.notes.append(
                f'{lead} from "{column}", and not from {listing(others)}. '
                f"Change that with --column {role}=NAME."
            )

    def _override(self, role: str) -> tuple[str | None, str]:
        name = self.overrides[role]
        if name in self.table.columns:
            return name, ""
        if name.lower() in ("", "none"):
            return None, ""
        column, colon, qualifier = name.rpartition(":")
        if colon and find_column(self.table, column):
            return find_column(self.table, column), qualifier.strip()
        return require_column(self.table, role, name), ""


def _role(typed: str) -> str:
    role = typed.strip().lower().replace("-", "_").replace(" ", "_")
    role = _OTHER_SPELLINGS.get(role, role)
    if role not in ROLES:
        close = difflib.get_close_matches(role, ROLES, n=1)
        hint = f'Did you mean "{close[0]}"? ' if close else ""
        raise InputError(f'--column has no role "{typed}". {hint}The roles are {", ".join(ROLES)}.')
    return role


def option(role: str, value: str) -> str:
    """The --column option that gives a role this value, quoted where a shell needs it."""
    is_plain = all(character.isalnum() or character in "_:.,-" for character in value)
    return f"--column {role}={value}" if is_plain else f'--column "{role}={value}"'


def records(count: int) -> str:
    return "1 record" if count == 1 else f"{count:,} records"
