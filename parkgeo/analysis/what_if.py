"""How a plan's answer moves with the fine, and with the inputs that were only assumed.

Changes are priced by the continuum estimate and taken relative to its price for the plan's own
inputs, so that the estimate's error largely cancels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from parkgeo.analysis.estimate import Estimator
from parkgeo.analysis.policies import FACTOR, Changes, Policy, estimated, price_policies
from parkgeo.model.drivers import Drivers
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import Outcome
from parkgeo.pipeline.fitting import FITTED_TO
from parkgeo.units import Floats

_WIDE_STAYS = {"stay_spread": 1.0, "stay_distribution": "lognormal"}
_FINE_FACTORS = (0.5, 0.6, 0.7, 0.85, 1, 1.25, 1.5, 1.75, 2, 2.5, 3)
_OF_IDEAL = ("price", "fine", "arrival_rate", "mean_stay", "stay_spread", "max_violation")
_OF_COSTS = ("spaces", "wage", "vehicle_cost_per_mile", "speed_mph", "seconds_per_space")
_RESPONSE_FACTORS = (1.8 / 2.5, 3.2 / 2.5)
"""The two readings of how payment rose in Paris with its fine, over the default between them."""
_ACTS_AS = {"spaces": "seconds_per_space"}


@dataclass(frozen=True, eq=False)
class WhatIf:
    demand: Demand
    estimator: Estimator
    frequency: Floats

    def fine_curve(self, officers: int) -> pd.DataFrame:
        changes = [{f"fine{FACTOR}": factor} for factor in _FINE_FACTORS]
        rows = [
            (np.median(p.drivers.fine), ratio * officers, p.blocks_over_limit, self._kept(p))
            for p, ratio in self._priced(changes, "officer_hours")
        ]
        columns = ["fine", "officers", "blocks_over_limit", "violation_share"]
        return pd.DataFrame(rows, columns=columns)

    def sensitivity(self) -> dict[str, tuple[Outcome, Outcome]]:
        inputs = self.demand.inputs
        # Real drivers are fitted to today's violations, whatever price or demand was assumed.
        doubted = (*(FITTED_TO if self.demand.today else _OF_IDEAL), *_OF_COSTS, "ticket_seconds")
        names = [name for name in doubted if inputs[name].value and inputs[name].is_doubtful]
        outcomes = self._outcomes(
            [{_ACTS_AS.get(name, name) + FACTOR: factor} for name in names for factor in (0.5, 2)]
        )
        return dict(zip(names, zip(outcomes[::2], outcomes[1::2], strict=True), strict=True))

    def wide_stays(self) -> Outcome | None:
        spread = self.demand.inputs["stay_spread"]
        if (
            self.demand.today
            or spread.source != "assumed"
            or spread.value >= _WIDE_STAYS["stay_spread"]
        ):
            return None
        return self._outcomes([_WIDE_STAYS])[0]

    def responses(self) -> list[tuple[Drivers, float, float]]:
        """Other drivers who would also explain today, each with the share in violation under this
        plan, and the officer-hours of a new plan over this one's."""
        rates = (0.5, 1, 2) if self.demand.inputs["present_frequency"].source == "assumed" else (1,)
        changes = [
            {f"response_spread{FACTOR}": response, f"present_frequency{FACTOR}": rate}
            for response in _RESPONSE_FACTORS
            for rate in rates
        ]
        priced = self._priced([{}, *changes], "officer_hours")
        return [(policy.drivers, self._kept(policy), ratio) for policy, ratio in priced]

    def _outcomes(self, changes: Sequence[Changes]) -> list[Outcome]:
        return [
            Outcome(None if np.isnan(ratio) else ratio - 1, p.blocks_over_limit, self._kept(p))
            for p, ratio in self._priced(changes, "cost")
        ]

    def _priced(self, changes: Sequence[Changes], figure: str) -> list[tuple[Policy, float]]:
        """Each policy, and its figure over the plan's own; NaN where either has no room."""
        policies = price_policies(self.demand, [{}, *changes], partial(estimated, self.estimator))
        own, *others = (getattr(policy.plan, figure, np.nan) for policy in policies)
        return [(policy, other / own) for policy, other in zip(policies[1:], others, strict=True)]

    def _kept(self, policy: Policy) -> float:
        """The share in violation under the plan's own patrols."""
        violation = policy.drivers.violation(self.frequency)
        return float(np.average(violation, weights=self.demand.spaces))
