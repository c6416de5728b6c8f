"""Solve the continuum model. It is not convex, so descend from several of the best starts.

Cost rises with the number of routes, so the fractions decide them, and only fractions are searched.
"""

import itertools
import math

import numpy as np

from parkgeo.model.continuum import Allocation, Continuum
from parkgeo.units import Floats

_STARTS = 4
_FEW_GROUPS = 6
_MOST_MENUS = 255
_WHOLE = np.array([1.0])
_PARTS = np.array([1.0, 0.75, 0.5, 0.25, 0.125, 1 / 32])
_MOST_MOVES = 200
_HOPELESS = 1e6
"""Routes counted where no number of them is enough."""


def solve_continuum(model: Continuum) -> Allocation | None:
    """The cheapest allocation found, or None if none keeps to the limits."""
    search = _Search(model)
    starts = _menus(model)
    best_first = np.argsort(search.score_of(starts), kind="stable")[:_STARTS]
    whole = np.unique([search.descend(starts[index], _WHOLE) for index in best_first], axis=0)
    if len(model.blocks) <= _FEW_GROUPS:
        # With few groups each is large, and splitting one can be worth a whole route.
        evenly = model.allowed / model.allowed.sum(axis=1, keepdims=True)
        whole = np.concatenate([whole, starts[best_first], [evenly]])
    ends = np.array([search.descend(start, _PARTS) for start in whole])
    return model.allocate(ends[search.score_of(ends).argmin()])


def _menus(model: Continuum) -> Floats:
    """For sets of frequencies that might be run, each group at its cheapest one in the set."""
    useful = np.unique(model.service_cost.argmin(axis=1))
    useful = np.union1d(useful, model.allowed.argmax(axis=1))
    sizes = range(min(len(useful), model.max_routes or len(useful)))
    slower = (rest for size in sizes for rest in itertools.combinations(useful[:-1], size))
    menus = [
        useful,
        *(np.array([*rest, useful[-1]]) for rest in itertools.islice(slower, _MOST_MENUS)),
    ]
    levels = [menu[model.service_cost[:, menu].argmin(axis=1)] for menu in menus]
    return np.eye(len(model.frequencies))[np.unique(levels, axis=0)]


class _Search:
    def __init__(self, model: Continuum) -> None:
        self.model = model
        self.service = np.where(model.allowed, model.service_cost, 0)
        miles = model.length_miles + model.detour_miles + 2 * model.depot_miles
        dearest = model.cost_per_mile * model.frequencies[-1] * miles.sum()
        self.penalty = 1e3 * (1 + dearest + np.abs(self.service).sum())

    def score(self, totals: Floats, service: Floats) -> Floats:
        """Cost, and a penalty that leads towards the limits where they are broken."""
        model = self.model
        work = model.workload(totals)
        routes = np.minimum(work.routes, _HOPELESS)
        excess = np.maximum(routes.sum(axis=-1) - (model.max_routes or _HOPELESS - 1), 0)
        last_route = np.minimum(work.fullness, _HOPELESS) - routes + 1
        nearest = np.where(routes > 0, last_route, 1).min(axis=-1).clip(0, 1)
        cost = service + work.miles @ model.frequencies * model.cost_per_mile
        return cost + self.penalty * np.where(excess > 0, excess + nearest, 0)

    def score_of(self, fractions: Floats) -> Floats:
        service = (fractions * self.service).sum(axis=(-2, -1))
        return self.score(self.model.amounts @ fractions, service)

    def descend(self, fractions: Floats, shares: Floats) -> Floats:
        """Keep making the best move of a share of one group from one frequency to another."""
        amounts, levels = self.model.amounts, np.eye(fractions.shape[1])
        fractions, best = fractions.copy(), float(self.score_of(fractions))
        for _ in range(_MOST_MOVES):
            moves = (fractions > 0)[:, :, None] & self.model.allowed[:, None, :] & (levels == 0)
            group, source, target = (np.repeat(axis, len(shares)) for axis in moves.nonzero())
            if not len(group):
                break
            moved = fractions[group, source] * np.resize(shares, len(group))
            change = moved[:, None] * (levels[target] - levels[source])
            scores = self.score(
                amounts @ fractions + amounts.T[group, :, None] * change[:, None, :],
                (fractions * self.service).sum() + (change * self.service[group]).sum(axis=1),
            )
            move = scores.argmin()
            if scores[move] > best or math.isclose(scores[move], best, rel_tol=1e-6):
                break
            fractions[group[move]] += change[move]
            best = scores[move]
        return fractions
