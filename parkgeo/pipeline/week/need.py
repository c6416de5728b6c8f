"""What officers' work would achieve in each half hour, estimated before there are any loops.

At any price on an hour of work, each block has a best frequency. Sweeping that price gives each
half hour a curve of violations against work, and the frequencies behind every point of it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from parkgeo.model.officer import BUSY_SHARE
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.objective import Objective
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.today.fit import travel_hours_of
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.week.staffing import Curve, Need, least_cost
from parkgeo.shifts.workday import Workday
from parkgeo.units import Bools, Floats, Ints

_RATES = np.append(0, 2.0 ** (np.arange(-12, 13) / 2))
_PRICES = np.concatenate([[np.inf], 2.0 ** (np.arange(60, -90, -1) / 3), [0]])
_NEAR = np.array([-18, -12, -8, -5, -3, -1, 0, 1, 3, 5, 8, 12, 18])
"""The prices at which a curve is cut, as steps from the one that would meet the aim."""
_STRENGTHS = np.array([0.6, 0.75, 0.85, 0.93, 1.0, 1.1])
"""The numbers of beats to weigh, as shares of the officers that the busiest hour could use."""
_OTHER_BEATS = 6.0
"""The paid hours a week that it is worth not to add or remove one of today's beats."""
_NEARLY_ALL = 0.8
"""Of the hours that the most frequent patrols take. Beyond that, an hour has next to no price."""
_WORK, _VIOLATIONS, _PENALTY = range(3)


@dataclass(frozen=True, eq=False)
class Sweep:
    """One set of drivers. Tables are by block and option."""

    rates: Floats
    figures: Floats
    """The work, the violations and the penalty of an hour."""
    option: np.ndarray
    """By price and block, the best."""

    @classmethod
    def of(cls, demand: Demand, objective: Objective, travel_hours: Floats) -> Self:
        response, highest = demand.response, demand.settings.frequencies[-1]
        least = least_frequency(demand) * objective.holds_block_limits
        is_free_to_rise = objective.penalty or not objective.holds_block_limits
        offered = np.append(_RATES[highest > _RATES], highest) if is_free_to_rise else _RATES[:1]
        rates = np.maximum(offered[:, None], least)
        work = rates * (travel_hours + demand.checking_hours + demand.ticket_hours(rates))
        penalty = (objective.penalty or Response.violations)(response, rates)
        option = [(penalty + min(price, 1e12) * work).argmin(axis=0) for price in _PRICES]
        figures = np.stack([work, response.violations(rates), penalty])
        return cls(rates, figures, np.array(option, dtype=np.int8))

    def totals(self, paid: Floats) -> Floats:
        """Return the three figures by price, for blocks paid for this share of the hour."""
        return paid @ self.figures[:, self.option, np.arange(self.option.shape[1])].transpose(
            0, 2, 1
        )


@dataclass(frozen=True, eq=False)
class Outlook:
    week: WeekDemand
    objective: Objective
    sweeps: list[Sweep]
    commute_hours: float

    @classmethod
    def of(cls, week: WeekDemand, objective: Objective) -> Self:
        travel, commute = travel_hours_of(
            week.place, week.hourly[0].officer, week.hours.sum(axis=0) > 0
        )
        sweeps = [Sweep.of(demand, objective, travel) for demand in week.hourly]
        return cls(week, objective, sweeps, commute)

    def workday(self, shift: DayShift) -> Workday:
        minutes = self.week.offer.break_minutes[shift.hours]
        return Workday(*shift.times, minutes, self.week.settings.meter_time)

    def work_share(self, hours: float) -> float:
        working = self.workday(DayShift(0, 0, hours)).working_hours
        return max(working - self.commute_hours, 0.1 * working) * BUSY_SHARE / hours

    @cached_property
    def is_judged(self) -> Bools:
        """The half hours that a city's limit is about: all, unless only some are ever worked."""
        week = self.week
        return week.offer.is_open | (not (week.settings.shifts or week.has_books))

    @cached_property
    def limit(self) -> float | None:
        """The space-hours in violation today, where the plan is to hold that level."""
        if self.objective.city_limit is None or self.objective.officers:
            return None
        week = self.week
        today = week.by_half_hour("present_violation") * week.hours @ week.paid.spaces
        return float(today[self.is_judged].sum())

    @cached_property
    def totals(self) -> Floats:
        """By half hour, figure and price."""
        week, totals = self.week, np.zeros((WEEK_SLOTS, 3, len(_PRICES)))
        for index, sweep in enumerate(self.sweeps):
            slots = np.flatnonzero((week.drivers_of == index) & self.is_judged)
            totals[slots] = sweep.totals(week.hours[slots] * SLOTS_AN_HOUR).transpose(1, 0, 2)
        totals[~week.offer.is_open] = totals[~week.offer.is_open, :, :1] * [[0], [1], [1]]
        return totals

    @cached_property
    def hours(self) -> Floats:
        """By price, the paid hours of a week if officers came in fractions."""
        work = self.totals[:, _WORK].sum(axis=0) / SLOTS_AN_HOUR
        return work / self.work_share(self.week.offer.usual_hours)

    def hours_within(self, limit: float) -> float:
        """Return the paid hours that leave no more violations than this, or the fewest possible."""
        violations = self.totals[:, _VIOLATIONS].sum(axis=0) / SLOTS_AN_HOUR
        within = float(np.interp(-limit, -np.minimum.accumulate(violations), self.hours))
        return max(min(within, self.hours[-1]), self._hours_that_repay)

    def violations_with(self, hours: float) -> float:
        violations = self.totals[:, _VIOLATIONS].sum(axis=0) / SLOTS_AN_HOUR
        return float(np.interp(hours, self.hours, violations))

    @property
    def _hours_that_repay(self) -> float:
        """Where revenue counts, those of which each brings in more than it costs."""
        if self.objective.aim != "net cost":
            return 0.0
        cost = self.week.settings.hourly_cost / self.work_share(self.week.offer.usual_hours)
        return float(self.hours[(cost < _PRICES).sum()])

    def _price_at(self, hours: float) -> int:
        """Return the place among the prices of the one that uses these paid hours."""
        return max(int(self.hours.searchsorted(min(hours, _NEARLY_ALL * self.hours[-1]))), 1)

    def officers_needed(self, hours: float) -> Floats:
        """Return, by half hour, those out on tours if these hours could be spread at will."""
        work = self.totals[:, _WORK, self._price_at(hours)]
        is_limited = self.objective.holds_block_limits and not self.objective.penalty
        return self.totals[:, _WORK, 0] if is_limited else work

    def need(self, hours: float | None = None) -> Need:
        """Return what the limits ask of a roster, or else how it can best use these paid hours."""
        week, settings, offer = self.week, self.week.settings, self.week.offer
        kinds, curve_of = np.unique(self.totals, axis=0, return_inverse=True)
        price, last = self._price_at(hours or self._hours_that_repay), len(_PRICES) - 1
        curves = []
        for work, violations, penalty in kinds[
            :, :, np.unique(np.clip([0, *(price + _NEAR), last], 0, last))
        ]:
            distinct = np.diff(work, prepend=-1) > 1e-6
            curves.append(Curve(work[distinct], violations[distinct], penalty[distinct]))
        worth = settings.hourly_cost if self.objective.aim == "net cost" else None
        given = (
            dict.fromkeys(offer.shifts, settings.officers)
            if settings.officers and settings.shifts
            else {}
        )
        return Need(
            curves,
            curve_of,
            least_work=self.totals[:, _WORK, 0],
            least_officers=offer.is_open * (0 if week.most_hours else settings.officers or 1),
            work_share=self.work_share,
            hour_worth=_PRICES[price] * self.work_share(offer.usual_hours) if hours else worth,
            most_hours=hours,
            most_people=settings.staff,
            on_shift=given,
        )

    def on_beats(self, need: Need, officers: int, at_work: Ints | None = None) -> Need:
        """Return a need for beats that give this many officers one each when most is paid.

        `at_work` are those with anything paid in each half hour, once they have been drawn.
        """
        week = self.week
        spaces = week.hours @ week.paid.spaces * week.offer.is_open
        at_work = np.full(WEEK_SLOTS, officers) if at_work is None else at_work
        return replace(
            need,
            least_officers=np.minimum(need.least_officers, at_work),
            most_work=at_work.astype(float) * max(map(self.work_share, week.offer.break_minutes)),
            full_strength=np.minimum(officers * spaces / spaces.max(), at_work),
        )

    def best_strength(self, need: Need, today: int | None = None) -> int:
        """Return the officers at the peak, and so the beats, with which a need costs least."""
        offer = self.week.offer
        if self.week.settings.officers:
            return max(self.week.settings.officers, _most_on_duty(need))
        busiest = self.officers_needed(need.most_hours or 0).max() / self.work_share(
            offer.usual_hours
        )
        counts = np.unique(np.ceil(busiest * _STRENGTHS).clip(min=1).astype(int)).tolist()
        counts = sorted({*counts, today or counts[0]})
        costs = [
            least_cost(self.on_beats(need, count), offer.shifts)
            + _OTHER_BEATS * abs(count - (today or count))
            for count in counts
        ]
        return counts[int(np.argmin(costs)) if np.isfinite(costs).any() else -1]

    def wanted(self, work: Floats) -> tuple[Floats, Floats]:
        """Return the best frequencies for each half hour's work, and each block's part of it."""
        week, blocks = self.week, np.arange(self.week.hours.shape[1])
        price = (self.totals[:, _WORK] < work[:, None]).sum(axis=1).clip(max=len(_PRICES) - 1)
        frequency, part = np.zeros((2, *week.hours.shape))
        for slot in np.flatnonzero(week.drivers_of >= 0):
            sweep = self.sweeps[week.drivers_of[slot]]
            option = sweep.option[price[slot]]
            frequency[slot] = sweep.rates[option, blocks]
            part[slot] = sweep.figures[_WORK, option, blocks]
        return frequency * (week.hours > 0), part * (week.hours > 0)


def least_frequency(demand: Demand) -> Floats:
    """Return what each block's limit requires, as far as any allowed patrol can give it."""
    lowest, highest = demand.settings.frequencies[0], demand.settings.frequencies[-1]
    floor = lowest if demand.settings.patrol == "routes" else 1e-3
    return demand.governing["required_frequency"].to_numpy().clip(floor, highest)


def _most_on_duty(need: Need) -> int:
    """Return the most officers that the shifts with given numbers put out at once."""
    on_duty = np.zeros(WEEK_SLOTS, dtype=int)
    for shift, officers in need.on_shift.items():
        on_duty[shift.slots] += officers
    return int(on_duty.max())
