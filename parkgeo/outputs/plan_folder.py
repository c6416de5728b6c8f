"""The folder that a plan is written to."""

from functools import partial
from pathlib import Path

from parkgeo import cores
from parkgeo.errands import Errand
from parkgeo.outputs.sheets.files import write_sheets
from parkgeo.outputs.week.people import as_rostered
from parkgeo.pipeline.plan import Plan
from parkgeo.progress import step
from parkgeo.staging import write_contents, write_folder
from parkgeo.staging.names import MANIFEST, outdated_by

_LAYERS = ("blocks", "routes", "beats", "zones", "meters", "depot", "visits", "tours", "breaks")
_OF_EVERY_PLAN = {
    "report": "report.html",
    "map": "map.html",
    "layers": "plan.gpkg",
    "summary": "summary.json",
    "reading": "reading.html",
}
_OF_ONE_SHIFT = {"staffing": "staffing.csv"}
_OF_A_WEEK = {"roster": "roster.html", "roster_table": "roster.csv"}
_MANY_VISITS = 25_000
"""With more, a second process repays the time that it takes to start."""


def write_plan(plan: Plan, out: str | Path) -> dict[str, Path]:
    """Write every output into the folder `out`, all or none, and return their paths by role."""
    step(92, "Writing the layers and pages")
    names = _OF_EVERY_PLAN | (_OF_A_WEEK if plan.week else _OF_ONE_SHIFT)

    def fill(folder: Path) -> None:
        apart = len(plan.visits) > _MANY_VISITS and cores.allowed() > 1
        job = partial(_write_all_but_sheets, plan, folder)
        with Errand(job, apart=apart, uses="parkgeo.outputs.shift_files") as others:
            for own, path in _shifts(plan, folder):
                write_sheets(own, path)
            others.finish()

    folder = write_folder(out, fill, outdated_by("plan", Path(out)))
    names |= {"sheets": "sheets", "manifest": MANIFEST}
    return {role: folder / name for role, name in names.items()}


def _shifts(plan: Plan, folder: Path) -> list[tuple[Plan, Path]]:
    """The plan of each shift, and the folder for its sheets."""
    if not plan.week:
        return [(plan, folder / "sheets")]
    return [(as_rostered(plan, s), folder / "sheets" / f"shift-{s.name}") for s in plan.week.shifts]


def _write_all_but_sheets(plan: Plan, folder: Path) -> None:
    # Late, since the chart and map libraries take half a second, which another process can spend.
    from parkgeo.outputs import shift_files
    from parkgeo.outputs.inspection.card import plan_page
    from parkgeo.outputs.week import files as week_files

    layers = {name: getattr(plan, name) for name in _LAYERS if getattr(plan, name) is not None}
    write_contents((week_files if plan.week else shift_files).contents(plan, layers), folder)
    (folder / _OF_EVERY_PLAN["reading"]).write_text(plan_page(plan), encoding="utf-8")
