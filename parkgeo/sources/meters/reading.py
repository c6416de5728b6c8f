"""One reading of a table: the columns taken for each role, and the choices made on the way."""

import difflib
import shlex
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.notes import Kind, Note
from parkgeo.sources.roles import Clue, choose_roles
from parkgeo.sources.tables import Table, columns_named, find_column
from parkgeo.sources.tables.columns import require_column
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold, is_number

ROLES = (
    "id",
    "x",
    "y",
    "geometry",
    "street",
    "status",
    "paid",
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
    "join",
    "ignore",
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
ALL_PAID = "--column paid=all"
THESE, EVERY = "{these}", "{every}"
_AS_BLANK = "Those cells were read as blank."
BLANK = "(blank)"
_ANY_VALUE = "*"
_MOST_GROUPS = 40


class Choice(NamedTuple):
    """An answer to a question."""

    option: str
    outcome: Any
    """The rows that it would keep, or else words, in which THESE and EVERY count spaces."""


class Question(NamedTuple):
    """A doubt, until it is known how many of the spaces in use it touches."""

    kind: str
    finding: str
    rows: pd.Series | None
    """None if it touches the whole plan."""
    choices: tuple[Choice, ...]
    weight: float
    """How much of those rows' part in the plan is at stake."""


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
        self.questions: list[Question] = []
        self.claims: dict[str, list[str]] = {}
        self.explained: set[str] = set()
        """Columns that have no role, and need no further question."""

    def choose(self, clues: Mapping[str, Sequence[Clue]]) -> None:
        """Share out the columns among these roles. The user's own choices stand."""
        free = {role: signs for role, signs in clues.items() if role not in self.overrides}
        named = {
            role: [] if self._is_constant(role) else self.candidates(role)
            for role in clues.keys() - free.keys()
        }
        placed = [self.roles.get(role, []) for role in ("x", "y", "geometry")]
        taken = [column for columns in (*named.values(), *placed) for column in columns]
        chosen = choose_roles(self.table, free, taken)
        self.claims = named | {
            role: [column for column in columns if column not in self.ignored]
            for role, columns in chosen.items()
        }

    @cached_property
    def ignored(self) -> set[str]:
        names = _split(self.overrides.get("ignore", ""), self.table.columns.__contains__)
        return {require_column(self.table, "ignore", name) for name in names if name}

    def unclaimed(self) -> list[str]:
        spoken_for = self.explained.union(self.ignored, *self.claims.values(), *self.roles.values())
        return [column for column in self.table.columns if column not in spoken_for]

    def ask(
        self, kind: str, finding: str, rows: pd.Series | None, *choices: Choice, weight: float = 1.0
    ) -> None:
        """Raise a doubt about these rows."""
        self.questions.append(Question(kind, finding, rows, choices, weight))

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

    def is_set_to(self, role: str, word: str) -> bool:
        """Whether the user gave a word such as "none" in place of a column."""
        typed = self.overrides.get(role, "")
        return typed.lower() == word and typed not in self.table.columns

    def holds_chosen(self, role: str, column: str) -> pd.Series:
        """The rows with a value that the user listed after the colon."""
        texts = self.table.parsed(column, fold, "str").fillna(BLANK)
        if self.qualifier(role) == _ANY_VALUE:
            return texts != BLANK
        present = set(texts.unique())
        wanted = _split(fold(self.qualifier(role)), present.__contains__)
        if absent := [value for value in wanted if value not in present]:
            raise InputError(
                f'Column "{column}" never holds {listing(absent)}. '
                f"Choose from {listing(self.table.text(column).value_counts().index, 20)}."
            )
        return texts.isin(wanted)

    def missing(self, dtype: Any = float) -> pd.Series:
        return pd.Series(index=self.table.cells.index, dtype=dtype)

    def note_unread(
        self, column: str, values: pd.Series, what: str, outcome: str = _AS_BLANK, *choices: Choice
    ) -> None:
        """Say which filled cells, of rows in use, gave no value. With `choices`, it is a doubt."""
        is_unread = self.table.text(column).notna() & values.isna() & self.in_use
        if len(unread := self.table.text(column)[is_unread]):
            shown = listing(unread.unique(), 3)
            text = f'"{column}" gives no {what} for {records(len(unread))}: {shown}. {outcome}'
            if choices:
                self.ask("unread cells", text, is_unread, *choices, weight=0.5)
            else:
                self.notes.append(text)

    def note_choice(
        self, role: str, lead: str, column: str, columns: list[str], fits: str = ""
    ) -> None:
        """Say which of several columns was taken. `fits` is the time that it was taken for."""
        if others := [other for other in columns if other != column]:
            why, flags = (f", which best fits {fits}", "--day, --shift or ") if fits else ("", "")
            figures = {"column": column, "why": why, "others": listing(others)}
            cure = f"{flags}--column {role}=NAME"
            self.notes.append(Note(Kind.CHOSEN_COLUMN, role=role, lead=lead, cure=cure, **figures))

    def note_skips(self, role: str, column: str, is_skipped: pd.Series, why: str) -> None:
        if len(skipped := self.table.text(column)[is_skipped]):
            self.notes.append(
                f'Skipped {records(len(skipped))} as {why}, where "{column}" is {tallied(skipped)}.'
                f" To choose the values to keep, add {option(role, column + ':A,B')}."
            )

    def keeping(self, role: str, column: str, values: list[str]) -> Choice:
        """Return the answer that keeps only the rows with these values."""
        listed = ",".join(" ".join(value.split()) for value in values)
        is_kept = self.table.text(column).fillna(BLANK).isin(values)
        return Choice(option(role, f"{column}:{listed}"), is_kept)

    def _override(self, role: str) -> tuple[str | None, str]:
        name = self.overrides[role]
        if name in self.table.columns:
            return name, ""
        if name.lower() in ("", "none"):
            return None, ""
        # A column's name may hold a colon, and so may the values after it.
        colons = [at for at, letter in enumerate(name) if letter == ":"]
        for at in reversed(colons):
            if name[:at] in self.table.columns:
                return name[:at], name[at + 1 :].strip()
        for at in colons:
            if column := find_column(self.table, name[:at]):
                return column, name[at + 1 :].strip()
        return require_column(self.table, role, name), ""

    def _is_constant(self, role: str) -> bool:
        """As in --column spaces=8."""
        typed = self.overrides[role]
        is_word = typed.lower() in ("kerb", "curb") or is_number(typed)
        return role == "spaces" and is_word and typed not in self.table.columns


def _split(text: str, exists: Callable[[str], bool]) -> list[str]:
    """Items parted by commas, though an item that exists may hold commas of its own."""
    pieces, items = text.split(","), []
    while pieces:
        runs = [",".join(pieces[:end]).strip() for end in range(1, len(pieces) + 1)]
        count = max((n for n, run in enumerate(runs, start=1) if exists(run)), default=1)
        items.append(runs[count - 1])
        del pieces[:count]
    return items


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
    if set(value) & set('$`"!\\'):
        return f"--column {shlex.quote(f'{role}={value}')}"
    is_plain = all(character.isalnum() or character in "_:.,-" for character in value)
    return f"--column {role}={value}" if is_plain else f'--column "{role}={value}"'


def records(count: int) -> str:
    return "1 record" if count == 1 else f"{count:,} records"


def tallied(values: pd.Series, most: int = 5) -> str:
    """Return values with their counts, the commonest first."""
    counts = values.fillna(BLANK).value_counts()
    shown = ", ".join(
        f"{'blank' if value == BLANK else listing([value])} ({count:,})"
        for value, count in counts.head(most).items()
    )
    return shown + (f" and {len(counts) - most} more" if len(counts) > most else "")


def groups_in(reading: Reading, column: str, rows: pd.Series) -> pd.Series | None:
    """These rows' values, if they repeat as a category's do. A blank is one more value."""
    if len(set(reading.table.sample(column))) > _MOST_GROUPS:
        return None
    values = reading.table.text(column)[rows].fillna(BLANK)
    return values if 1 < values.nunique() <= min(_MOST_GROUPS, max(len(values) / 2, 2)) else None
