"""The files of a plan, but for those of single officers."""

from functools import partial
from pathlib import Path
from typing import Any

from parkgeo.outputs.analyst.page import analyst_page
from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.outputs.inspection.card import plan_page
from parkgeo.outputs.inspection.street_card import street_cards
from parkgeo.outputs.map.page import map_page, map_parts
from parkgeo.outputs.report.page import report_page
from parkgeo.outputs.report.workbook import write_budget
from parkgeo.outputs.summary.plan import plan_summary
from parkgeo.outputs.summary.settings_file import kept_inputs, settings_file
from parkgeo.outputs.week import files as week_files
from parkgeo.pipeline.plan import Plan
from parkgeo.staging import Content


def contents(plan: Plan, layers: dict[str, Any], out: Path) -> dict[str, Content]:
    """Return each file by its name. `out` is where they will lie."""
    parts, summary = map_parts(plan), plan_summary(plan)
    own: dict[str, Content] = {"staffing.csv": partial(write_csv, plan.staffing_curve)}
    if week := plan.week:
        own = week_files.contents(plan, week)
        layers, summary = layers | week_files.layers(week), summary | week_files.figures(week)
    return {
        **own,
        "report.html": report_page(plan, parts),
        "budget.xlsx": partial(write_budget, plan),
        "map.html": map_page(plan, parts),
        "analyst.html": analyst_page(plan),
        "reading.html": plan_page(plan, street_cards(plan.streets_as_read, plan.settings)),
        "plan.gpkg": partial(write_geopackage, layers),
        "summary.json": summary,
        "plan.toml": settings_file(plan, out),
        **kept_inputs(plan, out),
    }
