"""Recognize outputs that no manifest lists: those of releases that wrote none, and lone files.

A name is never enough. The file must also hold what parkgeo puts in a file of that kind.
"""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from parkgeo.staging import geopackage
from parkgeo.staging.names import FILES_OF, plan_files

_HEAD_BYTES = 20_000
_LONGEST_WRITING_S = 120
"""A file that is this much newer than the others of its run has been saved again by a user."""

_MARKS = {
    ".html": (b'<link rel="icon" href="data:,">', b"--ink: #16212b"),
    ".gpx": (b'creator="parkgeo"',),
    ".svg": (b"<svg", b'id="figure_1"'),
    ".toml": (b"# How parkgeo read these meters.",),
}
_OPENINGS_OF_SETTINGS = (b"# How parkgeo read these ", b"# Settings for parkgeo. Give this file")
_COLUMNS = {
    "staffing": {"officers", "violation_share"},
    "roster": {"officer", "shift", "sheet", "start_h", "end_h"},
    "officer": {"day", "officer", "tour", "route_id", "from_street", "block_id"},
    "calibration": {"block_id", "day", "hour"},
    "evaluation": {"block_id", "present_route", "present_violation"},
    "sweep": {"cost_per_hour", "officer_hours_per_hour"},
}


def outputs_in(folder: Path, listed: Collection[str]) -> dict[str, bool]:
    """Return the names of such outputs in a folder, and for each whether it seems edited."""
    of_others = (names for command, names in FILES_OF.items() if command not in ("plan", "week"))
    outputs = {}
    for names in (plan_files(folder), *of_others):
        # Without the first file of a run, the others are copies that a user has put here.
        if not names or any(name in listed for name in names) or not _is_ours(folder / names[0]):
            continue
        saved = {name: (folder / name).stat().st_mtime for name in names if _is_ours(folder / name)}
        run_end = min(saved.values()) + _LONGEST_WRITING_S
        for name, time in saved.items():
            # Merely opening a GeoPackage in QGIS can change its time, so its layers' are used.
            is_layers = name.endswith(".gpkg")
            outputs[name] = geopackage.seems_edited(folder / name) if is_layers else time > run_end
    return outputs


def is_lone_output(path: Path) -> bool:
    """Tell whether this is the settings of `init` or `inspect`, or the routes of `solve`."""
    if path.suffix.lower() == ".toml":
        return path.is_file() and any(mark in path.read_bytes() for mark in _OPENINGS_OF_SETTINGS)
    return path.is_file() and _json_keys(path) == {"status", "cost", "lower_bound", "routes"}


def _is_ours(path: Path) -> bool:
    suffix = path.suffix.lower()
    if not path.is_file():
        return False
    if suffix == ".gpkg":
        return bool(geopackage.first_layers(path))
    if suffix == ".json":
        keys = _json_keys(path)
        return "format_version" in keys and bool(keys & {"parkgeo_version", "cars", "present"})
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return False
    if suffix == ".csv":
        header = head.partition(b"\r\n")[0].decode(errors="replace")
        columns = _COLUMNS.get(path.stem.partition("-")[0])
        return bool(columns and header[:1] == "\ufeff" and columns <= set(header[1:].split(",")))
    # A kind of file that has no mark cannot be told from a user's.
    return suffix in _MARKS and all(mark in head for mark in _MARKS[suffix])


def _json_keys(path: Path) -> set[Any]:
    try:
        return set(json.loads(path.read_bytes()).keys())
    except (OSError, ValueError, AttributeError, RecursionError):
        return set()
