"""Inequalities that every plan satisfies, in one form that is quick to evaluate and to price."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.solvers.proof.layers import Arcs, Layers
from parkgeo.units import Bools, Floats, Ints

_SMALL_SET = 12
_CUTS_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class Cut:
    """On these levels, `sign * (arcs from tails to heads - visits to passes) >= least`."""

    levels: range
    tails: Bools
    heads: Bools
    sign: int
    passes: Ints
    least: float = 0.0


def connectivity_cut(problem: Problem, level: int, blocks: Ints, anchor: int) -> Cut:
    """If the anchor is served at this level, some tour at this level enters its set of blocks."""
    inside, levels = _passes_of(problem, blocks), range(level, level + 1)
    if len(blocks) > _SMALL_SET:
        return Cut(levels, ~inside, inside, 1, np.unique(problem.block_passes[anchor]))
    # The same with fewer terms: the set holds no more arcs than it has other visits.
    return Cut(
        levels, inside, inside, -1, np.unique(problem.block_passes[blocks[blocks != anchor]])
    )


def capacity_cut(problem: Problem, levels: range, blocks: Ints, tours: int) -> Cut:
    """At least this many tours enter these blocks."""
    inside = _passes_of(problem, blocks)
    return Cut(levels, ~inside, inside, 1, np.empty(0, dtype=int), tours)


def parity_cut(layers: Layers, ends: Ints) -> Cut:
    """Legs pair off the ends of blocks, so one of an odd number of ends is paired elsewhere."""
    entry, exit_ = block_ends(layers.problem)
    chosen = np.zeros(2 * layers.problem.block_count + 1, dtype=bool)
    chosen[ends] = True
    levels, none = range(len(layers.levels)), np.empty(0, dtype=int)
    return Cut(levels, chosen[exit_], chosen[entry], -1, none, -(len(ends) // 2))


def block_ends(problem: Problem) -> tuple[Ints, Ints]:
    """By pass, the end of its block that it enters by and leaves by; -1 for the depot."""
    passes = np.arange(len(problem.pass_block))
    entry = 2 * problem.pass_block + (passes != problem.block_passes[problem.pass_block, 0])
    exit_ = entry ^ 1
    entry[DEPOT] = exit_[DEPOT] = -1
    return entry, exit_


def arc_terms(layers: Layers, cuts: Sequence[Cut], arcs: Arcs) -> csr_array:
    """By cut and column, the coefficient."""
    halves = layers.halves(arcs)
    rows, columns = [np.empty(0, dtype=int)], [np.empty(0, dtype=int)]
    for level in range(len(layers.levels)):
        here = np.flatnonzero(arcs["level"] == level)
        relevant = np.flatnonzero([level in cut.levels for cut in cuts])
        for first in range(0, len(relevant), _CUTS_AT_ONCE):
            batch = relevant[first : first + _CUTS_AT_ONCE]
            tails = np.column_stack([cuts[row].tails for row in batch])
            heads = np.column_stack([cuts[row].heads for row in batch])
            for half in halves:
                crossed = tails[half["tail"][here]] & heads[half["head"][here]]
                column, row = np.divmod(np.flatnonzero(crossed), len(batch))
                rows.append(batch[row])
                columns.append(here[column])
    places = np.concatenate(rows), np.concatenate(columns)
    values = np.array([cut.sign for cut in cuts])[places[0]] / len(halves)
    return csr_array((values, places), shape=(len(cuts), len(arcs)))


def visit_terms(layers: Layers, cuts: Sequence[Cut]) -> csr_array:
    """By cut and visit, the coefficient."""
    chosen = [layers.out_row[cut.levels.start, cut.passes] for cut in cuts]
    rows = np.repeat(np.arange(len(cuts)), np.array([len(visits) for visits in chosen], dtype=int))
    columns = np.concatenate([np.empty(0, dtype=int), *chosen]) - layers.problem.block_count
    values = -np.array([cut.sign for cut in cuts], dtype=float)[rows]
    kept = columns >= 0
    shape = len(cuts), len(layers.visit_pass)
    return coo_array((values[kept], (rows[kept], columns[kept])), shape=shape).tocsr()


def credit(layers: Layers, cuts: Sequence[Cut], dual: Floats, level: int) -> Floats:
    """Between all members of a level, what the cuts' duals take off the cost of a leg."""
    members = layers.members[level]
    total = np.zeros((len(members), len(members)))
    for sign in (1, -1):
        active = [
            (cut, worth)
            for cut, worth in zip(cuts, dual, strict=True)
            if worth > 0 and cut.sign == sign and level in cut.levels
        ]
        if active:
            # Cuts with a positive sign count arcs from outside: all arcs, less those from inside.
            worth = np.array([worth for _, worth in active])
            tails = csr_array(np.array([cut.tails[members] == (sign < 0) for cut, _ in active]))
            heads = csr_array(np.array([cut.heads[members] for cut, _ in active])) * worth[:, None]
            inside = (tails.T @ heads).tocoo()
            total[inside.row, inside.col] -= inside.data
            if sign > 0:
                total += heads.sum(axis=0)
    return total


def _passes_of(problem: Problem, blocks: Ints) -> Bools:
    inside = np.zeros(len(problem.pass_block), dtype=bool)
    inside[problem.block_passes[blocks]] = True
    return inside
