"""The blocks, routes and beats of a week, or of some of its hours."""

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.drivers import over_limit
from parkgeo.model.problem import Route
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.layers import block_layer, route_layer
from parkgeo.pipeline.territory.beat_layers import loop_layer, with_beats
from parkgeo.pipeline.week.worked import Worked
from parkgeo.shifts.week.gaps import regular_frequency
from parkgeo.shifts.week.slots import DAY_SLOTS, SLOTS_AN_HOUR
from parkgeo.units import Bools, Floats

_ABOUT_DAILY = 0.9


def blocks_in(worked: Worked, demand: Demand, slots: Bools) -> gpd.GeoDataFrame:
    """Return each block's means over its paid time in these half hours.

    Its limit is judged in each shift, so that a good morning cannot hide a bad evening.
    """
    week, circuits, hours = worked.week, worked.circuits, worked.week.hours[slots]
    frequency = regular_frequency(worked.frequency[slots], hours)
    blocks = block_layer(demand, [Route(1.0, passes) for passes in circuits.routes], frequency)
    within = [own.slots for own in worked.shifts if slots[own.slots].all()]
    is_over = over_limit(np.max([worked.over_limit(own) for own in within], axis=0), 1.0)
    if not demand.objective.limits_blocks:
        # Without limits of their own, blocks are owed only a visit on each day.
        by_day = (worked.staffed_hours * slots[:, None]).reshape(7, DAY_SLOTS, -1).sum(axis=1)
        daily = regular_frequency(worked.frequency[slots], worked.staffed_hours[slots])
        is_over = by_day.any(axis=0) & (daily * by_day.max(axis=0) < _ABOUT_DAILY)
    blocks = blocks.assign(
        violation=mean_share(worked.violations[slots], hours * week.paid.spaces),
        meets_target=~is_over,
        fine_needed=blocks["fine_needed"].fillna(np.inf).where(is_over),
        paid_in_shift=hours.any(axis=0),
    )
    if circuits.beats:
        return with_beats(blocks, circuits.beats.names, circuits.beats.beat_of)
    return blocks


def routes_of_week(worked: Worked, demand: Demand, tours: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return the routes, or the loops of the beats, with their means over the hours on duty."""
    circuits, hours = worked.circuits, np.count_nonzero(worked.on_duty) / SLOTS_AN_HOUR
    if not circuits.beats:
        routes = route_layer(demand, [Route(1.0, passes) for passes in circuits.routes])
        each = tours.assign(stops=tours["last_stop"] - tours["first_stop"] + 1).groupby("route_id")
        sums = each[["stops", "cost"]].sum().reindex(routes["route_id"], fill_value=0) / hours
        frequency, cost = sums["stops"].to_numpy() / routes["blocks"], sums["cost"].to_numpy()
        return routes.assign(frequency=frequency, cost_per_hour=cost)
    problem = demand.problem_at(regular_frequency(worked.frequency, worked.staffed_hours))
    rows = []
    for name, loops in zip(circuits.beats.names, circuits.loops, strict=True):
        for number, loop in enumerate(dict.fromkeys(loops), start=1):
            ways = np.array(loop)
            miles = problem.travel.legs(ways, np.roll(ways, -1)) + problem.pass_miles[ways]
            checking = problem.inspection_hours[problem.pass_block[ways]]
            rows.append((name, number, False, (miles / problem.speed_mph + checking).sum()))
    own = pd.DataFrame(rows, columns=["beat_id", "loop", "reversed", "hours"])
    return loop_layer(demand, circuits.routes, own, tours, hours)


def mean_share(amounts: Floats, weights: Floats) -> Floats:
    """Return, by block, the sum of one table over that of another, or 0 for nothing."""
    return amounts.sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-12)
