from dataclasses import replace

import numpy as np
import pytest

from parkgeo.model.thesis import CASE_ONE
from parkgeo.solvers.continuum import solve_continuum
from tests.solvers.continuum_by_hand import Case


@pytest.mark.slow
def test_no_exhaustive_search_beats_the_solver():
    """Costs are checked too, against the thesis's equations written out separately."""
    infeasible = split = 0
    for seed in [*range(150), 826, 853]:
        case = Case.draw(seed)
        found, best = solve_continuum(case.model()), case.exhaustive()
        if found is None:
            assert best == np.inf, seed
            infeasible += 1
            continue
        assert found.cost <= best * (1 + 1e-6), seed
        assert found.cost == pytest.approx(case.cost(found.fractions[None], found.routes)[0])
        assert found.fractions.sum(axis=1) == pytest.approx(1)
        assert found.routes.sum() <= case.max_routes
        split += found.fractions.max(axis=1).min() < 1
    assert infeasible and split


def test_one_route_must_run_at_the_higher_frequency():
    found = solve_continuum(replace(CASE_ONE.model(), max_routes=1))
    assert found.routes.tolist() == [0, 0, 1, 0, 0, 0]


def test_a_tour_limit_adds_routes_and_their_trips():
    """Subregion 2 has 2.70 miles of detours, and each route adds 0.5 to reach it."""
    free = solve_continuum(CASE_ONE.model())
    limited = solve_continuum(replace(CASE_ONE.model(), max_routes=None, max_tour_miles=2.5))
    assert limited.routes.tolist() == [0, 2, 1, 0, 0, 0]
    assert limited.cost - free.cost == pytest.approx(0.5 * 1.55 * 0.5)


def test_inspection_time_counts_against_the_tour():
    model = replace(CASE_ONE.model(), max_routes=None, max_tour_hours=1.0)
    found = solve_continuum(replace(model, inspection_hours=np.array([0.1, 2.5])))
    assert found.routes.tolist() == [0, 3, 1, 0, 0, 0]
    assert found.officer_hours == pytest.approx(
        (found.miles[1] / 20 + 2.5) / 2 + (found.miles[2] / 20 + 0.1) * 2 / 3
    )


def test_a_tour_too_short_to_leave_the_depot_has_no_answer():
    assert solve_continuum(replace(CASE_ONE.model(), max_routes=None, max_tour_miles=0.4)) is None
