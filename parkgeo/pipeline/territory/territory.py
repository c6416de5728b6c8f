"""What routes and beats have in common, which is all that the rest of a plan asks of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.objective import Objective
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.revision.loops import StoredLoops
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_FOR_REVISING, _FOR_A_FRESH_LOOK = 0.15, 0.08
"""Shares of the search that a fresh plan gets."""


@dataclass(frozen=True)
class Costs:
    """The cost an hour of travel and checking, with what is proved about it."""

    per_hour: float
    lower_bound: float
    """As `Plan.lower_bound` defines it."""
    floor: float
    """The part that no routing can change."""
    status: Literal["optimal", "feasible"] = "feasible"
    mixed_saving: float | None = None
    violations_bound: float | None = None


@dataclass(frozen=True, eq=False)
class Territory(ABC):
    demand: Demand
    fresh_gain: tuple[str, float] | None = field(default=None, kw_only=True)
    """For a revision, what a fresh plan would have less of, and by what share."""

    @classmethod
    def ready(cls, demand: Demand, budget: Budget) -> Budget:
        """Do any preparation that should not count against the time limit."""
        return budget

    @classmethod
    def choose(cls, demand: Demand, given: GivenBeats, budget: Budget) -> Self:
        """Return the best territory found, or for a revision the nearest to the stored one."""
        stored = StoredLoops.to_revise(demand)
        if not stored or given.drawn:
            return cls.search(demand, given, budget)
        revised = cls.revise(demand, stored, given, budget.part(_FOR_REVISING))
        if revised and stored.is_as_it_was(demand):
            return revised
        fresh = cls.search(
            revised.like_demand if revised else demand, given, budget.part(_FOR_A_FRESH_LOOK)
        )
        return revised.beside(fresh, stored) if revised else fresh

    @classmethod
    @abstractmethod
    def search(cls, demand: Demand, given: GivenBeats, budget: Budget) -> Self:
        """Search for the territory that best serves the demand's objective."""

    @classmethod
    @abstractmethod
    def revise(
        cls, demand: Demand, stored: StoredLoops, given: GivenBeats, budget: Budget
    ) -> Self | None:
        """Change a stored territory as little as the demand allows. None if it cannot serve."""

    @property
    def like_demand(self) -> Demand:
        """The demand under which a fresh territory can be compared with this one."""
        return self.demand

    @property
    @abstractmethod
    def burden(self) -> tuple[str, float]:
        """What its search makes least, in a word and as a figure."""

    def beside(self, fresh: Self, stored: StoredLoops) -> Self:
        """Return this revised territory, with what a quick fresh one would gain on it."""
        (what, own), other = self.burden, fresh.burden[1]
        return replace(self, fresh_gain=(what, max(1 - other / own, 0.0) if own > 0 else 0.0))

    @property
    def objective(self) -> Objective:
        """What the search really optimized."""
        return self.demand.objective

    @property
    @abstractmethod
    def frequency(self) -> Floats:
        """By block, the patrols an hour that it gets."""

    @property
    @abstractmethod
    def circuits(self) -> Circuits:
        """Its loops, for a week in which any officer may be given any of them."""

    @abstractmethod
    def schedule(self) -> WorkingDay:
        """Return when each loop is made, and by which officer of the shift."""

    @abstractmethod
    def layers(self, day: WorkingDay) -> Layers: ...

    @abstractmethod
    def costs(self, day: WorkingDay) -> Costs: ...

    @abstractmethod
    def searcher(self, budget: Budget) -> Callable[[int, Budget], Floats]:
        """Return a search that gives each block's frequency for another number of officers."""
