"""A report's sums of money, rounded alike so that they add up as they are printed."""

import math
from dataclasses import dataclass

from parkgeo.outputs.common import words
from parkgeo.pipeline.options import Option
from parkgeo.pipeline.plan import Plan


@dataclass(frozen=True)
class Amounts:
    plan: Plan

    def rounded(self, amount: float) -> float:
        """Round to the thousand, or to the third digit of a smaller plan's cost."""
        return round(amount, max(2 - math.floor(math.log10(self.plan.review.cost_per_year)), -3))

    def money(self, amount: float) -> str:
        return words.money(self.rounded(amount), self.plan.settings, decimals=0)

    def signed(self, amount: float) -> str:
        return f"{'+' * (self.rounded(amount) > 0)}{self.money(amount)}"

    def more_or_less(self, amount: float) -> str:
        return f"{self.money(abs(amount))} {'more' if amount > 0 else 'less'}"

    def net(self, option: Option) -> float:
        parts = (option.meter_revenue_per_year, option.fines_collected_per_year)
        return sum(map(self.rounded, parts)) - self.rounded(option.cost_per_year)

    def net_range(self, option: Option) -> tuple[float, float]:
        """The ends keep their distance from the net as it is printed."""
        low, high = (self.net(option) + end - option.net_per_year for end in option.net_range)
        return low, high


def option_of_plan(plan: Plan) -> Option | None:
    return next((option for option in plan.options if option.is_plan), None)


def option_of_today(plan: Plan) -> Option | None:
    return next((option for option in plan.options if option.kind == "today"), None)
