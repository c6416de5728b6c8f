from itertools import combinations_with_replacement

import numpy as np
import pytest

from parkgeo.shifts.week.gaps import felt_frequency, regular_frequency
from parkgeo.shifts.week.posts import Duty, Workloads, assign_posts, stagger_breaks
from parkgeo.shifts.week.slots import WEEK_SLOTS, DayShift
from parkgeo.shifts.week.staffing import Curve, Need, choose_people, choose_times, least_hours
from parkgeo.shifts.week.work_weeks import Rules, hours_of, shifts_for, steady_weeks
from parkgeo.shifts.workday import Workday

USUAL = Rules(weekly_hours=40, days_off=2, rest_hours=11)


def through(*shifts):
    """Count, by half hour, the shifts that cover it."""
    return np.bincount(np.concatenate([shift.slots for shift in shifts]), minlength=WEEK_SLOTS)


def need_of(officers):
    flat, none = Curve(*np.zeros((3, 1))), np.zeros(WEEK_SLOTS, dtype=int)
    return Need([flat], none, none * 1.0, officers, lambda hours: 1.0)


def roster_for(officers, lengths, most_times=4):
    need, offered = need_of(officers), shifts_for(officers > 0, lengths)
    weeks = choose_people(need, choose_times(need, offered, USUAL, most_times), USUAL)
    return weeks, least_hours(need, offered, weeks)


@pytest.mark.parametrize("seed", range(4))
def test_the_roster_of_one_day_matches_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    officers = np.zeros(WEEK_SLOTS, dtype=int)
    officers[16:36] = np.repeat(random.integers(1, 3, 10), 2)
    weeks, bound = roster_for(officers, (4, 8))
    offered = shifts_for(officers > 0, (4, 8))
    rosters = (own for n in range(1, 6) for own in combinations_with_replacement(offered, n))
    best = min(hours_of(own) + 8 * len(own) for own in rosters if (through(*own) >= officers).all())
    assert bound <= sum(map(hours_of, weeks)) == best - 8 * len(weeks)


def test_shifts_overlap_at_the_peak():
    days = [DayShift(day, *hours) for day in range(5) for hours in ((8, 20), (12, 16))]
    weeks, bound = roster_for(through(*days), (4, 8, 10))
    assert [{shift.times for shift in week} for week in weeks] == [{(8, 16)}, {(12, 20)}]
    assert bound == pytest.approx(80)


def test_sunday_night_runs_into_monday_as_one_shift():
    assert roster_for(through(DayShift(6, 21, 26.5)), (5.5, 8))[0] == [(DayShift(6, 21, 26.5),)]


def test_a_night_shift_takes_part_of_the_next_day_off():
    nights = [DayShift(day, 22, 30) for day in range(7)]
    assert max(map(len, steady_weeks(nights, USUAL))) == 3
    assert max(map(len, steady_weeks(nights, Rules(40, 2, 11, has_own_shifts=True)))) == 4


def test_three_people_share_two_beats_and_only_the_relief_has_both():
    days = [(0, 1, 2, 3), (2, 3, 4, 5), (0, 1, 4, 5)]
    duties = [Duty(who, DayShift(day, 8, 18)) for who, own in enumerate(days) for day in own]
    load = np.ones((WEEK_SLOTS, 2))
    posts = assign_posts(duties, Workloads(load, load, np.array([0, 1j]), np.zeros(WEEK_SLOTS)))
    beats = [{p for d in duties if d.person == who for p in posts[d].values()} for who in range(3)]
    assert sorted(map(len, beats)) == [1, 1, 2]


def test_neighbors_are_joined_before_distant_beats():
    load = np.ones((WEEK_SLOTS, 4))
    work = Workloads(load, load, np.array([0, 5, 0.1, 5.1 + 0j]), np.zeros(WEEK_SLOTS))
    assert sorted(work.posts([0], 2)) == [(0, 2), (1, 3)]


def test_breaks_keep_apart_and_go_to_the_quiet_hours():
    duties, busy = [Duty(who, DayShift(0, 8, 18)) for who in range(4)], np.full(WEEK_SLOTS, 3.0)
    busy[25:29] = 2.2
    starts = stagger_breaks(duties, lambda shift: Workday(*shift.times, 30), busy)
    assert sorted(starts.values()) == [12.5, 13, 13.5, 14]


def test_drivers_feel_the_mean_gap_and_a_missed_day_as_a_longer_one():
    hours = np.repeat(through(*(DayShift(day, 8, 18) for day in range(4)))[:, None] / 2, 3, axis=1)
    visits = [(0, 24 * day + time) for day in range(4) for time in (9, 11, 13, 15, 17)]
    visits += [(1, 24 * day + time) for day in range(4) for time in (9, 11)]
    visits += [(2, 24 * day + 12) for day in (0, 2)]
    block, time = map(np.array, zip(*visits, strict=True))
    frequency, gaps = felt_frequency(block, time, hours, dawn=0)
    assert regular_frequency(frequency, hours) == pytest.approx([1 / 2, 10 / (4 + 64), 1 / 20])
    assert frequency[[20, 30, 40], 1] == pytest.approx([1 / 2, 1 / 8, 0])
    assert gaps[block == 1] == pytest.approx([8, 2] * 4)
