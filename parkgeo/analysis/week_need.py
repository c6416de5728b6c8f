"""How many officers each half hour of the week needs, by estimate, and so which shifts to work."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from parkgeo.analysis.estimate import Estimator
from parkgeo.errors import InfeasibleError
from parkgeo.model.officer import BUSY_SHARE
from parkgeo.model.tally import KIND_OF_WEEKDAY
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.place.paid_week import FEW_SPACES
from parkgeo.pipeline.response.options import frequency_options
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.settings import Settings
from parkgeo.settings.notation import Shift, parse_shifts
from parkgeo.shifts.week.choice import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift, choose_shifts
from parkgeo.shifts.week.people import Rules, share_people
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.units import Bools, Floats

_MOST_LEFT = 0.015
"""Hours with few spaces paid get no shift, up to this share of the week's paid space-hours."""
_STAFF_POINTS = 30
_MOST_OVER_MEAN = 2
"""No shift gets more than this many times the week's mean number of officers."""


@dataclass(frozen=True, eq=False)
class Need:
    week: WeekDemand
    visit_hours: Floats
    """By block: one visit with its share of the travel, apart from tickets."""
    spaces: Floats
    officers: Floats
    """By half hour, as is `spaces`, which are those paid. Breaks and waits are not in it."""

    @classmethod
    def of(cls, week: WeekDemand) -> Self:
        paid = week.paid.minutes.reshape(len(week.paid.minutes), WEEK_SLOTS, -1).sum(axis=2) > 0
        paid = paid[week.paid.kind].T.reshape(7, 24, SLOTS_AN_HOUR, -1)
        visit_hours = _visit_hours(week.at(0, 12, week.terms(0, week.settings.shift)))
        officers, loads = np.zeros(paid.shape[:3]), dict[tuple[int, int, int], Floats]()
        for kind in range(3):
            days = np.flatnonzero(kind == KIND_OF_WEEKDAY)
            for hour, terms in week.by_hour[kind].items():
                key = id(terms), kind, hour if week.varies_by_hour else 0
                if key not in loads:
                    loads[key] = _load(week.at(days[0], hour, terms), visit_hours)
                is_free = terms["is_free"].groupby(week.place.links["block"]).all().to_numpy()
                paid[days, hour] &= ~is_free
                officers[days, hour] = paid[days, hour] @ loads[key]
        return cls(week, visit_hours, (paid @ week.paid.spaces).ravel() * 1.0, officers.ravel())

    @property
    def worth_staffing(self) -> Bools:
        order = self.spaces.argsort(kind="stable")
        few = self.spaces[order] < FEW_SPACES * self.week.paid.spaces.sum()
        left = order[few & (self.spaces[order].cumsum() <= _MOST_LEFT * self.spaces.sum())]
        # Hours with the same spaces paid are all staffed or all left.
        least = np.delete(self.spaces, left).min(initial=np.inf)
        return (self.spaces >= least) & (self.spaces > 0)

    def officers_for(self, need: float, hours: float) -> int:
        return max(math.ceil(need / _on_tours(hours, self.week.settings) - 1e-9), 1)

    def shifts(self) -> list[DayShift]:
        """The department's own, or those with the fewest paid hours."""
        settings = self.week.settings
        if settings.shifts:
            own = {
                DayShift(d, *hours) for days, hours in parse_shifts(settings.shifts) for d in days
            }
            if useful := sorted(shift for shift in own if self.spaces[shift.slots].any()):
                return useful
            raise InfeasibleError(
                f'No meter is paid in the shifts "{settings.shifts}". Check --shifts.'
            )
        longest = min(settings.longest_shift, settings.weekly_hours)
        if longest < settings.shortest_shift:
            raise InfeasibleError(
                f"The shortest shift, {settings.shortest_shift:g} hours, is more than the "
                f"{longest:g} that one person may work in a week. Lower --shortest-shift or raise "
                "--weekly-hours."
            )
        need = np.maximum(self.officers, 1e-6) * self.worth_staffing
        lengths = settings.shortest_shift, longest
        if found := choose_shifts(need, lengths, settings.max_shifts, self.officers_for):
            return found
        span = (need > 0).reshape(7, -1).sum(axis=1).max() / SLOTS_AN_HOUR
        raise InfeasibleError(
            f"Meters are paid for up to {span:g} hours a day, and at most {settings.max_shifts} "
            f"different shifts of {lengths[0]:g} to {longest:g} hours cannot cover them without "
            "overlapping. Raise --max-shifts or --longest-shift, lower --shortest-shift, or give "
            "your own --shifts."
        )

    def share(self, shifts: list[DayShift], people: int, rules: Rules) -> dict[DayShift, int]:
        """The officers of each shift with which these people leave the fewest violations."""
        counts = np.unique(np.geomspace(1, people, _STAFF_POINTS).round().astype(int)).tolist()
        counts = list(range(people + 1)) if people <= 2 * _STAFF_POINTS else [0, *counts]
        return share_people(self._curves(shifts, counts), people, rules)

    def share_hours(self, shifts: list[DayShift], hours: float) -> dict[DayShift, int]:
        """The officers of each shift with which these hours leave the fewest violations."""
        lengths = np.array([shift.hours for shift in shifts])
        counts = np.arange(math.ceil(_MOST_OVER_MEAN * hours / lengths.sum()) + 1)
        if len(counts) > 2 * _STAFF_POINTS:
            counts = np.unique(np.linspace(0, counts[-1], 2 * _STAFF_POINTS).round().astype(int))
        curves = self._curves(shifts, counts.tolist())
        violations = np.array([list(curves[shift].values()) for shift in shifts])
        option = allocate(np.outer(lengths, counts), violations, max(hours, lengths.max()))
        return dict(zip(shifts, counts[option].tolist(), strict=True))

    def _curves(
        self, shifts: list[DayShift], counts: list[int]
    ) -> dict[DayShift, dict[int, float]]:
        """Return each shift's space-hours in violation, by its number of officers."""
        curves: dict[tuple[int, float, float, bytes], dict[int, float]] = {}
        by_shift = {}
        for shift in shifts:
            spaces = self.spaces[shift.slots]
            key = KIND_OF_WEEKDAY[shift.day], shift.start, shift.end, spaces.tobytes()
            if key not in curves:
                demand = self.week.in_shift([shift.day], Shift(shift.start, shift.end))
                curves[key] = self._violation_hours(demand, counts)
            by_shift[shift] = curves[key]
        return by_shift

    def _violation_hours(self, demand: Demand, counts: list[int]) -> dict[int, float]:
        options, length = frequency_options(demand), demand.settings.shift.hours
        paid = np.nan_to_num(np.diff(demand.windows[0]))
        violations = paid * options.violations
        each = self.visit_hours + demand.ticket_hours(demand.once_a_day)
        hours = (np.outer(each, options.frequencies) + options.extra_hours) * demand.due[:, None]
        capacity = _on_tours(length, demand.settings)
        # A further officer is never worse, and one who prevents nothing is not sent.
        return {
            n: chosen(violations, allocate(hours, violations, n * capacity)).sum() + 1e-6 * n
            for n in counts
        }


def _on_tours(hours: float, settings: Settings) -> float:
    """The share of a shift."""
    return BUSY_SHARE * max(1 - settings.break_minutes / 60 / hours, 0.1) * settings.meter_time


def _load(demand: Demand, visit_hours: Floats) -> Floats:
    frequency = demand.problem.lowest_allowed
    return frequency * (visit_hours + demand.ticket_hours(frequency))


def _visit_hours(demand: Demand) -> Floats:
    """Each block's own time, and an equal share of what the estimate adds for travel between."""
    problem, frequency = demand.problem, demand.problem.lowest_allowed
    own = problem.block_miles / problem.speed_mph
    own = own + problem.inspection_hours - demand.ticket_hours(frequency)
    answer = Estimator.of(demand.place).answer(problem)
    between = answer.allocation.officer_hours - _load(demand, own).sum() if answer else 0.0
    return own + max(between, 0.0) / frequency.sum()
