"""Say which limit leaves no plan, by how much, and whether that is proved."""

import math

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import LIMIT_TOLERANCE, Problem
from parkgeo.solvers.first_plan import nearest_neighbour
from parkgeo.solvers.reach import Reach
from parkgeo.units import Floats

LIMITS = ("max_routes", "max_tour_miles", "max_tour_minutes")


class TourLimitError(InfeasibleError):
    """Its message has a place for each limit's flag, since a caller may have set it another way."""

    def __str__(self) -> str:
        return self.naming()

    def naming(self, **names: str) -> str:
        """Return the message with these names for the limits, and flags for the others."""
        flags = {limit: "--" + limit.replace("_", "-") for limit in LIMITS}
        return self.args[0].format(**flags | names)


def refuse_impossible_limits(problem: Problem, reach: Reach) -> None:
    """Raise at once where arithmetic shows that no plan exists."""
    miles = (reach.outward + problem.pass_miles + reach.homeward)[problem.block_passes].min(axis=1)
    minutes = 60 * (miles / problem.speed_mph + problem.inspection_hours)
    for needed, most, unit, tolerance in (
        (miles, problem.max_tour_miles, "miles", LIMIT_TOLERANCE),
        (minutes, 60 * problem.max_tour_hours, "minutes", 60 * LIMIT_TOLERANCE / problem.speed_mph),
    ):
        if beyond := np.count_nonzero(needed > most + tolerance):
            enough = f"{math.ceil(needed.max() * 100 - 1e-7) / 100:,.10g}"
            raise TourLimitError(
                f"No plan exists: a tour may take {most:,.10g} {unit}, but that is too little to "
                f"serve {beyond:,} of the {problem.block_count:,} blocks and return to the depot. "
                f"Raise {{max_tour_{unit}}} to at least {enough}."
            )
    tours = reach.fewest_tours(problem, np.ones(problem.block_count, dtype=bool))
    if problem.max_routes is not None and tours > problem.max_routes:
        raise TourLimitError(
            f"No plan exists with {_limits(problem)}: the blocks take at least {tours:,} routes. "
            f"Raise {_flags(problem)}."
        )


def no_plan(problem: Problem, miles: Floats | None, *, proved: bool) -> InfeasibleError:
    """The error for a solver that ends without a plan."""
    if proved:
        message = f"No plan exists with {_limits(problem)}. Raise {_flags(problem)}."
    else:
        message = (
            f"No plan was found with {_limits(problem)}, though it is not proved that none exists. "
            f"Raise {_flags(problem)}, or search for longer with --time-limit."
        )
    if miles is not None and problem.max_routes is not None:
        routes = nearest_neighbour(problem, miles, np.arange(problem.block_count))
        if all(map(problem.fits, routes)):
            message += f" A plan with {len(routes):,} routes is known to exist."
    return TourLimitError(message)


def _limits(problem: Problem) -> str:
    tour = [(problem.max_tour_miles, "miles"), (60 * problem.max_tour_hours, "minutes")]
    most = " and ".join(f"{most:,.10g} {unit}" for most, unit in tour if math.isfinite(most))
    routes = {None: "routes", 1: "1 route"}.get(problem.max_routes, f"{problem.max_routes} routes")
    return f"{routes} of at most {most}" if most else routes


def _flags(problem: Problem) -> str:
    limits = problem.max_routes or math.inf, problem.max_tour_miles, problem.max_tour_hours
    pairs = zip(LIMITS, limits, strict=True)
    return " or ".join(f"{{{name}}}" for name, most in pairs if math.isfinite(most))
