"""The violations, tickets and revenue of a week, by half hour and block."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.worked import Worked
from parkgeo.units import Floats


@dataclass(frozen=True, eq=False)
class Outcome:
    violations: Floats
    """Space-hours."""
    meter_revenue: Floats
    tickets: Floats
    fine: Floats
    collection_rate: float

    @property
    def fines(self) -> Floats:
        """Those that are collected."""
        return self.tickets * self.fine * self.collection_rate

    @classmethod
    def regular(cls, week: WeekDemand, frequency: Floats, responses: Sequence[Response]) -> Self:
        """Return that of evenly spaced patrols. There is a response for each of `week.hourly`."""
        tables = np.zeros((4, *week.hours.shape))
        for index, response in enumerate(responses):
            slots = week.drivers_of == index
            figures = response.violations, response.meter_revenue, response.tickets_per_hour
            tables[:3, slots] = [figure(frequency[slots]) * week.hours[slots] for figure in figures]
            tables[3, slots] = response.drivers.fine
        violations, meter_revenue, tickets, fine = tables
        return cls(violations, meter_revenue, tickets, fine, week.settings.collection_rate)

    @classmethod
    def of(cls, worked: Worked, responses: Sequence[Response]) -> Self:
        """Return that of a timetable, whose tickets follow from the gap before each visit."""
        week, (block, _), slot = worked.week, worked.visits, worked.visit_slots
        tickets = np.zeros(week.hours.shape)
        for index, response in enumerate(responses):
            own = week.drivers_of[slot] == index
            where = slot[own], block[own]
            drivers = response.drivers.take(block[own])
            found = drivers.tickets_per_visit(worked.frequency[where], worked.gaps[own])
            np.add.at(tickets, where, found * response.spaces[block[own]])
        return replace(cls.regular(week, worked.frequency, responses), tickets=tickets)
