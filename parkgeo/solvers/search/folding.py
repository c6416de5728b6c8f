"""A region as a small problem of its own, with the rest of every tour that passes through it.

The rest is folded into *stretches*, each of which acts as a single one-way block.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

import numpy as np

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.model.travel import GraphTravel, MatrixTravel, Travel
from parkgeo.solvers.best_so_far import Tour
from parkgeo.solvers.corridors import corridors
from parkgeo.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Folded:
    """No tour is shorter here than in the whole problem, and `tours` are just as long."""

    problem: Problem
    tours: list[Tour]
    _ways: list[Tour]
    """By pass, those of the whole problem that it stands for."""

    @classmethod
    def around(cls, problem: Problem, region: Ints, tours: Sequence[Tour]) -> Self:
        passes = np.unique(problem.block_passes[region])
        number = {way: index for index, way in enumerate(passes.tolist(), start=1)}
        stretches: list[Tour] = []
        folded: list[Tour] = []
        for tour in tours:
            stops = []
            for inside, ways in groupby(tour, number.__contains__):
                if inside:
                    stops += [number[way] for way in ways]
                else:
                    stretches.append(list(ways))
                    stops.append(len(passes) + len(stretches))
            folded.append(stops)
        return cls.of(problem, passes, stretches, folded)

    @classmethod
    def of(
        cls, problem: Problem, passes: Ints, stretches: Sequence[Tour], tours: list[Tour]
    ) -> Self:
        """The problem on these passes, and then one block with one pass for each stretch."""
        blocks, pass_block = np.unique(problem.pass_block[passes], return_inverse=True)
        members = [*blocks, *(block for ways in stretches for block in problem.pass_block[[*ways]])]
        firsts = np.cumsum([0, *[1] * len(blocks), *map(len, stretches)])[:-1]

        def joined(values: Floats, by: np.ufunc = np.add) -> Floats:
            return by.reduceat(values[members], firsts)

        def length(ways: Ints) -> float:
            return problem.travel.legs(ways[:-1], ways[1:]).sum() + problem.pass_miles[ways].sum()

        ways = [[DEPOT], *passes[:, None].tolist(), *stretches]
        entries, exits = np.array([(own[0], own[-1]) for own in ways]).T
        miles = _miles_or_more(problem.travel, exits, entries)
        for stops in (np.array([DEPOT, *tour, DEPOT]) for tour in tours):
            miles[stops[:-1], stops[1:]] = problem.travel.legs(
                exits[stops[:-1]], entries[stops[1:]]
            )
        lengths = [length(np.array(own)) for own in stretches]
        smaller = replace(
            problem,
            required_frequency=joined(problem.required_frequency, np.maximum),
            inspection_cost=joined(problem.inspection_cost),
            inspection_hours=joined(problem.inspection_hours),
            surcharge=None if problem.surcharge is None else joined(problem.surcharge),
            pass_block=np.concatenate([[-1], pass_block, np.arange(len(blocks), len(firsts))]),
            pass_miles=np.concatenate([[0.0], problem.pass_miles[passes], lengths]),
            travel=MatrixTravel(miles),
        )
        return cls(smaller, tours, ways)

    def unfolded(self, tours: Sequence[Tour]) -> list[Tour]:
        return [[way for stop in tour for way in self._ways[stop]] for tour in tours]


def _miles_or_more(travel: Travel, origins: Ints, destinations: Ints) -> Floats:
    """Keeping to the region's corridors spares a search of the whole city from every pass. The
    ways through a hub join every two."""
    if not isinstance(travel, GraphTravel):
        return travel.matrix(origins, destinations)
    own = GraphTravel(travel.graph, travel.entry[destinations], travel.exit[origins])
    nodes = corridors(own, [DEPOT, len(origins) // 2])
    ends = nodes.searchsorted(own.entry), nodes.searchsorted(own.exit)
    passes = np.arange(len(origins))
    return GraphTravel(travel.graph[nodes][:, nodes], *ends).matrix(passes, passes)
