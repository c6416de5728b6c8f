"""The thesis's formulation (Liu 2015, model 3.17), with arcs indexed by route, in HiGHS.

It is corrected as far as a right answer needs: the product of frequency and arc is linearised,
miles are priced, and a route leaves the depot once. Order numbers forbid loops.
"""

import math
import time
from itertools import permutations

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from parkgeo.model.problem import Problem


def solve_route_indexed(problem: Problem, seconds: float) -> str:
    """The outcome, in words for a table."""
    model = _model(problem)
    started = time.monotonic()
    result = SolverFactory("highs").solve(
        model,
        time_limit=seconds,
        threads=2,
        rel_gap=1e-6,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    cost = result.incumbent_objective
    if result.termination_condition == TerminationCondition.convergenceCriteriaSatisfied:
        return f"{cost:.4f}, proved in {time.monotonic() - started:.1f} s"
    if cost is None:
        return "no plan"
    return f"{cost:.4f}, gap {1 - result.objective_bound / cost:.0%}"


def _model(problem: Problem) -> pyo.ConcreteModel:
    miles, count = problem.travel.table(), problem.block_count
    stops, blocks = range(count + 1), range(1, count + 1)
    arcs, routes = list(permutations(stops, 2)), range(problem.max_routes or count)
    levels = range(len(problem.frequencies))
    model = pyo.ConcreteModel()
    model.travel = pyo.Var(routes, arcs, within=pyo.Binary)
    model.level = pyo.Var(routes, levels, within=pyo.Binary)
    model.patrols = pyo.Var(routes, arcs, within=pyo.NonNegativeReals)
    model.order = pyo.Var(blocks, bounds=(1, count))
    model.rules = pyo.ConstraintList()
    rule, highest = model.rules.add, problem.frequencies[-1]

    def into(route: int, stop: int) -> pyo.Expression:
        return sum(model.travel[route, other, stop] for other in stops if other != stop)

    for route in routes:
        frequency = sum(problem.frequencies[at] * model.level[route, at] for at in levels)
        rule(sum(model.level[route, at] for at in levels) == 1)
        rule(into(route, 0) <= 1)
        for stop in stops:
            rule(into(route, stop) == sum(model.travel[route, stop, j] for j in stops if j != stop))
        for block in blocks:
            rule(frequency >= problem.required_frequency[block - 1] * into(route, block))
        for arc in arcs:
            rule(model.patrols[route, arc] >= frequency - highest * (1 - model.travel[route, arc]))
        if math.isfinite(problem.max_tour_miles):
            rule(
                sum(miles[arc] * model.travel[route, arc] for arc in arcs) <= problem.max_tour_miles
            )
    for block in blocks:
        rule(sum(into(route, block) for route in routes) == 1)
    for one, other in permutations(blocks, 2):
        used = sum(model.travel[route, one, other] for route in routes)
        rule(model.order[other] >= model.order[one] + 1 - count * (1 - used))
    price = problem.cost_per_mile * miles + [0.0, *problem.inspection_cost]
    model.cost = pyo.Objective(
        expr=sum(price[arc] * model.patrols[route, arc] for route in routes for arc in arcs)
    )
    return model
