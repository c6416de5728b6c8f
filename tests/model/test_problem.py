from dataclasses import replace

import numpy as np
import pytest

from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.model.travel import PlaneTravel

# The second block has two passes, numbered 1 and 3.
PROBLEM = Problem(
    frequencies=np.array([1.0, 2.0]),
    required_frequency=np.array([0.7, 2.0]),
    inspection_cost=np.array([1.0, 3.0]),
    inspection_hours=np.array([0.1, 0.2]),
    pass_block=np.array([-1, 1, 0, 1]),
    pass_miles=np.array([0.0, 1.0, 1.0, 1.0]),
    travel=PlaneTravel(np.array([(0, 0), (3, 4), (3, 0), (0, 4)])),
    cost_per_mile=0.5,
)
BOTH = Route(2.0, (2, 1))
APART = [Route(1.0, (2,)), Route(2.0, (3,))]


def test_a_route_is_measured_and_priced():
    assert PROBLEM.leg_miles(BOTH).tolist() == [3, 4, 5]
    assert PROBLEM.miles(BOTH) == 14
    assert PROBLEM.hours(BOTH) == pytest.approx(14 / 20 + 0.3)
    assert PROBLEM.cost(BOTH) == 2 * (0.5 * 14 + 4)
    assert PROBLEM.floor == 1 + 6
    assert PROBLEM.block_passes.tolist() == [[2, 2], [1, 3]]


def test_a_surcharge_can_make_a_higher_frequency_cheapest():
    rewarded = replace(PROBLEM, surcharge=np.array([[0.0, -20.0], [-99.0, 0.0]]))
    assert PROBLEM.cheapest_route([2]).frequency == 1
    assert rewarded.cheapest_route([2]).frequency == 2
    assert rewarded.floor == -18 + 6


@pytest.mark.parametrize(
    ("routes", "limits", "valid"),
    [
        ([BOTH], {"max_tour_miles": 14, "max_tour_hours": 1.0, "max_routes": 1}, True),
        (APART, {}, True),
        (APART, {"max_routes": 1}, False),
        ([BOTH], {"max_tour_miles": 13.999}, False),
        ([BOTH], {"max_tour_hours": 0.999}, False),
        ([Route(1.0, (2, 1))], {}, False),
        ([Route(2.5, (2, 1))], {}, False),
        ([Route(2.0, (1, 3))], {}, False),
        ([Route(2.0, (1, 2, 3))], {}, False),
    ],
)
def test_validity(routes, limits, valid):
    assert replace(PROBLEM, **limits).is_valid(routes) is valid


def test_gaps_are_shares_of_the_total_and_of_the_avoidable_cost():
    solution = Solution((BOTH,), cost=22.0, lower_bound=19.0, status="feasible")
    assert (solution.gap, PROBLEM.avoidable_gap(solution)) == (3 / 22, 3 / 15)
    assert Solution((), -10.0, -11.0, "feasible").gap == 0.1
    assert Solution((), 0.0, 0.0, "optimal").gap == 0


def test_a_subset_keeps_the_costs_of_its_blocks():
    smaller, passes = PROBLEM.subset(np.array([1]))
    assert passes.tolist() == [0, 1, 3]
    assert smaller.cost(Route(2.0, (2,))) == PROBLEM.cost(APART[1])
