"""analyst.html: all that the council's report leaves out."""

from parkgeo.outputs.analyst import inputs, what_ifs
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.simulation import text as simulation_text
from parkgeo.outputs.week import text as week_text
from parkgeo.pipeline.plan import Plan


def analyst_page(plan: Plan) -> str:
    return render(
        "analyst/page.html",
        plan=plan,
        week=plan.week,
        inputs=inputs,
        what_ifs=what_ifs,
        simulation_text=simulation_text,
        week_text=week_text,
    )
