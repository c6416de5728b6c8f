"""Made-up problems on a plane, whose travel times a test can work out for itself."""

import numpy as np

from parkgeo.model.problem import Problem
from parkgeo.model.travel import PlaneTravel
from parkgeo.shifts.itinerary import Clock
from parkgeo.shifts.timetable import Scheduler
from tests.shifts.replay import check_gaps, check_officers

FREQUENCIES = np.array([1 / 3, 1 / 2, 2 / 3, 1, 4 / 3, 2])
SPEED = 20.0


def problem_of(points, required, minutes, **limits):
    """The depot is at the origin, and each block takes `minutes` to check."""
    hours = np.broadcast_to(minutes, len(points)) / 60
    return Problem(
        frequencies=FREQUENCIES,
        required_frequency=np.broadcast_to(required, len(points)).astype(float),
        inspection_cost=20 * hours,
        inspection_hours=hours,
        pass_block=np.arange(-1, len(points)),
        pass_miles=np.zeros(len(points) + 1),
        travel=PlaneTravel(np.vstack([(0.0, 0.0), points])),
        cost_per_mile=1.5,
        speed_mph=SPEED,
        **limits,
    )


def scheduler_of(problem, day, days=1, windows=None, seed=0):
    windows = (day.start, day.end) if windows is None else windows
    windows = np.broadcast_to(windows, (days, problem.block_count, 2)).astype(float)
    return Scheduler(Clock.of(problem), day, windows, seed)


def timetable_of(scheduler, rounds):
    return scheduler.timetable(rounds, scheduler.fewest_officers(rounds))


def check(scheduler, timetable, longest_gap):
    """Replay every day. `longest_gap` is by block."""
    problem, day = scheduler.clock.problem, scheduler.day
    points, checking = problem.travel.points, problem.inspection_hours

    def travel(one, other):
        a, b = (points[0 if visit is None else visit.block + 1] for visit in (one, other))
        return np.hypot(*(a - b)) / SPEED

    tables = timetable.tours, timetable.breaks, timetable.visits
    shift = day.start, day.end
    check_officers(*tables, shift, day.break_minutes, travel, lambda visit: checking[visit.block])
    times = timetable.visits.groupby(["day", "block"])["time_h"].agg(list)
    for number, windows in enumerate(scheduler.windows, start=1):
        for block, window in enumerate(windows):
            own, way = times.get((number, block), []), np.hypot(*points[block + 1]) / SPEED
            if np.isnan(window[0]):
                assert not own
            else:
                reach = day.start + way, day.end - way - checking[block]
                check_gaps(own, window, reach, longest_gap[block])
