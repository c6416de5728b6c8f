"""Beats: each officer has blocks of their own, and loops them all day."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.objective import Objective
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.revision.beats import BeatRevision
from parkgeo.pipeline.revision.loops import StoredLoops
from parkgeo.pipeline.schedule.beats import BeatSchedule, schedule_beats
from parkgeo.pipeline.territory.beat_layers import beat_layers
from parkgeo.pipeline.territory.beat_search import beat_task, beats_for_officers, best_beats
from parkgeo.pipeline.territory.bounds import beats_violations_bound, least_travel_hours
from parkgeo.pipeline.territory.effort import warm_ups
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.pins import Pins
from parkgeo.pipeline.territory.territory import Costs, Territory
from parkgeo.progress import step
from parkgeo.shifts.week.circuits import BeatMap, Circuits
from parkgeo.solvers import compiling
from parkgeo.solvers.beats.turns import with_blocks_by_turns
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats


@dataclass(frozen=True, eq=False)
class Beats(Territory):
    found: BeatSchedule
    names: list[str]
    are_given: bool

    @classmethod
    def ready(cls, demand: Demand, budget: Budget) -> Budget:
        return budget.after(partial(compiling.finish, *warm_ups(demand.settings)))

    @classmethod
    def search(cls, demand: Demand, given: GivenBeats, budget: Budget) -> Self:
        step(25, f"Making beats of {np.count_nonzero(demand.due):,} blocks")
        pins = given.pins or Pins.read(demand)
        pins.require_enough(demand.objective.officers)
        task = beat_task(demand, pins.district)
        found = best_beats(demand, task, list(given.drawn.values()), budget)
        if not any(map(any, found.days)):
            raise InfeasibleError(
                "No officer can reach a block while it is paid and be back by the end of the "
                "shift. Choose a longer --shift, or a --depot nearer to the meters."
            )
        names = given.names_for(found.officer, demand.spaces)
        if not given.drawn and (pins.gathered(found.officer) != found.officer).any():
            # Gathering the pinned blocks is a revision of the beats just found.
            drawn = StoredLoops.of_beats(found.beats, names, len(demand.due))
            found, names = BeatRevision(demand, task, drawn, pins).best(budget.afresh(0.2))
        return cls(demand, found, names, bool(given.drawn))

    @classmethod
    def revise(cls, demand: Demand, stored: StoredLoops, given: GivenBeats, budget: Budget) -> Self:
        step(25, "Revising the beats")
        pins = given.pins or Pins.read(demand)
        pins.require_enough(demand.objective.officers)
        revision = BeatRevision(demand, beat_task(demand, pins.district), stored, pins)
        return cls(demand, *revision.best(budget), are_given=False)

    @property
    def like_demand(self) -> Demand:
        """A level for the whole city is compared at the same number of officers."""
        if self.demand.objective.holds_block_limits or self.demand.objective.officers:
            return self.demand
        return replace(
            self.demand,
            settings=self.demand.settings.model_copy(update={"officers": len(self.names)}),
        )

    @property
    def burden(self) -> tuple[str, float]:
        if self.demand.objective.holds_block_limits:
            return "officers", len(self.names)
        return "violations", self.found.violations

    @property
    def objective(self) -> Objective:
        asked = self.demand.objective
        return asked.within_given_beats() if self.are_given else asked

    @property
    def frequency(self) -> Floats:
        return self.found.frequency

    @cached_property
    def circuits(self) -> Circuits:
        """Real drivers are owed some visits, so the blocks that a day leaves out come by turns."""
        demand, officer = self.demand, self.demand.officer
        loops = [
            with_blocks_by_turns(beat, demand.problem)
            if demand.response.needs_daily_visit
            else beat.loops
            for beat in self.found.beats
        ]
        beats = BeatMap(self.names, self.found.officer - 1, officer.speed_mph / officer.commute_mph)
        return Circuits(loops, demand.problem, beats)

    def schedule(self) -> WorkingDay:
        return schedule_beats(self.found, self.names)

    def layers(self, day: WorkingDay) -> Layers:
        step(85, "Tracing the beats")
        return beat_layers(self.found, self.names, day)

    def costs(self, day: WorkingDay) -> Costs:
        """The bound is that of visiting each block as often as these beats do."""
        demand, hours = self.demand, self.demand.settings.shift.hours
        cost = float(day.tours["cost"].sum() / (day.tours["day"].nunique() * hours))
        paid = demand.window_hours
        visits = self.frequency * paid[paid.any(axis=1)].mean(axis=0) / hours
        floor = float(visits @ demand.problem_at(self.frequency).inspection_cost)
        travel_hours = float(visits @ least_travel_hours(demand, visits, is_one_tour=True))
        bound = floor + travel_hours * demand.officer.speed_mph * demand.officer.cost_per_mile
        fewest = beats_violations_bound(demand, self.frequency) if self.objective.officers else None
        return Costs(cost, min(bound, cost), min(floor, cost), violations_bound=fewest)

    def searcher(self, budget: Budget) -> Callable[[int, Budget], Floats]:
        def search(officers: int, share: Budget) -> Floats:
            return beats_for_officers(self.demand, self.found.task, officers, share).frequency

        return search
