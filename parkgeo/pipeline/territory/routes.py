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
from parkgeo.pipeline.response.options import offered_frequencies
from parkgeo.pipeline.schedule.routes import schedule_routes, scheduler_for
from parkgeo.pipeline.territory import route_search
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.territory import Costs, Paces, Territory
from parkgeo.progress import step
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats


@dataclass(frozen=True, eq=False)
class Routes(Territory):
    found: route_search.Found

    @classmethod
    def choose(cls, demand: Demand, given: GivenBeats, budget: Budget) -> Self:
        step(25, f"Routing {np.count_nonzero(demand.due):,} blocks")
        return cls(demand, route_search.best_rounds(demand, budget))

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
        layers = layers_around(demand.place, block_layer(demand, routes), route_layer(demand, routes))
        loops = [[route.passes for route in own.routes] for own in self.found.rounds]
        return replace(layers, stops=stop_table(demand.place, loops))

    def costs(self, day: WorkingDay) -> Costs:
        return self.found.costs

    def paces(self) -> Paces:
        """Each round is a group. Further officers may take up the idle ones."""
        demand, rounds = self.demand, (*self.found.rounds, *self.found.idle_rounds)
        group = np.zeros(len(demand.due), dtype=int)
        for index, round_ in enumerate(rounds):
            group[demand.frequency(round_.routes) > 0] = index
        own = np.array([len(round_.routes) / round_.cycle_hours for round_ in rounds])
        is_worked = np.arange(len(rounds)) < len(self.found.rounds)
        options = np.column_stack([offered_frequencies(demand) / own[:, None], is_worked])
        itinerary = scheduler_for(demand, rounds).itinerary
        workload = [sum(r.frequency * itinerary(r).hours for r in one.routes) for one in rounds]
        return Paces(group, demand.frequency(routes_of(rounds)), options, np.array(workload))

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
