import _thread
import math
import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from parkgeo import cores
from parkgeo.errors import InfeasibleError
from parkgeo.model.travel import MatrixTravel, PlaneTravel
from parkgeo.solvers import portfolio, solve
from parkgeo.solvers.search.annealing import Annealer
from tests.solvers.problems import plane, streets


def test_no_blocks_need_no_routes():
    solution = solve(plane(0))
    assert (solution.routes, solution.cost, solution.status) == ((), 0, "optimal")


def test_a_seed_and_iterations_repeat_the_plan_and_the_bound_in_any_thread():
    problem = streets(90, side=9, max_tour_hours=0.8)

    def run(seed):
        return solve(problem, seed=seed, iterations=60, method="search")

    with ThreadPoolExecutor() as pool:
        again, other = pool.map(run, [1, 2])
    assert run(1) == again == solve(problem, seed=1, iterations=60, method="search", time_limit=1e4)
    assert other.routes != again.routes


def test_a_seed_gives_the_same_plan_on_any_number_of_cores(monkeypatch):
    problem, plans = streets(60, side=8, max_tour_hours=0.6), set()
    for many in (1, 2, 5):
        monkeypatch.setattr(cores, "allowed", lambda many=many: many)
        plans.add(solve(problem, iterations=400, bound=False).routes)
    assert len(plans) == 1


def test_a_search_that_settles_ends_by_itself_with_a_good_plan():
    problem = streets(60, side=8, max_tour_hours=0.6)
    settled = solve(problem, time_limit=math.inf, settles=True, bound=False)
    assert settled.cost <= 1.01 * solve(problem, iterations=1000, bound=False).cost


@pytest.mark.slow
def test_exact_proves_a_problem_beyond_dynamic_programming():
    problem = streets(24, side=5, max_routes=2)
    solution = solve(problem, method="exact", iterations=1)
    assert (solution.status, solution.gap) == ("optimal", 0)
    assert solution.cost <= solve(problem, iterations=300, bound=False).cost + 1e-9


def test_blocks_in_one_place_cost_their_floor():
    problem = plane(30, travel=PlaneTravel(np.zeros((31, 2))))
    solution = solve(problem)
    assert (solution.status, solution.cost) == ("optimal", pytest.approx(problem.floor))


def test_a_limit_that_a_tour_just_meets_is_met():
    points = np.array([(0.0, 0.0), *[(0.1 * step, 0.0) for step in range(1, 31)]])
    problem = plane(30, travel=PlaneTravel(points), max_tour_miles=6.0, max_routes=1)
    assert problem.miles(solve(problem, iterations=20).routes[0]) == pytest.approx(6)


def test_legs_marked_as_impassable_are_avoided():
    problem = plane(40)
    miles = problem.travel.table()
    problem = replace(problem, travel=MatrixTravel(np.where(miles > 0.3, 1e9, miles)))
    solution = solve(problem, iterations=500, method="search")
    assert solution.lower_bound <= solution.cost < 100


def test_a_city_too_large_for_a_table_is_solved_without_one(monkeypatch):
    problem = streets(60, side=8, max_tour_hours=0.6)
    with monkeypatch.context() as patch:
        patch.setattr(portfolio, "MOST_PASSES_IN_A_TABLE", 50)
        patch.delattr(type(problem.travel), "table")
        solution = solve(problem, iterations=100)
    assert problem.is_valid(solution.routes)
    assert problem.floor < solution.lower_bound < solve(problem, iterations=300, bound=False).cost


def test_ctrl_c_returns_the_best_plan_and_leaves_no_thread(monkeypatch):
    advance, calls = Annealer.advance, count()

    def interrupt(walk, moves, temperature):
        if next(calls) == 200:
            _thread.interrupt_main()
        advance(walk, moves, temperature)

    problem, threads = plane(400, max_tour_miles=4.0), threading.active_count()
    solve(problem, iterations=1, bound=False)
    monkeypatch.setattr(Annealer, "advance", interrupt)
    solution = solve(problem, time_limit=3600)
    assert solution.interrupted
    assert problem.is_valid(solution.routes)
    assert threading.active_count() == threads


def test_it_works_in_a_daemonic_process():
    problem = streets(30, side=6)
    options = {"iterations": 5, "bound": False}
    expected = solve(problem, **options)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(solve, (problem,), options) == expected


def spokes(count, **limits):
    """Blocks a mile from the depot and two from each other."""
    miles = 2 - 2 * np.eye(count + 1)
    miles[0, 1:] = miles[1:, 0] = 1
    return plane(count, travel=MatrixTravel(miles), inspection_hours=np.full(count, 0.1), **limits)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (
            spokes(3, max_tour_miles=1.5),
            r"1\.5 miles.*3 of the 3.*--max-tour-miles to at least 2\.",
        ),
        (spokes(3, max_tour_hours=0.1), r"6 minutes.*--max-tour-minutes to at least 12\."),
        (spokes(30, max_tour_miles=4.0, max_routes=2), r"exists with 2 routes.*at least 10 routes"),
        (spokes(5, max_tour_miles=5.0, max_routes=2), r"exists.*--max-routes.*plan with 3 routes"),
    ],
)
def test_impossible_limits_are_explained(problem, message):
    with pytest.raises(InfeasibleError, match=message):
        solve(problem)


def test_a_search_that_fails_does_not_claim_a_proof():
    with pytest.raises(InfeasibleError, match=r"No plan was found.*not proved.*--time-limit"):
        solve(spokes(5, max_tour_miles=5.0, max_routes=2), method="search", iterations=5)
