"""Lancashire's gritting networks (Li and Eglese 1996; Brandão and Eglese 2008) as patrols.

There is one frequency, each street with demand is a two-way block, demand is its checking time,
a vehicle's capacity is the tour limit, and travel takes no time.
"""

from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from parkgeo.model.problem import Problem
from parkgeo.model.travel import MatrixTravel

_INSTANT_MPH = 1e6


def read_network(path: Path) -> tuple[Problem, float]:
    """The problem, and its published best cost."""
    nodes, _, *numbers, _, capacity, _, best = map(int, path.read_text().split())
    one, other, length, demand = np.reshape(numbers, (-1, 4)).T
    between = shortest_path(csr_array((length, (one, other)), (nodes, nodes)), directed=False)
    served, count = demand > 0, np.count_nonzero(demand)
    ends = np.column_stack([one, other])[served]
    entry, exit_ = np.append(0, ends), np.append(0, ends[:, ::-1])
    problem = Problem(
        frequencies=np.ones(1),
        required_frequency=np.ones(count),
        inspection_cost=np.zeros(count),
        inspection_hours=demand[served].astype(float),
        pass_block=np.append(-1, np.arange(count).repeat(2)),
        pass_miles=np.append(0.0, length[served].repeat(2)),
        travel=MatrixTravel(between[np.ix_(exit_, entry)]),
        cost_per_mile=1.0,
        speed_mph=_INSTANT_MPH,
        max_tour_hours=capacity + 0.5,
    )
    return problem, best
