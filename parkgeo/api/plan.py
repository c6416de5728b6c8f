"""The pipeline, from a place and its meters to a working day."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from parkgeo.api.one_shift import plan_shift
from parkgeo.outputs.plan_folder import write_plan
from parkgeo.pipeline.assembly import recording
from parkgeo.pipeline.assessment import assess
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.provenance import Provenance
from parkgeo.pipeline.revision.settings import at_stored_depot, with_stored_settings
from parkgeo.pipeline.territory.effort import begin_compiling, plan_budget
from parkgeo.pipeline.territory.given_beats import read_given_beats
from parkgeo.settings import Settings
from parkgeo.settings.keywords import Keywords
from parkgeo.settings.unused import settings_in_effect
from parkgeo.staging import require_writable


def plan(
    settings: Settings | None = None, *, out: str | Path | None = None, **values: Unpack[Keywords]
) -> Plan:
    """Plan patrols, and write the layers and pages into `out` if it is given.

    Any setting may be passed by name, alone or on top of `settings`:

        parkgeo.plan(example="helsinki", fine=60, out="helsinki-plan")
    """
    asked = with_stored_settings((settings or Settings()).changed(**values))
    require_writable(out, "week" if asked.week else "plan", asked.input_files)
    settings, unused, notes = settings_in_effect(at_stored_depot(asked))
    begin_compiling(settings)
    made = Provenance.of(asked)
    if settings.week:
        from parkgeo.api.week import plan_week  # Only a week pays for loading Pyomo here.

        result = plan_week(settings)
    else:
        place = find_place(settings)  # streets, and the metered blocks on them
        demand = assess(place, settings)  # today, the drivers' response and the objective
        result = plan_shift(demand, read_given_beats(demand), plan_budget(demand))
    result = replace(result, notes=(*result.notes, *notes), made=made)
    result = recording(result, asked, [*unused, "depot"])
    if out is not None:
        write_plan(result, out)
    return result
