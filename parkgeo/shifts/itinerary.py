"""When a route reaches each of its stops, and which of them a departure serves."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from parkgeo.model.problem import DEPOT, Problem, Route
from parkgeo.shifts.workday import Workday
from parkgeo.units import Bools, Floats, Ints

_INSTANT = 1e-9


@dataclass(frozen=True, eq=False)
class Clock:
    """The times of a problem, with the direct ways from and to the depot found once."""

    problem: Problem
    outward: Floats
    """By pass, the hours from the depot to its start."""
    homeward: Floats
    """By pass, the hours from its end to the depot."""

    @classmethod
    def of(cls, problem: Problem) -> Self:
        passes, depot = np.arange(len(problem.pass_block)), np.array([DEPOT])
        outward = problem.travel.matrix(depot, passes)[0]
        homeward = problem.travel.matrix(passes, depot)[:, 0]
        return cls(problem, outward / problem.speed_mph, homeward / problem.speed_mph)

    def itinerary(self, route: Route) -> "Itinerary":
        problem, passes = self.problem, np.array(route.passes)
        blocks = problem.pass_block[passes]
        checking = problem.inspection_hours[blocks]
        serving = problem.pass_miles[passes] / problem.speed_mph + checking
        leave = np.cumsum(problem.leg_miles(route)[:-1] / problem.speed_mph + serving)
        return Itinerary(
            blocks, leave - serving, leave, checking, self.outward[passes], self.homeward[passes]
        )


@dataclass(frozen=True, eq=False)
class Itinerary:
    """By stop, hours from the departure of a whole tour.

    A route runs like a bus line. Its departures are one headway apart, as if they had begun
    before the shift and went on after it, and each serves the stops that it reaches while they
    are due. So the first and last tours of a day may join the route, or leave it, part way.
    """

    blocks: Ints
    arrive: Floats
    leave: Floats
    checking: Floats
    outward: Floats
    homeward: Floats

    @property
    def hours(self) -> float:
        return float(self.leave[-1] + self.homeward[-1])

    def served(self, departures: Floats, windows: Floats, day: Workday) -> Bools:
        """By departure and stop, whether the stop is paid then and in reach within the shift."""
        paid_from, paid_to = windows[self.blocks].T
        earliest = np.maximum(paid_from, day.start + self.outward)
        latest = day.end - self.homeward - (self.leave - self.arrive)
        times = departures[..., None] + self.arrive
        return (times >= earliest - _INSTANT) & (times <= latest + _INSTANT) & (times < paid_to)

    def span(self, departures: Floats, served: Bools) -> tuple[Ints, Ints, Floats, Floats]:
        """The first and last stop served, and when the officer leaves the depot and is back."""
        first = served.argmax(axis=-1)
        last = len(self.blocks) - 1 - served[..., ::-1].argmax(axis=-1)
        start = departures + (self.arrive - self.outward)[first]
        end = departures + (self.leave + self.homeward)[last]
        return first, last, start, end
