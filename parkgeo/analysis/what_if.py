"""How a plan's answer moves with the fine, and with the inputs that were only assumed.

Changes are priced by the continuum estimate and taken relative to its price for the plan's own
inputs, so that the estimate's error largely cancels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from parkgeo.analysis.accounts import other_accounts
from parkgeo.analysis.estimate import Estimate, Estimator, estimate_demand
from parkgeo.analysis.policies import FACTOR, Changes, Policy, estimated, price_policies
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import Outcome
from parkgeo.pipeline.response.response import FittedResponse, Response
from parkgeo.units import Floats

_WIDE_STAYS = {"stay_spread": 1.0, "stay_distribution": "lognormal"}
_FINE_FACTORS = (0.5, 0.6, 0.7, 0.85, 1, 1.25, 1.5, 1.75, 2, 2.5, 3)
_OF_COSTS = ("spaces", "wage", "vehicle_cost_per_mile", "speed_mph", "seconds_per_space")
_ACTS_AS = {"spaces": "seconds_per_space"}

_Priced = list[tuple[Policy, float]]
"""Each policy, and a figure of it over the plan's own; NaN where either has no room."""


@dataclass(frozen=True, eq=False)
class WhatIf:
    """All that needs no routes, so it can be worked out while they are sought. The methods take
    the `frequency` that the routes then give each block."""

    demand: Demand
    estimate: Estimate
    _fines: _Priced
    _halved_and_doubled: dict[str, _Priced]
    _wide_stays: _Priced
    _responses: _Priced

    @classmethod
    def of(cls, demand: Demand) -> Self:
        estimator = Estimator.of(demand.place, demand.due)

        def priced(changes: Sequence[Changes], figure: str) -> _Priced:
            if not changes:
                return []
            policies = price_policies(demand, [{}, *changes], partial(estimated, estimator))
            own, *others = (getattr(policy.plan, figure, np.nan) for policy in policies)
            return [(p, other / own) for p, other in zip(policies[1:], others, strict=True)]

        names = _doubted(demand)
        scaled = priced(
            [{_ACTS_AS.get(name, name) + FACTOR: factor} for name in names for factor in (0.5, 2)],
            "cost",
        )
        return cls(
            demand,
            estimate_demand(demand, estimator=estimator),
            priced([{f"fine{FACTOR}": factor} for factor in _FINE_FACTORS], "officer_hours"),
            {name: scaled[2 * index : 2 * index + 2] for index, name in enumerate(names)},
            priced([_WIDE_STAYS] * _may_have_wide_stays(demand), "cost"),
            priced(other_accounts(demand), "officer_hours"),
        )

    def fine_curve(self, frequency: Floats, officers: int) -> pd.DataFrame:
        rows = [
            (p.median_fine, r * officers, p.blocks_over_limit, self._kept(p, frequency))
            for p, r in self._fines
        ]
        columns = ["fine", "officers", "blocks_over_limit", "violation_share"]
        curve = pd.DataFrame(rows, columns=columns)
        if not self._responses:
            return curve
        # To real drivers, a fine that is twice as high is as patrols that are twice as frequent.
        shares = [
            [self._kept(policy, frequency * factor) for factor in _FINE_FACTORS]
            for policy, _ in self._responses
        ]
        return curve.assign(violation_low=np.min(shares, 0), violation_high=np.max(shares, 0))

    @property
    def other_responses(self) -> list[Response]:
        """Those that would explain today as well as the plan's own does, and that one too."""
        return [policy.response for policy, _ in self._responses]

    @property
    def todays_revenues(self) -> list[float]:
        """Today's meter revenue an hour, under each of the `other_responses`."""
        todays = (policy.response_today for policy, _ in self._responses)
        return [
            float(own.meter_revenue(own.present_frequency).sum())
            for own in todays
            if isinstance(own, FittedResponse)
        ]

    def sensitivity(self, frequency: Floats) -> dict[str, tuple[Outcome, Outcome]]:
        return {
            name: (self._outcome(*half, frequency), self._outcome(*double, frequency))
            for name, (half, double) in self._halved_and_doubled.items()
        }

    def wide_stays(self, frequency: Floats) -> Outcome | None:
        return self._outcome(*self._wide_stays[0], frequency) if self._wide_stays else None

    def responses(self, frequency: Floats) -> list[tuple[Response, float, float]]:
        """Other drivers who would also explain today, each with the share in violation under this
        plan, and the officer-hours of a new plan over this one's."""
        return [(p.response, self._kept(p, frequency), ratio) for p, ratio in self._responses]

    def _outcome(self, policy: Policy, ratio: float, frequency: Floats) -> Outcome:
        change = None if np.isnan(ratio) else ratio - 1
        return Outcome(change, policy.blocks_over_limit, self._kept(policy, frequency))

    def _kept(self, policy: Policy, frequency: Floats) -> float:
        """The share in violation under the plan's own patrols."""
        return float(policy.response.violations(frequency).sum() / self.demand.spaces.sum())


def _doubted(demand: Demand) -> list[str]:
    names = (*demand.response.rests_on, *_OF_COSTS, "ticket_seconds")
    return [name for name in names if demand.inputs[name].value and demand.inputs[name].is_doubtful]


def _may_have_wide_stays(demand: Demand) -> bool:
    if "stay_spread" not in demand.response.rests_on:
        return False
    spread = demand.inputs["stay_spread"]
    return spread.source == "assumed" and bool(spread.value < _WIDE_STAYS["stay_spread"])
