"""The command's settings as the dialogs show them. Building the zip writes settings.json."""

from __future__ import annotations

import json

from . import options, package

_COMMANDS = json.loads((package.FOLDER / "settings.json").read_text(encoding="utf-8"))

CONFIG = options.File(
    "CONFIG",
    "Settings file, such as the one from parkgeo init",
    "It can hold any of these answers. What you fill in here overrides it.",
    kinds="Settings (*.toml)",
)


def of(command: str, *, without: tuple[str, ...] = ()) -> list[options.Text]:
    """An option for each setting that a command has, less those that its tool words itself."""
    return [
        getattr(options, entry["kind"])(**{k: v for k, v in entry.items() if k != "kind"})
        for entry in _COMMANDS[command]
        if entry["name"] not in without
    ]
