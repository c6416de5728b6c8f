"""The pipeline, from a place and its meters to a working day."""

from pathlib import Path
from typing import Any

from parkgeo.outputs.folder import write_plan
from parkgeo.result import Plan
from parkgeo.settings import Settings
from parkgeo.sources.areas import read_areas
from parkgeo.stages.assembling import assemble
from parkgeo.stages.duty import on_duty
from parkgeo.stages.evaluating import evaluate
from parkgeo.stages.patrols import allowance, choose_patrols
from parkgeo.stages.staffing import estimated_curve, searched_curve
from parkgeo.stages.study import Study, assess
from parkgeo.stages.surveying import survey


def plan(settings: Settings | None = None, *, out: str | Path | None = None, **values: Any) -> Plan:
    """Plan patrols, and write the layers and pages into `out` if it is given.

    Any setting may be passed by name, alone or on top of `settings`:

        parkgeo.plan(example="helsinki", fine=60, out="helsinki-plan")
    """
    settings = (settings or Settings()).changed(**values)
    place = survey(settings)  # streets, and the metered blocks on them
    study = assess(place, settings)  # how often each block must be patrolled
    result = plan_study(study)  # routes, officers and timetable
    if out is not None:
        write_plan(result, out)
    return result


def plan_study(study: Study) -> Plan:
    settings = study.settings
    areas = (
        read_areas(settings.neighbourhoods, "--neighbourhoods") if settings.neighbourhoods else None
    )
    duty = on_duty(study)
    effort = allowance(study)
    with effort.interruptible():
        present = evaluate(duty, effort.part(0.2)) if settings.beats else None
        patrols = choose_patrols(duty, effort.part(0.3) if settings.search_curve else effort)
        timetable = duty.scheduler.timetable(patrols.rounds, patrols.drafts)
        if settings.search_curve:
            curve = searched_curve(duty, patrols, timetable.officers, effort)
        else:
            curve = estimated_curve(duty, patrols, timetable.officers)
    return assemble(duty, patrols, timetable, curve, present, areas)
