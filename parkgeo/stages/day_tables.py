"""A timetable as the tables of a plan, with block ids, street names and times of day."""

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.problem import Route
from parkgeo.notation import clock
from parkgeo.settings import WEEKDAYS
from parkgeo.shifts.timetable import Timetable
from parkgeo.sources.tabular.table import listing
from parkgeo.stages.duty import Duty, weekdays
from parkgeo.units import WGS84

TRACK_KEY = ["route_id", "first_stop", "last_stop"]
_OTHER_SIDE = {"left": "right", "right": "left"}


def tour_table(duty: Duty, timetable: Timetable) -> pd.DataFrame:
    names = np.array(WEEKDAYS)[weekdays(duty.study.settings)]
    tours = timetable.tours.assign(weekday=names[timetable.tours["day"] - 1])
    first = ["day", "weekday", "officer", "tour", "route_id"]
    return tours[first + [name for name in tours if name not in first]]


def visit_table(duty: Duty, timetable: Timetable) -> pd.DataFrame:
    visits, study = timetable.visits, duty.study
    blocks = study.blocks.drop(columns="geometry").take(visits["block"]).set_index(visits.index)
    forward = np.array(study.survey.routing.pass_forward)[visits["pass"]]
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


def missed_notes(duty: Duty, routes: tuple[Route, ...], timetable: Timetable) -> list[str]:
    """A block that is paid for less than its headway may fall between two tours."""
    missed = np.isfinite(duty.windows[:, :, 0]) & (duty.frequency(routes) > 0)
    missed[timetable.visits["day"] - 1, timetable.visits["block"]] = False
    if not missed.any():
        return []
    ids = duty.study.blocks["block_id"][missed.any(axis=0)]
    return [
        f"On some day no tour reaches {listing(ids, 5)} while paid, since the shift holds less "
        "than one headway of paid time there. The violation shown holds only over many days."
    ]


def track_layer(duty: Duty, routes: tuple[Route, ...], timetable: Timetable) -> gpd.GeoDataFrame:
    survey, kinds = duty.study.survey, timetable.tours[TRACK_KEY].drop_duplicates()
    lines = [
        survey.routing.trace(routes[route_id - 1].passes[first - 1 : last]).line
        for route_id, first, last in kinds.itertuples(index=False)
    ]
    tracks = gpd.GeoDataFrame(kinds.reset_index(drop=True), geometry=lines, crs=survey.network.crs)
    return tracks.to_crs(WGS84)
