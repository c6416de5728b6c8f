"""The continuum approximation (Liu 2015, model 3.22): a policy's cost without its routes.

Blocks are counted in *groups*, each lying in one subregion and needing one frequency. Choose the
fraction `f[g, l]` of each group to patrol at frequency `l`, and the number of routes `Y[l]`, to

    minimise  sum over l of  l * cost_per_mile * miles[l]  +  sum of f * service_cost

    miles[l] = Y[l] * (mean round trip from the depot to the blocks at l)
             + sum over groups of  f * length
             + sum over subregions of  sqrt(sum over its groups of  f * detour²)

where the routes number at most `max_routes`, and those at `l` have room for `miles[l]` and for
the hours that they take. The thesis has one group in a subregion, no `length`, and a `detour` of
`0.57 * sqrt(blocks * area)`. Several groups let a quiet block that was drawn into a busy zone
keep its own frequency, as it does on real routes.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parkgeo.model.problem import LIMIT_TOLERANCE
from parkgeo.units import Bools, Floats, Ints

EUCLIDEAN_DETOUR = 0.57
"""The step between evenly spread stops, over the square root of the area that each has."""

_NOTHING = 1e-9


class Workload(NamedTuple):
    """What each frequency takes, along the last axis, with as few routes as will do."""

    routes: Floats
    """Infinite where no number is enough."""
    fullness: Floats
    """The routes before they are rounded up."""
    miles: Floats
    inspection_hours: Floats


@dataclass(frozen=True, eq=False)
class Allocation:
    """An answer to the model. Costs and hours are for an hour of patrol."""

    fractions: Floats
    """By group and frequency."""
    routes: Ints
    """By frequency."""
    miles: Floats
    """By frequency, one round of all its routes."""
    cost: float
    travel_cost: float
    officer_hours: float


@dataclass(frozen=True, eq=False)
class Continuum:
    """Arrays run by group, except `frequencies`."""

    frequencies: Floats
    subregion: Ints
    blocks: Floats
    service_cost: Floats
    """By group and frequency, the hourly cost apart from travel; infinite where too slow."""
    inspection_hours: Floats
    depot_miles: Floats
    """One way, to the group's average block."""
    length_miles: Floats
    """Travel that grows in step with the blocks served."""
    detour_miles: Floats
    """Travel between the blocks, were the group served whole and by itself."""
    cost_per_mile: float
    speed_mph: float = 20.0
    max_routes: int | None = None
    max_tour_miles: float = math.inf
    max_tour_hours: float = math.inf

    @cached_property
    def allowed(self) -> Bools:
        return np.isfinite(self.service_cost)

    @cached_property
    def amounts(self) -> Floats:
        """By quantity and group. Summed by `amounts @ fractions`, they decide all travel."""
        own = self.subregion == np.unique(self.subregion)[:, None]
        trips = 2 * self.depot_miles * self.blocks
        plain = [self.blocks, trips, self.length_miles, self.inspection_hours]
        return np.vstack([*plain, own * self.detour_miles**2])

    def workload(self, totals: Floats) -> Workload:
        """For `amounts @ fractions`, or for a stack of many such."""
        blocks, trips, length, inspecting = (totals[..., row, :] for row in range(4))
        used = blocks > _NOTHING
        trip = trips / np.maximum(blocks, _NOTHING)
        shared = length + np.sqrt(np.maximum(totals[..., 4:, :], 0)).sum(axis=-2)
        fullness = np.maximum(
            _tours(shared, trip, self.max_tour_miles),
            _tours(
                shared + inspecting * self.speed_mph, trip, self.max_tour_hours * self.speed_mph
            ),
        )
        routes = np.where(used, np.maximum(np.ceil(fullness), 1), 0)
        miles = np.where(used, shared + np.where(routes < np.inf, routes, 1) * trip, 0)
        return Workload(routes, np.where(used, fullness, 0), miles, inspecting)

    def allocate(self, fractions: Floats) -> Allocation | None:
        """The cost of these fractions, or None if they break a limit."""
        work = self.workload(self.amounts @ fractions)
        routes = work.routes.sum()
        too_slow = fractions[~self.allowed].any()
        if too_slow or math.isinf(routes) or routes > (self.max_routes or math.inf):
            return None
        travel = float(self.cost_per_mile * self.frequencies @ work.miles)
        hours = work.miles / self.speed_mph + work.inspection_hours
        return Allocation(
            fractions=fractions,
            routes=work.routes.astype(int),
            miles=work.miles,
            cost=travel + float(fractions[self.allowed] @ self.service_cost[self.allowed]),
            travel_cost=travel,
            officer_hours=float(self.frequencies @ hours),
        )


def even_detour_miles(blocks: Floats, square_miles: Floats) -> Floats:
    """The thesis's travel among stops that are spread evenly over an area."""
    return EUCLIDEAN_DETOUR * np.sqrt(blocks * square_miles)


def _tours(shared: Floats, trip: Floats, longest: float) -> Floats:
    """Equation 3.22d solved for Y: tours divide the `shared` miles, and each adds a `trip`."""
    room = longest + LIMIT_TOLERANCE - trip
    one_will_do = np.where(shared <= room, 1.0, np.inf)
    return np.divide(shared, room, out=one_will_do, where=room > 0)
