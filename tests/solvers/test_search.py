import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from parkgeo import cores
from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Problem, Route
from parkgeo.model.travel import PlaneTravel
from parkgeo.solvers import solve
from parkgeo.solvers.best_so_far import BestSoFar
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.first_plan import first_plans
from parkgeo.solvers.search.annealing import Annealer
from parkgeo.solvers.search.city import build_city
from parkgeo.solvers.search.regions import search_by_region
from parkgeo.solvers.search.stretches import empty_trail, move_stretches
from parkgeo.solvers.search.tours import empty_tours, load
from tests.solvers.problems import awkward, optimum, plane, streets
from tests.support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("blocks", [1, 2, 6, 9])
def test_the_search_finds_the_optimum_of_small_problems(blocks):
    for seed in range(30):
        problem = awkward(blocks, seed)
        if math.isfinite(least := optimum(problem)):
            solution = solve(problem, method="search", iterations=500, bound=False)
            assert problem.is_valid(solution.routes), seed
            assert solution.cost == pytest.approx(least), seed
            assert solution.lower_bound <= least + 1e-9, seed
        else:
            with pytest.raises(InfeasibleError):
                solve(problem, method="search", iterations=10, bound=False)


@pytest.mark.parametrize("seed", range(4))
def test_the_running_totals_stay_true(seed):
    surcharge = np.random.default_rng(seed).uniform(-0.3, 0.3, (80, 3))
    problem = streets(80, seed, side=9, max_tour_hours=0.7, surcharge=surcharge)
    city = build_city(problem, problem.travel.table())
    walk = Annealer(city, problem.pass_block, [], problem.block_count, seed)
    for _ in range(40):
        walk.advance(100, temperature=0.03)
    routes = [problem.cheapest_route(tour) for tour in walk.tours()]
    assert problem.is_valid(routes)
    assert walk.score() == (0, pytest.approx(sum(map(problem.cost, routes)) - problem.floor))


def test_blocks_ride_on_a_faster_route_when_that_is_cheaper():
    problem = plane(120, inspection_cost=np.full(120, 0.01))
    solution = solve(problem, iterations=200, bound=False)
    apart = 0.0
    for level in range(3):
        layer, _ = problem.subset(np.flatnonzero(problem.allowed.argmax(axis=1) == level))
        apart += solve(layer, iterations=200, bound=False).cost
    assert solution.cost < 0.95 * apart


@pytest.mark.slow
@pytest.mark.parametrize(
    "limits", [{"max_tour_hours": 1.0}, {"max_routes": 2}, {"max_tour_hours": 1.5, "max_routes": 5}]
)
def test_regions_give_a_valid_plan_close_to_that_of_the_whole(limits):
    surcharge = np.random.default_rng(0).uniform(-0.05, 0, (150, 3))
    problem = streets(150, side=12, surcharge=surcharge, **limits)
    whole = solve(problem, iterations=300, bound=False).cost - problem.floor
    for seed in range(3):
        so_far = BestSoFar(problem, Budget(math.inf, iterations=900))
        search_by_region(so_far, [], seed=seed, size=40)
        assert problem.is_valid(so_far.routes)
        assert so_far.cost < 1.06 * whole


@pytest.mark.slow
def test_a_seed_repeats_its_regions_on_any_number_of_cores(monkeypatch):
    problem, plans = streets(60, side=8, max_tour_hours=0.6), set()
    for count in (1, 2, 9):
        monkeypatch.setattr(cores, "allowed", lambda count=count: count)
        search_by_region(so_far := BestSoFar(problem, Budget(iterations=200)), [], 1, size=12)
        plans.add(so_far.routes)
    assert len(plans) == 1


def test_a_valid_start_is_never_made_worse():
    problem = streets(100, side=9, max_tour_hours=0.8)
    good = solve(problem, iterations=600, bound=False)
    assert solve(problem, iterations=1, bound=False).cost > good.cost
    assert solve(problem, iterations=1, bound=False, start=good.routes, seed=3).cost <= good.cost


@pytest.mark.parametrize(
    "start",
    [
        [Route(0.5, tuple(range(1, 41)))],
        [Route(7.0, (way,)) for way in range(1, 41)],
        [Route(1.0, (3, 3, 0, 99, -1)), Route(1.0, ()), Route(2.0, tuple(range(2, 30)))],
    ],
    ids=["too long and too rare", "too many", "partial and repeated"],
)
def test_any_start_leads_to_a_valid_plan(start):
    problem = plane(40, max_tour_miles=3.0, max_routes=4)
    assert problem.is_valid(solve(problem, iterations=50, bound=False, start=start).routes)


def test_free_travel_still_keeps_to_the_limits():
    problem = plane(40, max_tour_miles=3.0, max_routes=4)
    problem = replace(problem, cost_per_mile=0.0)
    solution = solve(problem, iterations=200)
    assert problem.is_valid(solution.routes)
    assert solution.lower_bound <= solution.cost


def test_pyvrp_improves_each_frequency_within_the_limits():
    pytest.importorskip("pyvrp")
    from parkgeo.solvers.vrp import improve_each_frequency

    problem = streets(60, side=8, max_tour_hours=0.6, max_tour_miles=6.0)
    miles = problem.travel.table()
    first = first_plans(problem, miles)[0]
    routes = improve_each_frequency(problem, miles, first, Budget(math.inf, iterations=900), 0)
    assert problem.is_valid(routes)
    assert sum(map(problem.cost, routes)) < sum(map(problem.cost, first))


def test_a_first_run_gives_a_plan_without_waiting_for_the_compiler(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = """
from parkgeo.solvers import solve
from parkgeo.solvers.search import ruin
from tests.solvers.problems import plane
problem = plane(400, max_tour_miles=4.0)
print(problem.is_valid(solve(problem, time_limit=0.3).routes), ruin.ruin_and_recreate.signatures)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert (run.stdout, run.stderr) == ("True []\n", "")


def test_the_worked_example_of_a_stretch_move():
    one, road = np.ones(3), PlaneTravel(np.column_stack([np.arange(4.0), np.zeros(4)]))
    problem = Problem(one[:1], one, 0 * one, 0 * one, np.arange(-1, 3), np.zeros(4), road, 1.0)
    city, plan = build_city(problem, road.table()), empty_tours(3, 1, 1, seed=0)
    load(city, plan, np.array([(0, 1, 2), (0, 0, 1), (0, 2, 3)]))
    trail, best = empty_trail(plan), np.zeros((4, 2), dtype=np.int64)
    move_stretches(city, plan, trail, best, 0, 1e-3, 1.0)
    assert (plan.tours["miles"][0], trail.marks["legs"][:4].tolist()) == (8, [0, 2, 3, 5])
    move_stretches(city, plan, trail, best, 200, 1e-3, 1.0)
    assert plan.totals["best_cost"][0] == 6
