import json

import pytest

from parkgeo.errors import InputError
from tests.sources.meter_files import read, values, write


def regulation(activity="parking", days=("mo", "tu", "we", "th", "fr"), rate=None, **rule):
    when = {"daysOfWeek": {"days": days}, "timesOfDay": [{"from": "08:00", "to": "19:00"}]}
    return {
        "rule": {"activity": activity, **rule},
        "timeSpans": [when],
        "payment": {"rates": [rate or {}]},
    }


def read_feed(folder, *stretches, status="active", **settings):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": [[-88.2, 40.1], [-88.2, 40.101]]},
            "properties": {
                "location": {"sideOfStreet": "left", "status": status},
                "regulations": regulations,
            },
        }
        for regulations in stretches
    ]
    feed = {"manifest": {"currency": "CAD"}, "type": "FeatureCollection", "features": features}
    return read(write(folder, json.dumps(feed), "kerbs.curblr.json"), **settings)


def test_only_parking_that_needs_payment_is_used(tmp_path):
    meters = read_feed(
        tmp_path,
        [regulation(payment=True, maxStay=120, rate={"fees": [0.5], "durations": [15]})],
        [regulation(payment=True)],
        [regulation()],
        [regulation("no parking", payment=True)],
    )
    assert values(meters, "skip_reason") == [None, None, "free parking", "not a parking regulation"]
    assert values(meters, "price") == [2, None, None, None]
    first = meters.records.iloc[0]
    assert (first.side, first.time_limit, first.paid_hours) == ("left", 2, "Mo-Fr 08:00-19:00")
    assert values(meters, "spaces") == [None] * 4


@pytest.mark.parametrize(("day", "price"), [("monday", 3), ("saturday", 1)])
def test_the_price_is_that_of_the_first_hour_on_the_day(tmp_path, day, price):
    weekday = regulation(payment=True, rate={"fees": [0.5, 1.25], "durations": [30, 15]})
    saturday = regulation(days=["sa"], payment=True, rate={"fees": [2], "durations": [120]})
    meters = read_feed(tmp_path, [weekday, saturday], day=day)
    assert values(meters, "price") == [price]
    assert values(meters, "paid_hours") == ["Mo-Sa 08:00-19:00"]


def test_a_malformed_feature_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Feature 2 of kerbs\.curblr\.json"):
        read_feed(tmp_path, [regulation()], [{"rule": "parking"}])


def paid(fee=2, **when):
    found = regulation(payment=True, rate={"fees": [fee], "durations": [60]})
    found["timeSpans"][0] |= when
    return found


def test_only_what_holds_for_any_car_in_an_ordinary_week_counts(tmp_path):
    game_day = paid(9, designatedPeriods=[{"name": "game days", "apply": "only during"}])
    meters = read_feed(
        tmp_path,
        [game_day, paid(designatedPeriods=[{"name": "holidays", "apply": "except during"}])],
        [paid(9, effectiveDates=[{"from": "2018-01-01", "to": "2019-01-01"}]), paid()],
        [paid(effectiveDates=[{"from": "04-01", "to": "11-30"}])],
        [paid() | {"userClasses": [{"classes": ["motorcycle"]}]}],
        [game_day],
    )
    assert values(meters, "price") == [2, 2, 2, None, None]
    assert "reserved" in values(meters, "skip_reason")[3]
    assert meters.currency == "CAD"


@pytest.mark.parametrize("status", ["proposed", "planned"])
def test_a_kerb_that_is_only_proposed_is_skipped(tmp_path, status):
    assert "planned" in values(read_feed(tmp_path, [paid()], status=status), "skip_reason")[0]


def test_rates_may_be_one_object(tmp_path):
    rates = {"fees": [0.05, 0.1, 0.25, 0.5], "durations": [5, 5, 10, 15]}
    meters = read_feed(tmp_path, [paid() | {"payment": {"rates": rates}}])
    assert values(meters, "price") == [pytest.approx(0.4 + 0.5 * 40 / 15)]
