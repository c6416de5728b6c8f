"""The response: from patrol frequencies to violations, tickets and revenue, block by block.

Ideal and real drivers are two responses. Nothing that plans needs to know which it has.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from parkgeo.model.drivers import Drivers
from parkgeo.model.real_drivers import RealDrivers
from parkgeo.pipeline.response.fitting import FITTED_TO, drivers_of
from parkgeo.settings import Settings
from parkgeo.units import Floats, Ints

_CONSTANT_WATCH = 1000.0
"""Patrols an hour that would meet every violation."""


@dataclass(frozen=True, eq=False)
class Response:
    """The response of the thesis's ideal drivers.

    Each method takes patrols an hour, for all blocks or for each. It returns a figure for each
    block, which holds for an hour in which that block is paid.
    """

    drivers: Drivers
    spaces: Floats
    """Those that are paid in the shift. Shares of spaces are shares of these."""
    collection_rate: float

    rests_on: ClassVar[tuple[str, ...]] = (
        *("price", "fine", "arrival_rate", "mean_stay", "stay_spread", "max_violation"),
    )
    """The inputs that change the answer if they were assumed wrongly."""
    fitted_to: ClassVar[tuple[str, ...]] = ()
    """The inputs whose change calls for a new fit."""
    columns: ClassVar[tuple[str, ...]] = ()
    """What it adds to the blocks layer."""
    needs_daily_visit: ClassVar[bool] = False

    def violation_share(self, frequency: ArrayLike) -> Floats:
        return (self.spaces > 0) * self.drivers.violation(frequency)

    def violations(self, frequency: ArrayLike) -> Floats:
        """Return the spaces in violation at any one moment."""
        return self.spaces * self.drivers.violation(frequency)

    def violations_and_misses(self, frequency: ArrayLike) -> Floats:
        """Return what a fixed staff makes least. For ideal drivers that is just the violations."""
        return self.violations(frequency)

    def tickets_per_hour(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.drivers.tickets_per_hour(frequency)

    def tickets_per_visit(self, frequency: ArrayLike) -> Floats:
        rate = np.maximum(frequency, 1e-3)
        return self.spaces * self.drivers.tickets_per_visit(rate, 1 / rate)

    def tickets_in_day(self, frequency: Floats, block: Ints, time: Floats, hours: Floats) -> Floats:
        """Return the tickets from visits to each `block` at its `time`, in these paid `hours`."""
        return self.spaces * self.drivers.tickets_in_day(frequency, block, time, hours)

    def meter_revenue(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.drivers.meter_revenue_per_hour(frequency)

    def fine_revenue(self, frequency: ArrayLike) -> Floats:
        """Return the fines that are collected."""
        return self.collection_rate * self.drivers.fine * self.tickets_per_hour(frequency)


@dataclass(frozen=True, eq=False)
class FittedResponse(Response):
    """The response of real drivers, who reproduce today's violations under today's patrols."""

    present_frequency: Floats

    # The fit reproduces today's violations, whatever price or demand was assumed.
    rests_on = fitted_to = FITTED_TO
    columns = (
        *("violation_today", "frequency_today", "offence", "violation_hours", "violation_spread"),
        *("regard", "ceiling"),
    )
    needs_daily_visit = True

    def violations_and_misses(self, frequency: ArrayLike) -> Floats:
        """Add the violations that patrols would miss if nobody changed their ways.

        How far drivers respond is only assumed, so a hundredth off today's violations weighs the
        same as a hundredth more of them met by an officer.
        """
        today = self.present_frequency

        def met(rate: ArrayLike) -> Floats:
            found = self.drivers.tickets_per_visit(today, 1 / np.maximum(rate, 1e-9))
            return self.spaces * np.asarray(rate) * found

        weight = self.violations(today).sum() / met(today).sum()
        return self.violations(frequency) + weight * (met(_CONSTANT_WATCH) - met(frequency))


def response_of(values: pd.DataFrame, spaces: Floats, settings: Settings) -> Response:
    """Return the response of the drivers whose `values` are given by block."""
    drivers = drivers_of(values, settings)
    if not isinstance(drivers, RealDrivers):
        return Response(drivers, spaces, settings.collection_rate)
    today = values["present_frequency"].to_numpy()
    return FittedResponse(drivers, spaces, settings.collection_rate, today)


def tabulate(figure: Callable[[float], Floats], frequencies: Iterable[float]) -> Floats:
    """Return a figure by block and frequency, which is the form that solvers take."""
    return np.column_stack([figure(frequency) for frequency in frequencies])
