"""report.html: the plan for a council, in one file that needs no network."""

from parkgeo.outputs import simulation_words
from parkgeo.outputs.map_page import MapParts
from parkgeo.outputs.report_charts import what_if_charts
from parkgeo.outputs.templating import render
from parkgeo.result import Plan
from parkgeo.version import __version__


def report_page(plan: Plan, parts: MapParts) -> str:
    return render(
        "pages/report.html",
        plan=plan,
        review=plan.review,
        map=parts,
        charts=what_if_charts(plan),
        simulation_words=simulation_words,
        version=__version__,
    )
