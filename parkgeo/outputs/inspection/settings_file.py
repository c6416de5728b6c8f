"""A reading as a settings file, with its doubts and choices as comments."""

import os
import re
import shlex
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from parkgeo.outputs.inspection import tables
from parkgeo.outputs.inspection.figures import Inspection
from parkgeo.settings import Settings
from parkgeo.settings.toml import toml_value

_OFFERED = re.compile(r"""--column ((?:"[^"]*"|'[^']*')+|\w+=[\w:.,-]*\w)""")


def settings_text(found: Inspection, settings: Settings, folder: Path) -> str:
    """To be saved in `folder`. What was only detected is a comment, so a doubt stays a doubt."""
    lines = [
        *_comment(
            "How parkgeo read these meters. To correct a choice, remove the # before its line "
            "and change it. Then give this file to any command with --config."
        ),
        *_given(settings, folder),
        *_money(found, settings),
        "",
        "[columns]",
        *(f"{toml_value(role)} = {toml_value(name)}" for role, name in settings.columns.items()),
    ]
    for doubt in found.doubts:
        lines += ["", *_comment(f"DOUBT: {doubt}"), *_answers(doubt)]
    read_as = {role: text for role, _, text in tables.roles(found)}
    for role, names in found.meters.roles.items():
        if role not in settings.columns:
            several = f"From {', '.join(names)} together. " if len(names) > 1 else ""
            summary = f"Read as: {read_as[role]}" if read_as.get(role) else ""
            lines += ["", *_comment(several + summary), f"# {role} = {toml_value(names[0])}"]
    for role, text in read_as.items():
        if role not in (*found.meters.roles, *settings.columns, "location", "currency"):
            lines += ["", *_comment(f"No column. {text[:1].upper()}{text[1:]}"), f'# {role} = ""']
    for note in found.meters.notes:
        lines += ["", *_comment(f"Note: {note}")]
    return "\n".join(lines) + "\n"


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, 96, break_on_hyphens=False)]


def _given(settings: Settings, folder: Path) -> Iterator[str]:
    for name, written in settings.model_dump(mode="json", exclude={"columns"}).items():
        value = getattr(settings, name)
        if isinstance(value, Path):
            written = _seen_from(folder, value)
        elif isinstance(value, tuple) and all(isinstance(part, Path) for part in value):
            written = [_seen_from(folder, part) for part in value]
        if settings.given(name):
            yield f"{name} = {toml_value(written)}"


def _seen_from(folder: Path, path: Path) -> str:
    with suppress(ValueError):  # on another drive
        relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
        if relative.parts.count("..") < 2:
            return relative.as_posix()
    return path.absolute().as_posix()


def _money(found: Inspection, settings: Settings) -> Iterator[str]:
    if found.meters.currency not in (None, "$"):
        for name in ("fine", "wage"):
            if not settings.given(name):
                yield from ("", f"# Prices are in {found.meters.currency}. This default is in $.")
                yield f"# {name} = {getattr(settings, name):g}"


def _answers(doubt: str) -> Iterator[str]:
    """The --column options that a doubt offers, as lines of the file."""
    for offered in dict.fromkeys(_OFFERED.findall(doubt)):
        role, _, value = shlex.split(offered)[0].partition("=")
        if role.isidentifier() and value != "NAME":
            yield f"# {role} = {toml_value(value)}"
