"""Model 3.22 written straight from the thesis, and searched exhaustively on a grid."""

import itertools
from dataclasses import dataclass

import numpy as np

from parkgeo.model.continuum import Continuum

FREQUENCIES = np.array([0.5, 2 / 3, 1.0])
U = 1.55


@dataclass
class Case:
    area: np.ndarray
    density: np.ndarray
    depot: np.ndarray
    beta: np.ndarray
    lowest: np.ndarray
    max_routes: int
    longest: float

    @classmethod
    def draw(cls, seed):
        random = np.random.default_rng(seed)
        size = 2 + seed % 3
        area, density = random.uniform(0.3, 2, size), random.uniform(3, 30, size)
        depot, routes = random.uniform(0.1, 2.5, size), int(random.integers(1, 6))
        tight = 0.57 * (area * np.sqrt(density)).sum() / routes + 2 * depot.mean()
        longest = np.inf if seed % 4 == 0 else tight * random.uniform(0.95, 1.6)
        beta = random.uniform(0.1, 1, size) * random.choice([0.1, 1, 5])
        return cls(area, density, depot, beta, random.integers(0, 3, size), routes, longest)

    def model(self):
        lots, zero = self.area * self.density, np.zeros(len(self.area))
        service = np.outer(lots * self.beta, FREQUENCIES)
        return Continuum(
            frequencies=FREQUENCIES,
            subregion=np.arange(len(lots)),
            blocks=lots,
            service_cost=np.where(np.arange(3) >= self.lowest[:, None], service, np.inf),
            inspection_hours=zero,
            depot_miles=self.depot,
            length_miles=zero,
            detour_miles=0.57 * self.area * np.sqrt(self.density),
            cost_per_mile=U,
            max_routes=self.max_routes,
            max_tour_miles=self.longest,
        )

    def cost(self, f, routes):
        """3.22a for a stack of fractions, and infinity where 3.22d or 3.20g is broken."""
        served = f * (self.density * self.area)[:, None]
        share = served / np.maximum(served.sum(axis=1, keepdims=True), 1e-300)
        detour = 0.57 * np.sqrt(f * self.density[:, None]) * self.area[:, None]
        miles = (2 * self.depot[:, None] * share * routes + detour).sum(axis=1)
        cost = (U * miles + (served * self.beta[:, None]).sum(axis=1)) @ FREQUENCIES
        fits = (miles <= routes * min(self.longest, 1e9) + 1e-6).all(axis=1)
        return np.where(fits & (f <= routes + 1e-9).all(axis=(1, 2)), cost, np.inf)

    def exhaustive(self):
        steps = {2: 8, 3: 4, 4: 2}[len(self.area)]
        splits = [s for s in itertools.product(range(steps + 1), repeat=3) if sum(s) == steps]
        choices = [[s for s in splits if not any(s[:lowest])] for lowest in self.lowest]
        f = np.array(list(itertools.product(*choices))) / steps
        counts = itertools.product(range(self.max_routes + 1), repeat=3)
        return min(self.cost(f, np.array(y)).min() for y in counts if sum(y) <= self.max_routes)
