"""The folder that a plan is written to."""

from pathlib import Path

from parkgeo.files import keep_additions, staged
from parkgeo.outputs.geopackage import write_geopackage
from parkgeo.outputs.map_page import map_page, map_parts
from parkgeo.outputs.report_page import report_page
from parkgeo.outputs.sheets import write_sheets
from parkgeo.outputs.simulation_folder import FILES as SIMULATION_FILES
from parkgeo.outputs.spreadsheet import write_csv
from parkgeo.outputs.summary import summary_json
from parkgeo.progress import step
from parkgeo.result import Plan

_FILES = {
    "report": "report.html",
    "map": "map.html",
    "layers": "plan.gpkg",
    "summary": "summary.json",
    "staffing": "staffing.csv",
    "sheets": "sheets",
}
_OUR_SHEETS = ("officer-*.html", "officer-*.gpx", "officer-*.csv", "index.html", "all.html")
_LAYERS = ("blocks", "routes", "zones", "meters", "depot", "visits", "tours", "breaks")


def write_plan(plan: Plan, out: str | Path) -> dict[str, Path]:
    """Write every output into the folder `out`, all or none, and return their paths by role."""
    step(92, "Writing the layers and pages")
    layers = {name: getattr(plan, name) for name in _LAYERS}
    parts = map_parts(plan)
    # A simulation of the earlier plan would pass for one of this.
    with staged(Path(out), outdated=SIMULATION_FILES.values()) as folder:
        write_geopackage(layers, folder / _FILES["layers"])
        (folder / _FILES["summary"]).write_text(summary_json(plan), encoding="utf-8")
        (folder / _FILES["map"]).write_text(map_page(plan, parts), encoding="utf-8")
        (folder / _FILES["report"]).write_text(report_page(plan, parts), encoding="utf-8")
        write_csv(plan.staffing_curve, folder / _FILES["staffing"])
        write_sheets(plan, folder / _FILES["sheets"])
        keep_additions(Path(out) / _FILES["sheets"], folder / _FILES["sheets"], _OUR_SHEETS)
    return {role: Path(out) / name for role, name in _FILES.items()}
