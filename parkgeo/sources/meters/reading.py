"""One reading of a table: the columns taken for each role, and the choices made on the way."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from parkgeo.errors import InputError, suggestion
from parkgeo.notes import Kind, Note
from parkgeo.sources.doubts import Answer, Doubt
from parkgeo.sources.roles import Clue, choose_roles
from parkgeo.sources.tables import Table, columns_named, find_column
from parkgeo.sources.tables.columns import is_named, require_column
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold, is_number, read_by, yes_or_no

ROLES = {
    **dict.fromkeys(("street", "status", "paid", "removed", "date", "days", "join", "ignore"), ()),
    **dict.fromkeys(("occupancy", "stay_sd", "fine", "max_violation"), ()),
    "id": ("meter", "meter_id", "record_id"),
    "x": ("lon", "lng", "long", "longitude", "easting"),
    "y": ("lat", "latitude", "northing"),
    "geometry": ("location", "wkt", "geom"),
    "type": ("kind",),
    "spaces": ("capacity",),
    "price": ("rate",),
    "time_limit": ("limit", "max_stay", "timelimit"),
    "hours": ("paid_hours",),
    "arrival_rate": ("demand", "arrivals"),
    "mean_stay": ("stay",),
}
"""Each role, with the other names that --column takes for it."""
ALL_PAID = "--column paid=all"
THESE, EVERY = "{these}", "{every}"
"""In an answer's outcome, these stand for the spaces in doubt and for all that are in use."""
BLANK = "(blank)"
_ANY_VALUE = "*"
_MOST_GROUPS = 40


class Reading:
    def __init__(self, table: Table, overrides: Mapping[str, str] | None = None) -> None:
        """`overrides` are the user's --column choices, or None for a table that takes none."""
        self.table = table
        self.takes_options = overrides is not None
        self.overrides = {_role(role): name for role, name in (overrides or {}).items()}
        self.notes = list(table.notes)
        self.roles: dict[str, list[str]] = {}
        self.in_use = pd.Series(True, index=table.cells.index)
        self.questions: list[tuple[Doubt, pd.Series]] = []
        """Each doubt with its rows, until it is known how many spaces they hold."""
        self.claims: dict[str, list[str]] = {}
        self.explained: set[str] = set()
        """Columns that have no role, and need no further question."""

    def choose(self, clues: Mapping[str, Sequence[Clue]]) -> None:
        """Share out the columns among these roles. The user's own choices stand."""
        free = {role: signs for role, signs in clues.items() if role not in self.overrides}
        named = {role: self.candidates(role) for role in clues.keys() - free.keys()}
        placed = [self.roles.get(role, []) for role in ("x", "y", "geometry")]
        taken = [column for columns in (*named.values(), *placed) for column in columns]
        chosen = choose_roles(self.table, free, taken)
        self.claims |= named | {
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

    def ask(self, finding: str, rows: pd.Series, *answers: Answer) -> None:
        """Raise a doubt about whether these rows count, or for how many spaces."""
        self.questions.append((Doubt(finding, 1.0, answers=answers), rows))

    def ask_of_terms(self, finding: str, rows: pd.Series, *answers: Answer) -> None:
        """Raise a doubt about their prices, limits or hours, which change a plan half as much."""
        self.questions.append((Doubt(finding, 0.5, answers=answers), rows))

    def ask_which(self, finding: str, rows: pd.Series, column: str, kept: list[str]) -> None:
        """Ask whether only the rows with these values are paid parking."""
        self.ask(finding, rows, self.keeping("paid", column, kept), self.keeping_all())

    def candidates(self, role: str, *patterns: str, unless: str | None = None) -> list[str]:
        """The user's column for a role, or else those with such a name."""
        if role in self.overrides:
            return [column] if (column := self._override(role)[0]) else []
        return columns_named(self.table, *patterns, unless=unless)

    def take(self, role: str) -> str | None:
        """Use the best column for a role, if it has one."""
        return self.use(role, self.claims[role][0]) if self.claims[role] else None

    def flags(self, names: str) -> dict[str, pd.Series]:
        """Return the free columns with such a name that hold yes or no, as 1 and 0."""
        named = (column for column in self.unclaimed() if is_named(column, names))
        found = (c for c in named if self.table.share(c, read_by(yes_or_no)) > 0.9)
        return {column: self.table.parsed(column, yes_or_no) for column in found}

    def use(self, role: str, column: str) -> str:
        if column not in self.roles.setdefault(role, []):
            self.roles[role].append(column)
        return column

    def first(self, role: str) -> str:
        """Return the first column that was used for a role, or nothing."""
        return self.roles.get(role, [""])[0]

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

    def note_unread(self, column: str, values: pd.Series, what: str) -> None:
        """Say which filled cells, of rows in use, gave no value."""
        if len(unread := self.table.text(column)[values.isna() & self.in_use].dropna()):
            found = f"{records(len(unread))}: {listing(unread.unique(), 3)}"
            self.notes.append(f'"{column}" gives no {what} for {found}. They count as blank.')

    def note_choice(self, role: str, lead: str, columns: list[str], fits: str = "") -> None:
        """Say which of several columns was taken. `fits` is the time that it was taken for."""
        column = self.roles[role][0]
        if others := [other for other in columns if other not in self.roles[role]]:
            why, flags = (f", which best fits {fits}", "--day, --shift or ") if fits else ("", "")
            figures = {"column": column, "why": why, "others": listing(others)}
            cure = f"{flags}--column {role}=NAME"
            self.notes.append(Note(Kind.CHOSEN_COLUMN, role=role, lead=lead, cure=cure, **figures))

    def note_skips(self, role: str, column: str, is_skipped: pd.Series, why: str) -> None:
        if is_skipped.any():
            self.notes.append(
                f'Skipped {records(is_skipped.sum())} as {why}, where "{column}" is '
                f"{self.tally(column, is_skipped)}. To choose the values to keep, add "
                f"{option(role, column + ':A,B')}."
            )

    def keeping(self, role: str, column: str, values: list[str]) -> Answer:
        """Return the answer that keeps only the rows with these values."""
        listed = ",".join(" ".join(value.split()) for value in values)
        is_kept = self.table.text(column).fillna(BLANK).isin(values)
        return Answer(option(role, f"{column}:{listed}"), is_kept)

    def keeping_all(self) -> Answer:
        return Answer(ALL_PAID, self.in_use)

    def tally(self, column: str, rows: pd.Series, most: int = 5) -> str:
        """Return these rows' values with their counts, the commonest first."""
        counts = self.table.text(column)[rows].fillna(BLANK).value_counts()
        shown = ", ".join(
            f"{'blank' if value == BLANK else listing([value])} ({count:,})"
            for value, count in counts.head(most).items()
        )
        return shown + (f" and {len(counts) - most} more" if len(counts) > most else "")

    def groups(self, column: str, rows: pd.Series) -> pd.Series | None:
        """These rows' values, if they repeat as a category's do. A blank is one more value."""
        if len(set(self.table.sample(column))) > _MOST_GROUPS:
            return None
        values = self.table.text(column)[rows].fillna(BLANK)
        most = min(_MOST_GROUPS, max(len(values) / 2, 2))
        return values if 1 < values.nunique() <= most else None

    def _override(self, role: str) -> tuple[str | None, str]:
        name = self.overrides[role]
        if name in self.table.columns:
            return name, ""
        is_constant = role == "spaces" and (name.lower() in ("kerb", "curb") or is_number(name))
        if is_constant or name.lower() in ("", "none"):
            return None, ""
        # A column's name may hold a colon, and so may the values after it.
        colons = [at for at, letter in enumerate(name) if letter == ":"]
        for at in sorted(colons, key=lambda at: -at * (name[:at] in self.table.columns)):
            if column := find_column(self.table, name[:at]):
                return column, name[at + 1 :].strip()
        return require_column(self.table, role, name), ""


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
    role = next((own for own, others in ROLES.items() if role in others), role)
    if role not in ROLES:
        hint = suggestion(role, ROLES)
        raise InputError(f'--column has no role "{typed}".{hint} The roles are {", ".join(ROLES)}.')
    return role


def option(role: str, value: str) -> str:
    """The --column option that gives a role this value, quoted where a shell needs it."""
    if set(value) & set('$`"!\\'):
        return f"--column {shlex.quote(f'{role}={value}')}"
    is_plain = all(character.isalnum() or character in "_:.,-" for character in value)
    return f"--column {role}={value}" if is_plain else f'--column "{role}={value}"'


def records(count: int) -> str:
    return "1 record" if count == 1 else f"{count:,} records"
