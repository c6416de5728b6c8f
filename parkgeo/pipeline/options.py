"""The choices that a council has, and what each costs and brings in a year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd


@dataclass(frozen=True)
class Option:
    """Ranges span the weakest and the strongest response of drivers. Ideal drivers have none."""

    name: str
    kind: Literal["today", "staff", "fine", "price"]
    staff: float
    """The officers out in the shift, or for a week the full-time equivalents."""
    fte: float
    fine: float
    """That of the average ticket."""
    wages_per_year: float
    """With benefits and leave."""
    vehicles_per_year: float
    tickets_per_year: float
    meter_revenue_per_year: float
    fines_collected_per_year: float
    violation_share: float
    violation_range: tuple[float, float]
    revenue_range: tuple[float, float]
    """Of meter revenue and fines together."""
    is_estimate: bool = True
    is_plan: bool = False
    changes: Mapping[str, Any] = field(default_factory=dict)
    """The settings that plan an estimate in full, where settings can. None takes one away."""

    @property
    def cost_per_year(self) -> float:
        return self.wages_per_year + self.vehicles_per_year

    @property
    def net_per_year(self) -> float:
        return self.meter_revenue_per_year + self.fines_collected_per_year - self.cost_per_year

    @property
    def net_range(self) -> tuple[float, float]:
        low, high = self.revenue_range
        return low - self.cost_per_year, high - self.cost_per_year


@dataclass(frozen=True, eq=False)
class NextOfficer:
    """What each further member of staff costs in a year, and adds to meter revenue and fines."""

    cost: float
    brings: pd.DataFrame
    """By the staff that they make up: the `expected` amount, and its `low` and `high`."""

    def last_to_pay(self, case: str = "expected", cost_share: float = 1.0) -> int | None:
        """Return the staff with the best net result, or None if that is beyond those estimated.

        It is less than any of them where not even the first pays for themselves.
        """
        gain = (self.brings[case] - cost_share * self.cost).cumsum()
        if gain.max() <= 0:
            return int(gain.index[0]) - 1
        return None if gain.idxmax() == gain.index[-1] else int(gain.idxmax())
