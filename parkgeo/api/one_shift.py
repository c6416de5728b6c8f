"""From a demand to its plan: patrols, the working day, and what analysis learns of them."""

from functools import partial

from parkgeo import cores
from parkgeo.analysis.present_beats import score_beats
from parkgeo.analysis.review import examine
from parkgeo.analysis.staffing import estimated_curve, searched_curve
from parkgeo.analysis.what_if import WhatIf
from parkgeo.pipeline.assembly import assemble
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.layers import draw_layers
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.schedule.routes import working_day
from parkgeo.pipeline.territory.routes import choose_patrols, plan_budget
from parkgeo.solvers.budget import Budget
from parkgeo.sources.areas import read_areas


def plan_demand(demand: Demand, budget: Budget | None = None) -> Plan:
    settings = demand.settings
    areas = (
        read_areas(settings.neighbourhoods, "--neighbourhoods") if settings.neighbourhoods else None
    )
    budget = budget or plan_budget(demand)
    if settings.patrol == "beats":
        from parkgeo.api.beats import plan_beats  # Importing numba takes a third of a second.

        return plan_beats(demand, budget, areas)
    with cores.meanwhile(partial(WhatIf.of, demand)) as what_if, budget.interruptible():
        present = score_beats(demand, budget.part(0.2)) if settings.beats else None
        patrols = choose_patrols(demand, budget.part(0.3) if settings.search_curve else budget)
        day = working_day(demand, patrols)
        if settings.search_curve:
            curve = searched_curve(demand, patrols, day.officers, budget)
        else:
            curve = estimated_curve(demand, patrols, day.officers)
    layers = draw_layers(demand, patrols.solution.routes)
    findings = examine(what_if(), layers, day, curve, present, areas)
    return assemble(demand, patrols, layers, day, findings)
