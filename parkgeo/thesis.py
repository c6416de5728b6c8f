"""The experiments of Liu (2015), computed again as tables. notebooks/thesis.ipynb shows them.

Xinlu Liu, Optimal Patrol Routing and Scheduling for Parking Enforcement Considering Drivers'
Parking Behavior, MS thesis, University of Illinois at Urbana-Champaign, 2015.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd

from parkgeo.model.continuum import Allocation, Continuum
from parkgeo.model.thesis import CASE_ONE, FREQUENCIES, Town, thesis_drivers
from parkgeo.solvers import solve
from parkgeo.solvers.continuum import solve_continuum

__all__ = ["case_one_inputs", "case_one_solution", "sensitivity", "violation_table"]

# Section 4.3. The unchanged town is in all four lists, so they make 23 instances.
_TESTS = {
    "demand": (1, (0.677, 1, 1.32, 1.97, 3.23, 5.45)),
    "max_violation": (0.002, (0.0005, 0.001, 0.0015, 0.002, 0.0025, 0.003)),
    "rate": (1, (0.375, 0.45, 0.5, 0.65, 0.75, 0.85, 1)),
    "fine": (20, (13, 16, 20, 23, 25, 29, 32)),
}
_FRACTIONS = [str(Fraction(frequency).limit_denominator(9)) for frequency in FREQUENCIES]


def case_one_inputs() -> pd.DataFrame:
    """Table 4.3. Its last row, the required frequency, is computed from the others."""
    drivers = CASE_ONE.drivers
    rows = {
        "arrivals an hour": drivers.arrival_rate,
        "mean stay, hours": drivers.mean_stay,
        "hours for a dollar": 1 / drivers.price,
        "deviation of stays, hours": drivers.stay_sd,
        "miles from the depot": CASE_ONE.depot_miles,
        "square miles": CASE_ONE.square_miles,
        "lots a square mile": CASE_ONE.lots / CASE_ONE.square_miles,
        "cost of an inspection": CASE_ONE.inspection_cost,
        "required frequency": CASE_ONE.required_frequency,
    }
    return pd.DataFrame(rows, index=["subregion 1", "subregion 2"]).T


def case_one_solution() -> tuple[float, pd.DataFrame]:
    """The hourly cost of Case I, and Table 4.4."""
    found = _solved(CASE_ONE.model())
    rows = np.vstack([found.fractions, found.routes])
    names = ["fraction of subregion 1", "fraction of subregion 2", "routes"]
    return found.cost, pd.DataFrame(rows, index=names, columns=_FRACTIONS)


def violation_table(lots: int = 1000, seed: int = 0) -> pd.DataFrame:
    """Table A.1: the chance of violation among random lots, by fine and patrol frequency."""
    draw = np.random.default_rng(seed).uniform
    drivers = thesis_drivers(draw(0.31, 4, lots), draw(1, 1.38, lots), draw(0.375, 2, lots))
    chances = {
        (fine, name): replace(drivers, fine=np.full(lots, fine)).violation(frequency)
        for fine in (20, 25, 30, 35)
        for name, frequency in zip(_FRACTIONS[1:], FREQUENCIES[1:], strict=True)
    }
    return pd.DataFrame(chances).agg(["min", "mean", "max"]).T.rename_axis(["fine", "frequency"])


def sensitivity(seed: int = 0) -> pd.DataFrame:
    """The data of Figures 4.4 to 4.8, on a town drawn with this seed.

    `discrete` is the cost of the best routes, `averaged` the estimate as the thesis makes it, and
    `grouped` the estimate in which each lot keeps its own required frequency. `repeat` marks the
    unchanged town after its first row.
    """
    town, rows, solutions = Town.draw(seed), [], {}
    for name, (usual, values) in _TESTS.items():
        for value in values:
            changed = town.under(name, value)
            problem = changed.problem()
            needs = problem.allowed.tobytes()
            if needs not in solutions:
                solutions[needs] = solve(problem, method="exact")
            best, grouped = solutions[needs], _solved(changed.grouped())
            averaged = _solved(changed.averaged().model())
            miles = sum(route.frequency * problem.miles(route) for route in best.routes)
            rows.append(
                {
                    "varied": name,
                    "value": value,
                    "repeat": value == usual and name != next(iter(_TESTS)),
                    "proved": best.status == "optimal",
                    "discrete": best.cost,
                    "averaged": averaged.cost,
                    "grouped": grouped.cost,
                    "discrete_travel": miles * problem.cost_per_mile,
                    "averaged_travel": averaged.travel_cost,
                    "grouped_travel": grouped.travel_cost,
                }
            )
    return pd.DataFrame(rows)


def _solved(model: Continuum) -> Allocation:
    found = solve_continuum(model)
    assert found, "With no limit on tours, one route can serve every lot."
    return found
