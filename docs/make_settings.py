"""Rewrite settings.md's tables and the typed keywords from `Settings`.

python docs/make_settings.py
"""

from itertools import groupby
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from parkgeo.cli.options import default_text, metavar_of
from parkgeo.settings import Settings, flag, group, notation
from parkgeo.settings.fields import takes_objects

PAGE = Path(__file__).with_name("settings.md")
KEYWORDS = Path(__file__).parents[1] / "parkgeo" / "settings" / "keywords.py"

_OPENING = '''"""The settings as typed keywords. Written by docs/make_settings.py."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Literal, TypedDict

from parkgeo.settings.notation import FilePath, Graph, Shift, TableInput, Weekday

# fmt: off

class SimulationKeywords(TypedDict, total=False):
    """All but the two that `simulate` takes in a sense of its own."""

'''
_OF_SIMULATE = ("days", "seed")
_ACCEPTED = {
    notation.Share: "float | str",
    notation.Rate: "float | str",
    notation.Hours: "str | Shift",
    notation.Point: "str | Sequence[float]",
    notation.Frequencies: "str | Iterable[float | str]",
    notation.Columns: "Mapping[str, str] | Sequence[str]",
    notation.Shifts: "str | Sequence[str]",
    notation.WorkWeeks: "str | Sequence[str]",
    notation.Paths: "FilePath | Iterable[FilePath]",
    notation.Weekday: "Weekday",
    Path: "FilePath",
}
"""What may be given for a type, where that is more than the type itself."""


def row(name: str) -> str:
    field = Settings.model_fields[name]
    flags = f"`{flag(name)} {metavar_of(field)}".strip() + "`"
    if field.default is True:
        flags += f", `--no-{flag(name)[2:]}`"
    cells = (flags, default_text(field), field.description or "")
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"


def page() -> str:
    """The text above the first group stays as it is written."""
    text = PAGE.read_text(encoding="utf-8").partition("\n## ")[0]
    for heading, names in groupby(Settings.model_fields, group):
        text += f"\n## {heading}\n\n| Flag | Default | Meaning |\n|---|---|---|\n"
        text += "".join(map(row, names)).replace("|  |", "| |")
    return text


def accepted(kind: Any) -> str:
    """Return the source of the type that a keyword takes, for a field of this type."""
    if kind in _ACCEPTED:
        return _ACCEPTED[kind]
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return " | ".join(accepted(part) for part in parts if part is not NoneType)
    if origin is Literal:
        return f"Literal{list(parts)}".replace("'", '"')
    return accepted(parts[0]) if origin is Annotated else kind.__name__


def keyword(name: str) -> str:
    home = next(base for base in Settings.__bases__ if name in base.__annotations__)
    kind = accepted(home.__annotations__[name])
    if takes_objects(name):
        kind = kind.replace("FilePath", "TableInput") + " | Graph" * (name == "streets")
    return f"    {name}: {kind} | None\n"


def keywords() -> str:
    shared = "".join(keyword(name) for name in Settings.model_fields if name not in _OF_SIMULATE)
    own = "".join(map(keyword, _OF_SIMULATE))
    return f"{_OPENING}{shared}\n\nclass Keywords(SimulationKeywords, total=False):\n{own}"


if __name__ == "__main__":
    KEYWORDS.write_text(keywords(), encoding="utf-8", newline="\n")
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
