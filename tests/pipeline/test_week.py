"""A whole week, checked from the files that it writes."""

import json

import numpy as np
import pandas as pd
import pyogrio
import pytest

import parkgeo
from parkgeo.sources.hours import paid_windows
from tests.pipeline.test_today import MONDAY, write_overstays
from tests.town import town_files, write_meters

DAYTIME, LATE = "Mo-Sa 08:00-18:00", "Mo-Sa 08:00-22:00"


def town(folder, hours, spaces=60, **columns):
    spots = [(x, y) for y in (104, 296) for x in (50, 150, 250)]
    meters = [
        {"x": x, "y": y, "spaces": spaces, "hours": hours[i * len(hours) // 6]}
        | (columns or {"price": 2})
        for i, (x, y) in enumerate(spots)
    ]
    files = town_files(folder) | {"meters": write_meters(folder / "m.csv", meters)}
    return parkgeo.Settings(**files, iterations=20, week=True)


def audit(folder):
    """Recompute coverage, hours and cost, check the roster's rules, and return the summary."""
    summary = json.loads((folder / "summary.json").read_bytes())
    rule = {name: entry["value"] for name, entry in summary["settings"].items()}
    roster = pd.read_csv(folder / "roster.csv")
    blocks, tours, visits = (
        pyogrio.read_dataframe(folder / "plan.gpkg", layer=n) for n in ("blocks", "tours", "visits")
    )
    paid, patrolled = np.zeros((2, len(blocks), 7 * 1440), dtype=bool)

    def minutes(day, start, end):
        return np.arange(round((24 * day + start) * 60), round((24 * day + end) * 60)) % (7 * 1440)

    for index, block in enumerate(blocks.itertuples()):
        for day in range(7):
            for window in paid_windows(block.paid_hours, day):
                paid[index, minutes(day, *window)] = True
        for duty in (
            visits[visits["block_id"] == block.block_id]
            .merge(roster, on=["day", "officer"])
            .itertuples()
        ):
            patrolled[index, minutes(duty.day - 1, duty.start_h, duty.end_h)] = True
    share = (
        blocks["spaces"] @ (paid & patrolled).sum(axis=1) / (blocks["spaces"] @ paid.sum(axis=1))
    )
    assert summary["paid_hours_covered"] == pytest.approx(share, abs=0.002)

    worked = tours.merge(roster, on=["day", "officer"], suffixes=("", "_shift"), validate="m:1")
    assert len(worked) == len(tours)
    assert (worked["start_h"] >= worked["start_h_shift"] - 1e-6).all()
    assert (worked["end_h"] <= worked["end_h_shift"] + 1e-6).all()
    hours = (roster["end_h"] - roster["start_h"]).groupby(roster["officer"]).sum()
    assert hours.sum() == summary["week"]["paid_hours"]
    assert hours.max() <= rule["weekly_hours"]
    for _, own in roster.sort_values("day").groupby("officer"):
        start, end = (24 * own["day"].to_numpy() + own[c].to_numpy() for c in ("start_h", "end_h"))
        assert len(own) <= 7 - rule["days_off"]
        assert ((np.roll(start, -1) - end) % 168 >= rule["rest_hours"]).all()

    people = len(hours) / (1 - rule["leave"])
    assert summary["staff"] == (rule["staff"] or np.ceil(people))
    wages = min(people, summary["staff"]) * hours.max() * rule["wage"]
    vehicles = tours["miles"].sum() * rule["vehicle_cost_per_mile"]
    assert summary["cost_per_year"] == pytest.approx(52 * (wages + vehicles))
    return summary


def shifts_of(summary):
    return [
        (shift["days"], shift["hours"], shift["officers"]) for shift in summary["week"]["shifts"]
    ]


@pytest.mark.slow
def test_the_evening_gets_a_smaller_shift_and_a_free_sunday_gets_none(tmp_path):
    plan = parkgeo.plan(town(tmp_path, [DAYTIME, DAYTIME, LATE], spaces=150), out=tmp_path)
    summary = audit(tmp_path)
    (days, _, by_day), (_, late, by_night) = shifts_of(summary)
    assert (days, late, summary["paid_hours_covered"]) == ([1, 2, 3, 4, 5, 6], "18:00-22:00", 1)
    assert by_night < by_day
    assert plan.week.paid_hours < plan.week.peak_hours
    assert (plan.week.need["officers_on_duty"] >= plan.week.need["officers_needed"]).all()


def test_one_shift_says_how_much_of_the_week_it_covers(tmp_path):
    plan = parkgeo.plan(town(tmp_path, [DAYTIME, LATE]), week=False)
    assert plan.paid_hours_covered == pytest.approx(5 * 9 / (6 * 12))
    assert plan.staff == np.ceil(plan.officers * 45 / 40 / 0.85)


def test_each_blocks_hours_are_weighed_by_its_own_spaces(tmp_path):
    spaces = (50, 50, 50, 5, 5, 5)
    spots = [(x, y) for y in (104, 296) for x in (50, 150, 250)]
    meters = [
        {"x": x, "y": y, "spaces": n, "hours": DAYTIME if n == 5 else LATE}
        for (x, y), n in zip(spots, spaces, strict=True)
    ]
    files = town_files(tmp_path) | {"meters": write_meters(tmp_path / "m.csv", meters)}
    covered = parkgeo.plan(**files, iterations=5).paid_hours_covered
    assert covered == pytest.approx(5 * 9 * 55 / (6 * (10 * 5 + 14 * 50)))


def test_hours_past_midnight_are_one_night_shift(tmp_path):
    parkgeo.plan(town(tmp_path, ["Fr-Su 19:00-02:00"]), out=tmp_path)
    summary = audit(tmp_path)
    assert [shift[:2] for shift in shifts_of(summary)] == [([5, 6, 7], "19:00-02:00")]
    assert summary["paid_hours_covered"] == 1


@pytest.mark.slow
def test_a_town_with_one_officer_gets_as_much_as_one_can_work(tmp_path):
    plan = parkgeo.plan(town(tmp_path, ["Mo-Sa 09:00-17:00"], spaces=10), staff=1, out=tmp_path)
    summary = audit(tmp_path)
    assert (summary["staff"], summary["week"]["paid_hours"]) == (1, 40)
    assert summary["paid_hours_covered"] == pytest.approx(5 / 6)
    assert any("nobody covers for leave" in note for note in plan.notes)


@pytest.mark.slow
def test_the_departments_own_shifts_may_overlap_and_leave_hours_out(tmp_path):
    own = "Mon-Fri 08:00-16:00; Tu,Th 14-22; Su 9-12"
    parkgeo.plan(town(tmp_path, [LATE], spaces=20), shifts=own, out=tmp_path)
    summary = audit(tmp_path)
    assert [shift[0] for shift in shifts_of(summary)] == [[1, 2, 3, 4, 5], [2, 4]]
    assert summary["paid_hours_covered"] == pytest.approx((3 * 8 + 2 * 14) / (6 * 14))
    assert parkgeo.simulate(tmp_path, days=200).violation_share.agrees


@pytest.mark.slow
def test_a_cheaper_evening_needs_fewer_patrols(tmp_path):
    settings = town(tmp_path, ["Mo-Fr 09:00-22:00"], 150, R_MF_9A_6P="$3.00", R_MF_6P_10P="$0.50")
    week = parkgeo.plan(settings).week
    assert [str(shift.hours) for shift in week.shifts] == ["09:00-18:00", "18:00-22:00"]
    assert [set(shift.plan.blocks["price"]) for shift in week.shifts] == [{3}, {0.5}]
    need = week.need.set_index(["day", "time_h"])["officers_needed"]
    assert need[1, 17.5] > 3 * need[1, 18] > need[1, 22] == 0


@pytest.mark.slow
def test_records_give_each_shift_its_own_drivers_and_replay_over_the_week(tmp_path):
    rows = pd.read_csv(write_overstays(tmp_path / "log.csv", MONDAY, seed=0))
    is_saturday = pd.to_datetime(rows["violation_time"]).dt.day_name() == "Saturday"
    rows[~is_saturday | (rows.index % 3 == 0)].to_csv(tmp_path / "log.csv", index=False)
    files = town_files(tmp_path) | {"records": tmp_path / "log.csv", "out": tmp_path}
    plan = parkgeo.plan(**files, week=True, iterations=20, max_violation=0.2, paid_hours=DAYTIME)
    audit(tmp_path)
    weekday, saturday = (shift.plan.present_violation_share for shift in plan.week.shifts)
    assert weekday / 4 < saturday < weekday / 2
    assert saturday < plan.present_violation_share < weekday
    replay = parkgeo.simulate(tmp_path, days=2, records=tmp_path / "log.csv").replay
    assert replay.days == 12
    assert replay.caught == pytest.approx(replay.predicted_caught, rel=0.15)


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"max_shifts": 1}, "up to 14 hours a day, and at most 1 different shifts of 4 to 10"),
        ({"weekly_hours": 3}, "4 hours, is more than the 3"),
        ({"shifts": "Mo 8-22", "weekly_hours": 12}, "14 hours is more than the 12"),
        ({"shifts": "Su 9-17"}, "No meter is paid in the shifts"),
        ({"shifts": "weekdays"}, "write each with its days"),
        ({"shortest_shift": 11}, "more than the 10 of --longest-shift"),
        ({"week": False, "staff": 3}, "Add --week"),
    ],
)
def test_rules_that_cannot_be_met_get_their_numbers_and_a_cure(tmp_path, values, complaint):
    with pytest.raises(parkgeo.InputError, match=complaint):
        parkgeo.plan(town(tmp_path, [LATE], spaces=5), **values)


def test_hours_with_no_days_raise_a_doubt_that_the_usual_week_settles(tmp_path):
    settings = town(tmp_path, ["09:00-17:00"], spaces=5)
    with pytest.raises(parkgeo.InputError, match="6 meters state hours but no days"):
        parkgeo.plan(settings, strict=True)
    plan = parkgeo.plan(settings, paid_hours="Mo-Fr 8am-6pm")
    assert [(s.days, str(s.hours)) for s in plan.week.shifts] == [((0, 1, 2, 3, 4), "09:00-17:00")]
    assert not plan.doubts
