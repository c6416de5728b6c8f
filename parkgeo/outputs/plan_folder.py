"""The folder that a plan is written to."""

from functools import partial
from pathlib import Path
from typing import Any

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.outputs.map.page import map_page, map_parts
from parkgeo.outputs.report.page import report_page
from parkgeo.outputs.sheets.files import write_sheets
from parkgeo.outputs.simulation.files import FILES as SIMULATION_FILES
from parkgeo.outputs.summary.plan import plan_summary
from parkgeo.outputs.week import files as week_files
from parkgeo.pipeline.plan import Plan
from parkgeo.progress import step
from parkgeo.staging import Content, keep_additions, write_files

_OUR_SHEETS = ("officer-*.html", "officer-*.gpx", "officer-*.csv", "index.html", "all.html")
_LAYERS = ("blocks", "routes", "beats", "zones", "meters", "depot", "visits", "tours", "breaks")
_NOT_OF_EVERY_PLAN = (*SIMULATION_FILES, *week_files.FILES, "staffing.csv")
"""Left from an earlier plan, these would pass for part of the new one."""


def write_plan(plan: Plan, out: str | Path) -> dict[str, Path]:
    """Write every output into the folder `out`, all or none, and return their paths by role."""
    step(92, "Writing the layers and pages")
    layers = {name: getattr(plan, name) for name in _LAYERS if getattr(plan, name) is not None}
    files = week_files.contents(plan, layers) if plan.week else _contents(plan, layers)

    def sheets(folder: Path) -> None:
        (week_files.write_shift_sheets if plan.week else write_sheets)(plan, folder)
        keep_additions(Path(out) / folder.name, folder, _OUR_SHEETS)

    outdated = set(_NOT_OF_EVERY_PLAN) - {name for name, _ in files.values()}
    return write_files(out, sorted(outdated), **files, sheets=("sheets", sheets))


def _contents(plan: Plan, layers: dict[str, Any]) -> dict[str, tuple[str, Content]]:
    parts = map_parts(plan)
    return {
        "report": ("report.html", report_page(plan, parts)),
        "map": ("map.html", map_page(plan, parts)),
        "layers": ("plan.gpkg", partial(write_geopackage, layers)),
        "summary": ("summary.json", plan_summary(plan)),
        "staffing": ("staffing.csv", partial(write_csv, plan.staffing_curve)),
    }
