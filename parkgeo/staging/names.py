"""The names of the files that each command writes, with "/" between folders."""

import re
from pathlib import Path

MANIFEST = "parkgeo-files.json"

_OF_EVERY_PLAN = (
    "summary.json",
    "report.html",
    "map.html",
    "plan.gpkg",
    "sheets/index.html",
    "reading.html",
)
_SWEEP_CHARTS = ("sweep-cost.svg", "sweep-officer-hours.svg", "sweep-violations.svg")

FILES_OF = {
    "plan": (*_OF_EVERY_PLAN, "staffing.csv"),
    "week": (*_OF_EVERY_PLAN, "roster.html", "roster.csv"),
    "blocks": ("blocks.gpkg",),
    "calibrate": ("calibration.json", "calibration.html", "calibration.csv"),
    "count": (),
    "estimate": ("estimate.json", "estimate.gpkg"),
    "evaluate": ("evaluation.json", "evaluation.gpkg", "evaluation.csv"),
    "inspect": ("inspection.gpkg", "inspection.html", "reading.toml"),
    "simulate": ("simulation.json", "simulation.html"),
    "sweep": ("sweep.html", "sweep.csv", *_SWEEP_CHARTS),
}
"""By command, the files that it always writes. A count takes names that are not yet in use."""

_SHEET = re.compile(
    r"sheets/(shift-[A-Z]+/)?(day-\d+-[a-z]+day/)?(officer-\d+\.(html|gpx|csv)|(all|index)\.html)"
)


def plan_files(folder: Path) -> list[str]:
    """Return the names that a plan in this folder may have used, its sheets among them."""
    found = (path.relative_to(folder).as_posix() for path in (folder / "sheets").rglob("*"))
    sheets = sorted(filter(_SHEET.fullmatch, found))
    return list(dict.fromkeys([*FILES_OF["plan"], *FILES_OF["week"], *sheets]))


def outdated_by(command: str, folder: Path) -> list[str]:
    """Return the names of files that would pass for part of this command's new output."""
    return [*plan_files(folder), *FILES_OF["simulate"]] if command in ("plan", "week") else []
