"""From a demand to a plan in which each officer has a beat."""

from functools import partial

import geopandas as gpd

from parkgeo import cores
from parkgeo.analysis.beat_staffing import estimated_beat_curve, searched_beat_curve
from parkgeo.analysis.present_beats import score_beats
from parkgeo.analysis.review import examine
from parkgeo.analysis.what_if import WhatIf
from parkgeo.pipeline.assembly import assemble
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.schedule.beats import beat_costs, beat_day, beat_layers
from parkgeo.pipeline.territory.beat_names import given_beats, new_names
from parkgeo.pipeline.territory.beats import choose_beats
from parkgeo.pipeline.territory.searches import warm_ups
from parkgeo.solvers import compiling
from parkgeo.solvers.budget import Budget


def plan_beats(demand: Demand, budget: Budget, areas: gpd.GeoDataFrame | None) -> Plan:
    settings, (given, notes) = demand.settings, given_beats(demand)
    budget = budget.after(partial(compiling.finish, *warm_ups(settings)))
    with cores.meanwhile(partial(WhatIf.of, demand)) as what_if, budget.interruptible():
        present = score_beats(demand, budget.part(0.2)) if settings.beats and not given else None
        share = budget.part(0.3) if settings.search_curve else budget
        patrols = choose_beats(demand, list(given.values()), share)
        if settings.search_curve:
            curve = searched_beat_curve(patrols, budget)
        else:
            curve = estimated_beat_curve(patrols)
    names = list(given) or new_names(patrols)
    day = beat_day(patrols, names, notes)
    layers = beat_layers(patrols, names, day)
    findings = examine(what_if(), layers, day, curve, present, areas)
    return assemble(demand, beat_costs(patrols, layers), layers, day, findings)
