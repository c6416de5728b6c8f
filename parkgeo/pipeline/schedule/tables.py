"""A timetable as tables, with block ids, street names and times of day."""

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.notes import Kind, Note
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.response.response import Response
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import clock
from parkgeo.sources.tables.table import listing
from parkgeo.units import Floats

TRACK_KEY = ["route_id", "first_stop", "last_stop"]
_OTHER_SIDE = {"left": "right", "right": "left"}


def working_day(
    demand: Demand,
    frequency: Floats,
    *,
    tours: pd.DataFrame,
    breaks: pd.DataFrame,
    visits: pd.DataFrame,
    tracks: gpd.GeoDataFrame,
    officers: int,
    officers_lower_bound: int,
) -> WorkingDay:
    """Name the blocks of a timetable's visits, and add up its first day."""
    named = visit_table(demand, visits)
    return WorkingDay(
        tours=tours,
        breaks=breaks,
        visits=named,
        tracks=tracks,
        officers=officers,
        officers_lower_bound=officers_lower_bound,
        cost_per_shift=float(tours["cost"].groupby(tours["day"]).sum().iloc[0]),
        tickets_per_shift=float(first_day_tickets(demand, named, frequency, demand.response).sum()),
        notes=_missed_blocks(demand, frequency, visits),
    )


def first_day_tickets(
    demand: Demand, visits: pd.DataFrame, frequency: Floats, response: Response
) -> Floats:
    """Return each block's tickets from the first working day of a plan's `visits`."""
    day = visits["day"].min()
    own, hours = visits[visits["day"] == day], np.diff(demand.windows[day - 1])[:, 0]
    block = pd.Index(demand.place.blocks["block_id"]).get_indexer(own["block_id"])
    return response.tickets_in_day(frequency, block, own["time_h"].to_numpy(), hours)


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
        forward=forward,
    )


def _missed_blocks(demand: Demand, frequency: Floats, visits: pd.DataFrame) -> tuple[Note, ...]:
    """A block that is paid for less than its headway may fall between two tours."""
    missed = np.isfinite(demand.windows[:, :, 0]) & (frequency > 0)
    missed[visits["day"] - 1, visits["block"]] = False
    ids = demand.blocks["block_id"][missed.any(axis=0)]
    return (Note(Kind.MISSED_BLOCKS, blocks=listing(ids, 5)),) if len(ids) else ()
