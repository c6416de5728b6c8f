"""The patrol problem (Liu 2015, model 3.17) and its solution.

Choose closed routes from the depot, each with one frequency `s`, to minimise

    sum over routes of  s * (cost_per_mile * miles + sum of its blocks' inspection costs)

so that every block is on one route at least as frequent as the block requires.

A *pass* is one way to serve a block: a two-way street has two, and a route takes either.
Passes are numbered from 1, and pass 0 is the depot.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from parkgeo.model.travel import Travel
from parkgeo.units import Bools, Floats, Ints

DEPOT = 0
FREQUENCY_TOLERANCE = 1e-9
LIMIT_TOLERANCE = 1e-8
"""Miles by which rounding may carry a tour past its limits."""
_DETOUR = 0.8
"""The usual travel between blocks, as a share of their mean length."""


@dataclass(frozen=True)
class Route:
    """A closed tour, repeated `frequency` times an hour. `passes` leaves out the depot."""

    frequency: float
    passes: tuple[int, ...]


@dataclass(frozen=True)
class Solution:
    """Routes and their hourly cost. No plan costs less than `lower_bound`."""

    routes: tuple[Route, ...]
    cost: float
    lower_bound: float
    status: Literal["optimal", "feasible"]
    interrupted: bool = False
    """Whether Ctrl-C cut the solver short. A caller that solves in a loop should stop too."""

    @property
    def gap(self) -> float:
        """The share of the cost that a better plan could save, at most."""
        return share_of(self.cost - self.lower_bound, abs(self.cost))


@dataclass(frozen=True, eq=False)
class Problem:
    frequencies: Floats
    """Patrols an hour that a route may have, ascending."""
    required_frequency: Floats
    """By block; never above the highest frequency."""
    inspection_cost: Floats
    """By block, for one visit."""
    inspection_hours: Floats
    """By block, for one visit."""
    pass_block: Ints
    """By pass, the block it serves; -1 for the depot. A block has one pass or two."""
    pass_miles: Floats
    """By pass, the distance covered while serving; the same for both passes of a block."""
    travel: Travel
    cost_per_mile: float
    speed_mph: float = 20.0
    max_routes: int | None = None
    max_tour_miles: float = math.inf
    max_tour_hours: float = math.inf
    surcharge: Floats | None = None
    """By block and frequency, a further hourly cost of either sign, such as fines collected."""

    @property
    def block_count(self) -> int:
        return len(self.required_frequency)

    @cached_property
    def allowed(self) -> Bools:
        """By block and frequency, whether the frequency is high enough."""
        return self.frequencies >= self.required_frequency[:, None] - FREQUENCY_TOLERANCE

    @property
    def lowest_allowed(self) -> Floats:
        """By block, the lowest of the frequencies that is high enough."""
        return self.frequencies[self.allowed.argmax(axis=1)]

    @cached_property
    def service_cost(self) -> Floats:
        """By block and frequency, the hourly cost apart from travel."""
        cost = np.outer(self.inspection_cost, self.frequencies)
        return cost if self.surcharge is None else cost + self.surcharge

    @cached_property
    def floor(self) -> float:
        """What any plan pays before it travels. The rest of a plan's cost is *avoidable*."""
        return float(np.where(self.allowed, self.service_cost, np.inf).min(axis=1).sum())

    @cached_property
    def block_passes(self) -> Ints:
        """By block, its two passes, or its only pass twice."""
        order = np.argsort(self.pass_block, kind="stable")[1:]
        counts = np.bincount(self.pass_block[1:], minlength=self.block_count)
        ends = counts.cumsum()
        return np.column_stack([order[ends - counts], order[ends - 1]])

    @property
    def block_miles(self) -> Floats:
        """By block, the distance covered while serving it."""
        return self.pass_miles[self.block_passes[:, 0]]

    @property
    def guessed_visit_miles(self) -> Floats:
        """By block, its own miles and a guess at those from the block before."""
        return self.block_miles + _DETOUR * self.block_miles.mean()

    def avoidable_gap(self, solution: Solution) -> float:
        """The share of the avoidable cost that a better plan could save, at most."""
        return share_of(solution.cost - solution.lower_bound, solution.cost - self.floor)

    def level_of(self, frequency: float) -> int:
        """The position of a frequency in `frequencies`."""
        return int(np.abs(self.frequencies - frequency).argmin())

    def blocks_of(self, route: Route) -> Ints:
        return self.pass_block[list(route.passes)]

    def leg_miles(self, route: Route) -> Floats:
        """Travel before each pass of the route, then back to the depot."""
        stops = np.array([DEPOT, *route.passes, DEPOT])
        return self.travel.legs(stops[:-1], stops[1:])

    def miles(self, route: Route) -> float:
        return float(self.leg_miles(route).sum() + self.pass_miles[list(route.passes)].sum())

    def hours(self, route: Route) -> float:
        inspecting = self.inspection_hours[self.blocks_of(route)].sum()
        return float(self.miles(route) / self.speed_mph + inspecting)

    def visit_hours(self, route: Route) -> Floats:
        """A tour's hours by stop: its own, half the way on either side, and a share of the rest."""
        between = np.pad(self.leg_miles(route)[1:-1], 1)
        miles = self.pass_miles[list(route.passes)] + (between[1:] + between[:-1]) / 2
        own = miles / self.speed_mph + self.inspection_hours[self.blocks_of(route)]
        return own + (self.hours(route) - own.sum()) / len(own)

    def cost(self, route: Route) -> float:
        """The route's cost per hour."""
        service = self.service_cost[self.blocks_of(route), self.level_of(route.frequency)].sum()
        return float(route.frequency * self.cost_per_mile * self.miles(route) + service)

    def is_valid(self, routes: Sequence[Route]) -> bool:
        """Whether the routes serve each block once, often enough and within every limit."""
        served = [block for route in routes for block in self.blocks_of(route).tolist()]
        return (
            sorted(served) == list(range(self.block_count))
            and (self.max_routes is None or len(routes) <= self.max_routes)
            and all(self.is_frequent_enough(route) and self.fits(route) for route in routes)
        )

    def is_frequent_enough(self, route: Route) -> bool:
        """Whether the route's frequency is on offer and suits all its blocks."""
        level = self.level_of(route.frequency)
        offered = abs(self.frequencies[level] - route.frequency) <= FREQUENCY_TOLERANCE
        return bool(offered and self.allowed[self.blocks_of(route), level].all())

    def fits(self, route: Route) -> bool:
        """Whether the route keeps to the limits on length and duration."""
        inspecting = self.inspection_hours[self.blocks_of(route)].sum()
        room = min(self.max_tour_miles, (self.max_tour_hours - inspecting) * self.speed_mph)
        return bool(self.miles(route) <= room + LIMIT_TOLERANCE)

    def cheapest_route(self, passes: Sequence[int]) -> Route:
        """The route through these passes, at the allowed frequency that costs least."""
        route = Route(0.0, tuple(map(int, passes)))
        blocks = self.blocks_of(route)
        cost = self.frequencies * self.cost_per_mile * self.miles(route)
        cost = cost + np.where(self.allowed[blocks], self.service_cost[blocks], np.inf).sum(axis=0)
        return replace(route, frequency=float(self.frequencies[cost.argmin()]))

    def subset(self, blocks: Ints) -> tuple["Problem", Ints]:
        """The problem on these blocks alone, and the number here of each of its passes."""
        position = np.full(self.block_count, -1)
        position[blocks] = np.arange(len(blocks))
        served = np.flatnonzero(np.isin(self.pass_block, blocks))
        passes = np.concatenate([[DEPOT], served])
        smaller = replace(
            self,
            required_frequency=self.required_frequency[blocks],
            inspection_cost=self.inspection_cost[blocks],
            inspection_hours=self.inspection_hours[blocks],
            pass_block=np.concatenate([[-1], position[self.pass_block[served]]]),
            pass_miles=self.pass_miles[passes],
            travel=self.travel.subset(passes),
            surcharge=None if self.surcharge is None else self.surcharge[blocks],
        )
        return smaller, passes


def share_of(part: float, whole: float) -> float:
    """Return a share from 0 to 1, also where rounding leaves either amount at nothing."""
    if part <= 1e-9:
        return 0.0
    return part / whole if whole > part else 1.0
