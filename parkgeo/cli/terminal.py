"""Everything the command shows: for a person, or as JSON lines for another program."""

import json
import logging
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from parkgeo.outputs.inspection.card import Card

_STYLES = {"progress": "dim", "warning": "yellow", "error": "bold red"}
_PREFIXES = {"warning": "Note: ", "error": "Error: "}
# Text from a data file must not be able to steer the terminal.
_CONTROL_CHARACTERS = {code: " " for code in (*range(32), *range(127, 160)) if code != ord("\n")}
_machine_readable = False


def start(*, machine_readable: bool) -> None:
    """Choose the form of output, and show the library's log in it."""
    global _machine_readable
    _machine_readable = machine_readable
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    log = logging.getLogger("parkgeo")
    log.handlers = [_LogHandler()]
    log.setLevel(logging.INFO)
    log.propagate = False


def say(text: str) -> None:
    _emit("message", text)


def warn(text: str) -> None:
    _emit("warning", text)


def doubt(text: str) -> None:
    _emit("warning", text, doubt=True)


def fail(text: str) -> None:
    _emit("error", text)


def aside(text: str) -> None:
    """A note that only a calling program gets, since a person has it on a page."""
    if _machine_readable:
        _emit("warning", text, routine=True)


def ask(question: str) -> str | None:
    """Return the answer, or None where nobody is there to give one."""
    if _machine_readable or sys.stdin is None:
        return None
    Console().print(_plain(f"\n{question}", "bold"), soft_wrap=True)
    try:
        return input("> ").strip()
    except EOFError:
        return None


def finish(files: Mapping[str, Path], *notes: str) -> None:
    """End a command with its notes, and name its files to a person and to a calling program."""
    for text in notes:
        warn(text)
    folder = next(iter(files.values())).parent
    names = (path.name for role, path in files.items() if role != "manifest")
    say(f"\nWritten to {folder}: {', '.join(names)}")
    result(files={name: str(path) for name, path in files.items()})


def result(**fields: Any) -> None:
    """The last event that a calling program gets."""
    if _machine_readable:
        _print_json(event="result", **fields)


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    if _machine_readable:
        for row in (header, *rows):
            say("\t".join(map(str, row)))
        return
    table = Table(box=None, pad_edge=False, show_header=any(header))
    for title in header:
        table.add_column(_plain(title), overflow="fold")
    for row in rows:
        table.add_row(*(_plain(cell) for cell in row))
    Console().print(table)


def show_card(card: "Card") -> None:
    say("\n".join(card.totals))
    for section in card.sections:
        say("")
        if not section.is_of_rows:
            show_table(section.header, section.rows)
            continue
        for written, *made in section.rows:  # A terminal is too narrow for both side by side.
            read = zip(section.header[1:], made, strict=True)
            say(f"Your row: {written}".replace("\n", " · "))
            say("  " + "; ".join(f"{name}: {text}" for name, text in read).replace("\n", " "))
    if card.notes:
        say("\n" + "\n".join(f"Note: {note}" for note in card.notes))


def _plain(value: object, style: str = "") -> Text:
    return Text(str(value).translate(_CONTROL_CHARACTERS), style=style)


def _emit(event: str, text: str, **details: Any) -> None:
    if _machine_readable:
        _print_json(event=event, text=text, **details)
    else:
        prefix = "Doubt: " if details.get("doubt") else _PREFIXES.get(event, "")
        line = _plain(prefix + text, _STYLES.get(event, ""))
        Console(stderr=event != "message").print(line, soft_wrap=True)


def _print_json(**fields: Any) -> None:
    sys.stdout.write(json.dumps(fields) + "\n")
    sys.stdout.flush()


class _LogHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        event = "warning" if record.levelno >= logging.WARNING else "progress"
        details = {
            name: vars(record)[name] for name in ("percent", "doubt") if name in vars(record)
        }
        _emit(event, record.getMessage(), **details)
