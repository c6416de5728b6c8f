"""Write a plan, whether of one shift or of a week."""

from pathlib import Path

from parkgeo.outputs import plan_folder
from parkgeo.outputs.week.files import write_week
from parkgeo.pipeline.plan import Plan
from parkgeo.staging import keep_additions


def write_plan(plan: Plan, out: str | Path) -> dict[str, Path]:
    """Write every output into the folder `out`, all or none, and return their paths by role."""
    if not plan.week:
        return plan_folder.write_plan(plan, out)
    names = ("blocks", "routes", "beats", "zones", "meters", "depot", "visits", "tours", "breaks")
    layers = {name: layer for name in names if (layer := getattr(plan, name)) is not None}

    def keep(folder: Path) -> None:
        keep_additions(Path(out) / folder.name, folder, plan_folder._OUR_SHEETS)

    return write_week(plan, out, layers, keep, (*plan_folder.SIMULATION_FILES, "staffing.csv"))
