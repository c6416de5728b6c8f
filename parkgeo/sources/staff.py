"""The names of a department's staff."""

from pathlib import Path

from parkgeo.errors import InputError
from parkgeo.sources.tables import Table, columns_named, read_table
from parkgeo.sources.tables.table import distinct_names


def _name_columns(table: Table) -> list[str]:
    whole = columns_named(table, "(full|staff|officer|employee)?names?|officers?|employees?|staff")
    parts = [
        columns_named(table, f"({part})(name)?") for part in ("first|given", "last|family|sur")
    ]
    return whole[:1] or [own[0] for own in parts if all(parts)]


def read_names(path: Path) -> list[str]:
    """Read a table with a column of names, or of first and last names, or a bare list."""
    table = read_table(path, "--staff-names")
    below = table.cells.set_axis(distinct_names(table.cells.iloc[0]), axis="columns")[1:]
    if _name_columns(retitled := Table(table.name, below)):  # The first line was a title.
        table = retitled
    columns = _name_columns(table)
    cells = zip(*(table.text(c).fillna("") for c in columns or table.columns), strict=True)
    if columns:
        names = [" ".join(row) for row in cells]
    else:
        # The first line was no header, and "Last, First" was cut at its comma.
        names = [", ".join(filter(None, row)) for row in (table.columns, *cells)]
    names = [" ".join(name.split()) for name in names if any(map(str.isalnum, name))]
    is_a_list = len(table.columns) <= 2 and all(any(map(str.isalpha, name)) for name in names)
    if not (names and (columns or is_a_list)):
        raise InputError(f'{table.name} has no names. Put them in a column called "name".')
    return names
