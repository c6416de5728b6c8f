"""Answer what a council will ask of a finished plan."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.analysis.against_today import against_today, disagreements, in_a_year
from parkgeo.analysis.gain import Patrolled
from parkgeo.analysis.options.forecast import Forecast, Totals
from parkgeo.analysis.other_patrol import other_patrol
from parkgeo.analysis.present_beats import Evaluation
from parkgeo.analysis.simulation import days_for, simulate_timetable
from parkgeo.analysis.staffing import curve_table, estimated_curve
from parkgeo.analysis.what_if import WhatIf
from parkgeo.analysis.year import paid_hours_by_use, paid_hours_covered, staff_for, yearly_pay
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import Findings, Review, Simulation
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.schedule.tables import first_day_tickets
from parkgeo.progress import step
from parkgeo.sources.stored_plan import StoredPlan
from parkgeo.units import Floats

ELSEWHERE = "Outside these areas"
_SPACE_DAYS = 150_000


def forecast_of(demand: Demand, frequency: Floats, day: WorkingDay) -> Forecast:
    response = demand.response
    tickets = first_day_tickets(demand, day.visits, frequency, response)
    year = in_a_year(demand, response, frequency, tickets)
    planned = Totals(
        float(response.violations(frequency).sum() / demand.spaces.sum()),
        year["meter_revenue_per_year"],
        year["tickets_per_year"],
        demand.settings.days_per_year * float(response.drivers.fine @ tickets),
    )
    return Forecast([Patrolled.of_shift(demand, frequency)], planned)


def examine(
    what_if: WhatIf,
    forecast: Forecast,
    blocks: gpd.GeoDataFrame,
    day: WorkingDay,
    searched: Mapping[int, Floats] | None,
    present: Evaluation | None,
) -> Findings:
    """`searched` has each block's frequency for other numbers of officers, if they were routed."""
    step(88, "Checking the plan by estimate and by simulation")
    demand, estimate = what_if.demand, what_if.estimate
    frequency = blocks["frequency"].to_numpy()
    if searched:
        curve = curve_table(searched, searched, demand.response, what_if.other_responses)
    else:
        curve = estimated_curve(forecast, day.officers, demand.spaces.sum())
    today = against_today(what_if, frequency, day)
    return Findings(
        zones=estimate.zones,
        staffing_curve=curve,
        estimated_cost_per_hour=estimate.cost_per_hour,
        review=_review(what_if, blocks, day),
        present=present.score if present else None,
        today=today,
        paid_hours_covered=paid_hours_covered(demand, frequency),
        staff=staff_for(day.officers, demand.settings),
        other_patrol=other_patrol(demand)(day.officers, forecast.planned.violation_share),
        by_block=estimate.blocks[["zone_id"]].join(present.blocks if present else []),
        notes=tuple(disagreements(today)),
    )


def _review(what_if: WhatIf, blocks: gpd.GeoDataFrame, day: WorkingDay) -> Review:
    demand, settings, tours = what_if.demand, what_if.demand.settings, day.tours
    frequency, working_days = blocks["frequency"].to_numpy(), tours["day"].nunique()
    officer_shifts = tours.groupby("day")["officer"].nunique()
    neighbourhoods = demand.place.neighbourhoods
    a_year = settings.days_per_year / working_days
    on_duty, times = (
        officer_shifts.sum() * settings.shift.hours,
        (a_year, settings.holidays / working_days),
    )
    stored = StoredPlan(demand.place.name, settings, blocks, day.visits)
    return Review(
        **yearly_pay(
            paid_hours_by_use(tours, day.breaks, on_duty, times, settings.leave), settings
        ),
        vehicles_per_year=float(
            a_year * tours["miles"].sum() * demand.officer.vehicle_cost_per_mile
        ),
        fine_curve=what_if.fine_curve(frequency, officer_shifts.max()),
        sensitivity=what_if.sensitivity(frequency),
        wide_stays=what_if.wide_stays(frequency),
        neighbourhoods=None if neighbourhoods is None else coverage(blocks, neighbourhoods),
        simulation=quick_simulation(stored),
    )


def quick_simulation(plan: StoredPlan) -> Simulation | None:
    """Return None where nothing is paid on the first day."""
    if plan.blocks["patrol_from_h"].isna().all():
        return None
    return simulate_timetable(plan, days_for(plan.blocks, _SPACE_DAYS), plan.settings.seed)


def coverage(blocks: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A row for each area with paid blocks, each counted in the first that holds its middle."""
    areas = areas.dissolve("name", as_index=False, sort=False)
    middles = blocks.geometry.to_crs(blocks.estimate_utm_crs()).interpolate(0.5, normalized=True)
    block, area = areas.sindex.query(middles.to_crs(areas.crs), "intersects")
    home = np.full(len(blocks), len(areas))
    np.minimum.at(home, block, area)
    spaces = blocks["spaces"] * blocks["paid_in_shift"]
    sums = pd.DataFrame(
        {
            "blocks": 1,
            "spaces": spaces,
            "checks": spaces * blocks["frequency"],
            "violations": spaces * blocks["violation"],
            "blocks_over_limit": ~blocks["meets_target"],
        }
    )
    sums = sums[spaces > 0].groupby(home[spaces > 0]).sum()
    table = areas[["name", "geometry"]].reindex(sums.index).fillna({"name": ELSEWHERE})
    return table.assign(
        blocks=sums["blocks"],
        spaces=sums["spaces"],
        frequency=sums["checks"] / sums["spaces"],
        patrol_share=sums["checks"] / sums["checks"].sum(),
        violation_share=sums["violations"] / sums["spaces"],
        blocks_over_limit=sums["blocks_over_limit"],
    ).reset_index(drop=True)
