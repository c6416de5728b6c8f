from itertools import product

import numpy as np
import pytest

from parkgeo.solvers.allocation import allocate, chosen


def test_too_few_hours_go_to_one_item_where_half_measures_do_nothing():
    hours = np.array([[0.0, 1, 2], [0, 1, 2]])
    violations = np.array([[10.0, 10, 1], [8, 8, 1]])
    assert allocate(hours, violations, 2.5).tolist() == [2, 0]


@pytest.mark.parametrize("seed", range(10))
def test_an_allocation_keeps_its_budget_and_is_within_one_step_of_the_best(seed):
    rng = np.random.default_rng(seed)
    hours = np.outer(rng.uniform(0.5, 2, 5), np.arange(4))
    violations = rng.uniform(1, 5, (5, 1)) / np.arange(1, 5)
    option = allocate(hours, violations, 8)
    every = (np.array(options) for options in product(range(4), repeat=5))
    best = min(chosen(violations, o).sum() for o in every if chosen(hours, o).sum() <= 8)
    assert chosen(hours, option).sum() <= 8
    assert chosen(violations, option).sum() <= 1.1 * best
