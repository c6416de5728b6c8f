"""The department's week today beside the plan's, both from one model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from parkgeo.analysis import bands
from parkgeo.analysis.accounts import other_accounts, responses_in, todays_pace
from parkgeo.analysis.against_today import ends
from parkgeo.analysis.gain import Patrolled, split_gain
from parkgeo.analysis.week.outcome import Outcome
from parkgeo.analysis.what_if import WhatIf
from parkgeo.pipeline.findings import AgainstToday
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR
from parkgeo.pipeline.today.calibration import Range
from parkgeo.pipeline.week.worked import Worked
from parkgeo.units import Bools, Floats

_USUAL_DAY_HOURS = 8
_YEARLY = {
    "tickets_per_year": "tickets",
    "meter_revenue_per_year": "meter_revenue",
    "fines_collected_per_year": "fines",
}


@dataclass(frozen=True, eq=False)
class WeekToday:
    """Tables are by half hour and block."""

    worked: Worked
    what_if: WhatIf

    @cached_property
    def frequency(self) -> Floats:
        """A department whose books are known patrols only in the hours that it works."""
        week = self.worked.week
        is_out = week.offer.is_open | (not week.has_books)
        return week.by_half_hour("present_frequency") * is_out[:, None] * (week.hours > 0)

    @cached_property
    def outcome(self) -> Outcome:
        week = self.worked.week
        return Outcome.regular(week, self.frequency, [own.response_today for own in week.hourly])

    @cached_property
    def planned(self) -> list[Outcome]:
        """The plan under each account of drivers that explains today, and under its own first."""
        week, outcomes = self.worked.week, []
        for account in other_accounts(self.what_if.demand):
            now, then = zip(*(responses_in(account, own) for own in week.hourly), strict=True)
            own = Outcome.of(self.worked, then)
            # Each has its own idea of today's revenue, and the range is of the change alone.
            todays = Outcome.regular(week, self.frequency * todays_pace(account), now)
            scale = self.outcome.meter_revenue.sum() / todays.meter_revenue.sum()
            outcomes.append(replace(own, meter_revenue=own.meter_revenue * scale))
        return outcomes

    def in_hours(self, slots: Bools, shifts: int, officers: int, fte: float) -> AgainstToday:
        """Return the figures for these half hours, which hold so many shifts.

        `officers` and `fte` are those that the plan has in them.
        """
        week, demand = self.worked.week, self.what_if.demand
        assert demand.today
        fit, space_hours = demand.today.fit, week.hours[slots] * week.paid.spaces
        parts, everywhere = (
            patrolled(self.worked, own, self.frequency) for own in (slots, slots | True)
        )
        work, all_work = (
            sum(p.work_hours(p.today, is_today=True) for p in own) for own in (parts, everywhere)
        )
        staff = fit.staff * work / all_work

        def total(outcome: Outcome, figure: str) -> float:
            return float(getattr(outcome, figure)[slots].sum())

        def yearly(outcomes: Sequence[Outcome], figure: str) -> list[float]:
            return [week.weeks_worked * total(outcome, figure) for outcome in outcomes]

        ratios = [1, *(ratio for *_, ratio in self.what_if.responses(0 * demand.spaces))]
        counts = [max(round(officers * ratio), 1) for ratio in ratios if np.isfinite(ratio)]
        planned = {name: yearly(self.planned, figure) for name, figure in _YEARLY.items()}
        officer_days = fit.staff * WEEKS_A_YEAR * week.settings.fte_hours / _USUAL_DAY_HOURS
        return AgainstToday(
            violation_share=total(self.outcome, "violations") / space_hours.sum(),
            frequency=float(np.average(self.frequency[slots], weights=space_hours)),
            past_limit=demand.today.past_limit,
            has_limit=demand.objective.limits_blocks,
            basis=demand.today.basis,
            logs=demand.today.logs,
            violation_range=ends(
                total(own, "violations") / space_hours.sum() for own in self.planned
            ),
            tickets_range=ends(total(own, "tickets") / shifts for own in self.planned),
            officers_range=(min(counts), max(counts)),
            officers=week.settings.present_officers or officers * staff / fte,
            fte=staff,
            tickets_per_shift=total(self.outcome, "tickets") / shifts,
            tickets_per_year=fit.tickets_per_year
            * total(self.outcome, "tickets")
            / self.outcome.tickets.sum(),
            meter_revenue_per_year=yearly([self.outcome], "meter_revenue")[0],
            fines_collected_per_year=yearly([self.outcome], "fines")[0],
            planned={name: Range(own[0], *ends(own)) for name, own in planned.items()},
            gain=split_gain(parts, fte / staff),
            fit=fit.levels,
            checks=bands.checks(everywhere, officer_days),
        )


def patrolled(worked: Worked, slots: Bools, today: Floats) -> list[Patrolled]:
    """Return these half hours, by their drivers. `today` is today's frequency in each."""
    week, parts = worked.week, []
    for index, demand in enumerate(week.hourly):
        if (own := slots & (week.drivers_of == index)).any():
            hours = week.hours[own]
            parts.append(Patrolled(demand, worked.frequency[own], today[own], hours, hours, hours))
    return parts
