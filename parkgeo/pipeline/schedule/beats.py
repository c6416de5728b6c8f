"""When each officer reaches each block of their beat."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np

from parkgeo.model.beat import Beat
from parkgeo.model.problem import DEPOT
from parkgeo.network.beat_shapes import follow
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.schedule.tables import TRACK_KEY, tour_table, working_day
from parkgeo.pipeline.territory.bounds import least_travel_hours
from parkgeo.progress import step
from parkgeo.shifts.beat_days import BeatDay, Diary
from parkgeo.shifts.beat_timetable import BeatTimetable, beat_timetable
from parkgeo.shifts.itinerary import Clock
from parkgeo.solvers.beats.ground import Task
from parkgeo.units import WGS84, Floats, Ints

WORKED_HOURS = ["moving", "commuting", "checking"]
_TRACK_KEY = [*TRACK_KEY, "from_depot", "to_depot"]


@dataclass(frozen=True, eq=False)
class BeatSchedule:
    demand: Demand
    task: Task
    beats: Sequence[Beat]

    @cached_property
    def diaries(self) -> list[Diary]:
        clock = Clock(self.task.problem, self.task.outward, self.task.homeward)
        return [Diary(beat, clock, self.task.hours, self.task.need) for beat in self.beats]

    @cached_property
    def days(self) -> list[list[BeatDay | None]]:
        """By beat and day. Each has its own dice, so that a change in one leaves the rest."""
        windows, seed = self.demand.windows, self.demand.settings.seed
        return [
            own.days(windows, np.random.default_rng([seed, n]))
            for n, own in enumerate(self.diaries)
        ]

    @cached_property
    def frequency(self) -> Floats:
        """By block, the frequency of the regular patrol that a driver would wait as long for.

        It is less in proportion if some days do not reach the block.
        """
        paid = self.demand.window_hours
        daily = np.zeros(paid.shape)
        for beat, days in zip(self.beats, self.days, strict=True):
            for index, day in enumerate(days):
                daily[index, beat.blocks] = day.frequency if day else 0.0
        reached = (paid * (daily > 0)).sum(axis=0)
        squares = (paid / np.where(daily > 0, daily, np.inf)).sum(axis=0)
        return reached**2 / np.maximum(squares * paid.sum(axis=0), 1e-12)

    @cached_property
    def timetable(self) -> BeatTimetable:
        return beat_timetable(self.diaries, self.days)

    @cached_property
    def officer(self) -> Ints:
        """By block, the number of its officer, from 1; 0 where it is not due."""
        officer = np.zeros(len(self.demand.due), dtype=int)
        for number, beat in enumerate(self.beats, start=1):
            officer[beat.blocks] = number
        return officer

    @property
    def reaches_all(self) -> bool:
        return bool(self.frequency[self.demand.due].all())

    @property
    def violations(self) -> float:
        return float(self.demand.response.violations(self.frequency).sum())


def schedule_beats(schedule: BeatSchedule, names: Sequence[str]) -> WorkingDay:
    step(80, "Making the timetable")
    demand, timetable = schedule.demand, schedule.timetable
    officer, tours = demand.officer, tour_table(demand, timetable.tours)
    moving, commuting, checking = (tours.pop(name) for name in WORKED_HOURS)
    # A lift costs what the officer's own time on the way would.
    travel_cost = (moving + commuting) * officer.speed_mph * officer.cost_per_mile
    tours = tours.assign(
        miles=moving * officer.speed_mph + commuting * officer.commute_mph,
        cost=travel_cost + checking * officer.wage,
        beat_id=np.array(names, dtype=object)[tours["officer"] - 1],
    )
    return working_day(
        demand,
        schedule.frequency,
        tours=tours,
        breaks=timetable.breaks,
        visits=timetable.visits,
        tracks=_track_layer(demand, timetable),
        officers=len(schedule.beats),
        officers_lower_bound=_fewest_officers(schedule),
    )


def _fewest_officers(schedule: BeatSchedule) -> int:
    """No fewer officers have the hours for the visits that the blocks' limits take, or for those
    that these beats make where no limit binds or it is not met."""
    demand, is_limited = schedule.demand, schedule.demand.objective.holds_block_limits
    frequency = np.minimum(schedule.frequency, schedule.task.need if is_limited else np.inf)
    # However they are spaced, visits have an effective frequency no higher than their number.
    visits = demand.window_hours * frequency
    visits = np.where(visits < 1 - 1e-6, 0, np.ceil(visits - 1e-6) if is_limited else visits)
    daily = visits.mean(axis=0)
    hours = daily @ (demand.checking_hours + least_travel_hours(demand, daily, is_one_tour=True))
    return max(math.ceil(hours / demand.workday.working_hours - 1e-9), 1)


def _track_layer(demand: Demand, timetable: BeatTimetable) -> gpd.GeoDataFrame:
    place, kinds, lines = demand.place, timetable.tours[_TRACK_KEY].drop_duplicates(), []
    for route_id, first, last, from_depot, to_depot in kinds.itertuples(index=False):
        loop = timetable.loops[route_id - 1]
        onward = DEPOT if to_depot else loop[last % len(loop)]
        stops = [*[DEPOT] * from_depot, *loop[first - 1 : last], onward]
        lines.append(follow(place.routing, stops).line)
    tracks = gpd.GeoDataFrame(kinds.reset_index(drop=True), geometry=lines, crs=place.network.crs)
    return tracks.to_crs(WGS84)
