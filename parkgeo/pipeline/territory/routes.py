"""Routes: loops from the depot, each with one frequency, on which officers take turns."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from parkgeo.model.rounds import routes_of
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.layers import block_layer, layers_around, route_layer, stop_table
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.revision.loops import StoredLoops, share_relearned
from parkgeo.pipeline.revision.routes import revised_rounds
from parkgeo.pipeline.schedule.routes import schedule_routes
from parkgeo.pipeline.territory import route_search
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.territory import Costs, Territory
from parkgeo.progress import step
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_WORTH_NEW_ROUTES = 0.08
"""The share of the cost or the violations that it is worth not to learn every step anew."""


@dataclass(frozen=True, eq=False)
class Routes(Territory):
    found: route_search.Found

    @classmethod
    def search(cls, demand: Demand, given: GivenBeats, budget: Budget) -> Self:
        step(25, f"Routing {np.count_nonzero(demand.due):,} blocks")
        return cls(demand, route_search.best_rounds(demand, budget))

    @classmethod
    def revise(
        cls, demand: Demand, stored: StoredLoops, given: GivenBeats, budget: Budget
    ) -> Self | None:
        step(25, "Revising the routes")
        found = revised_rounds(demand, stored, budget)
        most = demand.settings.max_routes or np.inf
        return cls(demand, found) if found and len(routes_of(found.rounds)) <= most else None

    @property
    def burden(self) -> tuple[str, float]:
        if self.objective.officers:
            return "violations", float(self.demand.response.violations(self.frequency).sum())
        return "cost", self.found.costs.per_hour

    def beside(self, fresh: Self, stored: StoredLoops) -> Self:
        """Routes belong to nobody, so fresh ones are taken where they repay being learned."""
        compared = super().beside(fresh, stored)
        before = [loop for loops in stored.loops for loop in loops]
        own, other = (share_relearned(before, each.circuits.routes) for each in (self, fresh))
        gain = compared.fresh_gain[1] if compared.fresh_gain else 0.0
        is_worth_it = (
            gain > max(_WORTH_NEW_ROUTES * (other - own), 1e-3) and self.objective.aim != "net cost"
        )
        return fresh if is_worth_it else compared

    @cached_property
    def frequency(self) -> Floats:
        return self.demand.frequency(routes_of(self.found.rounds))

    @cached_property
    def circuits(self) -> Circuits:
        """Real drivers are owed some visits, so a week also has the rounds that a day left out."""
        idle = self.found.idle_rounds if self.demand.response.needs_daily_visit else ()
        loops = [tuple(route.passes for route in own.routes) for own in (*self.found.rounds, *idle)]
        return Circuits(loops, self.demand.problem)

    def schedule(self) -> WorkingDay:
        return schedule_routes(self.demand, self.found.rounds)

    def layers(self, day: WorkingDay) -> Layers:
        step(85, "Tracing the routes")
        demand, routes = self.demand, routes_of(self.found.rounds)
        layers = layers_around(
            demand.place, block_layer(demand, routes), route_layer(demand, routes)
        )
        rounds = self.found.rounds
        stops = stop_table(demand.place, [[route.passes for route in own.routes] for own in rounds])
        lags = [
            lag
            for own in rounds
            for r, lag in zip(own.routes, own.lags, strict=True)
            for _ in r.passes
        ]
        return replace(layers, stops=stops.assign(lag_h=lags))

    def costs(self, day: WorkingDay) -> Costs:
        return self.found.costs

    def searcher(self, budget: Budget) -> Callable[[int, Budget], Floats]:
        demand, start = self.demand, tuple(routes_of(self.found.rounds))
        # A search starts from routes that serve every block once.
        if self.objective.officers or demand.settings.mixed_rounds:
            start = route_search.first_routes(demand, budget.part(0.1))

        def search(officers: int, share: Budget) -> Floats:
            objective = self.objective.with_officers(officers)
            rounds = route_search.rounds_for_staff(demand, objective, start, share)
            return demand.frequency(routes_of(rounds))

        return search
