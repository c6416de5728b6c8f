"""The files of a week's plan."""

from functools import partial
from typing import Any

import pandas as pd

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.outputs.map.page import map_page, map_parts
from parkgeo.outputs.report import patrol as patrol_text
from parkgeo.outputs.roster.files import roster_files, with_times
from parkgeo.outputs.simulation import text as simulation_text
from parkgeo.outputs.summary.plan import plan_summary
from parkgeo.outputs.week import text
from parkgeo.outputs.week.chart import need_chart
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import Week
from parkgeo.staging import Content


def contents(plan: Plan, layers: dict[str, Any]) -> dict[str, Content]:
    """By name, each file but the officers' sheets."""
    week = plan.week
    assert week
    parts = map_parts(plan)
    shift_blocks = (shift.plan.blocks.assign(shift=shift.name) for shift in week.shifts)
    layers = layers | {
        "shift_blocks": pd.concat(shift_blocks, ignore_index=True),
        "roster": with_times(week.roster),
        "need": week.need,
    }
    tables = {"posts": week.posts, "margins": week.margins}
    layers |= {name: table for name, table in tables.items() if table is not None}
    return roster_files(plan, week) | {
        "report.html": _page("report", plan, map=parts, chart=need_chart(week)),
        "map.html": map_page(plan, parts),
        "plan.gpkg": partial(write_geopackage, layers),
        "summary.json": plan_summary(plan) | _week_figures(week),
        "sheets/index.html": _page("sheets", plan),
    }


def _page(name: str, plan: Plan, **values: Any) -> str:
    values |= {"text": text, "patrol_text": patrol_text, "simulation_text": simulation_text}
    return render(f"week/{name}.html", plan=plan, week=plan.week, **values)


def _week_figures(week: Week) -> dict[str, Any]:
    own = ("officers", "cost_per_hour", "violation_share", "tickets_per_shift", "paid_spaces")
    shifts = [
        {"name": s.name, "days": [day + 1 for day in s.days], "hours": str(s.hours)}
        | {name: getattr(s.plan, name) for name in own}
        for s in week.shifts
    ]
    figures = {
        n: getattr(week, n)
        for n in ("people", "paid_hours", "contract_hours", "peak_hours", "fte_lower_bound")
    }
    return {
        "shift_start_h": min(s.hours.start for s in week.shifts),
        "shift_end_h": max(s.hours.end for s in week.shifts),
        "week": figures | {"shifts": shifts},
    }
