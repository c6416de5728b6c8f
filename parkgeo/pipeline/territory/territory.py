"""What routes and beats have in common, which is all that the rest of a plan asks of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.objective import Objective
from parkgeo.pipeline.parts import Layers, WorkingDay
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats, Ints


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


class Paces(NamedTuple):
    """Groups of blocks that could be patrolled faster or slower together, as staff change."""

    group: Ints
    frequency: Floats
    """By block, as is `group`: its frequency when its group is at a pace of 1."""
    options: Floats
    """By group, the paces on offer. The last is the plan's own, and is 0 for blocks left out."""
    workload: Floats
    """By group, the work at a pace of 1."""


@dataclass(frozen=True, eq=False)
class Territory(ABC):
    demand: Demand

    @classmethod
    def ready(cls, demand: Demand, budget: Budget) -> Budget:
        """Do any preparation that should not count against the time limit."""
        return budget

    @classmethod
    @abstractmethod
    def choose(cls, demand: Demand, given: GivenBeats, budget: Budget) -> Self:
        """Search for the territory that best serves the demand's objective."""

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
    def paces(self) -> Paces:
        """Return the ways to suit this territory to another staff without a new search."""

    @abstractmethod
    def searcher(self, budget: Budget) -> Callable[[int, Budget], Floats]:
        """Return a search that gives each block's frequency for another number of officers."""
