"""The patrols' timetable as tables, with block ids, street names and times of day."""

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.problem import Route
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.plan import WorkingDay
from parkgeo.pipeline.territory.routes import Patrols
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import clock
from parkgeo.shifts.timetable import Timetable
from parkgeo.sources.tables.table import listing
from parkgeo.units import WGS84, Floats

TRACK_KEY = ["route_id", "first_stop", "last_stop"]
_OTHER_SIDE = {"left": "right", "right": "left"}


def working_day(demand: Demand, patrols: Patrols) -> WorkingDay:
    timetable = demand.scheduler_for(patrols.rounds).timetable(patrols.rounds, patrols.drafts)
    routes, tours = patrols.solution.routes, tour_table(demand, timetable.tours)
    visits = visit_table(demand, timetable.visits)
    return WorkingDay(
        tours=tours,
        breaks=timetable.breaks,
        visits=visits,
        tracks=_track_layer(demand, routes, timetable),
        officers=timetable.officers,
        officers_lower_bound=timetable.officers_lower_bound,
        cost_per_shift=float(tours["cost"].groupby(tours["day"]).sum().iloc[0]),
        tickets_per_shift=demand.tickets(visits, demand.frequency(routes)),
        notes=tuple(missed_notes(demand, demand.frequency(routes), timetable.visits)),
    )


def tour_table(demand: Demand, tours: pd.DataFrame) -> pd.DataFrame:
    names = np.array(WEEKDAYS)[list(demand.weekdays)]
    tours = tours.assign(weekday=names[tours["day"] - 1])
    first = ["day", "weekday", "officer", "tour", "route_id"]
    return tours[first + [name for name in tours if name not in first]]


def visit_table(demand: Demand, visits: pd.DataFrame) -> pd.DataFrame:
    blocks = demand.blocks.drop(columns="geometry").take(visits["block"]).set_index(visits.index)
    forward = np.array(demand.place.routing.pass_forward)[visits["pass"]]
    minutes = np.array([clock(minute / 60) for minute in range(24 * 60)])
    return visits[["day", "officer", "tour", "route_id", "stop"]].assign(
        block_id=blocks["block_id"],
        time_h=visits["time_h"],
        leave_h=visits["leave_h"],
        time=minutes[(visits["time_h"] * 60 + 1e-6).astype(int) % len(minutes)],
        street=blocks["street"],
        from_street=blocks["from_street"].where(forward, blocks["to_street"]),
        to_street=blocks["to_street"].where(forward, blocks["from_street"]),
        side=blocks["side"].where(forward, blocks["side"].replace(_OTHER_SIDE)),
        kind=blocks["kind"],
        spaces=blocks["spaces"],
    )


def missed_notes(demand: Demand, frequency: Floats, visits: pd.DataFrame) -> list[str]:
    """A block that is paid for less than its headway may fall between two tours."""
    missed = np.isfinite(demand.windows[:, :, 0]) & (frequency > 0)
    missed[visits["day"] - 1, visits["block"]] = False
    if not missed.any():
        return []
    ids = demand.blocks["block_id"][missed.any(axis=0)]
    return [
        f"On some day no tour reaches {listing(ids, 5)} while paid, since the shift holds less "
        "than one headway of paid time there. The violation shown holds only over many days."
    ]


def _track_layer(
    demand: Demand, routes: tuple[Route, ...], timetable: Timetable
) -> gpd.GeoDataFrame:
    place, kinds = demand.place, timetable.tours[TRACK_KEY].drop_duplicates()
    lines = [
        place.routing.trace(routes[route_id - 1].passes[first - 1 : last]).line
        for route_id, first, last in kinds.itertuples(index=False)
    ]
    tracks = gpd.GeoDataFrame(kinds.reset_index(drop=True), geometry=lines, crs=place.network.crs)
    return tracks.to_crs(WGS84)
