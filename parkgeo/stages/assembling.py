"""Put the results of every stage together as a `Plan`."""

import geopandas as gpd
import pandas as pd

from parkgeo.progress import step
from parkgeo.result import Plan
from parkgeo.shifts.timetable import Timetable
from parkgeo.stages import day_tables, layers
from parkgeo.stages.duty import Duty
from parkgeo.stages.estimate import Ground, estimate_study
from parkgeo.stages.evaluating import Evaluation
from parkgeo.stages.patrols import Patrols
from parkgeo.stages.reviewing import review
from parkgeo.stages.surveying import skip_counts


def assemble(
    duty: Duty,
    patrols: Patrols,
    timetable: Timetable,
    curve: pd.DataFrame,
    present: Evaluation | None,
    neighbourhoods: gpd.GeoDataFrame | None,
) -> Plan:
    step(85, "Tracing the routes")
    study, solution = duty.study, patrols.solution
    blocks = layers.shift_block_layer(duty, solution.routes)
    routes = layers.route_layer(study, solution.routes)
    tours, frequency = day_tables.tour_table(duty, timetable), blocks["frequency"].to_numpy()
    missed = day_tables.missed_notes(duty, solution.routes, timetable)
    visits = day_tables.visit_table(duty, timetable)

    step(88, "Checking the plan by estimate and by simulation")
    ground = Ground.of(study.survey, duty.due)
    estimate = estimate_study(study, ground=ground)
    blocks = blocks.assign(zone_id=estimate.block_zone)
    return Plan(
        name=study.survey.name,
        settings=study.settings,
        inputs=study.inputs,
        notes=(*study.notes, *duty.notes, *missed, *(present.notes if present else ())),
        blocks=blocks.join(present.blocks) if present else blocks,
        routes=routes,
        meters=layers.meter_layer(study.survey),
        depot=layers.depot_layer(study.survey),
        zones=estimate.zones,
        streets=layers.background_layer(study.survey),
        tours=tours,
        breaks=timetable.breaks,
        visits=visits,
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
        estimated_cost_per_hour=estimate.cost_per_hour,
        review=review(duty, ground, blocks, tours, visits, neighbourhoods),
        present=present.score if present else None,
        skipped=skip_counts(study.survey.meters),
        mixed_saving_per_hour=patrols.mixed_saving,
    )
