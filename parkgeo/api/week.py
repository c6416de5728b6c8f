"""A week: one territory, a roster to work it, and the timetable that the two come to."""

from dataclasses import replace
from functools import partial

from parkgeo import cores
from parkgeo.analysis.present_beats import score_beats
from parkgeo.analysis.week.assembly import WeekPlanner
from parkgeo.analysis.week.notes import names_note
from parkgeo.analysis.what_if import WhatIf
from parkgeo.api.one_shift import TERRITORIES
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.territory.effort import plan_budget
from parkgeo.pipeline.territory.given_beats import read_given_beats
from parkgeo.pipeline.territory.routes import Routes
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.need import Outlook
from parkgeo.pipeline.week.search import Search
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.sources.staff import read_names


def plan_week(settings: Settings) -> Plan:
    names = read_names(settings.staff_names) if settings.staff_names else []
    week = WeekDemand.of(settings)
    typical, kind = week.typical(), TERRITORIES[settings.patrol]
    given, objective = read_given_beats(typical), week.objective(typical)
    budget, present = kind.ready(typical, plan_budget(typical, objective)), None
    with cores.meanwhile(partial(WhatIf.of, typical)) as what_if, budget.interruptible():
        if given.present is not None:
            present = score_beats(typical, given.present, budget.part(0.2))
        outlook = Outlook.of(week, objective)
        found = Search(outlook, typical, kind, given, budget).best()

    step(85, "Adding up the week")
    people = sorted({duty.person for duty in found.worked.days})
    numbers = {person: number for number, person in enumerate(people, start=1)}
    if objective.officers:
        objective = objective.with_officers(int(found.worked.on_duty.max()))
    elif given.drawn:
        objective = objective.within_given_beats()
    named = dict(zip(people, names, strict=False))
    planner = WeekPlanner(found.worked, objective, what_if(), numbers, named, present)
    plan = planner.plan(outlook.officers_needed(found.worked.paid_hours), found.hours_bound())
    on_names = (
        names_note(settings.staff_names.name, len(names), len(people))
        if settings.staff_names
        else ()
    )
    saving = (
        found.territory.found.costs.mixed_saving if isinstance(found.territory, Routes) else None
    )
    return replace(plan, notes=(*plan.notes, *given.notes, *on_names), mixed_saving_per_hour=saving)
