"""The files of one shift's plan."""

from functools import partial
from typing import Any

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.outputs.map.page import map_page, map_parts
from parkgeo.outputs.report.page import report_page
from parkgeo.outputs.summary.plan import plan_summary
from parkgeo.pipeline.plan import Plan
from parkgeo.staging import Content


def contents(plan: Plan, layers: dict[str, Any]) -> dict[str, Content]:
    """By name, each file but those of single officers."""
    parts = map_parts(plan)
    return {
        "report.html": report_page(plan, parts),
        "map.html": map_page(plan, parts),
        "plan.gpkg": partial(write_geopackage, layers),
        "summary.json": plan_summary(plan),
        "staffing.csv": partial(write_csv, plan.staffing_curve),
    }
