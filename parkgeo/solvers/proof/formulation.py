"""The MILP in Pyomo: model 3.17 of Liu (2015), with arcs indexed by frequency and not by route.

That makes the cost linear and leaves no two routes interchangeable. The model holds only the
arcs it is given, and it allows loops that miss the depot until a cut forbids them.
"""

import threading
from collections import defaultdict
from collections.abc import Sequence

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from parkgeo.model.problem import DEPOT
from parkgeo.solvers.proof.cuts import Cut, arc_terms, visit_terms
from parkgeo.solvers.proof.layers import Arcs, Layers
from parkgeo.solvers.reach import Limit
from parkgeo.units import Floats, Ints

_COMPILING = threading.Lock()
"""Pyomo's compiler keeps global state."""


class Formulation:
    """`travel[a]` counts the uses of an arc, and `serve[v]` chooses a pass at a level.

    Where travel is symmetric and no limit applies, an arc stands for both directions.
    """

    def __init__(
        self, layers: Layers, arcs: Arcs, cuts: Sequence[Cut], limits: Sequence[Limit]
    ) -> None:
        self._undirected = layers.symmetric and not limits
        if self._undirected:
            arcs = arcs[arcs["tail"] < arcs["head"]]
        self._layers, self._arcs = layers, arcs
        self._visits = list(
            zip(layers.visit_level.tolist(), layers.visit_pass.tolist(), strict=True)
        )
        self._leaving: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._entering: dict[tuple[int, int], list[int]] = defaultdict(list)
        for arc, (level, tail, head, _) in enumerate(arcs.tolist()):
            self._leaving[level, tail].append(arc)
            self._entering[level, head].append(arc)

        most = np.where(self._undirected & (arcs["tail"] == DEPOT), 2, 1).tolist()
        model = self._model = pyo.ConcreteModel()
        model.travel = pyo.Var(
            range(len(arcs)), within=pyo.Integers, bounds=lambda _, a: (0, most[a])
        )
        model.serve = pyo.Var(range(len(self._visits)), within=pyo.Binary)
        model.spare = pyo.VarList(within=pyo.NonNegativeReals)
        model.rules = pyo.ConstraintList()
        self._decisions = [*model.travel.values(), *model.serve.values()]
        costs = np.concatenate([layers.arc_cost(arcs), layers.visit_cost])
        model.cost = pyo.Objective(expr=_dot(costs, self._decisions))

        self._serve_each_block_once()
        self._join_visits()
        self._limit_routes()
        for limit in limits:
            self._limit_tours(limit)
        self._add_cuts(cuts)

    def to_highs(self) -> tuple[highspy.HighsLp, list[int]]:
        """The model for HiGHS, and the column of each arc.

        Pyomo's own interface to HiGHS can be neither interrupted nor run beside other threads.
        """
        with _COMPILING:
            form = LinearStandardFormCompiler().write(
                self._model, format=StandardFormFormat.MIXED_STANDARD_FORM
            )
        sense, rhs = (
            np.array([row.bound_type for row in form.rows]),
            np.array(form.rhs, dtype=float),
        )
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = form.A.shape
        lp.col_cost_ = form.c.toarray()[0]
        lp.col_lower_ = np.zeros(lp.num_col_)
        lp.col_upper_ = [np.inf if column.ub is None else column.ub for column in form.columns]
        lp.row_lower_ = np.where(sense <= 0, rhs, -np.inf)
        lp.row_upper_ = np.where(sense >= 0, rhs, np.inf)
        lp.a_matrix_.start_, lp.a_matrix_.index_ = form.A.indptr, form.A.indices
        lp.a_matrix_.value_ = form.A.data
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[column.is_integer()] for column in form.columns]
        position = {id(column): index for index, column in enumerate(form.columns)}
        return lp, [position[id(arc)] for arc in self._model.travel.values()]

    def trace(self, used: Ints) -> tuple[list[list[int]], list[list[int]]]:
        """From the uses of each arc, the tours from the depot and the loops that miss it."""
        onward: dict[int, list[int]] = defaultdict(list)
        for _, tail, head, _ in np.repeat(self._arcs, used).tolist():
            onward[tail].append(head)
            if self._undirected:
                onward[head].append(tail)
        walks = []
        for start in sorted(onward):
            while onward[start]:
                walk = [start]
                while len(walk) == 1 or walk[-1] != start:
                    walk.append(onward[walk[-1]].pop())
                    if self._undirected:
                        onward[walk[-1]].remove(walk[-2])
                walks.append(walk)
        tours = [walk[1:-1] for walk in walks if walk[0] == DEPOT]
        return tours, [walk[1:] for walk in walks if walk[0] != DEPOT]

    def _travelled(self, arcs: Sequence[int]) -> pyo.Expression:
        return pyo.quicksum(self._model.travel[arc] for arc in arcs)

    def _serve_each_block_once(self) -> None:
        for block in range(self._layers.problem.block_count):
            visits = np.flatnonzero(self._layers.visit_block == block).tolist()
            self._model.rules.add(pyo.quicksum(self._model.serve[visit] for visit in visits) == 1)

    def _join_visits(self) -> None:
        for visit, served in zip(self._visits, self._model.serve.values(), strict=True):
            out, into = (
                self._travelled(self._leaving[visit]),
                self._travelled(self._entering[visit]),
            )
            if self._undirected:
                self._model.rules.add(out + into == 2 * served)
            else:
                self._model.rules.add(out == served)
                self._model.rules.add(into == served)

    def _limit_routes(self) -> None:
        """Counting each level's routes in a whole number also gives HiGHS a good branch."""
        model, levels = self._model, range(len(self._layers.levels))
        model.routes = pyo.Var(levels, within=pyo.NonNegativeIntegers)
        for level in levels:
            starts = self._travelled(self._leaving[level, DEPOT])
            model.rules.add(starts == (2 if self._undirected else 1) * model.routes[level])
        if most := self._layers.problem.max_routes:
            model.rules.add(pyo.quicksum(model.routes.values()) <= most)

    def _limit_tours(self, limit: Limit) -> None:
        """What is spare of the limit flows along each tour, and each leg's detour uses some up."""
        model = self._model
        tail, head = self._arcs["tail"], self._arcs["head"]
        most, detour = self._layers.spare_and_detour(
            limit, tail, head, self._layers.miles[tail, head]
        )
        spare = [model.spare.add() for _ in self._arcs]
        for arc, travelled in model.travel.items():
            model.rules.add(spare[arc] <= float(most[arc]) * travelled)
        for visit in self._visits:
            if leaving := self._leaving[visit]:
                used = pyo.quicksum(spare[a] + float(detour[a]) * model.travel[a] for a in leaving)
                model.rules.add(used <= pyo.quicksum(spare[arc] for arc in self._entering[visit]))

    def _add_cuts(self, cuts: Sequence[Cut]) -> None:
        on_arcs, on_visits = (
            arc_terms(self._layers, cuts, self._arcs),
            visit_terms(self._layers, cuts),
        )
        for row, cut in enumerate(cuts):
            total = 0
            for terms, variables in ((on_arcs, self._model.travel), (on_visits, self._model.serve)):
                span = slice(*terms.indptr[row : row + 2])
                total += _dot(
                    terms.data[span], [variables[i] for i in terms.indices[span].tolist()]
                )
            if not isinstance(total, int):
                self._model.rules.add(total >= cut.least)


def _dot(factors: Floats, variables: Sequence[pyo.Var]) -> pyo.Expression:
    return pyo.quicksum(
        f * variable for f, variable in zip(factors.tolist(), variables, strict=True)
    )
