"""What a week adds to the files of a plan."""

from typing import Any

import pandas as pd

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.roster.files import roster_files, with_times
from parkgeo.outputs.week import text
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import Week
from parkgeo.staging import Content


def contents(plan: Plan, week: Week) -> dict[str, Content]:
    sheets = render("week/sheets.html", plan=plan, week=week, text=text)
    return roster_files(plan, week) | {"sheets/index.html": sheets}


def layers(week: Week) -> dict[str, pd.DataFrame]:
    shift_blocks = (shift.plan.blocks.assign(shift=shift.name) for shift in week.shifts)
    tables = {
        "shift_blocks": pd.concat(shift_blocks, ignore_index=True),
        "roster": with_times(week.roster),
        "need": week.need,
        "posts": week.posts,
        "margins": week.margins,
    }
    return {name: table for name, table in tables.items() if table is not None}


def figures(week: Week) -> dict[str, Any]:
    own = ("officers", "cost_per_hour", "violation_share", "tickets_per_shift", "paid_spaces")
    shifts = [
        {"name": s.name, "days": [day + 1 for day in s.days], "hours": str(s.hours)}
        | {name: getattr(s.plan, name) for name in own}
        for s in week.shifts
    ]
    totals = {
        n: getattr(week, n)
        for n in ("people", "paid_hours", "contract_hours", "peak_hours", "fte_lower_bound")
    }
    return {
        "shift_start_h": min(s.hours.start for s in week.shifts),
        "shift_end_h": max(s.hours.end for s in week.shifts),
        "week": totals | {"shifts": shifts},
    }
