"""Beats and their loops as GIS layers."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.problem import Route
from parkgeo.network.beat_shapes import follow, outlines
from parkgeo.pipeline.layers import block_layer, layers_around
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.schedule.beats import WORKED_HOURS, BeatSchedule
from parkgeo.pipeline.schedule.tables import first_day_tickets
from parkgeo.units import WGS84


def beat_layers(schedule: BeatSchedule, names: Sequence[str], day: WorkingDay) -> Layers:
    demand = schedule.demand
    loops = [Route(1.0, passes) for passes in schedule.timetable.loops]
    beat_id = pd.Series(np.array([None, *names])[schedule.officer], dtype="str")
    blocks = block_layer(demand, loops, schedule.frequency)
    blocks = blocks.assign(beat_id=beat_id, planned_beat_id=beat_id)
    routes = _route_layer(schedule, names, day)
    layers = layers_around(demand.place, blocks, routes)
    return replace(layers, beats=_beat_layer(schedule, names, day, routes))


def _route_layer(schedule: BeatSchedule, names: Sequence[str], day: WorkingDay) -> gpd.GeoDataFrame:
    """A loop's frequency and cost are averages over the days, and its cost has the commute."""
    demand, timetable, tours = schedule.demand, schedule.timetable, day.tours
    own, count = timetable.routes, len(timetable.loops) + 1
    traced = [follow(demand.place.routing, [*loop, loop[0]]) for loop in timetable.loops]
    served = [demand.problem.pass_block[list(loop)] for loop in timetable.loops]
    sizes, spaces = np.array([*map(len, served)]), demand.blocks["spaces"].to_numpy()
    hours = tours["day"].nunique() * demand.settings.shift.hours
    stops = np.bincount(tours["route_id"], tours["last_stop"] - tours["first_stop"] + 1, count)
    table = {
        "route_id": np.arange(1, count),
        "beat_id": np.array(names, dtype=object)[own["officer"] - 1],
        "loop": own["loop"],
        "reversed": own["reversed"],
        "frequency": stops[1:] / sizes / hours,
        "blocks": sizes,
        "spaces": [spaces[blocks].sum() for blocks in served],
        "length_m": [tour.line.length for tour in traced],
        "u_turns": [tour.u_turns for tour in traced],
        "duration_min": own["hours"] * 60,
        "cost_per_hour": np.bincount(tours["route_id"], tours["cost"], count)[1:] / hours,
        "geometry": [tour.line for tour in traced],
    }
    return gpd.GeoDataFrame(table, crs=demand.place.network.crs).to_crs(WGS84)


def _beat_layer(
    schedule: BeatSchedule, names: Sequence[str], day: WorkingDay, routes: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    demand, due = schedule.demand, schedule.demand.due
    by_block = {
        "blocks": 1,
        "spaces": demand.spaces,
        "tickets": first_day_tickets(demand, day.visits, schedule.frequency, demand.response),
        "violations": demand.response.violations(schedule.frequency),
    }
    sums = pd.DataFrame(by_block)[due].groupby(schedule.officer[due]).sum()
    loops = routes[~routes["reversed"]].groupby(schedule.timetable.routes["officer"])
    table = {
        "beat_id": names,
        "officer": sums.index,
        "blocks": sums["blocks"],
        "spaces": sums["spaces"],
        "loop_min": loops["duration_min"].mean(),
        "loop_m": loops["length_m"].mean(),
        "workload": _worked_hours(schedule),
        "tickets_per_shift": sums["tickets"],
        "expected_violations": sums["violations"],
        "violation_share": sums["violations"] / sums["spaces"],
    }
    shapes = outlines(demand.blocks.geometry.to_numpy()[due], schedule.officer[due] - 1)
    beats = gpd.GeoDataFrame(pd.DataFrame(table).reset_index(drop=True), geometry=shapes)
    return beats.set_crs(demand.blocks.crs).to_crs(WGS84)


def _worked_hours(schedule: BeatSchedule) -> pd.Series:
    """Return each officer's hours of travel and checking on a day out."""
    tours = schedule.timetable.tours
    hours = tours[WORKED_HOURS].sum(axis=1).groupby([tours["officer"], tours["day"]]).sum()
    return hours.groupby("officer").mean().reindex(range(1, len(schedule.beats) + 1), fill_value=0)
