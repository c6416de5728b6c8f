"""plan.toml: the settings that make a plan again."""

import os
from pathlib import Path
from typing import Any

from parkgeo.pipeline.plan import Plan
from parkgeo.settings import Settings
from parkgeo.settings.toml import toml_value

_OPENING = (
    "# The settings of this plan. To make it again: parkgeo plan --config plan.toml\n"
    "# Paths are from this folder, so move it together with the files that it names.\n"
)


def settings_file(plan: Plan, folder: Path) -> str:
    """A revised plan is made again by revising itself, which changes nothing."""
    settings = (
        plan.settings.model_copy(update={"revise": folder})
        if plan.settings.revise
        else plan.settings
    )
    stated = settings.model_dump(mode="json")
    lines = (
        f"{name} = {_written(getattr(settings, name), stated[name], folder)}\n"
        for name in Settings.model_fields
        if settings.given(name) and stated[name] is not None
    )
    return _OPENING + "".join(lines)


def _written(value: Any, stated: Any, folder: Path) -> str:
    if isinstance(value, dict):
        pairs = (f"{toml_value(key)} = {toml_value(own)}" for key, own in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, tuple) and value and isinstance(value[0], Path):
        return toml_value([_from(folder, path) for path in value])
    return toml_value(_from(folder, value) if isinstance(value, Path) else stated)


def _from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        return path.resolve().as_posix()
