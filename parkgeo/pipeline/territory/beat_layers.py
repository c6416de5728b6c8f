"""Beats and their loops as GIS layers."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.problem import Route
from parkgeo.network.beat_shapes import follow, outlines
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.layers import block_layer, layers_around, stop_table
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.place import Place
from parkgeo.pipeline.schedule.beats import WORKED_HOURS, BeatSchedule
from parkgeo.pipeline.schedule.tables import first_day_tickets
from parkgeo.units import WGS84, Floats, Ints


def beat_layers(schedule: BeatSchedule, names: Sequence[str], day: WorkingDay) -> Layers:
    demand, timetable = schedule.demand, schedule.timetable
    loops = [Route(1.0, passes) for passes in timetable.loops]
    blocks = with_beats(block_layer(demand, loops, schedule.frequency), names, schedule.officer - 1)
    own = timetable.routes.assign(
        beat_id=np.array(names, dtype=object)[timetable.routes["officer"] - 1]
    )
    hours = day.tours["day"].nunique() * demand.settings.shift.hours
    routes = loop_layer(demand, timetable.loops, own, day.tours, hours)
    tickets = first_day_tickets(demand, day.visits, schedule.frequency, demand.response)
    beats = beat_layer(
        demand.place, blocks, routes, tickets, _worked_hours(schedule).set_axis(names)
    )
    stops = stop_table(demand.place, [beat.loops for beat in schedule.beats])
    checking = pd.concat(
        pd.Series(b.checking, blocks["block_id"].iloc[b.blocks]) for b in schedule.beats
    )
    stops["checking_h"] = stops["block_id"].map(checking)
    return replace(layers_around(demand.place, blocks, routes), beats=beats, stops=stops)


def with_beats(blocks: gpd.GeoDataFrame, names: Sequence[str], beat_of: Ints) -> gpd.GeoDataFrame:
    beat_id = pd.Series(np.array([*names, None])[beat_of], dtype="str")
    return blocks.assign(beat_id=beat_id, planned_beat_id=beat_id)


def loop_layer(
    demand: Demand,
    loops: Sequence[Sequence[int]],
    own: pd.DataFrame,
    tours: pd.DataFrame,
    hours: float,
) -> gpd.GeoDataFrame:
    """Return the routes layer of beats. `own` has each loop's beat_id, loop, reversed and hours.

    A loop's frequency and cost are averages over the `hours`, and its cost has the commute.
    """
    count = len(loops) + 1
    traced = [follow(demand.place.routing, [*loop, loop[0]]) for loop in loops]
    served = [demand.problem.pass_block[list(loop)] for loop in loops]
    sizes, spaces = np.array([*map(len, served)]), demand.place.blocks["spaces"].to_numpy()
    stops = np.bincount(tours["route_id"], tours["last_stop"] - tours["first_stop"] + 1, count)
    table = {
        "route_id": np.arange(1, count),
        **own[["beat_id", "loop", "reversed"]],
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


def beat_layer(
    place: Place,
    blocks: gpd.GeoDataFrame,
    routes: gpd.GeoDataFrame,
    tickets: Floats,
    workload: pd.Series,
) -> gpd.GeoDataFrame:
    """`workload` is each beat's hours of travel and checking in a day, by its name and in order."""
    names, blocks = workload.index, blocks.assign(tickets=tickets).dropna(subset="beat_id")
    spaces = blocks["spaces"] * blocks["paid_in_shift"]
    by_block = {
        "blocks": 1,
        "spaces": spaces,
        "tickets": blocks["tickets"],
        "violations": spaces * blocks["violation"],
    }
    sums = pd.DataFrame(by_block).groupby(blocks["beat_id"]).sum().loc[names]
    loops = routes[~routes["reversed"]].groupby("beat_id")
    table = {
        "officer": np.arange(1, len(names) + 1),
        "blocks": sums["blocks"],
        "spaces": sums["spaces"],
        "loop_min": loops["duration_min"].mean(),
        "loop_m": loops["length_m"].mean(),
        "workload": workload,
        "tickets_per_shift": sums["tickets"],
        "expected_violations": sums["violations"],
        "violation_share": (sums["violations"] / sums["spaces"]).fillna(0),
    }
    lines = place.blocks.geometry[blocks.index]
    shapes = outlines(lines.to_numpy(), names.get_indexer(blocks["beat_id"]))
    beats = pd.DataFrame(table, index=names).reset_index(names="beat_id")
    return gpd.GeoDataFrame(beats, geometry=shapes, crs=lines.crs).to_crs(WGS84)


def _worked_hours(schedule: BeatSchedule) -> pd.Series:
    """Return each officer's hours of travel and checking on a day out."""
    tours = schedule.timetable.tours
    hours = tours[WORKED_HOURS].sum(axis=1).groupby([tours["officer"], tours["day"]]).sum()
    return hours.groupby("officer").mean().reindex(range(1, len(schedule.beats) + 1), fill_value=0)
