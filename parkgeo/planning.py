"""The pipeline: streets and meters, required frequencies, routes, layers."""

from pathlib import Path
from typing import Any

from parkgeo import layers
from parkgeo.model.problem import Solution
from parkgeo.outputs.folder import write_plan
from parkgeo.progress import step
from parkgeo.result import Plan
from parkgeo.settings import Settings
from parkgeo.solvers import solve
from parkgeo.study import Study, prepare
from parkgeo.surveying import skip_counts


def plan(settings: Settings | None = None, *, out: str | Path | None = None, **values: Any) -> Plan:
    """Plan patrols, and write the layers and pages into `out` if it is given.

    Any setting may be passed by name, alone or on top of `settings`:

        parkgeo.plan(example="helsinki", fine=60, out="helsinki-plan")
    """
    study = prepare((settings or Settings()).changed(**values))
    result = _assemble(study, _route(study))
    if out is not None:
        write_plan(result, out)
    return result


def _route(study: Study) -> Solution:
    settings = study.settings
    step(25, f"Routing {study.problem.block_count:,} blocks")
    return solve(
        study.problem,
        time_limit=settings.time_limit,
        seed=settings.seed,
        iterations=settings.iterations,
        method=settings.solver,
    )


def _assemble(study: Study, solution: Solution) -> Plan:
    step(85, "Tracing the routes")
    ordered = sorted(solution.routes, key=lambda route: (-route.frequency, min(route.passes)))
    blocks, routes = layers.block_layer(study, ordered), layers.route_layer(study, ordered)
    return Plan(
        name=study.survey.name,
        settings=study.settings,
        inputs=study.inputs,
        notes=study.notes,
        blocks=blocks,
        routes=routes,
        meters=layers.meter_layer(study.survey),
        depot=layers.depot_layer(study.survey),
        streets=layers.background_layer(study.survey),
        status=solution.status,
        cost_per_hour=solution.cost,
        lower_bound=solution.lower_bound,
        gap=solution.gap,
        avoidable_gap=study.problem.avoidable_gap(solution),
        officer_hours_per_hour=float(routes["frequency"] @ routes["duration_min"] / 60),
        expected_violations=float(blocks["spaces"] @ blocks["violation"]),
        skipped=skip_counts(study.survey.meters),
    )
