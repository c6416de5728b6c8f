"""Missing data is not a zero."""

import pytest

from tests.sources.records.logs_of_a_town import IDS, busy_days, hours, read

PAYMENTS = "meter_id,paid_at,expires"


def test_absent_days_and_silent_sensors_are_not_watched(tmp_path):
    log = busy_days([4, 5, 7], IDS[:4]) + busy_days([4], ["B2"], header="")
    watch = read(tmp_path, log).measures["occupied"]
    assert hours(watch.watched) == (3 * 4 + 1) * 10
    assert hours(watch.events) / hours(watch.watched) == pytest.approx(0.5)


def test_an_export_that_stops_at_noon_is_not_watched_after_it(tmp_path):
    log = busy_days([4, 5, 6], header=PAYMENTS).partition("A1,2024-03-06 12:10")[0]
    assert hours(read(tmp_path, log).measures["paid"].watched) == 6 * 24


def test_a_bay_with_no_overstay_beside_others_is_a_true_zero(tmp_path):
    rows = (f"{bay},2024-03-0{day} 09:00,10:30,10:00\n" for bay, day in (("A1", 4), ("A2", 5)))
    records = read(tmp_path, "bay,arrival,departure,violation_time\n" + "".join(rows))
    watch = records.measures["overstayed"]
    assert (hours(watch.events), hours(watch.watched)) == (1, 3 * 48)


def test_two_logs_do_not_double_the_spaces_or_the_cars(tmp_path):
    first = busy_days([4, 5])
    second = busy_days([5, 6], header="space,start_time,end_time")
    count = "meter_id,date,time,cars\nA1,2024-03-04,10:00,1\nA1,2024-03-20,10:00,1\n"
    records = read(tmp_path, first, second, count)
    watch = records.measures["occupied"]
    assert (hours(watch.events), hours(watch.watched)) == pytest.approx((91, 181))
    assert records.logs[1].skipped == {"repeats another row": 60}


def test_payments_by_meter_and_by_block_share_their_spaces(tmp_path):
    coins = busy_days([4], IDS[:3], header=PAYMENTS)
    phones = busy_days([4], ["100 N MAIN ST"], header="blockface,paid_at,expires")
    watch = read(tmp_path, coins, phones).measures["paid"]
    assert (hours(watch.events), hours(watch.watched)) == pytest.approx((20, 30))
