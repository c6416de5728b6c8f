"""The towns of Liu (2015, chapter 4): Case I as published, and seeded draws from its ranges."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from parkgeo.model.continuum import Continuum, even_detour_miles
from parkgeo.model.continuum_forms import Groups, lowest_levels, thesis_form
from parkgeo.model.drivers import Drivers
from parkgeo.model.problem import FREQUENCY_TOLERANCE, Problem
from parkgeo.model.travel import PlaneTravel
from parkgeo.units import Floats, Ints

FREQUENCIES = np.array([1 / 3, 1 / 2, 2 / 3, 1, 4 / 3, 2])
COST_PER_MILE = 1.55
MAX_ROUTES = 2
FINE = 20.0
MAX_VIOLATION = 0.002

_COLUMNS, _ROWS = 5, 3
_WIDTH, _HEIGHT = 2.0, 1.0


def thesis_drivers(arrivals: Floats, stay: Floats, hours_per_dollar: Floats) -> Drivers:
    """Drivers in the thesis's terms, where the price is given by its inverse."""
    return Drivers.of(
        price=1 / hours_per_dollar,
        fine=FINE,
        arrival_rate=arrivals,
        mean_stay=stay,
        stay_sd=0.2 * stay,
    )


@dataclass(frozen=True, eq=False)
class Subregions:
    """The thesis's input to model 3.22: averages over each subregion, as in its Table 4.3."""

    drivers: Drivers
    depot_miles: Floats
    square_miles: Floats
    lots: Floats
    inspection_cost: Floats
    """Of one lot."""
    max_violation: float = MAX_VIOLATION

    @property
    def required_frequency(self) -> Floats:
        return self.drivers.required_frequency(self.max_violation)

    def model(self) -> Continuum:
        required = np.minimum(self.required_frequency, FREQUENCIES[-1]) - FREQUENCY_TOLERANCE
        service = np.outer(self.lots * self.inspection_cost, FREQUENCIES)
        return Continuum(
            frequencies=FREQUENCIES,
            subregion=np.arange(len(self.lots)),
            blocks=self.lots,
            service_cost=np.where(required[:, None] <= FREQUENCIES, service, np.inf),
            inspection_hours=np.zeros(len(self.lots)),
            depot_miles=self.depot_miles,
            length_miles=np.zeros(len(self.lots)),
            detour_miles=even_detour_miles(self.lots, self.square_miles),
            cost_per_mile=COST_PER_MILE,
            max_routes=MAX_ROUTES,
        )


CASE_ONE = Subregions(
    drivers=thesis_drivers(
        np.array([0.4498, 0.3451]), np.array([1.1635, 1.1888]), np.array([0.9992, 1.3132])
    ),
    depot_miles=np.array([0.75, 0.25]),
    square_miles=np.array([0.5, 1.5]),
    lots=np.array([4.0 * 0.5, 10.0 * 1.5]),
    inspection_cost=np.array([4.8120, 4.7361]),
)


@dataclass(frozen=True, eq=False)
class Town:
    """Fifteen lots on two miles by one, around the depot, in the manner of Case II."""

    points: Floats
    """From west to east."""
    drivers: Drivers
    inspection_cost: Floats
    max_violation: float = MAX_VIOLATION

    @classmethod
    def draw(cls, seed: int) -> Self:
        """One lot in each cell of a grid, with values from Tables 4.1 and 4.2.

        Demand and price rise towards the west: half by position, and half by chance.
        """
        random, lots = np.random.default_rng(seed), _COLUMNS * _ROWS
        cells = np.indices((_COLUMNS, _ROWS)).reshape(2, -1).T
        within = (cells + random.random((lots, 2))) / (_COLUMNS, _ROWS)
        within = within[within[:, 0].argsort()]
        busy, dear = (1 - within[:, 0] + random.random((2, lots))) / 2
        return cls(
            points=(within - 0.5) * (_WIDTH, _HEIGHT),
            drivers=thesis_drivers(0.31 + 0.31 * busy, random.uniform(1, 1.38, lots), 2 - dear),
            inspection_cost=random.uniform(2.5, 7.5, lots),
        )

    def under(self, name: str, value: float) -> Self:
        """The town with its `fine` or `max_violation` set, or its `demand` or `rate` multiplied."""
        drivers = self.drivers
        if name == "max_violation":
            return replace(self, max_violation=value)
        changes = {
            "fine": replace(drivers, fine=np.full_like(drivers.fine, value)),
            "demand": replace(drivers, arrival_rate=drivers.arrival_rate * value),
            "rate": replace(drivers, price=drivers.price / value),
        }
        return replace(self, drivers=changes[name])

    def problem(self) -> Problem:
        lots = len(self.points)
        required = self.drivers.required_frequency(self.max_violation)
        return Problem(
            frequencies=FREQUENCIES,
            required_frequency=np.minimum(required, FREQUENCIES[-1]),
            inspection_cost=self.inspection_cost,
            inspection_hours=np.zeros(lots),
            pass_block=np.arange(-1, lots),
            pass_miles=np.zeros(lots + 1),
            travel=PlaneTravel(np.vstack([[0, 0], self.points])),
            cost_per_mile=COST_PER_MILE,
            max_routes=MAX_ROUTES,
        )

    def averaged(self) -> Subregions:
        """As the thesis does it. An average can need fewer patrols than some of its lots."""
        side, square_miles, depot_miles = self._halves()
        lots, drivers = np.bincount(side).astype(float), self.drivers
        arrivals, stay, rate, cost = (
            np.bincount(side, values) / lots
            for values in (
                drivers.arrival_rate,
                drivers.mean_stay,
                1 / drivers.price,
                self.inspection_cost,
            )
        )
        typical = replace(thesis_drivers(arrivals, stay, rate), fine=drivers.fine[:2])
        return Subregions(typical, depot_miles, square_miles, lots, cost, self.max_violation)

    def grouped(self) -> Continuum:
        """As parkgeo does it: the same two subregions, in which each lot keeps its own need."""
        side, square_miles, depot_miles = self._halves()
        problem = self.problem()
        groups = Groups(np.arange(len(side)), side, lowest_levels(problem))
        return thesis_form(problem, groups, depot_miles[side], square_miles)

    def _halves(self) -> tuple[Ints, Floats, Floats]:
        """Cut from north to south where the required frequencies on each side are most alike.

        Gives each lot's side, and each side's area and distance from its centre to the depot.
        """
        required = self.problem().required_frequency
        count = len(required)
        west = min(
            range(1, count),
            key=lambda n: n * required[:n].var() + (count - n) * required[n:].var(),
        )
        edges = np.array([-_WIDTH / 2, self.points[west - 1 : west + 1, 0].mean(), _WIDTH / 2])
        side = (np.arange(count) >= west).astype(int)
        return side, np.diff(edges) * _HEIGHT, np.abs(edges[:-1] + edges[1:]) / 2
