"""A study on the days to be planned: when each block is due patrols, and what they bring."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from parkgeo.errors import InputError
from parkgeo.model.problem import Route
from parkgeo.notation import Shift
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.shifts.itinerary import Clock
from parkgeo.shifts.timetable import Scheduler
from parkgeo.sources.hours import paid_windows
from parkgeo.stages.study import Study, workday
from parkgeo.units import Bools, Floats


@dataclass(frozen=True, eq=False)
class Duty:
    """Figures are by block, and hold for an hour in which it is paid. One never due has none."""

    study: Study
    windows: Floats
    """By day and block, the first and last paid moment of the shift; NaN where there is none."""

    @cached_property
    def due(self) -> Bools:
        """Whether a block is paid in the shift on any of the days."""
        return np.isfinite(self.windows[:, :, 0]).sum(axis=0) > 0

    @cached_property
    def scheduler(self) -> Scheduler:
        settings = self.study.settings
        return Scheduler(
            Clock.of(self.study.problem), workday(settings), self.windows, settings.seed
        )

    def frequency(self, routes: Iterable[Route]) -> Floats:
        frequency = np.zeros(len(self.due))
        for route in routes:
            frequency[self.study.problem.blocks_of(route)] += route.frequency
        return frequency

    def violation(self, frequency: ArrayLike) -> Floats:
        return self.due * self.study.drivers.violation(frequency)

    def violations(self, frequency: ArrayLike) -> Floats:
        """Spaces in violation."""
        return self.spaces * self.violation(frequency)

    def citation_cost(self, frequency: ArrayLike) -> Floats:
        """The term `s * gamma * P_vio` of equation 3.16a, with gamma a ticket for every space."""
        return (
            np.asarray(frequency) * self.study.settings.citation_cost * self.violations(frequency)
        )

    def meter_revenue(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.study.drivers.meter_revenue_per_hour(frequency)

    def fine_revenue(self, frequency: ArrayLike) -> Floats:
        drivers = self.study.drivers
        return self.spaces * drivers.fine * drivers.tickets_per_hour(frequency)

    @property
    def notes(self) -> list[str]:
        settings, notes = self.study.settings, []
        if unpaid := np.count_nonzero(~self.due):
            notes.append(
                f"{unpaid:,} of the {len(self.due):,} blocks have no paid hours in "
                f"{_period(settings)}, and need no patrol. --shift and --day choose other hours."
            )
        if free := [str(i + 1) for i, day in enumerate(self.windows) if np.isnan(day).all()]:
            notes.append(f"Nothing is paid on day {', '.join(free)}, so no officer is sent out.")
        return notes

    @property
    def spaces(self) -> Floats:
        """By block, those that are paid in the shift. Shares of spaces are shares of these."""
        return self.due * self.study.blocks["spaces"].to_numpy()


def on_duty(study: Study) -> Duty:
    settings = study.settings
    codes, texts = pd.factorize(study.blocks["paid_hours"])
    by_text = [
        [_window(text, weekday, settings.shift) for text in (*texts, None)]
        for weekday in weekdays(settings)
    ]
    duty = Duty(study, np.array(by_text, dtype=float)[:, codes])
    if not duty.due.any():
        raise InputError(
            f"None of the {len(duty.due):,} blocks is paid in {_period(settings)}. Their commonest "
            f"hours are {study.blocks['paid_hours'].mode()[0]}. Choose another --shift or --day."
        )
    return duty


def weekdays(settings: Settings) -> list[int]:
    """Of each day to be planned, with 0 for Monday."""
    return [(WEEKDAYS.index(settings.day) + day) % 7 for day in range(settings.days)]


def _window(paid_hours: str | None, weekday: int, shift: Shift) -> tuple[float, float]:
    """Patrols go on through a free hour between two paid ones. Unknown hours count as paid."""
    today = None if paid_hours is None else paid_windows(paid_hours, weekday)
    if paid_hours is None or today is None:
        return shift
    tomorrow = [(a + 24, b + 24) for a, b in paid_windows(paid_hours, (weekday + 1) % 7) or ()]
    inside = [(a, b) for a, b in (*today, *tomorrow) if a < shift.end and b > shift.start]
    if not inside:
        return np.nan, np.nan
    return max(inside[0][0], shift.start), min(inside[-1][1], shift.end)


def _period(settings: Settings) -> str:
    days = f"the {settings.days} days from " if settings.days > 1 else ""
    return f"the shift {settings.shift} on {days}{settings.day.title()}"
