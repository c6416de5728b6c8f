"""A plan's figures with another staff, fine or price, found without routing.

At any price on an hour of work, each block has a best frequency. Sweeping that price gives the
figures at any amount of work. They are taken relative to those at the plan's own work, so that
what the estimate misses of the streets and the timetable cancels out.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from parkgeo.analysis.accounts import other_accounts, responses_in, todays_pace
from parkgeo.analysis.gain import Patrolled
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.today.fit import travel_hours_of
from parkgeo.units import Floats

_RATES = np.append(0, 2.0 ** (np.arange(-24, 25) / 4))
_HOUR_PRICES = 2.0 ** (np.arange(48, -90, -1) / 4)


class Totals(NamedTuple):
    """A year's figures. Arrays of them keep this order along their last axis."""

    violation_share: float
    meter_revenue: float
    tickets: float
    fines_issued: float


class Proposal(NamedTuple):
    name: Literal["fine", "price"]
    times_today: float

    def applied(self, response: Response, demand: Demand) -> Response:
        value = self.times_today * getattr(demand.response_today.drivers, self.name)
        return replace(response, drivers=replace(response.drivers, **{self.name: value}))


@dataclass(frozen=True, eq=False)
class Forecast:
    """Arrays are by account of today, with the plan's own first, and then by total."""

    parts: Sequence[Patrolled]
    planned: Totals

    def at(self, staff_ratios: Floats, proposal: Proposal | None = None) -> Floats:
        """Return the totals for each staff, which is given as a multiple of the plan's."""
        curve = self._curve(proposal) if proposal else self._own_curve
        hours = staff_ratios * self._planned_hours
        return self._planned_in_accounts * _ratio(curve.at(hours), self._at_planned_hours)

    @cached_property
    def _accounts(self) -> list[tuple[float, list[tuple[Response, Response]]]]:
        """For each, today's pace, and by part its response today and under the plan."""
        return [
            (todays_pace(account), [responses_in(account, part.demand) for part in self.parts])
            for account in other_accounts(self.parts[0].demand) or [{}]
        ]

    @cached_property
    def _planned_in_accounts(self) -> Floats:
        """Each account has its own idea of today's money, so only its change from that counts."""
        today, plan = np.zeros((2, len(self._accounts), len(Totals._fields)))
        for index, (pace, responses) in enumerate(self._accounts):
            for part, (now, then) in zip(self.parts, responses, strict=True):
                today[index] += _totals(part, now, pace * part.today).sum(axis=(0, 1))
                plan[index] += _totals(part, then, part.frequency).sum(axis=(0, 1))
        plan[:, 1:] *= _ratio(today[0], today)[:, 1:]
        return np.array(self.planned) * _ratio(plan, plan[0])

    @cached_property
    def _travel_hours(self) -> Floats:
        demand, is_paid = self.parts[0].demand, sum(p.paid_hours.sum(axis=0) for p in self.parts)
        return travel_hours_of(demand.place, demand.officer, np.asarray(is_paid) > 0)[0]

    @cached_property
    def _planned_hours(self) -> float:
        return sum(self._work(p, p.demand.response, p.frequency).sum() for p in self.parts)

    @cached_property
    def _own_curve(self) -> "_Curve":
        return self._curve(None)

    @cached_property
    def _at_planned_hours(self) -> Floats:
        return self._own_curve.at(np.array([self._planned_hours]))[0]

    def _curve(self, proposal: Proposal | None) -> "_Curve":
        hours, totals = 0.0, 0.0
        for index, whole in enumerate(self.parts):
            part, demand = whole.as_one_period(), whole.demand
            responses = [by_part[index][1] for _, by_part in self._accounts]
            if proposal:
                responses = [proposal.applied(response, demand) for response in responses]
            rates = np.minimum(_RATES, demand.settings.frequencies[-1])
            rates = np.unique(rates)[:, None] * np.ones(len(demand.spaces))
            work = self._work(part, responses[0], rates)
            penalty = responses[0].violations_and_misses(rates) * part.weight
            best = [(penalty + price * work).argmin(axis=0) for price in _HOUR_PRICES]
            chosen = np.array([0 * best[0], *best]), np.arange(len(demand.spaces))
            hours += work[chosen].sum(axis=1)
            by_account = [_totals(part, own, rates)[chosen].sum(axis=1) for own in responses]
            totals += np.stack(by_account, axis=1)
        return _Curve(np.asarray(hours), np.asarray(totals))

    def _work(self, part: Patrolled, response: Response, frequency: Floats) -> Floats:
        """Return each block's hours of travel, checking and writing tickets."""
        demand = part.demand
        visits = frequency * part.passed_hours
        tickets = response.tickets_per_hour(frequency) * part.paid_hours
        each = self._travel_hours + demand.checking_hours
        return visits * each + demand.officer.writing_hours(tickets)


class _Curve(NamedTuple):
    hours: Floats
    totals: Floats
    """By point of the curve, account and total."""

    def at(self, hours: Floats) -> Floats:
        return np.apply_along_axis(lambda own: np.interp(hours, self.hours, own), 0, self.totals)


def _totals(part: Patrolled, response: Response, frequency: Floats) -> Floats:
    """Return what each block adds to each total, in a unit that only ratios are taken of."""
    tickets = response.tickets_per_hour(frequency) * part.paid_hours
    violations = response.violations(frequency) * part.weight
    revenue = response.meter_revenue(frequency) * part.paid_hours
    return np.stack([violations, revenue, tickets, tickets * response.drivers.fine], axis=-1)


def _ratio(figures: Floats, reference: Floats) -> Floats:
    """A figure that is nothing in the reference is left as it is."""
    return np.where(reference > 0, figures / np.maximum(reference, 1e-300), 1.0)
