"""A department's books: its officers and tickets today, and the hours that they are for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from parkgeo.model.calibration import hour_weights
from parkgeo.pipeline.place.paid_week import FEW_SPACES
from parkgeo.pipeline.today.calibration import Basis, Calibration
from parkgeo.pipeline.today.ticket_log import duty_shown
from parkgeo.settings import Settings
from parkgeo.units import Floats

_LEAST_METER_TIME = 0.05


@dataclass(frozen=True, eq=False)
class Period:
    """The time that a plan covers: the shift on its days, or a whole week."""

    paid_hours: Floats
    """By block, kind of day and hour."""
    passed_hours: Floats
    """By block, how long loops pass it. They do so all through a shift in which it is paid."""
    shift_hours: float
    """The usual length of a shift, of which a break and the way out and back take their part."""
    times_a_year: float
    hours_each: float
    """The hours on duty of one member of staff: an officer in a shift, or in a week one FTE."""

    @classmethod
    def of_shift(cls, windows: Floats, weekdays: list[int], settings: Settings) -> Self:
        days, length = int(np.isfinite(windows).any(axis=(1, 2)).sum()), settings.shift.hours
        paid, passed = hour_weights(windows, weekdays), passed_hours(windows)
        return cls(paid, passed, length, settings.days_per_year / days, days * length)

    def clock_hours(self, spaces: Floats) -> Floats:
        """Return, by kind of day and hour, how long officers have meters to patrol."""
        longest = self.paid_hours.max(axis=0)
        is_worked = np.tensordot(spaces, self.paid_hours, 1) >= FEW_SPACES * spaces.sum() * longest
        return longest * is_worked


def passed_hours(windows: Floats) -> Floats:
    """Return how long loops pass each block, from the first paid moment of each day to the last."""
    days = (day for day in windows if np.isfinite(day).any())
    return np.sum([np.isfinite(day[:, 0]) * (np.nanmax(day) - np.nanmin(day)) for day in days], 0)


@dataclass(frozen=True)
class Books:
    """What the manager gave, or else what a log shows. None is unknown."""

    staff: float | None = None
    """The officers out in a shift, or for a week the full-time equivalents."""
    tickets: float | None = None
    """The meter tickets of one period."""
    meter_time: float | None = None
    basis: Mapping[str, Basis] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Fit:
    """What makes today's model agree with the books."""

    frequency_factor: float = 1.0
    violation_factor: float = 1.0
    meter_time: float = 1.0
    ticket_share: float = 1.0
    keeps_staff: bool = False
    """Whether the plan is for today's staff."""
    travel_hours: Floats | float = 0.0
    """By block, the travel of one visit."""
    patrol_share: float = 1.0
    """The share of an hour on duty that goes to visits, with their travel and their tickets."""
    staff: float = 0.0
    tickets_per_year: float = 0.0
    """Both are the fitted model's own, and are the books' wherever those are known and possible."""
    is_of_week: bool = False
    basis: Mapping[str, Basis] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def levels(self) -> dict[str, float]:
        names = ("frequency_factor", "violation_factor", "meter_time", "ticket_share")
        return {name: float(getattr(self, name)) for name in names}

    @property
    def has_books(self) -> bool:
        return rests_on_books(self.basis)


def rests_on_books(basis: Mapping[str, Basis]) -> bool:
    """Tell whether today's officers or tickets are known, and not merely implied by the model."""
    return bool(basis.keys() & {"present_officers", "present_tickets"})


def read_books(
    settings: Settings, calibration: Calibration | None, period: Period, spaces: Floats
) -> Books:
    clock, basis = period.clock_hours(spaces), {}
    tickets = staff = meter_time = None
    if settings.present_tickets:
        tickets, basis["present_tickets"] = (
            settings.present_tickets / period.times_a_year,
            Basis("given"),
        )
    elif calibration and "tickets" in calibration.hourly:
        by_block = np.nansum(calibration.hourly["tickets"].value * period.paid_hours, axis=(1, 2))
        if tickets := float(spaces @ by_block) or None:
            basis["present_tickets"] = Basis("measured", "in the log, and scaled to a year")

    duty = duty_shown(calibration.tickets) if calibration and calibration.tickets else None
    if staff := settings.present_staff or settings.present_officers:
        if settings.week and settings.present_officers:
            staff *= float(clock.sum()) / period.hours_each
        basis["present_officers"] = Basis("given")
    elif duty and (duty.on_meters * clock).any():
        shown, on_meters = (float((part * clock).sum()) / period.hours_each for part in duty)
        staff = max(round(shown), 1)
        # Rounding the officers must not add or remove any of their hours on meters.
        meter_time = round(float(np.clip(on_meters / staff, _LEAST_METER_TIME, 1)), 2)
        basis["present_officers"] = Basis("inferred", "from the badges in the log")
        basis["meter_time"] = Basis("inferred", "from those officers' share of meter tickets")
    if settings.given("meter_time"):
        meter_time, basis["meter_time"] = settings.meter_time, Basis("given")
    return Books(staff, tickets, meter_time, basis)
