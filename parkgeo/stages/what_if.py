"""How a plan's answer moves with the fine, and with the inputs that were only assumed.

Changes are priced by the continuum estimate and taken relative to its price for the plan's own
inputs, so that the estimate's error largely cancels.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from parkgeo.findings import Outcome
from parkgeo.model.continuum import Allocation
from parkgeo.model.drivers import Drivers
from parkgeo.stages.duty import Duty
from parkgeo.stages.estimate import Ground
from parkgeo.units import Floats

FACTORS = (0.5, 2.0)
WIDE_SPREAD = 1.0
_FINE_FACTORS = (0.5, 0.6, 0.7, 0.85, 1, 1.25, 1.5, 1.75, 2, 2.5, 3)
_OF_DRIVERS = ("price", "fine", "arrival_rate", "mean_stay", "stay_spread")
_OF_COSTS = ("spaces", "wage", "vehicle_cost_per_mile", "speed_mph", "seconds_per_space")


class WhatIf:
    def __init__(self, duty: Duty, ground: Ground, frequency: Floats) -> None:
        self._duty, self._ground, self._frequency = duty, ground, frequency
        self._study = duty.study
        self._limit = duty.study.blocks["max_violation"].to_numpy()
        self._priced: dict[bytes, Allocation | None] = {}

    def fine_curve(self, officers: int) -> pd.DataFrame:
        rows = []
        for factor in _FINE_FACTORS:
            drivers = self._scaled("fine", factor)
            priced, over = self._replan(drivers, self._limit)
            staff = (
                priced.officer_hours / self._own.officer_hours if priced and self._own else np.nan
            )
            rows.append((np.median(drivers.fine), staff * officers, over, self._kept(drivers)))
        return pd.DataFrame(
            rows, columns=["fine", "officers", "blocks_over_limit", "violation_share"]
        )

    def sensitivity(self) -> dict[str, tuple[Outcome, Outcome]]:
        inputs = self._study.inputs
        doubtful = (
            name
            for name in (*_OF_DRIVERS, "max_violation", *_OF_COSTS)
            if inputs[name].value and inputs[name].is_doubtful
        )
        low, high = FACTORS
        return {name: (self._if(name, low), self._if(name, high)) for name in doubtful}

    def wide_stays(self) -> Outcome | None:
        spread, drivers = self._study.inputs["stay_spread"], self._study.drivers
        if spread.source != "assumed" or spread.value >= WIDE_SPREAD:
            return None
        wide = replace(drivers, stay_sd=WIDE_SPREAD * drivers.mean_stay, distribution="lognormal")
        return self._outcome(wide, self._limit)

    @cached_property
    def _own(self) -> Allocation | None:
        return self._replan(self._study.drivers, self._limit)[0]

    @cached_property
    def _unchanged(self) -> Outcome:
        return self._outcome(self._study.drivers, self._limit)

    def _if(self, name: str, factor: float) -> Outcome:
        drivers = self._study.drivers
        if name in _OF_DRIVERS:
            return self._outcome(self._scaled(name, factor), self._limit)
        if name == "max_violation":
            return self._outcome(drivers, self._limit * factor)
        return replace(self._unchanged, cost_change=self._repriced(name, factor))

    def _scaled(self, name: str, factor: float) -> Drivers:
        drivers = self._study.drivers
        columns = {"mean_stay": ["mean_stay", "stay_sd"], "stay_spread": ["stay_sd"]}.get(
            name, [name]
        )
        return replace(drivers, **{column: getattr(drivers, column) * factor for column in columns})

    def _outcome(self, drivers: Drivers, limit: Floats) -> Outcome:
        priced, over = self._replan(drivers, limit)
        change = priced.cost / self._own.cost - 1 if priced and self._own else None
        return Outcome(change, over, self._kept(drivers))

    def _kept(self, drivers: Drivers) -> float:
        return float(np.average(drivers.violation(self._frequency), weights=self._duty.spaces))

    def _replan(self, drivers: Drivers, limit: Floats) -> tuple[Allocation | None, int]:
        """The estimate for these drivers, and the blocks that it leaves over the limit."""
        problem = self._study.problem
        required = np.where(self._duty.due, drivers.required_frequency(limit), 0)
        highest = problem.frequencies[-1]
        varied = replace(problem, required_frequency=np.minimum(required, highest))
        key = varied.allowed.tobytes()
        if key not in self._priced:
            answer = self._ground.answer(varied)
            self._priced[key] = answer.allocation if answer else None
        return self._priced[key], int(np.count_nonzero(required > highest * (1 + 1e-6)))

    def _repriced(self, name: str, factor: float) -> float | None:
        """These inputs change what the same routes cost, and not how often they run."""
        if self._own is None:
            return None
        settings, travel = self._study.settings, self._own.travel_cost / self._own.cost
        if name in ("spaces", "seconds_per_space"):
            return (1 - travel) * (factor - 1)
        changed = settings.model_copy(update={name: getattr(settings, name) * factor})
        per_mile = changed.travel_cost_per_mile / settings.travel_cost_per_mile
        return travel * per_mile + (1 - travel) * changed.wage / settings.wage - 1
