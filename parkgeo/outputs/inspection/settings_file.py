"""A reading as a settings file, with its doubts and choices as comments."""

import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from parkgeo.outputs.inspection import tables
from parkgeo.outputs.inspection.figures import Inspection
from parkgeo.settings import Settings
from parkgeo.settings.toml import comment, given_lines, toml_value
from parkgeo.sources.doubts import Doubt
from parkgeo.sources.records.observed import COUNTED, Log, as_setting
from parkgeo.sources.records.roles import ROLES

_OFFERED = re.compile(r"""--column ((?:"[^"]*"|'[^']*')+|\w+=[\w:.,-]*\w)""")


def settings_text(found: Inspection, settings: Settings, folder: Path) -> str:
    """To be saved in `folder`. What was only detected is a comment, so a doubt stays a doubt."""
    lines = [
        *comment(
            "How parkgeo read these meters. To correct a choice, remove the # before its line "
            "and change it. Then give this file to any command with --config."
        ),
        *_given(settings, folder, {"columns"}),
        *_money(found, settings),
        "",
        "[columns]",
        *(f"{toml_value(role)} = {toml_value(name)}" for role, name in settings.columns.items()),
    ]
    for doubt in found.doubts:
        lines += ["", *comment(f"DOUBT: {doubt}"), *_answers(doubt)]
    read_as = {role: text for role, _, text in tables.roles(found)}
    for role, names in found.meters.roles.items():
        if role not in settings.columns:
            several = f"From {', '.join(names)} together. " if len(names) > 1 else ""
            summary = f"Read as: {read_as[role]}" if read_as.get(role) else ""
            lines += ["", *comment(several + summary), f"# {role} = {toml_value(names[0])}"]
    for role, text in read_as.items():
        if role not in (*found.meters.roles, *settings.columns, "location", "currency"):
            lines += ["", *comment(f"No column. {text[:1].upper()}{text[1:]}"), f'# {role} = ""']
    for note in found.meters.notes:
        lines += ["", *comment(f"Note: {note}")]
    return "\n".join(lines) + "\n"


def log_settings_text(
    logs: Sequence[Log], doubts: Sequence[Doubt], settings: Settings, folder: Path
) -> str:
    """Return settings that read a later export as these logs were read, except where in doubt."""
    counted = [o for log in logs for o in log.offenses if o.counted_as in COUNTED]
    # Roles apply to every log that has the column, so those of several logs could clash.
    roles = dict(logs[0].columns) if len(logs) == 1 and not doubts else {}
    settled: dict[str, Any] = {
        "record_columns": {r: c for r, c in roles.items() if r in ROLES} | settings.record_columns,
        "date_order": settings.date_order or logs[0].date_order,
        "offences": settings.offences,
    }
    if not (doubts or settings.offences) and all(offense.name for offense in counted):
        settled["offences"] = as_setting(counted)
    settings = settings.changed(**{name: value for name, value in settled.items() if value})
    lines = [
        *comment(
            "How parkgeo read these records. Give this file to any command with --config, and a "
            "later export with --records."
        ),
        *_given(settings, folder, {"columns", "record_columns"}),
    ]
    for name in ("columns", "record_columns"):
        chosen = getattr(settings, name).items()
        lines += ["", f"[{name}]", *(f"{toml_value(r)} = {toml_value(c)}" for r, c in chosen)]
    for doubt in doubts:
        lines += ["", *comment(f"DOUBT: {doubt.text}")]
    return "\n".join(lines) + "\n"


def _given(settings: Settings, folder: Path, apart: set[str]) -> list[str]:
    return [line for name, line in given_lines(settings, folder).items() if name not in apart]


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
