"""What one shift, worked all year, covers of the week, and how many people it takes."""

import math

import numpy as np

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR, PaidWeek, shift_minutes, with_hours
from parkgeo.settings import Settings
from parkgeo.units import Floats


def paid_hours_covered(demand: Demand, frequency: Floats) -> float:
    """On as many weekdays as `days_per_year` makes: those planned, then others from Monday on."""
    settings = demand.settings
    days = list(dict.fromkeys([*demand.weekdays, *range(7)]))[: _days_a_week(settings)]
    links = with_hours(demand.place.links, settings)[0]
    week = PaidWeek.of(links, demand.place.blocks["spaces"].to_numpy())
    if not week.minutes.any():
        return 0.0
    # A block that is free on the planned day is on no route, whatever it is on other days.
    return week.covered([(shift_minutes(days, settings.shift), np.asarray(frequency) > 0)])


def staff_for(officers: int, settings: Settings) -> int:
    """People to employ, if they share the shifts evenly over the year."""
    shifts = officers * settings.days_per_year / WEEKS_A_YEAR
    by_hours = shifts * settings.shift.hours / settings.weekly_hours
    people = max(by_hours, shifts / (7 - settings.days_off), officers)
    return with_leave(people, settings)


def with_leave(people: float, settings: Settings) -> int:
    return math.ceil(people / (1 - settings.leave) - 1e-9)


def _days_a_week(settings: Settings) -> int:
    return max(round(settings.days_per_year / WEEKS_A_YEAR), 1)
