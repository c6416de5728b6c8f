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
from parkgeo.pipeline.revision.record import with_history
from parkgeo.pipeline.revision.week import StoredWeek, margin_table
from parkgeo.pipeline.territory.effort import plan_budget
from parkgeo.pipeline.territory.given_beats import read_given_beats
from parkgeo.pipeline.territory.routes import Routes
from parkgeo.pipeline.week.block_limits import FIRST_MARGIN
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.need import Outlook
from parkgeo.pipeline.week.search import best_week
from parkgeo.pipeline.week.tables import Labels, names_by_number
from parkgeo.pipeline.week.trials import Trials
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
        stored = StoredWeek.of(week, names)
        found = best_week(Trials(outlook, typical, kind, given, budget, stored))

    step(85, "Adding up the week")
    worked, territory = found.worked, found.territory
    if objective.officers:
        objective = objective.with_officers(int(worked.on_duty.max()))
    elif given.drawn:
        objective = objective.within_given_beats()
    # In a revision people keep their numbers, and so their names.
    people = sorted({duty.person for duty in worked.days})
    numbers = {person: (person if stored else index) + 1 for index, person in enumerate(people)}
    named, off_roster = names_by_number(names, numbers.values(), stored.names if stored else {})
    plan = WeekPlanner(worked, objective, what_if(), Labels(numbers, named), present).plan(
        outlook.officers_needed(worked.paid_hours), found.hours_bound()
    )
    assert plan.week
    plan = replace(
        plan,
        notes=(*plan.notes, *given.notes, *names_note(settings, len(names), plan.staff)),
        week=replace(
            plan.week, off_roster=off_roster, margins=margin_table(found.margin, FIRST_MARGIN)
        ),
        mixed_saving_per_hour=territory.found.costs.mixed_saving
        if isinstance(territory, Routes)
        else None,
    )
    return with_history(plan, territory)
