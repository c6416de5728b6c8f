"""The settings and input files in which two plans differ."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, Literal, get_args

from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.settings import Settings

_OF_FILES = [n for n, own in Settings.model_fields.items() if Path in get_args(own.annotation)]


@dataclass(frozen=True)
class SettingChange:
    name: str
    old: dict[str, Any]
    """As in summary.json, with a `value` and its `source`. Empty if that release had none."""
    new: dict[str, Any]


@dataclass(frozen=True)
class FileChange:
    setting: str
    old: list[str]
    new: list[str]
    change: Literal["none", "changed", "added", "removed", "unknown"]


def setting_changes(old: ComparedPlan, new: ComparedPlan) -> list[SettingChange]:
    changes = []
    for name in (name for name in Settings.model_fields if name not in _OF_FILES):
        before, now = (plan.summary["settings"].get(name, {}) for plan in (old, new))
        if before and now:
            differs = _stated(before) != _stated(now)
        else:
            differs = (before or now).get("source") == "given"
        if differs:
            changes.append(SettingChange(name, before, now))
    return changes


def _stated(used: dict[str, Any]) -> list[Any]:
    ends = (used.get(end, used.get("value")) for end in ("value", "low", "high"))
    return [f"{own:.6g}" if isinstance(own, int | float) else own for own in ends]


def file_changes(old: ComparedPlan, new: ComparedPlan) -> list[FileChange]:
    """Files are the same if their contents are, whatever their names."""
    before, now, changes = _files(old), _files(new), []
    # The plan that was revised is where the new one began, and no input that has changed.
    for setting in (n for n in _OF_FILES if n != "revise" and (before[n] or now[n])):
        sums = [sorted(own or "" for _, own in files[setting]) for files in (before, now)]
        change: Any = "none" if sums[0] == sums[1] else "changed"
        if not all(sums):
            change = "removed" if sums[0] else "added"
        elif "" in sums[0] + sums[1]:
            change = "unknown"
        old_names, new_names = ([name for name, _ in files[setting]] for files in (before, now))
        changes.append(FileChange(setting, old_names, new_names, change))
    return changes


def _files(plan: ComparedPlan) -> dict[str, list[tuple[str, str | None]]]:
    """Return names and checksums by setting. Earlier releases stored only paths."""
    files = defaultdict(list)
    if made := plan.summary.get("made"):
        for file in made["inputs"]:
            files[file["setting"]].append((file["name"], file["checksum"]))
        return files
    for setting in _OF_FILES:
        value = plan.setting(setting) or []
        paths = value if isinstance(value, list) else [value]
        # The plan may come from any system, and a Windows path takes either slash.
        files[setting] = [(PureWindowsPath(str(path)).name, None) for path in paths]
    return files
