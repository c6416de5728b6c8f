import numpy as np
import pytest

from parkgeo.model.problem import Route
from parkgeo.model.rounds import patrol_cost, routes_of
from parkgeo.shifts.workday import Workday
from parkgeo.solvers import solve
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.mixed import search
from tests.shifts.plane import check, problem_of, scheduler_of, timetable_of


def cost(problem, routes):
    return sum(patrol_cost(problem, route) for route in routes)


@pytest.mark.parametrize(("quiet", "lanes"), [(1, 2), (2 / 3, 3)])
def test_a_quiet_neighbour_is_on_every_second_or_third_tour(quiet, lanes):
    problem = problem_of([(3, 0), (4, 0)], [2, quiet], 1)
    (round_,) = search.mix(problem, [Route(2.0, (1, 2))], Budget(iterations=20))
    assert sorted(len(route.passes) for route in round_.routes) == [1] * (lanes - 1) + [2]
    near_tour, detour = 6 * 1.5 + 20 / 60, 2 * 1.5 + 20 / 60
    assert cost(problem, round_.routes) == pytest.approx(2 * near_tour + quiet * detour)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_mixed_rounds_are_cheaper_and_no_block_waits_longer_than_it_may(seed, monkeypatch):
    monkeypatch.setattr(search, "_DISTRICT_BLOCKS", 25 if seed % 2 else 1500)
    rng = np.random.default_rng(seed)
    required = rng.choice([0.3, 0.6, 0.9, 1.2, 1.7, 2.0], 40)
    problem = problem_of(rng.uniform(-2, 2, (40, 2)), required, 2, max_tour_hours=1.0)
    plain = solve(problem, iterations=20, bound=False).routes
    rounds = search.mix(problem, plain, Budget(iterations=100))
    assert any(len(round_.routes) > 1 for round_ in rounds)
    assert cost(problem, routes_of(rounds)) < cost(problem, plain)
    assert all(map(problem.fits, routes_of(rounds)))
    assert rounds == search.mix(problem, plain, Budget(iterations=100))
    scheduler = scheduler_of(problem, Workday(8, 17, 30))
    check(scheduler, timetable_of(scheduler, rounds), 1 / required)
