"""Put the results of every step together as a `Plan`."""

from dataclasses import replace

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import Findings
from parkgeo.pipeline.plan import Figures, Layers, Plan, WorkingDay
from parkgeo.pipeline.territory.routes import Patrols


def assemble(
    demand: Demand, patrols: Patrols, layers: Layers, day: WorkingDay, findings: Findings
) -> Plan:
    solution, routes = patrols.solution, layers.routes
    frequency = layers.blocks["frequency"].to_numpy()
    figures = Figures(
        status=solution.status,
        cost_per_hour=solution.cost,
        lower_bound=solution.lower_bound,
        gap=solution.gap,
        avoidable_gap=patrols.avoidable_gap,
        officer_hours_per_hour=float(routes["frequency"] @ routes["duration_min"] / 60),
        citation_cost_per_hour=float(demand.citation_cost(frequency).sum()),
        meter_revenue_per_hour=float(demand.meter_revenue(frequency).sum()),
        fine_revenue_per_hour=float(demand.fine_revenue(frequency).sum()),
        expected_violations=float(demand.violations(frequency).sum()),
        mixed_saving_per_hour=patrols.mixed_saving,
        violations_lower_bound=patrols.violations_bound,
    )
    return Plan(
        name=demand.place.name,
        settings=demand.settings,
        inputs=demand.inputs,
        notes=(*demand.shift_notes, *day.notes, *findings.notes),
        layers=replace(layers, blocks=layers.blocks.join(findings.by_block)),
        day=day,
        figures=figures,
        findings=findings,
    )
