"""Close the gap with HiGHS, on the arcs whose reduced cost leaves them a chance."""

import logging
import math,os
from collections import defaultdict

import highspy
import numpy as np

from parkgeo.model.problem import DEPOT
from parkgeo.solvers.proof.cuts import Cut, connectivity_cut
from parkgeo.solvers.proof.formulation import Formulation
from parkgeo.solvers.proof.layers import Arcs, Layers, make_arcs
from parkgeo.solvers.proof.relaxation import Certificate
from parkgeo.solvers.race import PROOF_TOLERANCE, Budget, Race
from parkgeo.solvers.reach import tour_limits
from parkgeo.units import Floats

log = logging.getLogger(__name__)

_FIRST_ARCS_PER_PASS = 20
_MOST_ARCS = 200_000
_Status = highspy.HighsModelStatus


def close_gap(race: Race, layers: Layers, certificate: Certificate, budget: Budget) -> None:
    """Solve the MILP on more and more arcs, until the rest are too dear for a better plan."""
    worth = certificate.dual[layers.row_count :]
    cuts = [cut for cut, dual in zip(certificate.cuts, worth, strict=True) if dual > 0]
    count = _FIRST_ARCS_PER_PASS * len(layers.miles)
    limited = layers.limit is not None
    while budget.seconds_left and not race.is_decided and count < _MOST_ARCS:
        arcs, ceiling = _promising_arcs(layers, certificate, count, race.cost / layers.unit)
        outcome = _Restricted(race, layers, arcs, ceiling, limited).solve(cuts, budget)
        if outcome == "too long" and not limited:
            limited = True
        elif outcome == "solved":
            count *= 3
        else:
            return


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


class _Restricted:
    """The MILP on some of the arcs. No plan with other arcs costs less than `ceiling`."""

    def __init__(self, race: Race, layers: Layers, arcs: Arcs, ceiling: float, limited: bool) -> None:
        self._race, self._layers, self._ceiling = race, layers, ceiling
        self._undirected = layers.symmetric and not limited
        self._arcs = arcs[arcs["tail"] < arcs["head"]] if self._undirected else arcs
        limits = tour_limits(layers.problem) if limited else []
        self._model = Formulation(layers, self._arcs, limits, undirected=self._undirected)

    def solve(self, cuts: list[Cut], budget: Budget) -> str:
        """Solve again after cutting off loops, which are added to `cuts`, until there are none."""
        self._model.add_cuts(cuts)
        while budget.seconds_left:
            finished, candidates = self._run_highs(budget)
            found: dict[frozenset[int], list[Cut]] = {}
            valid = looped = False
            for used in candidates:
                tours, loops = self._trace(used)
                looped = bool(loops)
                valid = not loops and self._race.offer(tours)
                found |= {frozenset(loop): self._cuts_against(loop) for loop in loops}
            log.debug("MILP on %d arcs: bound %.4f of %.4f, %d loops", len(self._arcs), self._race.bound, self._race.cost, len(found))
            if not finished:
                break
            if self._race.is_decided or valid or not candidates:
                return "solved"
            if not looped:
                return "too long"
            new = [cut for group in found.values() for cut in group]
            self._model.add_cuts(new)
            cuts += new
        return "stopped"

    def _run_highs(self, budget: Budget) -> tuple[bool, list[Floats]]:
        """Whether HiGHS finished, and the uses of each arc in its ever better solutions."""
        lp, columns = self._model.to_highs()
        unit = self._layers.unit
        cutoff = min(self._ceiling, self._race.cost / unit * (1 - PROOF_TOLERANCE / 2))
        highs = highspy.Highs()
        options = {
            "output_flag": bool(os.environ.get("HO")),
            "threads": 1,
            "time_limit": budget.seconds_left,
            "mip_rel_gap": PROOF_TOLERANCE / 4,
            "mip_abs_gap": 0.0,
            "objective_bound": cutoff,
            "mip_improving_solution_save": True,
            "mip_max_nodes": int(min(budget.iterations, 2**31 - 1)),
        } | eval("dict(%s)" % os.environ.get("HOPT",""))
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.passModel(lp)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not budget.seconds_left))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            self._race.prove(cutoff * unit)
            return True, []
        if math.isfinite(info.mip_dual_bound):
            self._race.prove(min(cutoff, info.mip_dual_bound) * unit)
        solutions = [saved.col_value for saved in highs.getSavedMipSolutions()]
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            solutions.append(highs.getSolution().col_value)
        if status == _Status.kOptimal and info.objective_function_value > cutoff:
            solutions = []
        return status == _Status.kOptimal, [np.array(values)[columns].round() for values in solutions]

    def _trace(self, used: Floats) -> tuple[list[list[int]], list[list[int]]]:
        """The tours from the depot, and the loops that miss it."""
        onward: dict[int, list[int]] = defaultdict(list)
        for _, tail, head, _ in np.repeat(self._arcs, used.astype(int)).tolist():
            onward[tail].append(head)
            if self._undirected:
                onward[head].append(tail)
        tours: list[list[int]] = []
        loops: list[list[int]] = []
        for start in sorted(onward):
            while onward[start]:
                walk = [start]
                while len(walk) == 1 or walk[-1] != start:
                    walk.append(onward[walk[-1]].pop())
                    if self._undirected:
                        onward[walk[-1]].remove(walk[-2])
                if start == DEPOT:
                    tours.append(walk[1:-1])
                else:
                    loops.append(walk[1:])
        return tours, loops

    def _cuts_against(self, loop: list[int]) -> list[Cut]:
        problem = self._layers.problem
        blocks = problem.pass_block[loop]
        lowest = self._layers.levels.lowest[blocks]
        levels = range(lowest.max(), len(self._layers.levels))
        return [connectivity_cut(problem, level, blocks, blocks[lowest.argmax()]) for level in levels]
