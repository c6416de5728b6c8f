"""Solve a small Pyomo model with HiGHS."""

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus

_SECONDS = 30.0
"""These models take about one. Any solution in hand after this many will do."""


def solved(model: pyo.ConcreteModel, gap: float = 0.0) -> bool:
    """Whether there is a solution, which is then loaded."""
    results = SolverFactory("highs").solve(
        model,
        time_limit=_SECONDS,
        rel_gap=gap,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    if results.solution_status not in (SolutionStatus.optimal, SolutionStatus.feasible):
        return False
    results.solution_loader.load_vars()
    return True
