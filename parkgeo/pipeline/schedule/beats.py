"""The beats' timetable as a working day, and the beats and their loops as layers."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.problem import DEPOT, Route, Solution
from parkgeo.network.beat_shapes import follow, outlines
from parkgeo.pipeline.layers import block_layer, layers_around
from parkgeo.pipeline.plan import Layers, WorkingDay
from parkgeo.pipeline.schedule.routes import TRACK_KEY, missed_notes, tour_table, visit_table
from parkgeo.pipeline.territory.beats import BeatPatrols, fewest_possible
from parkgeo.pipeline.territory.bounds import beats_violations_bound, visit_hours
from parkgeo.pipeline.territory.routes import Patrols
from parkgeo.progress import step
from parkgeo.shifts.beat_timetable import BeatTimetable
from parkgeo.units import WGS84

_TRACK_KEY = [*TRACK_KEY, "from_depot", "to_depot"]
_HOURS = ["moving", "commuting", "checking"]


def beat_day(patrols: BeatPatrols, names: Sequence[str], notes: Sequence[str]) -> WorkingDay:
    step(80, "Making the timetable")
    demand, timetable = patrols.demand, patrols.timetable
    settings, tours = demand.settings, tour_table(demand, timetable.tours)
    moving, commuting, checking = (tours.pop(name) for name in _HOURS)
    # A lift costs what the officer's own time on the way would.
    travel_cost = (moving + commuting) * settings.speed_mph * settings.travel_cost_per_mile
    tours = tours.assign(
        miles=moving * settings.speed_mph + commuting * (settings.lift_mph or settings.speed_mph),
        cost=travel_cost + checking * settings.wage,
        beat_id=np.array(names, dtype=object)[tours["officer"] - 1],
    )
    visits = visit_table(demand, timetable.visits)
    return WorkingDay(
        tours=tours,
        breaks=timetable.breaks,
        visits=visits,
        tracks=_track_layer(patrols, timetable),
        officers=len(patrols.beats),
        officers_lower_bound=fewest_possible(patrols),
        cost_per_shift=float(tours["cost"].groupby(tours["day"]).sum().iloc[0]),
        tickets_per_shift=demand.tickets(visits, patrols.frequency),
        notes=(*notes, *missed_notes(demand, patrols.frequency, timetable.visits)),
    )


def beat_layers(patrols: BeatPatrols, names: Sequence[str], day: WorkingDay) -> Layers:
    step(85, "Tracing the beats")
    demand, officer = patrols.demand, patrols.officer
    loops = [Route(1.0, passes) for passes in patrols.timetable.loops]
    beat_id = pd.Series(np.array([None, *names])[officer], dtype="str")
    blocks = block_layer(demand, loops, patrols.frequency)
    blocks = blocks.assign(beat_id=beat_id, planned_beat_id=beat_id)
    routes = _route_layer(patrols, names, day)
    layers = layers_around(demand.place, blocks, routes)
    return replace(layers, beats=_beat_layer(patrols, names, routes))


def _worked_hours(patrols: BeatPatrols) -> pd.Series:
    """By officer, the hours of travel and checking on a day out."""
    tours = patrols.timetable.tours
    hours = tours[_HOURS].sum(axis=1).groupby([tours["officer"], tours["day"]]).sum()
    return hours.groupby("officer").mean().reindex(range(1, len(patrols.beats) + 1), fill_value=0)


def _track_layer(patrols: BeatPatrols, timetable: BeatTimetable) -> gpd.GeoDataFrame:
    place, kinds, lines = patrols.demand.place, timetable.tours[_TRACK_KEY].drop_duplicates(), []
    for route_id, first, last, from_depot, to_depot in kinds.itertuples(index=False):
        loop = timetable.loops[route_id - 1]
        onward = DEPOT if to_depot else loop[last % len(loop)]
        stops = [*[DEPOT] * from_depot, *loop[first - 1 : last], onward]
        lines.append(follow(place.routing, stops).line)
    tracks = gpd.GeoDataFrame(kinds.reset_index(drop=True), geometry=lines, crs=place.network.crs)
    return tracks.to_crs(WGS84)


def _route_layer(patrols: BeatPatrols, names: Sequence[str], day: WorkingDay) -> gpd.GeoDataFrame:
    """A loop's frequency and cost are averages over the days, and its cost has the commute."""
    demand, timetable, tours = patrols.demand, patrols.timetable, day.tours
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
    patrols: BeatPatrols, names: Sequence[str], routes: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    demand, due = patrols.demand, patrols.demand.due
    by_block = {
        "blocks": 1,
        "spaces": demand.spaces,
        "tickets": _tickets(patrols),
        "violations": demand.violations(patrols.frequency),
    }
    sums = pd.DataFrame(by_block)[due].groupby(patrols.officer[due]).sum()
    loops = routes[~routes["reversed"]].groupby(patrols.timetable.routes["officer"])
    table = {
        "beat_id": names,
        "officer": sums.index,
        "blocks": sums["blocks"],
        "spaces": sums["spaces"],
        "loop_min": loops["duration_min"].mean(),
        "loop_m": loops["length_m"].mean(),
        "workload": _worked_hours(patrols),
        "tickets_per_shift": sums["tickets"],
        "expected_violations": sums["violations"],
        "violation_share": sums["violations"] / sums["spaces"],
    }
    shapes = outlines(demand.blocks.geometry.to_numpy()[due], patrols.officer[due] - 1)
    beats = gpd.GeoDataFrame(pd.DataFrame(table).reset_index(drop=True), geometry=shapes)
    return beats.set_crs(demand.blocks.crs).to_crs(WGS84)


def _tickets(patrols: BeatPatrols) -> np.ndarray:
    """By block, on the first working day."""
    demand, visits = patrols.demand, patrols.timetable.visits
    first = visits["day"].min()
    block, time = (visits[name][visits["day"] == first].to_numpy() for name in ("block", "time_h"))
    paid = np.diff(demand.windows[first - 1])[:, 0]
    return demand.spaces * demand.drivers.tickets_in_day(patrols.frequency, block, time, paid)


def beat_costs(patrols: BeatPatrols, layers: Layers) -> Patrols:
    """The cost an hour, with the bound that any plan must visit each block as often."""
    demand, cost = patrols.demand, float(layers.routes["cost_per_hour"].sum())
    paid = demand.window_hours
    share = paid[paid.any(axis=1)].mean(axis=0) / demand.settings.shift.hours
    settings, visits = demand.settings, patrols.frequency * share
    floor = float(visits @ demand.timed(patrols.frequency).inspection_cost)
    miles = float(visits @ visit_hours(demand, visits)[1]) * settings.speed_mph
    bound = min(floor + miles * settings.travel_cost_per_mile, cost)
    fewest = beats_violations_bound(demand, patrols.frequency) if settings.officers else None
    solution = Solution((), cost, bound, "feasible")
    return Patrols((), (), solution, min(floor, cost), violations_bound=fewest)
