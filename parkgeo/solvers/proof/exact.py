"""Close the gap with HiGHS, on the arcs whose reduced cost leaves them a chance.

Loops that miss the depot are cut off, and it is solved again. Pyomo's matrix goes to highspy
directly, because that lets Ctrl-C stop it.
"""

import logging
import math
from typing import NamedTuple

import highspy
import numpy as np

from parkgeo.solvers.best_so_far import PROOF_TOLERANCE, BestSoFar
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.proof.cuts import Cut, connectivity_cut
from parkgeo.solvers.proof.formulation import Formulation
from parkgeo.solvers.proof.layers import Arcs, Layers, make_arcs
from parkgeo.solvers.proof.relaxation import Certificate
from parkgeo.solvers.reach import tour_limits
from parkgeo.units import Ints

log = logging.getLogger(__name__)

_FIRST_ARCS_PER_PASS = 20
_MOST_ARCS = 200_000
_ITERATIONS_PER_RUN = 1000
"""What one run of HiGHS counts for under a limit on iterations, besides one for each node."""
_Status = highspy.HighsModelStatus


class _Answer(NamedTuple):
    finished: bool
    bound: float
    solutions: list[Ints]
    """The uses of each arc, in ever better solutions."""
    nodes: int


def close_gap(so_far: BestSoFar, layers: Layers, certificate: Certificate, budget: Budget) -> None:
    """Solve the MILP on more and more arcs, until the rest are too dear for a better plan.

    An answer with loops that miss the depot brings cuts against them. One with a tour that is
    too long brings in the limits, which are left out at first if they seem slack.
    """
    worth = certificate.dual[layers.row_count :]
    cuts = [cut for cut, dual in zip(certificate.cuts, worth, strict=True) if dual > 0]
    count = _FIRST_ARCS_PER_PASS * len(layers.miles)
    limits = tour_limits(so_far.problem) if layers.limit else []
    work = 0
    while budget.spent(work) < 1 and not so_far.is_decided and count < _MOST_ARCS:
        to_beat = so_far.cost / layers.unit * (1 - PROOF_TOLERANCE / 2)
        arcs, ceiling = _promising_arcs(layers, certificate, count, to_beat)
        model = Formulation(layers, arcs, cuts, limits)
        answer = _run_highs(model, ceiling, budget.iterations - work, budget)
        work += _ITERATIONS_PER_RUN + answer.nodes
        so_far.prove(answer.bound * layers.unit)
        loops: list[list[int]] = []
        valid = True
        found = set()
        for used in answer.solutions:
            tours, loops = model.trace(used)
            valid = so_far.offer(tours)
            found |= set(map(frozenset, loops))
        cuts += [cut for loop in found for cut in _cuts_against(layers, sorted(loop))]
        log.debug("MILP on %d arcs: bound %.4f, plan %.4f", len(arcs), so_far.bound, so_far.cost)
        if not answer.finished or (limits and not valid and not loops):
            return  # The second is a tour that HiGHS's tolerance lets pass and ours does not.
        if valid:
            count *= 3
        elif not loops:
            limits = tour_limits(so_far.problem)


def _promising_arcs(
    layers: Layers, certificate: Certificate, count: int, to_beat: float
) -> tuple[Arcs, float]:
    """At most `count` arcs, and the least that a plan costs if it uses any other."""
    ceiling, arcs, costs = to_beat, [], []
    for level, members in enumerate(layers.members):
        cost = certificate.bound + np.maximum(certificate.reduced_costs(layers, level), 0.0)
        if cost.size > count:
            ceiling = min(ceiling, np.partition(cost, count, axis=None)[count])
        tails, heads = np.nonzero(cost < ceiling)
        arcs.append(make_arcs(level, members[tails], members[heads]))
        costs.append(cost[tails, heads])
    cost = np.concatenate(costs)
    if len(cost) > count:
        ceiling = min(ceiling, np.partition(cost, count)[count])
    return np.concatenate(arcs)[cost < ceiling], float(ceiling)


def _run_highs(model: Formulation, ceiling: float, nodes: float, budget: Budget) -> _Answer:
    """Look for solutions that cost less than `ceiling`."""
    lp, columns = model.to_highs()
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "time_limit": budget.seconds_left,
        "mip_max_nodes": int(min(nodes, 2**31 - 1)),
        "mip_rel_gap": PROOF_TOLERANCE / 4,
        "mip_abs_gap": 0.0,
        "objective_bound": ceiling,
        "mip_improving_solution_save": True,
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not budget.seconds_left))
    try:
        highs.run()
    finally:
        # On Windows, a thread that ends while HiGHS's workers live can hang the process.
        highspy.Highs.resetGlobalScheduler(False)
    status, info = highs.getModelStatus(), highs.getInfo()
    finished = status == _Status.kOptimal
    if status in (_Status.kInfeasible, _Status.kObjectiveBound) or (
        finished and info.objective_function_value > ceiling
    ):
        return _Answer(True, ceiling, [], info.mip_node_count)
    found = [saved.col_value for saved in highs.getSavedMipSolutions()]
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        found.append(highs.getSolution().col_value)
    bound = min(ceiling, info.mip_dual_bound) if math.isfinite(info.mip_dual_bound) else 0.0
    solutions = [np.array(values)[columns].round().astype(int) for values in found]
    return _Answer(finished, bound, solutions, info.mip_node_count)


def _cuts_against(layers: Layers, loop: list[int]) -> list[Cut]:
    """On every level that the loop could move to."""
    blocks = layers.problem.pass_block[loop]
    lowest = layers.levels.lowest[blocks]
    levels = range(lowest.max(), len(layers.levels))
    return [connectivity_cut(layers.problem, at, blocks, blocks[lowest.argmax()]) for at in levels]
