"""The hours of a shift, and its break."""

import math
from dataclasses import dataclass

_BREAK_SHARE_OF_SHIFT = 0.6
_ROUNDING_MINUTES = 2
"""Rosters count whole minutes, which can lengthen a tour by one at either end."""


@dataclass(frozen=True)
class Workday:
    """One shift that every officer works, with one break each. Hours after midnight."""

    start: float
    end: float
    break_minutes: float = 0.0
    meter_time: float = 1.0
    """The share of the working hours that may go to tours. The rest is for other duties."""

    @property
    def hours(self) -> float:
        return self.end - self.start

    @property
    def minutes(self) -> int:
        return round(self.hours * 60)

    @property
    def rest(self) -> int:
        """The break in whole minutes."""
        return math.ceil(self.break_minutes)

    @property
    def working_hours(self) -> float:
        """The most that one officer may spend on tours."""
        return (self.hours - self.break_minutes / 60) * self.meter_time

    @property
    def most_minutes(self) -> int:
        """The same in whole minutes, where other duties and not the shift are what limits it."""
        return int(self.working_hours * 60) if self.meter_time < 1 else self.minutes

    @property
    def longest_tour_hours(self) -> float:
        """Whenever a tour this long leaves, its officer can rest before it or after it."""
        kept = 2 * self.rest + _ROUNDING_MINUTES if self.rest else 0
        longest = self.minutes - kept
        if self.meter_time < 1:
            longest = min(longest, self.most_minutes - _ROUNDING_MINUTES)
        return max(longest, 0) / 60

    def break_starts(self, longest_tour_hours: float) -> range:
        """The minutes of the shift at which a break may begin: its middle, if tours allow."""
        needed = math.ceil(longest_tour_hours * 60) + 2 * self.rest + _ROUNDING_MINUTES
        margin = max(int(self.minutes - max(_BREAK_SHARE_OF_SHIFT * self.minutes, needed)) // 2, 0)
        return range(margin, self.minutes - margin - self.rest + 1)
