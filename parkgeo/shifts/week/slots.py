"""The half hours of a week, and the shifts that cover them. Sunday night runs into Monday."""

from dataclasses import dataclass

import numpy as np

from parkgeo.units import Bools, Ints

SLOTS_AN_HOUR = 2
DAY_SLOTS = 24 * SLOTS_AN_HOUR
WEEK_SLOTS = 7 * DAY_SLOTS


@dataclass(frozen=True, order=True)
class DayShift:
    """One shift on one weekday, with 0 for Monday. A night shift ends after 24."""

    day: int
    start: float
    end: float

    @property
    def hours(self) -> float:
        return self.end - self.start

    @property
    def times(self) -> tuple[float, float]:
        return self.start, self.end

    @property
    def in_week(self) -> tuple[float, float]:
        """Its start and end, in hours from the start of Monday."""
        return 24 * self.day + self.start, 24 * self.day + self.end

    @property
    def slots(self) -> Ints:
        """The half hours of the week that it touches."""
        first, after = (edge * SLOTS_AN_HOUR for edge in self.in_week)
        return np.arange(int(first), int(np.ceil(after))) % WEEK_SLOTS


def slot_at(hours: float) -> int:
    """Return the half hour that holds this moment of the week."""
    return int(hours * SLOTS_AN_HOUR + 1e-9) % WEEK_SLOTS


def slot_end(hours: float) -> float:
    """Return when the half hour that holds this moment ends."""
    return (int(hours * SLOTS_AN_HOUR + 1e-9) + 1) / SLOTS_AN_HOUR


def spans(marked: Bools) -> list[tuple[float, float]]:
    """Return the start and end of each run of marked half hours, in hours of the week."""
    if marked.all():
        return [(0.0, 168.0)]
    starts = np.flatnonzero(marked & ~np.roll(marked, 1))
    lengths = (np.roll(marked, -start).argmin() for start in starts)
    return [
        (float(start / SLOTS_AN_HOUR), float((start + length) / SLOTS_AN_HOUR))
        for start, length in zip(starts, lengths, strict=True)
    ]
