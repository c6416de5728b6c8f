"""Put the results of every step together as a `Plan`."""

from collections.abc import Collection
from dataclasses import replace

from parkgeo.model.problem import share_of
from parkgeo.pipeline.findings import Findings
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.plan import Plan, attributes_of
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input


def assemble(
    territory: Territory, given: GivenBeats, layers: Layers, day: WorkingDay, findings: Findings
) -> Plan:
    demand, costs, routes = territory.demand, territory.costs(day), layers.routes
    response, frequency = demand.response, territory.frequency
    tickets_per_hour = float(response.tickets_per_hour(frequency).sum())
    above_bound = costs.per_hour - costs.lower_bound
    return Plan(
        name=demand.place.name,
        settings=demand.settings,
        inputs=demand.inputs,
        notes=(*demand.shift_notes, *given.notes, *day.notes, *findings.notes),
        optimized=territory.objective,
        **attributes_of(layers) | {"blocks": layers.blocks.join(findings.by_block)},
        **attributes_of(day),
        **attributes_of(findings),
        status=costs.status,
        cost_per_hour=costs.per_hour,
        lower_bound=costs.lower_bound,
        gap=share_of(above_bound, costs.per_hour),
        avoidable_gap=share_of(above_bound, costs.per_hour - costs.floor),
        officer_hours_per_hour=float(routes["frequency"] @ routes["duration_min"] / 60),
        citation_cost_per_hour=demand.settings.citation_cost * tickets_per_hour,
        meter_revenue_per_hour=float(response.meter_revenue(frequency).sum()),
        fine_revenue_per_hour=float(response.fine_revenue(frequency).sum()),
        expected_violations=float(response.violations(frequency).sum()),
        mixed_saving_per_hour=costs.mixed_saving,
        violations_lower_bound=costs.violations_bound,
    )


def recording(plan: Plan, asked: Settings, names: Collection[str]) -> Plan:
    """Return the plan with these settings recorded as the user left them."""
    stated = asked.model_dump(mode="json")
    inputs = {n: Input(stated[n], "given" if asked.given(n) else "assumed") for n in names}
    return replace(plan, settings=plan.settings.taking(asked, names), inputs=plan.inputs | inputs)
