"""Find columns by name, in any letter case, spacing or accents."""

import difflib
import re
from functools import lru_cache

from parkgeo.errors import InputError
from parkgeo.sources.tables.table import Table, listing
from parkgeo.sources.values import fold

_SHAPEFILE_NAME_LENGTH = 10
_OFTEN_CUT = "rate price spaces count number name limit minutes hours status service date"


@lru_cache(maxsize=10_000)
def words(name: str) -> str:
    """ "MaxTime", "MAX_TIME" and "Max. time" as "max time"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("#", " no ").replace("%", " pct ")
    return " ".join(re.findall(r"[^\W_]+", fold(spaced)))


def squeezed(name: str) -> str:
    """A name's letters and digits alone, which no change of case or spacing alters."""
    return words(name).replace(" ", "")


def columns_named(table: Table, *patterns: str, unless: str | None = None) -> list[str]:
    """The columns whose squeezed names match a pattern in full, those of the first one first."""
    allowed = [c for c in table.columns if not (unless and re.search(unless, squeezed(c)))]
    found = (
        column
        for pattern in patterns
        for column in allowed
        if any(re.fullmatch(pattern, name) for name in _uncut(column))
    )
    return list(dict.fromkeys(found))


@lru_cache(maxsize=10_000)
def _uncut(column: str) -> tuple[str, ...]:
    """A squeezed name, and what it may have been before a shapefile cut it to "hourly_rat"."""
    *start, last = words(column).split() or [""]
    if len(column) != _SHAPEFILE_NAME_LENGTH or not start:
        return (squeezed(column),)
    if last == "of":
        return squeezed(column), squeezed(column) + "spaces"
    endings = [word for word in _OFTEN_CUT.split() if len(last) > 1 and word.startswith(last)]
    return squeezed(column), *("".join(start) + word for word in endings)


def find_column(table: Table, *names: str) -> str | None:
    """The column with the first of these names, also where a shapefile cut it short."""
    for name in names:
        if name in table.columns:
            return name
        for spelling in (name, name[:_SHAPEFILE_NAME_LENGTH]):
            if found := columns_named(table, re.escape(squeezed(spelling))):
                return found[0]
    return None


def require_column(table: Table, role: str, name: str) -> str:
    """The column that the user named with --column."""
    if found := find_column(table, name):
        return found
    close = difflib.get_close_matches(name.upper(), [c.upper() for c in table.columns], n=1)
    hint = f'Did you mean "{find_column(table, close[0])}"? ' if close else ""
    raise InputError(
        f'{table.name} has no column "{name}" for --column {role}. {hint}'
        f"Its columns are {listing(table.columns, 60)}."
    )
