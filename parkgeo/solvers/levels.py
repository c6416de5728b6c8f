"""The frequencies worth using, and what each costs."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from parkgeo.model.problem import Problem
from parkgeo.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Levels:
    """Avoidable costs. A frequency is left out if a lower one serves every block as cheaply."""

    frequencies: Floats
    rate: Floats
    """By level, the hourly cost of a mile."""
    service: Floats
    """By block and level, the cost above the block's least; infinite where it is not allowed."""

    @classmethod
    def of(cls, problem: Problem) -> Self:
        service = np.where(problem.allowed, problem.service_cost, np.inf)
        service -= service.min(axis=1, keepdims=True)
        useful = [
            level
            for level, cost in enumerate(service.T)
            if np.isfinite(cost).any() and not (service.T[:level] <= cost).all(axis=1).any()
        ]
        frequencies = problem.frequencies[useful]
        return cls(frequencies, frequencies * problem.cost_per_mile, service[:, useful])

    def __len__(self) -> int:
        return len(self.frequencies)

    @property
    def lowest(self) -> Ints:
        """By block, the lowest level allowed."""
        return np.isfinite(self.service).argmax(axis=1)

    @property
    def cheapest(self) -> Ints:
        """By block, the level at which it costs least to inspect."""
        return self.service.argmin(axis=1)
