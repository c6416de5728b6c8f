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


def read_feed(folder, *stretches, **settings):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": [[-88.2, 40.1], [-88.2, 40.101]]},
            "properties": {"location": {"sideOfStreet": "left"}, "regulations": regulations},
        }
        for regulations in stretches
    ]
    feed = {"manifest": {}, "type": "FeatureCollection", "features": features}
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
