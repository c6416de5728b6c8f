"""Read a settings file, and write its values."""

import json
import os
import textwrap
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from parkgeo.errors import InputError


def load_toml(path: Path, flag: str) -> dict[str, Any]:
    """`flag` is the option that named the file."""
    try:
        raw = path.read_bytes()
        # Windows editors add a byte-order mark, and some save as UTF-16.
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return tomllib.loads("\n".join(raw.decode(encoding).replace("\xa0", " ").splitlines()))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check {flag}.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write lines like fine = 30 or city = "Urbana, IL",'
            " and put Windows paths in 'single quotes'."
        ) from None


def read_toml(path: Path, fields: dict[str, FieldInfo]) -> dict[str, Any]:
    table = load_toml(path, "--config")
    values = {name.lower().replace("-", "_"): value for name, value in table.items()}
    if "column" in values:
        values["columns"] = values.pop("column")
    for name, field in fields.items():
        if field.annotation == tuple[Path, ...] and isinstance(values.get(name), list):
            values[name] = [_beside(path, item) for item in values[name]]
        elif Path in get_args(field.annotation) and name in values:
            values[name] = _beside(path, values[name])
    return values


def toml_value(value: object) -> str:
    """TOML writes text, numbers, truth values and lists of these as JSON does."""
    if isinstance(value, dict):
        pairs = (f"{toml_value(key)} = {toml_value(own)}" for key, own in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")


def given_lines(settings: BaseModel, folder: Path) -> dict[str, str]:
    """Return the line of each setting that was given, for a file in `folder`."""
    lines = {}
    for name, written in settings.model_dump(mode="json", exclude_unset=True).items():
        value = getattr(settings, name)
        if isinstance(value, Path):
            written = _seen_from(folder, value)
        elif isinstance(value, tuple) and all(isinstance(part, Path) for part in value):
            written = [_seen_from(folder, part) for part in value]
        elif isinstance(value, float) and value.is_integer():
            written = int(value)
        lines[name] = f"{name} = {toml_value(written)}"
    return lines


def comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, 96, break_on_hyphens=False)]


def _seen_from(folder: Path, path: Path) -> str:
    """A file that is far from the folder is unlikely to move with it."""
    with suppress(ValueError):  # On Windows, no relative path leads to another drive.
        relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
        if relative.parts.count("..") < 2:
            return relative.as_posix()
    return path.absolute().as_posix()


def _beside(path: Path, value: Any) -> Any:
    return path.parent / Path(value).expanduser() if isinstance(value, str) else value
