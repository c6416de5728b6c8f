"""From a patrol problem to a solution: exact MILP, search and lower bound."""

from parkgeo.solvers.portfolio import solve

__all__ = ["solve"]
