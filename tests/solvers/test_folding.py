import numpy as np
import pytest

from parkgeo.model.problem import Route
from parkgeo.solvers.first_plan import first_plans
from parkgeo.solvers.search.folding import Folded
from tests.solvers.problems import streets


def measured(problem, tours):
    routes = [Route(1.0, tuple(tour)) for tour in tours]
    return np.array([(problem.miles(route), problem.hours(route)) for route in routes])


@pytest.mark.parametrize("seed", range(5))
def test_no_tour_is_shorter_when_folded_and_the_given_ones_are_as_long(seed):
    """Blocks so scattered that the corridors leave out most streets."""
    problem, rng = streets(40, seed, side=30, max_tour_hours=1.0), np.random.default_rng(seed)
    tours = [list(route.passes) for route in first_plans(problem, problem.travel.table())[0]]
    folded = Folded.around(problem, rng.choice(40, 15, replace=False), tours)
    assert folded.unfolded(folded.tours) == tours
    np.testing.assert_allclose(measured(folded.problem, folded.tours), measured(problem, tours))

    passes = np.arange(1, len(folded.problem.pass_block))
    others = [rng.choice(passes, 4, replace=False) for _ in range(100)]
    ratio = measured(folded.problem, others) / measured(problem, folded.unfolded(others))
    assert ratio.min() > 1 - 1e-9
    assert 1 < ratio.mean() < 1.15
