"""The folder that a plan is written to."""

from pathlib import Path

from parkgeo.files import staged
from parkgeo.outputs.geopackage import write_geopackage
from parkgeo.outputs.map_page import map_page
from parkgeo.outputs.sheets import write_sheets
from parkgeo.outputs.spreadsheet import write_csv
from parkgeo.outputs.summary import summary_json
from parkgeo.progress import step
from parkgeo.result import Plan

_FILES = {
    "layers": "plan.gpkg",
    "summary": "summary.json",
    "map": "map.html",
    "staffing": "staffing.csv",
    "sheets": "sheets",
}
_LAYERS = ("blocks", "routes", "meters", "depot", "visits", "tours", "breaks")


def write_plan(plan: Plan, out: str | Path) -> dict[str, Path]:
    """Write every output into the folder `out`, all or none, and return their paths by role."""
    step(92, "Writing the layers and pages")
    layers = {name: getattr(plan, name) for name in _LAYERS}
    with staged(Path(out)) as folder:
        write_geopackage(layers, folder / _FILES["layers"])
        (folder / _FILES["summary"]).write_text(summary_json(plan), encoding="utf-8")
        (folder / _FILES["map"]).write_text(map_page(plan), encoding="utf-8")
        write_csv(plan.staffing_curve, folder / _FILES["staffing"])
        write_sheets(plan, folder / _FILES["sheets"])
    return {role: Path(out) / name for role, name in _FILES.items()}
