"""From a place and a policy to its demand for patrols: how often each block needs one, and when."""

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
from parkgeo.pipeline.driver_values import assumed_text, describe, input_notes, settle
from parkgeo.pipeline.paid_hours import block_hours, shift_windows, unpaid_notes
from parkgeo.pipeline.place import Place, find_place
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input
from parkgeo.shifts.itinerary import Clock
from parkgeo.shifts.timetable import Scheduler
from parkgeo.shifts.workday import Workday
from parkgeo.units import Bools, Floats

_DRIVER_COLUMNS = ["price", "fine", "arrival_rate", "mean_stay", "stay_sd"]


@dataclass(frozen=True, eq=False)
class Demand:
    """A place under one policy. Figures are by block, and hold for an hour in which it is paid."""

    settings: Settings
    place: Place
    values: pd.DataFrame
    """The driver values of each kind of meter in each `block`, indexed as the place's links."""
    origins: pd.DataFrame
    inputs: dict[str, Input]
    notes: tuple[str, ...]

    @cached_property
    def governing(self) -> pd.DataFrame:
        """By block, the values of the meter that needs the most patrols, which speaks for it."""
        values = self.values
        required = drivers_of(values, self.settings).required_frequency(values["max_violation"])
        values = values.assign(required_frequency=required)
        return values.loc[values.groupby("block")["required_frequency"].idxmax()]

    @cached_property
    def drivers(self) -> Drivers:
        return drivers_of(self.governing, self.settings)

    @cached_property
    def problem(self) -> Problem:
        settings, routing = self.settings, self.place.routing
        frequencies = np.array(settings.frequencies)
        required = self.governing["required_frequency"].to_numpy()
        tour_hours = _longest_tour_minutes(self.place, settings) / 60
        return Problem(
            frequencies=frequencies,
            required_frequency=np.minimum(required, frequencies[-1]),
            inspection_cost=_inspection_hours(self.place, settings) * settings.wage,
            inspection_hours=_inspection_hours(self.place, settings),
            pass_block=routing.pass_block,
            pass_miles=routing.pass_miles,
            travel=routing.travel,
            cost_per_mile=settings.travel_cost_per_mile,
            speed_mph=settings.speed_mph,
            max_routes=settings.max_routes,
            max_tour_miles=settings.max_tour_miles or np.inf,
            max_tour_hours=min(tour_hours, self.workday.longest_tour_hours),
        )

    @cached_property
    def blocks(self) -> gpd.GeoDataFrame:
        """The place's blocks with their driver values, costs and `required_frequency`."""
        links, own = self.place.links, self.governing
        return self.place.blocks.assign(
            **own.drop(columns=["block", "stay_spread", "occupancy"]).reset_index(drop=True),
            time_limit=links["time_limit"].groupby(links["block"]).min(),
            paid_hours=block_hours(links),
            assumed=assumed_text(self.place, own, self.origins.loc[own.index]),
            inspection_cost=self.problem.inspection_cost,
        )

    @property
    def workday(self) -> Workday:
        return Workday(*self.settings.shift, self.settings.break_minutes)

    @cached_property
    def windows(self) -> Floats:
        return shift_windows(self.blocks["paid_hours"], self.settings)

    @cached_property
    def due(self) -> Bools:
        """Whether a block is paid in the shift on any of the days. If not, its figures are 0."""
        return np.isfinite(self.windows[:, :, 0]).sum(axis=0) > 0

    @cached_property
    def spaces(self) -> Floats:
        """Those that are paid in the shift. Shares of spaces are shares of these."""
        return self.due * self.blocks["spaces"].to_numpy()

    @property
    def shift_notes(self) -> tuple[str, ...]:
        return (*self.notes, *unpaid_notes(self.windows, self.settings))

    @cached_property
    def scheduler(self) -> Scheduler:
        return Scheduler(Clock.of(self.problem), self.workday, self.windows, self.settings.seed)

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

    def citation_cost(self, frequency: ArrayLike) -> Floats:
        """The term `s * gamma * P_vio` of equation 3.16a, with gamma a ticket for every space."""
        return np.asarray(frequency) * self.settings.citation_cost * self.violations(frequency)

    def meter_revenue(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.drivers.meter_revenue_per_hour(frequency)

    def fine_revenue(self, frequency: ArrayLike) -> Floats:
        return self.spaces * self.drivers.fine * self.drivers.tickets_per_hour(frequency)


def find_demand(settings: Settings) -> Demand:
    return assess(find_place(settings), settings)


def assess(place: Place, settings: Settings) -> Demand:
    """Apply a policy to a place. This is quick, so one place can serve many policies."""
    settings = settings.implying(currency=place.currency or settings.currency)
    values, origins = settle(place.links, settings)
    inputs = describe(settings, place.links, values, origins)
    tour_minutes = _longest_tour_minutes(place, settings)
    inputs["max_tour_minutes"] = replace(inputs["max_tour_minutes"], value=tour_minutes)
    if place.currency and not settings.given("currency"):
        inputs["currency"] = Input(place.currency, "read")
    kinds = values.assign(block=place.links["block"]).drop_duplicates()
    notes = (*place.notes, *input_notes(place.links, inputs, settings))
    return Demand(settings, place, kinds, origins, inputs, notes)


def drivers_of(table: pd.DataFrame, settings: Settings) -> Drivers:
    """The drivers of a table of blocks or meters."""
    return Drivers.of(
        **table[_DRIVER_COLUMNS],
        distribution=settings.stay_distribution,
        measure=settings.violation_measure,
        ticketing=settings.ticketing,
    )


def _inspection_hours(place: Place, settings: Settings) -> Floats:
    return place.blocks["spaces"].to_numpy() * settings.seconds_per_space / 3600


def _longest_tour_minutes(place: Place, settings: Settings) -> float:
    """A limit that was only assumed gives way to a block that it would put out of reach."""
    if settings.given("max_tour_minutes"):
        return settings.max_tour_minutes
    alone = place.routing.round_trip_miles / settings.speed_mph + _inspection_hours(place, settings)
    return max(settings.max_tour_minutes, 15.0 * math.ceil(alone.max() * 4))
