from itertools import combinations, product

import numpy as np
import pytest

from parkgeo import InputError
from parkgeo.shifts.week.choice import WEEK_SLOTS, DayShift, choose_shifts
from parkgeo.shifts.week.people import Rules, fewest_people, rotate, share_people

USUAL = Rules(weekly_hours=40, days_off=2, rest_hours=11)


def officers_for(need, hours):
    return int(np.ceil(need * (1 + 0.5 / max(hours, 0.5))))


def paid(shifts, need):
    return sum(
        s.hours * officers_for(need[s.slots].max(), (need[s.slots] > 0).sum() / 2) for s in shifts
    )


def by_exhaustion(need, days, most_times):
    """Every set of shift times, and on each day every subset of it."""
    times = [(start, start + hours) for start in range(5, 17) for hours in (3, 4, 5)]
    best = np.inf
    for used in combinations(times, most_times):
        total = 0
        for day in days:
            own, cheapest = need * (np.arange(WEEK_SLOTS) // 48 == day) > 0, np.inf
            for worked in product((0, 1), repeat=most_times):
                shifts = [DayShift(day, *t) for t, on in zip(used, worked, strict=True) if on]
                slots = [slot for shift in shifts for slot in shift.slots]
                if len(set(slots)) == len(slots) and own[slots].sum() == own.sum():
                    cheapest = min(cheapest, paid(shifts, need))
            total += cheapest
        best = min(best, total)
    return best


@pytest.mark.parametrize("seed", range(6))
def test_the_choice_of_shifts_matches_exhaustive_search(seed):
    random, need = np.random.default_rng(seed), np.zeros((7, 24))
    for day in (0, 5):
        start = random.integers(8, 11)
        need[day, start : start + random.integers(3, 9)] = 1
    need = np.repeat(need * random.uniform(1, 9, need.shape), 2)
    found, best = choose_shifts(need, (3, 5), 2, officers_for), by_exhaustion(need, (0, 5), 2)
    assert (paid(found, need) if found else np.inf) == best


def test_sunday_night_runs_into_monday_as_one_shift():
    need = np.zeros(WEEK_SLOTS)
    need[-6:], need[:5] = 2, 2
    assert choose_shifts(need, (4, 10), 4, officers_for) == [DayShift(6, 21, 26.5)]


@pytest.mark.parametrize("seed", range(4))
def test_a_roster_fills_every_post_and_keeps_every_rule(seed):
    random = np.random.default_rng(seed)
    shifts = [DayShift(day, *hours) for day in range(7) for hours in ((6, 14), (17, 26))]
    officers = {shift: int(random.integers(1, 6)) for shift in shifts}
    weeks = fewest_people(officers, USUAL)
    assert {shift: sum(shift in week for week in weeks) for shift in shifts} == officers
    for week in weeks:
        assert len(week) <= 5
        assert sum(shift.hours for shift in week) <= 40
        for one, other in zip(week, [*week[1:], week[0]], strict=True):
            assert (24 * other.day + other.start - 24 * one.day - one.end) % 168 >= 11


def test_six_days_of_five_officers_take_six_people_who_change_beats_daily():
    shifts = [DayShift(day, 9, 17) for day in range(6)]
    weeks = fewest_people(dict.fromkeys(shifts, 5), USUAL)
    roster = rotate(weeks, dict.fromkeys(shifts, "ABCDE"))
    assert len(weeks) == 6
    assert len({(shift, post) for _, shift, post in roster}) == 30
    assert all(len({post for who, _, post in roster if who == person}) >= 4 for person in range(6))


def test_a_few_people_work_the_shifts_where_they_prevent_most():
    gain = {DayShift(day, 8, 18): {0: 10.0 * (day + 1), 1: 0.0} for day in range(6)}
    assert list(share_people(gain, 1, USUAL).values()) == [0, 0, 1, 1, 1, 1]


def test_a_shift_longer_than_the_week_allows_is_named():
    with pytest.raises(InputError, match=r"9 hours is more than the 8 .* --weekly-hours"):
        fewest_people({DayShift(0, 8, 17): 1}, Rules(8, 2, 11))
