import math
from itertools import permutations

import highspy
import numpy as np
import pytest

from parkgeo.model.problem import Route
from parkgeo.solvers import solve
from parkgeo.solvers.best_so_far import BestSoFar
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.first_plan import first_plans
from parkgeo.solvers.proof.exact import close_gap
from parkgeo.solvers.proof.layers import Layers
from parkgeo.solvers.proof.relaxation import Relaxation
from parkgeo.solvers.proof.street_flow import flow_bounds, least_miles
from parkgeo.solvers.reach import Reach, quick_bound
from tests.solvers.problems import awkward, brute_force, optimum, plane, streets

UNLIMITED = Budget(math.inf)


def relax(problem, rounds):
    """The relaxation after these rounds, and a so_far that holds the first plan if it is valid."""
    miles = problem.travel.table()
    routes = first_plans(problem, miles)[0]
    so_far = BestSoFar(problem, Budget(math.inf))
    so_far.offer([route.passes for route in routes])
    relaxation = Relaxation(Layers(problem, miles, Reach.of(problem, miles), routes), routes)
    for _ in range(rounds):
        relaxation.tighten(200, 3, UNLIMITED)
    return so_far, relaxation


def bound_of(problem, relaxation):
    return problem.floor + relaxation.best.bound * relaxation.layers.unit


@pytest.mark.slow
@pytest.mark.parametrize(("blocks", "oracle"), [(1, brute_force), (5, brute_force), (8, optimum)])
@pytest.mark.parametrize("seed", range(16))
def test_no_bound_exceeds_the_optimum_and_the_milp_finds_it(blocks, oracle, seed):
    problem = awkward(blocks, seed)
    least = oracle(problem)
    so_far, relaxation = relax(problem, rounds=5)
    assert bound_of(problem, relaxation) <= least + 1e-7

    close_gap(so_far, relaxation.layers, relaxation.best, so_far.budget)
    assert so_far.is_decided
    assert so_far.cost + problem.floor == pytest.approx(least)
    assert so_far.bound + problem.floor <= least + 1e-7


@pytest.mark.parametrize("blocks", [2, 5, 9])
def test_the_quick_bound_and_the_count_of_tours_hold(blocks):
    for seed in range(100):
        problem = awkward(blocks, seed)
        if math.isfinite(least := optimum(problem)):
            reach = Reach.of(problem, problem.travel.table())
            assert problem.floor + quick_bound(problem, reach) <= least + 1e-9, seed


def test_the_quick_bound_counts_the_trips_to_distant_work():
    """Twelve blocks, five miles out, of which a tour has time for three."""
    problem = plane(12, max_tour_hours=0.5 + 0.31)
    problem.travel.points[0], problem.travel.points[1:] = (0, 0), (3, 4)
    problem.inspection_hours[:], problem.required_frequency[:] = 0.1, 1.0
    assert quick_bound(problem, Reach.of(problem, None)) == pytest.approx(4 * 10 * 1.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem",
    [
        plane(70, max_tour_miles=3.0),
        plane(50, max_routes=2),
        streets(50, side=8, max_tour_hours=0.6),
    ],
    ids=["length", "route count", "duration"],
)
def test_the_relaxation_comes_close_under_each_limit(problem):
    cost = solve(problem, iterations=300, bound=False).cost
    _, relaxation = relax(problem, rounds=25)
    assert 0 <= cost - bound_of(problem, relaxation) + 1e-9 < 0.12 * (cost - problem.floor)


@pytest.mark.slow
def test_the_milp_runs_after_highs_was_used_with_other_threads():
    highspy.Highs.resetGlobalScheduler(True)
    earlier = highspy.Highs()
    earlier.silent()
    earlier.setOptionValue("threads", 3)
    earlier.addVariable()
    earlier.run()
    so_far, relaxation = relax(plane(8), rounds=1)
    close_gap(so_far, relaxation.layers, relaxation.best, so_far.budget)
    highspy.Highs.resetGlobalScheduler(True)
    assert so_far.is_decided


@pytest.mark.parametrize(("blocks", "oracle"), [(1, brute_force), (4, brute_force), (9, optimum)])
def test_the_flow_on_the_streets_never_exceeds_the_optimum(blocks, oracle):
    shares = []
    for seed in range(1, 60, 2):
        problem = awkward(blocks, seed)
        if math.isfinite(least := oracle(problem)):
            bounds = list(flow_bounds(problem, UNLIMITED))
            assert problem.floor + max(bounds, default=0) <= least + 1e-9, seed
            shares += [bound / (least - problem.floor) for bound in bounds[-1:]]
    assert max(shares) > 0.6


def test_no_tour_within_the_limits_is_shorter_than_its_charges():
    for seed in range(8):
        problem = streets(5, seed, max_tour_miles=1.2)
        charges = least_miles(problem, np.random.default_rng(seed).uniform(0, 3, 5))
        for size in (1, 2, 3):
            for passes in permutations(range(1, len(problem.pass_block)), size):
                if problem.fits(route := Route(1.0, passes)):
                    assert charges[problem.blocks_of(route)].sum() <= problem.miles(route) + 1e-9


def test_the_flow_beats_the_quick_bound_on_a_large_problem():
    problem = streets(200, side=14, max_tour_hours=1.0)
    quick = quick_bound(problem, Reach.of(problem, None))
    assert 1.1 * quick < max(flow_bounds(problem, UNLIMITED))
