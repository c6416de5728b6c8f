"""A place's demand for patrols under one policy: how often each block needs one, and when."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from parkgeo.model.drivers import Drivers
from parkgeo.model.problem import Problem, Route
from parkgeo.model.real_drivers import RealDrivers
from parkgeo.model.rounds import Round, routes_of
from parkgeo.pipeline.place import Place
from parkgeo.pipeline.place.paid_hours import shift_windows, unpaid_notes
from parkgeo.pipeline.response.driver_values import assumed_text
from parkgeo.pipeline.response.fitting import drivers_of
from parkgeo.pipeline.today.evidence import Today
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input
from parkgeo.shifts.itinerary import Clock
from parkgeo.shifts.timetable import Scheduler
from parkgeo.shifts.workday import Workday
from parkgeo.solvers.held_level import frequencies_within
from parkgeo.units import Bools, Floats

_LAYER_NAMES = {"present_violation": "violation_today", "present_frequency": "frequency_today"}
_CONSTANT_WATCH = 1000.0
_MOST_FOR_A_VISIT = 0.5
"""Patrols an hour. A block paid for less than two hours is not chased beyond this."""


@dataclass(frozen=True, eq=False)
class Demand:
    """A place under one policy. Figures are by block, and hold for an hour in which it is paid."""

    settings: Settings
    place: Place
    values: pd.DataFrame
    """The driver values of each kind of meter in each `block`, indexed as the place's links."""
    origins: pd.DataFrame
    paid_hours: pd.Series
    weekdays: tuple[int, ...]
    """Of each day to be planned, with 0 for Monday."""
    inputs: dict[str, Input]
    notes: tuple[str, ...]
    today: Today | None = None
    """With it, drivers are real ones, a block may have no limit, and each is due a daily visit."""
    level_factor: float = 1.0

    @cached_property
    def governing(self) -> pd.DataFrame:
        """By block, the values of the meter that needs the most patrols, which speaks for it."""
        values, drivers = self.values, drivers_of(self.values, self.settings)
        required = drivers.required_frequency(values["max_violation"].fillna(1))
        if self.today:
            daily = self.daily[values["block"]]
            required = np.maximum(required, daily)
            unlimited = pd.Series(drivers.violation(daily), values.index)
            values = values.assign(max_violation=values["max_violation"].fillna(unlimited))
        values = values.assign(required_frequency=required)
        return values.loc[values.groupby("block")["required_frequency"].idxmax()]

    @cached_property
    def drivers(self) -> Drivers:
        return drivers_of(self.governing, self.settings)

    @property
    def level(self) -> float | None:
        """The spaces in violation today, where no limit is set and that is the level to hold."""
        if self.values["max_violation"].notna().any():
            return None
        return self.level_factor * float(self.spaces @ self.governing["present_violation"])

    @cached_property
    def problem(self) -> Problem:
        """Where a level is to be held, with the frequencies that do so most cheaply by estimate."""
        problem = self.timed(self._untimed.frequencies[self._untimed.allowed.argmax(axis=1)])
        if self.level is None:
            return problem
        order = self.place.blocks.hilbert_distance().to_numpy().argsort(kind="stable")
        violations = np.column_stack([self.violations(rate) for rate in problem.frequencies])
        required = frequencies_within(problem, violations, self.level, order)
        return replace(self.timed(required), required_frequency=required)

    def timed(self, frequency: ArrayLike) -> Problem:
        """The problem in which a visit takes as long as its tickets do at this frequency.

        A rarer visit finds more. Costs are right at every frequency, through the surcharge.
        """
        problem, wage = self._untimed, self.settings.wage
        if not self.settings.ticket_seconds:
            return problem
        own = self.ticket_hours(frequency)
        return replace(
            problem,
            inspection_hours=problem.inspection_hours + own,
            inspection_cost=problem.inspection_cost + wage * own,
            surcharge=wage * problem.frequencies * (self._ticket_hours_by_level - own[:, None]),
        )

    def ticket_hours(self, frequency: ArrayLike) -> Floats:
        """At one visit."""
        rate = np.maximum(frequency, 1e-3)
        tickets = self.spaces * self.drivers.tickets_per_visit(rate, 1 / rate)
        return tickets * self.settings.ticket_seconds / 3600

    @cached_property
    def _ticket_hours_by_level(self) -> Floats:
        return np.column_stack([self.ticket_hours(rate) for rate in self.settings.frequencies])

    @cached_property
    def _untimed(self) -> Problem:
        settings, routing = self.settings, self.place.routing
        frequencies = np.array(settings.frequencies)
        checking = self.checking_hours
        return Problem(
            frequencies=frequencies,
            required_frequency=self._required,
            inspection_cost=checking * settings.wage,
            inspection_hours=checking,
            pass_block=routing.pass_block,
            pass_miles=routing.pass_miles,
            travel=routing.travel,
            cost_per_mile=settings.travel_cost_per_mile,
            speed_mph=settings.speed_mph,
            max_routes=settings.max_routes,
            max_tour_miles=settings.max_tour_miles or np.inf,
            max_tour_hours=min(self.tour_minutes / 60, self.workday.longest_tour_hours),
        )

    @cached_property
    def tour_minutes(self) -> float:
        """A limit that was only assumed gives way to a block that it would put out of reach."""
        settings = self.settings
        if settings.given("max_tour_minutes"):
            return settings.max_tour_minutes
        alone = self.place.routing.round_trip_miles / settings.speed_mph + self.checking_hours
        alone += self.ticket_hours(self._required) if settings.ticket_seconds else 0
        return max(settings.max_tour_minutes, 15.0 * math.ceil(alone.max() * 4))

    @property
    def _required(self) -> Floats:
        return (
            self.governing["required_frequency"].to_numpy().clip(max=self.settings.frequencies[-1])
        )

    @property
    def checking_hours(self) -> Floats:
        return self.place.blocks["spaces"].to_numpy() * self.settings.seconds_per_space / 3600

    @cached_property
    def blocks(self) -> gpd.GeoDataFrame:
        """The place's blocks with their driver values, costs and `required_frequency`."""
        links, own = self.place.links, self.governing
        shown = own.drop(columns=["block", "stay_spread", "occupancy"]).rename(columns=_LAYER_NAMES)
        return self.place.blocks.assign(
            **shown.reset_index(drop=True),
            time_limit=links["time_limit"].groupby(links["block"]).min(),
            paid_hours=self.paid_hours,
            assumed=assumed_text(self.place, own, self.origins.loc[own.index]),
            inspection_cost=self.problem.inspection_cost,
        )

    @property
    def workday(self) -> Workday:
        return Workday(*self.settings.shift, self.settings.break_minutes)

    @cached_property
    def windows(self) -> Floats:
        return shift_windows(self.paid_hours, self.settings, self.weekdays)

    @property
    def window_hours(self) -> Floats:
        """By day and block, how long it is paid in the shift."""
        return np.nan_to_num(np.diff(self.windows)[..., 0])

    @cached_property
    def daily(self) -> Floats:
        """The lowest frequency that reaches a block on every day while it is paid."""
        paid = np.nan_to_num(np.diff(self.windows)[..., 0], nan=np.inf).min(axis=0)
        return np.maximum(np.minimum(1 / paid, _MOST_FOR_A_VISIT), 1 / self.settings.shift.hours)

    @cached_property
    def due(self) -> Bools:
        """Whether a block is paid in the shift on any of the days. If not, its figures are 0."""
        return np.isfinite(self.windows[:, :, 0]).sum(axis=0) > 0

    @cached_property
    def spaces(self) -> Floats:
        """Those that are paid in the shift. Shares of spaces are shares of these."""
        return self.due * self.place.blocks["spaces"].to_numpy()

    @property
    def shift_notes(self) -> tuple[str, ...]:
        return (*self.notes, *unpaid_notes(self.windows, self.settings))

    @cached_property
    def _scheduler(self) -> Scheduler:
        return Scheduler(Clock.of(self.problem), self.workday, self.windows, self.settings.seed)

    def scheduler_for(self, rounds: Iterable[Round]) -> Scheduler:
        """One in which visits take as long as they do at these rounds' frequencies."""
        if not self.settings.ticket_seconds:
            return self._scheduler
        clock = replace(
            self._scheduler.clock, problem=self.timed(self.frequency(routes_of(rounds)))
        )
        return Scheduler(clock, self.workday, self.windows, self.settings.seed)

    def frequency(self, routes: Iterable[Route]) -> Floats:
        frequency = np.zeros(self.problem.block_count)
        for route in routes:
            frequency[self.problem.blocks_of(route)] += route.frequency
        return frequency

    def violation(self, frequency: ArrayLike) -> Floats:
        return self.due * self.drivers.violation(frequency)

    def violations(self, frequency: ArrayLike) -> Floats:
        """Spaces in violation."""
        return self.spaces * self.violation(frequency)

    def harm(self, frequency: ArrayLike) -> Floats:
        """What a fixed staff makes as small as it can: spaces in violation, and for real drivers
        also the violations that patrols would miss if nobody changed their ways.

        How drivers answer is only assumed, so a hundredth off today's violations weighs the same
        as a hundredth more of them met.
        """
        if not isinstance(drivers := self.drivers, RealDrivers):
            return self.violations(frequency)
        today = self.governing["present_frequency"].to_numpy()

        def met(rate: ArrayLike) -> Floats:
            return (
                self.spaces
                * np.asarray(rate)
                * drivers.tickets_per_visit(today, 1 / np.maximum(rate, 1e-9))
            )

        weight = self.violations(today).sum() / met(today).sum()
        return self.violations(frequency) + weight * (met(_CONSTANT_WATCH) - met(frequency))

    def tickets(
        self, visits: pd.DataFrame, frequency: Floats, drivers: Drivers | None = None
    ) -> float:
        """From the first working day of a table of visits."""
        day = visits["day"].min()
        own, hours = visits[visits["day"] == day], np.diff(self.windows[day - 1])[:, 0]
        block = pd.Index(self.place.blocks["block_id"]).get_indexer(own["block_id"])
        found = (drivers or self.drivers).tickets_in_day(
            frequency, block, own["time_h"].to_numpy(), hours
        )
        return float(self.spaces @ found)

    def citation_cost(self, frequency: ArrayLike) -> Floats:
        """The term `s * gamma * P_vio` of equation 3.16a, with gamma a ticket for every space."""
        return np.asarray(frequency) * self.settings.citation_cost * self.violations(frequency)

    def meter_revenue(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.drivers.meter_revenue_per_hour(frequency)

    def fine_revenue(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.drivers.fine * self.drivers.tickets_per_hour(frequency)
