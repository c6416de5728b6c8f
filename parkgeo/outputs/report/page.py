"""report.html: today, the plan and the options for a council, in one file that needs no network."""

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.map.page import MapParts
from parkgeo.outputs.report import books, charts, options, patrol, week_chart
from parkgeo.outputs.report.caveats import caveats
from parkgeo.outputs.report.verdict import Verdict
from parkgeo.outputs.week import text as week_text
from parkgeo.pipeline.plan import Plan


def report_page(plan: Plan, parts: MapParts) -> str:
    return render(
        "report/page.html",
        plan=plan,
        week=plan.week,
        verdict=Verdict(plan),
        caveats=caveats(plan),
        map=parts,
        charts=charts,
        week_chart=week_chart,
        books_text=books,
        options_text=options,
        patrol_text=patrol,
        week_text=week_text,
    )
