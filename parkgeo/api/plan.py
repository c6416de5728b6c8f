"""The pipeline, from a place and its meters to a working day."""

from pathlib import Path
from typing import Any

from parkgeo.api.one_shift import plan_demand
from parkgeo.outputs.plan_folder import write_plan
from parkgeo.pipeline.assessment import assess
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.territory.searches import begin_compiling
from parkgeo.settings import Settings
from parkgeo.staging import require_writable


def plan(settings: Settings | None = None, *, out: str | Path | None = None, **values: Any) -> Plan:
    """Plan patrols, and write the layers and pages into `out` if it is given.

    Any setting may be passed by name, alone or on top of `settings`:

        parkgeo.plan(example="helsinki", fine=60, out="helsinki-plan")
    """
    settings = (settings or Settings()).changed(**values)
    require_writable(out, "week" if settings.week else "plan", settings.input_files)
    begin_compiling(settings)
    if settings.week:
        from parkgeo.api.week import plan_week  # Only a week pays for loading Pyomo here.

        result = plan_week(settings)
    else:
        place = find_place(settings)  # streets, and the metered blocks on them
        demand = assess(place, settings)  # how often each block must be patrolled
        result = plan_demand(demand)  # routes, officers and timetable
    if out is not None:
        write_plan(result, out)
    return result
