"""The card that shows how a street layer was read, and that reading as a settings file."""

from pathlib import Path

from parkgeo.outputs.common import words
from parkgeo.outputs.inspection import tables
from parkgeo.outputs.inspection.card import Card, Section
from parkgeo.settings import Settings
from parkgeo.settings.toml import comment, given_lines, toml_value
from parkgeo.sources.street_map import StreetsAsRead

_READ_AS = {
    "name": ("the street's name", "no street has a name"),
    "oneway": ("which way traffic runs", "every street is two-way"),
    "class": ("street, freeway, path and so on", "a line is a street unless its name says not"),
    "status": ("which streets are private or not built", ""),
    "from_level": ("the level of a line's start", ""),
    "to_level": ("the level of its end", ""),
    "level": ("bridges and tunnels", "lines meet where the layer draws a junction"),
    "speed": ("which roads are fast; a patrol keeps its own speed", ""),
}
"""For each role, what its column gives, and what is worth saying if it has none."""
_METERS_IN = {"miles": 1609.344, "km": 1000}


def street_card(read: StreetsAsRead, settings: Settings, rows: int = 5) -> Card:
    length = read.driven_m / _METERS_IN[settings.units]
    total = (
        f"{read.name} has {words.count(read.rows, 'line')}, of which {read.rows_used:,} are used. "
        f"Cars can drive {length:,.1f} {settings.units} of them, and "
        f"{read.one_way_m / max(read.driven_m, 1):.0%} of that is one-way."
    )
    examples = [(tables.as_written(cells), *made) for cells, *made in read.examples[:rows]]
    codes = [(column, code, f"{count:,}", meaning) for column, code, count, meaning in read.codes]
    roles = [
        (role, ", ".join(read.columns.get(role, ["none"])), found if role in read.columns else none)
        for role, (found, none) in _READ_AS.items()
        if role in read.columns or (none and not (role == "level" and "to_level" in read.columns))
    ]
    header = (tables.EXAMPLES_HEADER[0], "Street", "Class", "Direction")
    sections = (
        Section("Some of your rows", header, examples),
        Section("Codes", ("Column", "Code", "Rows", "Read as"), codes),
        Section("Columns", tables.ROLES_HEADER, roles),
    )
    return Card(read.name, (total,), tuple(s for s in sections if s.rows), read.notes)


def street_cards(read: StreetsAsRead | None, settings: Settings, rows: int = 5) -> list[Card]:
    """Return no card for streets from OpenStreetMap's own formats, which have no columns."""
    return [street_card(read, settings, rows)] if read else []


def street_settings_text(read: StreetsAsRead, settings: Settings, folder: Path) -> str:
    """To be saved in `folder`. What was only detected is a comment, so a doubt stays a doubt."""
    given, stated = given_lines(settings, folder), settings.street_columns
    lines = [
        *comment(
            "How parkgeo read these streets. To correct a choice, remove the # before its line "
            "and change it. Then give this file to any command with --config."
        ),
        *(line for name, line in given.items() if name != "street_columns"),
        "",
        "[street_columns]",
        *(f"{toml_value(role)} = {toml_value(value)}" for role, value in stated.items()),
        *(
            f"# {role} = {toml_value('+'.join(read.columns.get(role, ['none'])))}"
            for role in _READ_AS
            if role not in stated
        ),
    ]
    for text in (*(f"DOUBT: {d}" for d in read.doubts), *(f"Note: {n}" for n in read.notes)):
        lines += ["", *comment(text)]
    return "\n".join(lines) + "\n"
