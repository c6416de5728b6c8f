"""The folder that a week's plan is written to."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.outputs.map.page import map_page, map_parts
from parkgeo.outputs.sheets.files import write_sheets
from parkgeo.outputs.simulation import text as simulation_text
from parkgeo.outputs.summary.plan import plan_summary
from parkgeo.outputs.week import text
from parkgeo.outputs.week.chart import need_chart
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import Week
from parkgeo.pipeline.week_tables import shift_layer
from parkgeo.settings.notation import clock
from parkgeo.staging import write_files
from parkgeo.version import __version__

FILES = ("roster.html", "roster.csv")


def write_week(
    plan: Plan,
    out: str | Path,
    layers: dict[str, Any],
    keep_additions: Callable[[Path], None],
    outdated: Iterable[str],
) -> dict[str, Path]:
    week = plan.week
    assert week
    named = {s.name: replace(s.plan, name=f"{plan.name}, {text.label(s)}") for s in week.shifts}
    maps = {name: map_parts(own) for name, own in named.items()}
    pages = [map_page(named[name], parts) for name, parts in maps.items()]
    page = partial(
        render,
        plan=plan,
        week=week,
        text=text,
        simulation_text=simulation_text,
        version=__version__,
    )
    roster = week.roster.assign(
        start=week.roster["start_h"].map(clock), end=week.roster["end_h"].map(clock)
    )
    layers = layers | {
        "shift_blocks": shift_layer(week.shifts, "blocks"),
        "roster": roster,
        "need": week.need,
    }

    def sheets(folder: Path) -> None:
        for name, own in named.items():
            write_sheets(own, folder / f"shift-{name}")
        (folder / "index.html").write_text(page("week/sheets.html"), encoding="utf-8")
        keep_additions(folder)

    return write_files(
        out,
        outdated,
        report=("report.html", page("week/report.html", maps=maps, chart=need_chart(week))),
        map=("map.html", page("week/map.html", pages=pages)),
        layers=("plan.gpkg", partial(write_geopackage, layers)),
        summary=("summary.json", plan_summary(plan) | _week_figures(week)),
        roster=(FILES[0], page("week/roster.html")),
        roster_table=(FILES[1], partial(write_csv, roster)),
        sheets=("sheets", sheets),
    )


def _week_figures(week: Week) -> dict[str, Any]:
    own = ("officers", "cost_per_hour", "violation_share", "tickets_per_shift", "paid_spaces")
    shifts = [
        {"name": s.name, "days": [day + 1 for day in s.days], "hours": str(s.hours)}
        | {name: getattr(s.plan, name) for name in own}
        for s in week.shifts
    ]
    figures = {
        n: getattr(week, n) for n in ("people", "paid_hours", "contract_hours", "peak_hours")
    }
    return {
        "shift_start_h": min(s.hours.start for s in week.shifts),
        "shift_end_h": max(s.hours.end for s in week.shifts),
        "payroll_per_shift": sum(s.plan.payroll_per_shift * len(s.days) for s in week.shifts)
        / sum(len(s.days) for s in week.shifts),
        "week": figures | {"shifts": shifts},
    }
