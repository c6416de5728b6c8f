"""What a visit takes: an officer's pace and cost, whatever the drivers do."""

from dataclasses import dataclass
from typing import TypeVar

from parkgeo.units import Floats

Amount = TypeVar("Amount", float, Floats)

BUSY_SHARE = 0.92
"""The share of their working time that a timetable keeps officers on tours."""


@dataclass(frozen=True)
class Officer:
    wage: float
    cost_per_mile: float
    """The whole cost, with the wage for the time that a mile takes."""
    speed_mph: float
    seconds_per_space: float
    ticket_seconds: float
    lift_mph: float | None = None
    """The speed of the way to a beat and back, for an officer who is driven there."""

    @property
    def commute_mph(self) -> float:
        return self.lift_mph or self.speed_mph

    @property
    def vehicle_cost_per_mile(self) -> float:
        return max(self.cost_per_mile - self.wage / self.speed_mph, 0)

    def checking_hours(self, spaces: Floats) -> Floats:
        return spaces * self.seconds_per_space / 3600

    def writing_hours(self, tickets: Amount) -> Amount:
        return tickets * self.ticket_seconds / 3600
