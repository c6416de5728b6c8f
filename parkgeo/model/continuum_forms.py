"""Two ways to turn a patrol problem into the continuum model: the thesis's, and one for streets."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parkgeo.model.continuum import Continuum, even_detour_miles
from parkgeo.model.problem import Problem
from parkgeo.units import Floats, Ints


class StreetConstants(NamedTuple):
    """Miles driven for each mile measured on the network. benchmarks.continuum fits them."""

    gap: float
    """Of the tree that joins the blocks."""
    way_round: float
    """Of the legal ways between the ends of one-way blocks."""
    way_back: float
    """Of the blocks that leave a loose end."""
    haul: float
    """Of the round trip from the depot to the average block."""


FITTED = StreetConstants(gap=0.71, way_round=0.88, way_back=0.55, haul=0.86)


@dataclass(frozen=True, eq=False)
class Groups:
    """Blocks, gathered by zone and by the lowest frequency at which they may be patrolled."""

    members: Ints
    """The blocks of a problem that are to be patrolled. The other fields run by member."""
    zone: Ints
    level: Ints

    @cached_property
    def number(self) -> Ints:
        """By member, its group."""
        return np.unique(self.zone * (self.level.max() + 1) + self.level, return_inverse=True)[1]

    @cached_property
    def first(self) -> Ints:
        """By group, one of its members."""
        return np.unique(self.number, return_index=True)[1]

    @cached_property
    def sizes(self) -> Floats:
        return np.bincount(self.number).astype(float)

    def total(self, values: Floats) -> Floats:
        return np.bincount(self.number, values).astype(float)

    def frequencies(self, problem: Problem, fractions: Floats) -> Floats:
        """By block of the problem. Where a group is split, its neediest blocks go faster."""
        order = np.lexsort((problem.required_frequency[self.members], self.number))
        rank = order.argsort() - (self.sizes.cumsum() - self.sizes)[self.number]
        position = (rank + 0.5) / self.sizes[self.number]
        level = (fractions.cumsum(axis=1)[self.number] < position[:, None]).sum(axis=1)
        frequency = np.zeros(problem.block_count)
        frequency[self.members] = problem.frequencies[level]
        return frequency


def lowest_levels(problem: Problem) -> Ints:
    """By block, the position of the lowest frequency that is enough."""
    return problem.allowed.argmax(axis=1)


def thesis_form(
    problem: Problem, groups: Groups, depot_miles: Floats, zone_square_miles: Floats
) -> Continuum:
    """Blocks are points, spread evenly over their zone. `depot_miles` is by member."""
    detours = even_detour_miles(groups.sizes, zone_square_miles[groups.zone[groups.first]])
    return _model(problem, groups, depot_miles, np.zeros_like(detours), detours)


def street_form(
    problem: Problem,
    groups: Groups,
    depot_miles: Floats,
    length_miles: Floats,
    detour_miles: Floats,
    constants: StreetConstants = FITTED,
) -> Continuum:
    """Blocks are lines. The miles are by member, with a column for each kind of detour."""
    *weights, haul = constants
    detours = groups.total(detour_miles @ weights)
    return _model(problem, groups, haul * depot_miles, groups.total(length_miles), detours)


def _model(
    problem: Problem,
    groups: Groups,
    depot_miles: Floats,
    lengths: Floats,
    detours: Floats,
) -> Continuum:
    service = np.column_stack(
        [groups.total(costs) for costs in problem.service_cost[groups.members].T]
    )
    allowed = np.arange(len(problem.frequencies)) >= groups.level[groups.first, None]
    return Continuum(
        frequencies=problem.frequencies,
        subregion=groups.zone[groups.first],
        blocks=groups.sizes,
        service_cost=np.where(allowed, service, np.inf),
        inspection_hours=groups.total(problem.inspection_hours[groups.members]),
        depot_miles=groups.total(depot_miles) / groups.sizes,
        length_miles=lengths,
        detour_miles=detours,
        cost_per_mile=problem.cost_per_mile,
        speed_mph=problem.speed_mph,
        max_routes=problem.max_routes,
        max_tour_miles=problem.max_tour_miles,
        max_tour_hours=problem.max_tour_hours,
    )
