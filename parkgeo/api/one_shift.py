"""From one shift's demand to its plan: territory, schedule, and what analysis learns of them."""

from functools import partial

from parkgeo import cores
from parkgeo.analysis.options.offer import with_options
from parkgeo.analysis.present_beats import score_beats
from parkgeo.analysis.review import examine, forecast_of
from parkgeo.analysis.staffing import searched_curve
from parkgeo.analysis.what_if import WhatIf
from parkgeo.pipeline.assembly import assemble
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.revision.record import with_history
from parkgeo.pipeline.territory.beats import Beats
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.routes import Routes
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.solvers.budget import Budget

TERRITORIES: dict[str, type[Territory]] = {"routes": Routes, "beats": Beats}


def plan_shift(demand: Demand, given: GivenBeats, budget: Budget) -> Plan:
    kind, searches_curve = TERRITORIES[demand.settings.patrol], demand.settings.search_curve
    budget, present = kind.ready(demand, budget), None
    with cores.meanwhile(partial(WhatIf.of, demand)) as what_if, budget.interruptible():
        if given.present is not None:
            present = score_beats(demand, given.present, budget.part(0.2))
        territory = kind.choose(demand, given, budget.part(0.3) if searches_curve else budget)
        day = territory.schedule()
        searched = searched_curve(territory, day.officers, budget) if searches_curve else None
    layers, forecast = territory.layers(day), forecast_of(demand, territory.frequency, day)
    findings = examine(what_if(), forecast, layers.blocks, day, searched, present)
    plan = with_options(assemble(territory, given, layers, day, findings), forecast)
    return with_history(plan, territory)
