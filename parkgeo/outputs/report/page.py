"""report.html: the plan for a council, in one file that needs no network."""

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.map.page import MapParts
from parkgeo.outputs.report import patrol as patrol_text
from parkgeo.outputs.report.charts import what_if_charts
from parkgeo.outputs.simulation import text as simulation_text
from parkgeo.pipeline.plan import Plan


def report_page(plan: Plan, parts: MapParts) -> str:
    return render(
        "report/page.html",
        plan=plan,
        review=plan.review,
        map=parts,
        charts=what_if_charts(plan),
        patrol_text=patrol_text,
        simulation_text=simulation_text,
    )
