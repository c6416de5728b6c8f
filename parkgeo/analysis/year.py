"""A year of a plan: its paid hours, the people that they take, and what one shift covers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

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


def paid_hours_by_use(
    tours: pd.DataFrame,
    breaks: pd.DataFrame,
    on_duty: float,
    times: tuple[float, float],
    leave: float,
) -> dict[str, float]:
    """Return a year's paid hours, by what they go to.

    The tables and the hours `on_duty` are those of the days that were planned. `times` says how
    often a year those are worked, and how often they are paid for as holidays.
    """
    touring, resting = ((own["end_h"] - own["start_h"]).sum() for own in (tours, breaks))
    worked, holidays = times
    hours = {
        "patrol": worked * touring,
        "breaks": worked * resting,
        "other duties and waiting": worked * max(on_duty - touring - resting, 0),
        "holidays": holidays * on_duty,
        "leave": (worked + holidays) * on_duty * leave / (1 - leave),
    }
    return {use: float(own) for use, own in hours.items()}


def yearly_pay(hours: Mapping[str, float], settings: Settings) -> dict[str, Any]:
    """Return the figures of a `Review` that follow from a year's paid hours."""
    paid = sum(hours.values())
    fte = paid / WEEKS_A_YEAR / settings.weekly_hours
    return {"wages_per_year": paid * settings.hourly_cost, "fte": fte, "hours_per_year": hours}


def staff_for(officers: int, settings: Settings) -> int:
    """People to employ, if they share the shifts evenly over the year."""
    shifts = officers * (settings.days_per_year + settings.holidays) / WEEKS_A_YEAR
    by_hours = shifts * settings.shift.hours / settings.weekly_hours
    people = max(by_hours, shifts / (7 - settings.days_off), officers)
    return math.ceil(people / (1 - settings.leave) - 1e-9)


def _days_a_week(settings: Settings) -> int:
    return max(round(settings.days_per_year / WEEKS_A_YEAR), 1)
