"""The pipeline: streets and meters, required frequencies, routes, a timetable, layers."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from parkgeo import day_tables, layers
from parkgeo.duty import Duty, on_duty
from parkgeo.evaluating import Evaluation, evaluate
from parkgeo.outputs.folder import write_plan
from parkgeo.patrols import Patrols, allowance, choose_patrols
from parkgeo.progress import step
from parkgeo.result import Plan
from parkgeo.settings import Settings
from parkgeo.shifts.timetable import Timetable
from parkgeo.staffing import estimated_curve, searched_curve
from parkgeo.study import Study, prepare
from parkgeo.surveying import skip_counts


def plan(settings: Settings | None = None, *, out: str | Path | None = None, **values: Any) -> Plan:
    """Plan patrols, and write the layers and pages into `out` if it is given.

    Any setting may be passed by name, alone or on top of `settings`:

        parkgeo.plan(example="helsinki", fine=60, out="helsinki-plan")
    """
    result = plan_study(prepare((settings or Settings()).changed(**values)))
    if out is not None:
        write_plan(result, out)
    return result


def plan_study(study: Study) -> Plan:
    search_curve = study.settings.search_curve
    duty = on_duty(study)
    effort = allowance(study)
    with effort.interruptible():
        present = evaluate(duty, effort.part(0.2)) if study.settings.beats else None
        patrols = choose_patrols(duty, effort.part(0.3) if search_curve else effort)
        timetable = duty.scheduler.timetable(patrols.rounds, patrols.drafts)
        if search_curve:
            curve = searched_curve(duty, patrols, timetable.officers, effort)
        else:
            curve = estimated_curve(duty, patrols, timetable.officers)
    result = _assemble(duty, patrols, timetable, curve)
    return _beside(result, present) if present else result


def _assemble(duty: Duty, patrols: Patrols, timetable: Timetable, curve: pd.DataFrame) -> Plan:
    step(85, "Tracing the routes")
    study, solution = duty.study, patrols.solution
    blocks = layers.shift_block_layer(duty, solution.routes)
    routes = layers.route_layer(study, solution.routes)
    tours, frequency = day_tables.tour_table(duty, timetable), blocks["frequency"].to_numpy()
    missed = day_tables.missed_notes(duty, solution.routes, timetable)
    return Plan(
        name=study.survey.name,
        settings=study.settings,
        inputs=study.inputs,
        notes=(*study.notes, *duty.notes, *missed),
        blocks=blocks,
        routes=routes,
        meters=layers.meter_layer(study.survey),
        depot=layers.depot_layer(study.survey),
        streets=layers.background_layer(study.survey),
        tours=tours,
        breaks=timetable.breaks,
        visits=day_tables.visit_table(duty, timetable),
        tracks=day_tables.track_layer(duty, solution.routes, timetable),
        staffing_curve=curve,
        status=solution.status,
        cost_per_hour=solution.cost,
        lower_bound=solution.lower_bound,
        gap=solution.gap,
        avoidable_gap=patrols.avoidable_gap,
        officer_hours_per_hour=float(routes["frequency"] @ routes["duration_min"] / 60),
        officers=timetable.officers,
        officers_lower_bound=timetable.officers_lower_bound,
        cost_per_shift=float(tours["cost"].groupby(tours["day"]).sum().iloc[0]),
        citation_cost_per_hour=float(duty.citation_cost(frequency).sum()),
        meter_revenue_per_hour=float(duty.meter_revenue(frequency).sum()),
        fine_revenue_per_hour=float(duty.fine_revenue(frequency).sum()),
        expected_violations=float(duty.violations(frequency).sum()),
        skipped=skip_counts(study.survey.meters),
        mixed_saving_per_hour=patrols.mixed_saving,
    )


def _beside(result: Plan, present: Evaluation) -> Plan:
    blocks, notes = result.blocks.join(present.blocks), (*result.notes, *present.notes)
    return replace(result, present=present.score, blocks=blocks, notes=notes)
