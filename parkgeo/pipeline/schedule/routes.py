"""When each route leaves the depot, and which officer takes it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import geopandas as gpd

from parkgeo.model.problem import Route
from parkgeo.model.rounds import Round, routes_of
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.schedule.tables import TRACK_KEY, tour_table, working_day
from parkgeo.progress import step
from parkgeo.shifts.timetable import Scheduler, Timetable
from parkgeo.units import WGS84


def scheduler_for(demand: Demand, rounds: Iterable[Round]) -> Scheduler:
    """Return one in which visits take as long as they do at these rounds' frequencies."""
    scheduler = demand.scheduler
    if not demand.officer.ticket_seconds:
        return scheduler
    problem = demand.problem_at(demand.frequency(routes_of(rounds)))
    clock = replace(scheduler.clock, problem=problem)
    return Scheduler(
        clock, scheduler.day, scheduler.windows, scheduler.seed, scheduler.visited_before
    )


def schedule_routes(demand: Demand, rounds: Sequence[Round]) -> WorkingDay:
    """Share the tours among the objective's officers, or else among as few as can be found."""
    step(80, "Making the timetable")
    scheduler, routes = scheduler_for(demand, rounds), routes_of(rounds)
    officers = demand.objective.officers
    drafts = scheduler.within(rounds, officers) if officers else scheduler.fewest_officers(rounds)
    assert drafts, "The search keeps only rounds that the officers can work."
    timetable = scheduler.timetable(rounds, drafts)
    return working_day(
        demand,
        demand.frequency(routes),
        tours=tour_table(demand, timetable.tours),
        breaks=timetable.breaks,
        visits=timetable.visits,
        tracks=_track_layer(demand, routes, timetable),
        officers=timetable.officers,
        officers_lower_bound=timetable.officers_lower_bound,
    )


def _track_layer(demand: Demand, routes: Sequence[Route], timetable: Timetable) -> gpd.GeoDataFrame:
    place, kinds = demand.place, timetable.tours[TRACK_KEY].drop_duplicates()
    lines = [
        place.routing.trace(routes[route_id - 1].passes[first - 1 : last]).line
        for route_id, first, last in kinds.itertuples(index=False)
    ]
    tracks = gpd.GeoDataFrame(kinds.reset_index(drop=True), geometry=lines, crs=place.network.crs)
    return tracks.to_crs(WGS84)
