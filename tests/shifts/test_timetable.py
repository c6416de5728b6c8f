from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Route
from parkgeo.model.rounds import Round
from parkgeo.shifts.workday import Workday
from tests.shifts.plane import FREQUENCIES, check, problem_of, scheduler_of, timetable_of

DAY = Workday(8, 17, 30)


def one_route(minutes, frequency, day=DAY, **options):
    """Ten blocks at the depot, which take this long in all."""
    problem = problem_of(np.zeros((10, 2)), frequency, minutes / 10)
    scheduler = scheduler_of(problem, day, **options)
    timetable = timetable_of(scheduler, [Round.of(Route(frequency, tuple(range(1, 11))))])
    check(scheduler, timetable, np.full(10, 1 / frequency))
    return timetable


def city(seed, routes, day, rates=FREQUENCIES):
    """Routes of five blocks each, none too long for the day."""
    rng = np.random.default_rng(seed)
    longest = min(day.longest_tour_hours * 60, 120)
    points = rng.uniform(-1, 1, (5 * routes, 2)) * longest / 150
    rates = rng.choice(rates, routes)
    minutes = np.repeat(rng.uniform(0, longest / 8, routes), 5)
    rounds = [Round.of(Route(f, tuple(range(5 * i + 1, 5 * i + 6)))) for i, f in enumerate(rates)]
    return problem_of(points, np.repeat(rates, 5), minutes), rounds


@pytest.mark.parametrize(
    ("minutes", "frequency", "break_minutes", "officers"),
    [
        (20, 1, 30, 1),
        (50, 1, 0, 1),
        (50, 1, 30, 2),  # Ten minutes between tours are no break, so another must cover it.
        (120, 1, 0, 2),
        (120, 1, 30, 3),
        (110, 2, 30, 5),
    ],
)
def test_one_route_takes_the_officers_that_arithmetic_gives(
    minutes, frequency, break_minutes, officers
):
    assert one_route(minutes, frequency, Workday(8, 17, break_minutes)).officers == officers


def test_a_tour_longer_than_its_headway_still_gives_each_block_every_visit():
    assert one_route(120, 2).visits.groupby("block").size().min() >= 17


def test_no_visit_is_saved_by_pushing_it_out_of_the_shift():
    assert len(one_route(10, 1 / 2).visits) >= 10 * 9 / 2
    assert len(one_route(10, 1 / 3, Workday(8, 9)).visits) == 10


def test_short_routes_are_staggered_so_that_one_officer_drives_them_all():
    problem = problem_of(np.zeros((3, 2)), 1, 20)
    scheduler = scheduler_of(problem, Workday(8, 17))
    assert timetable_of(scheduler, [Round.of(Route(1, (b,))) for b in (1, 2, 3)]).officers == 1


@settings(max_examples=30)
@given(
    seed=st.integers(0, 1000),
    routes=st.integers(1, 5),
    day=st.sampled_from([DAY, Workday(22, 30, 45), Workday(9.25, 11, 7.5), Workday(12, 13)]),
)
def test_any_timetable_can_be_worked_and_keeps_every_headway(seed, routes, day):
    problem, rounds = city(seed, routes, day, [*FREQUENCIES, 0.7, 7])
    rng = np.random.default_rng(seed)
    late, early = rng.choice([0, 0, day.hours / 4], (2, problem.block_count))
    windows = np.column_stack([day.start + late, day.end - early])
    windows[1:][rng.random(len(windows) - 1) < 0.2] = np.nan
    scheduler = scheduler_of(problem, day, windows=windows, seed=seed)
    timetable = timetable_of(scheduler, rounds)
    check(scheduler, timetable, 1 / problem.required_frequency)
    assert timetable.officers_lower_bound <= timetable.officers


def test_a_large_staff_is_near_its_bound_evenly_loaded_and_rests_in_the_middle_of_the_day():
    problem, rounds = city(1, 60, DAY)
    timetable = timetable_of(scheduler_of(problem, DAY), rounds)
    tours = timetable.tours
    worked = (tours["end_h"] - tours["start_h"]).groupby(tours["officer"]).sum()
    assert 40 < timetable.officers <= 1.12 * timetable.officers_lower_bound
    assert worked.max() - worked.min() < 0.75
    assert timetable.breaks["start_h"].between(9.75, 14.75).all()


def test_every_day_differs_and_a_seed_repeats_them():
    def first_visits(seed):
        visits = one_route(20, 1, days=7, seed=seed).visits
        return visits[visits["block"] == 0].groupby("day")["time_h"].min().round(6).tolist()

    assert len(set(first_visits(1))) == 7
    assert first_visits(1) == first_visits(1) != first_visits(2)


def test_a_day_with_nothing_paid_has_no_tours():
    windows = np.array([[[8, 17]], [[np.nan, np.nan]], [[8, 12]]])
    assert one_route(20, 1, days=3, windows=windows).tours["day"].unique().tolist() == [1, 3]


def test_blocks_out_of_reach_while_they_are_paid_are_explained():
    scheduler = scheduler_of(problem_of([(5, 0)], 1, 1), DAY, windows=(16.9, 17))
    with pytest.raises(InfeasibleError, match="while it is paid"):
        timetable_of(scheduler, [Round.of(Route(1, (1,)))])


@pytest.mark.parametrize(
    ("table", "spoil", "fault"),
    [
        ("breaks", lambda t: t.assign(start_h=7.75, end_h=8.25), "off shift"),
        ("visits", lambda t: t.assign(time_h=t["time_h"] - 0.1), "cannot get there"),
        ("tours", lambda t: t.assign(end_h=t["end_h"] - 0.1), "cannot get back"),
        ("visits", lambda t: t[(t["block"] != 4) | (t["tour"] != 4)], "waits too long"),
    ],
)
def test_the_replay_notices_a_spoilt_timetable(table, spoil, fault):
    timetable = one_route(20, 1)
    spoilt = replace(timetable, **{table: spoil(getattr(timetable, table))})
    with pytest.raises(AssertionError, match=fault):
        check(scheduler_of(problem_of(np.zeros((10, 2)), 1, 2), DAY), spoilt, np.ones(10))
