"""Which column plays which role, decided for all roles together, in meter files and logs."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.values import is_number

Fits = Callable[[str], object]
ANY_NAME = ".*"
_TERMS = {"price", "time_limit", "hours", "spaces"}
_NEXT_CLUE = 0.8
_MORE_THAN_CHANCE = 3


class Clue(NamedTuple):
    """A sign of a role: a name, with cells to match."""

    names: str
    fits: Fits = bool
    unless: str | None = None
    least: float = 0.5
    """The share of the filled cells that must fit."""
    suits: Callable[[Table, str], bool] | None = None
    """A test of the column as a whole."""
    weight: float = 1.0


def choose_roles(
    table: Table, clues: Mapping[str, Sequence[Clue]], taken: Collection[str]
) -> dict[str, list[str]]:
    """Each role's columns, best first. A role's clues are in order of strength.

    The best match of all is settled first, and a role gets a second column only when every other
    has had its turn. Columns in `taken` have been given a role by the user.
    """
    matches = sorted(
        (
            (score, role, column)
            for role, signs in clues.items()
            for column, score in _scores(table, signs).items()
        ),
        key=lambda match: -match[0],
    )
    chosen: dict[str, list[str]] = {role: [] for role in clues}
    holder = dict.fromkeys(taken, "price")
    for is_first_turn in (True, False):
        for _, role, column in matches:
            if column in chosen[role] or (is_first_turn and chosen[role]):
                continue
            if column not in holder or (
                {role, holder[column]} <= _TERMS and _is_text(table, column)
            ):
                holder.setdefault(column, role)
                chosen[role].append(column)
    return chosen


def _scores(table: Table, clues: Sequence[Clue]) -> dict[str, float]:
    scores: dict[str, float] = {}
    for rank, clue in enumerate(clues):
        for column in columns_named(table, clue.names, unless=clue.unless):
            if column in scores or (fit := table.share(column, clue.fits)) <= clue.least:
                continue
            filled = table.filled(column)
            # With no name to go by, a cell or two in a column of remarks prove nothing.
            enough = min(_MORE_THAN_CHANCE, len(table) / 2) if clue.names == ANY_NAME else 0
            if round(fit * filled) >= enough and (not clue.suits or clue.suits(table, column)):
                # Rounded, so that a few odd cells do not decide between like columns.
                evidence = round(fit * (1 + filled / len(table)) * 5)
                scores[column] = clue.weight * _NEXT_CLUE**rank * evidence
    return scores


def _is_text(table: Table, column: str) -> bool:
    """A text such as "$1.25/hr 2 hr 9a-6p" can hold several terms, and a bare number only one."""
    return table.share(column, is_number) < 0.5
