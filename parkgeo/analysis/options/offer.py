"""Choose the options to set before a council, and put figures and names to them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from parkgeo.analysis.options.forecast import Forecast, Proposal, Totals
from parkgeo.pipeline.options import NextOfficer, Option
from parkgeo.pipeline.plan import Plan
from parkgeo.units import Floats, money_text

_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500)
_FEWER, _MORE = 2, 4
_RISES = {"fine": 1.5, "price": 1.25}
_SAME_STAFF = 0.5
"""A week's shifts never use every last hour, so staffs that are closer than this are one."""
_FARTHEST = 5
"""The multiple of the plan's staff up to which further officers are priced."""


def with_options(plan: Plan, forecast: Forecast) -> Plan:
    offer = _Offer(plan, forecast)
    options = (*offer.today(), *offer.by_staff(), *offer.by_proposal())
    return replace(plan, options=options, next_officer=offer.next_officer())


@dataclass(frozen=True, eq=False)
class _Offer:
    plan: Plan
    forecast: Forecast

    def today(self) -> Iterator[Option]:
        plan, today = self.plan, self.plan.today
        if not today:
            return
        demand = self.forecast.parts[0].demand
        rate, fine = plan.settings.collection_rate, self._mean("fine", is_today=True)
        issued = today.fines_collected_per_year / rate if rate else today.tickets_per_year * fine
        totals = Totals(
            today.violation_share, today.meter_revenue_per_year, today.tickets_per_year, issued
        )
        # Today's officers are out on every day, and the plan's may be fewer on some.
        on_average = plan.tours.groupby("day")["officer"].nunique().mean()
        size = self._todays_staff / (plan.fte if plan.week else on_average)
        assert demand.today
        yield replace(
            self._option("Today", size, np.array([totals])),
            kind="today",
            staff=self._todays_staff,
            is_estimate="present_officers" not in demand.today.basis,
        )

    def by_staff(self) -> list[Option]:
        """Return the plan among smaller and larger staffs, which are counted from today's."""
        start = max(round(self._todays_staff), 1)
        fewer = [-step for step in _STEPS if step <= max(start / 3, 1) and step < start][-_FEWER:]
        more = [step for step in _STEPS if step <= max(start, 2)][-_MORE:]
        staffs = [start + step for step in (*fewer, 0, *more)]
        others = [staff for staff in staffs if abs(staff - self._staff) >= _SAME_STAFF]
        sizes = np.array([self._staff, *others]) / self._staff
        own, *estimates = self.forecast.at(sizes)
        plan = self._option(f"This plan: {self._counted(self._staff)}", 1.0, own)
        options = [replace(plan, is_plan=True, is_estimate=False)]
        for staff, size, totals in zip(others, sizes[1:], estimates, strict=True):
            option = self._option(self._against_today(staff), size, totals)
            options.append(replace(option, staff=staff, changes=self._with_staff(staff)))
        return sorted(options, key=lambda option: option.staff)

    def by_proposal(self) -> Iterator[Option]:
        """Yield the plan's staff at today's fine or price if the plan changes it, and a higher."""
        for name in ("fine", "price"):
            # A price that nobody gave would make a poor thing to vote on.
            if name == "price" and self.plan.inputs[name].is_doubtful:
                continue
            today, planned = self._mean(name, is_today=True), self._mean(name)
            if not math.isclose(today, planned):
                yield self._proposed(Proposal(name, 1.0), today)
            higher = _RISES[name] * planned
            higher = _round_amount(higher) if self._is_flat(name) else higher
            if not math.isclose(today, higher):
                yield self._proposed(Proposal(name, higher / today), today)

    def next_officer(self) -> NextOfficer:
        # A few officers cannot reach every block, which the estimate does not know.
        least = max(math.floor(min(self._staff, self._todays_staff) / 3), 1)
        staffs = np.arange(least, math.ceil(_FARTHEST * max(self._staff, self._todays_staff)) + 2)
        brings = np.diff(self._revenue(self.forecast.at(staffs / self._staff)), axis=0)
        table = {"expected": brings[:, 0], "low": brings.min(axis=1), "high": brings.max(axis=1)}
        cost = self.plan.review.cost_per_year / self._staff
        return NextOfficer(cost, pd.DataFrame(table, pd.Index(staffs[1:], name="staff")))

    def _proposed(self, proposal: Proposal, today: float) -> Option:
        name, amount = proposal.name, proposal.times_today * today
        written = money_text(amount, self.plan.settings.currency, 2 * (round(amount, 2) % 1 > 0))
        label = f"A {name} of {written}{' an hour' * (name == 'price')}"
        changes: dict[str, Any] = {name: round(amount, 2)}
        if self.plan.today:
            changes[f"present_{name}"] = round(today, 2)
        if self.plan.objective != "fixed staff":
            changes |= self._with_staff(max(round(self._staff), 1))
        if not self._is_flat(name):
            rise = proposal.times_today - 1
            label, changes = f"{name.title()}s up {rise:.0%}", {}
        if proposal.times_today == 1:
            label = f"Today's {name}"
        option = self._option(label, 1.0, self.forecast.at(np.ones(1), proposal)[0])
        return replace(option, kind=name, changes=changes)

    def _option(self, name: str, size: float, by_account: Floats) -> Option:
        """`size` is the staff over the plan's, and costs are in proportion to it."""
        plan, own = self.plan, Totals(*by_account[0].tolist())
        shares, revenues = by_account[:, 0], self._revenue(by_account)
        return Option(
            name=name,
            kind="staff",
            staff=float(size * self._staff),
            fte=float(size * plan.fte),
            fine=own.fines_issued / own.tickets if own.tickets else self._mean("fine"),
            wages_per_year=float(size * plan.review.wages_per_year),
            vehicles_per_year=float(size * plan.review.vehicles_per_year),
            tickets_per_year=own.tickets,
            meter_revenue_per_year=own.meter_revenue,
            fines_collected_per_year=plan.settings.collection_rate * own.fines_issued,
            violation_share=own.violation_share,
            violation_range=(float(shares.min()), float(shares.max())),
            revenue_range=(float(revenues.min()), float(revenues.max())),
        )

    def _revenue(self, totals: Floats) -> Floats:
        _, meters, _, fines = np.moveaxis(totals, -1, 0)
        return meters + self.plan.settings.collection_rate * fines

    @property
    def _staff(self) -> float:
        return self.plan.fte if self.plan.week else self.plan.officers

    @cached_property
    def _todays_staff(self) -> float:
        """Where today is unknown, options are counted from the plan's own staff."""
        today = self.plan.today
        return (today.fte or today.officers) if today else self._staff

    def _counted(self, staff: float, word: str = "") -> str:
        count = max(round(staff), 1)
        noun = "FTE" if self.plan.week else "officer" if count == 1 else "officers"
        return " ".join(filter(None, (f"{count:,}", word, noun)))

    def _against_today(self, staff: int) -> str:
        if more := staff - max(round(self._todays_staff), 1):
            return f"{self._counted(abs(more), 'more' if more > 0 else 'fewer')} ({staff:,})"
        return f"The same {self._counted(staff)}"

    def _with_staff(self, staff: int) -> dict[str, Any]:
        settings, setting = self.plan.settings, "staff" if self.plan.week else "officers"
        rivals = {"officers", "net_cost", "mixed_rounds"} - {setting}
        given = (
            name for name in sorted(rivals) if settings.given(name) and getattr(settings, name)
        )
        return {setting: staff} | dict.fromkeys(given)

    def _amounts(self, name: str, *, is_today: bool = False) -> tuple[Floats, Floats]:
        """Return a fine or price in each block and period, and the paid hours that it holds for."""
        parts = self.forecast.parts
        responses = (p.demand.response_today if is_today else p.demand.response for p in parts)
        amounts = np.concatenate([getattr(own.drivers, name) for own in responses])
        return amounts, np.concatenate([p.paid_hours.sum(axis=0) * p.demand.spaces for p in parts])

    def _mean(self, name: str, *, is_today: bool = False) -> float:
        amounts, hours = self._amounts(name, is_today=is_today)
        return round(float(np.average(amounts, weights=hours)), 9)

    def _is_flat(self, name: str) -> bool:
        amounts, hours = self._amounts(name, is_today=True)
        return bool(np.ptp(amounts[hours > 0]) < 1e-9)


def _round_amount(amount: float) -> float:
    """Return an amount that a council might set, such as 45 or 1.25."""
    power = 10.0 ** math.floor(math.log10(amount))
    step = power / (4 if amount < 2 * power and power != 10 else 2)
    return round(step * math.floor(amount / step + 0.5), 2) or amount
