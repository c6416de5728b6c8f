import json

import pytest

from parkgeo.errors import InputError
from parkgeo.sources.meters.regulations import NOT_IN_FORCE, NOT_PARKING, RESERVED
from tests.sources.meter_files import doubts, read, values, write

WEEKDAYS = {"days_of_week": ["mon", "tue", "wed", "thu", "fri"]}
DAYTIME = WEEKDAYS | {"time_of_day_start": "08:00", "time_of_day_end": "18:00"}
RATES = [
    {"rate": 250, "rate_unit": "hour", "end_duration": 1},
    {"rate": 400, "rate_unit": "hour", "start_duration": 1},
]


def policy(name, priority, when, activity="parking", **rule):
    rules = [{"activity": activity, **rule}]
    return {"curb_policy_id": name, "priority": priority, "time_spans": [when], "rules": rules}


POLICIES = [
    policy("paid", 5, DAYTIME, rate=RATES, max_stay=2, max_stay_unit="hour"),
    policy("rush", 1, WEEKDAYS | {"time_of_day_start": "16:00"}, "no stopping"),
    policy(
        "game", 2, {"designated_period": "game days"}, rate=[{"rate": 900, "rate_unit": "hour"}]
    ),
    policy("trucks", 3, DAYTIME, rate=RATES, user_classes=["truck"]),
    policy("free", 9, {}),
]


def read_zones(folder, *zones, policies=POLICIES, currency="USD", **settings):
    line = {"type": "LineString", "coordinates": [[-88.2, 40.1], [-88.2, 40.101]]}
    listed = [
        {"curb_zone_id": f"z{n}", "geometry": line, "curb_policy_ids": ids.split()}
        for n, ids in enumerate(zones)
    ]
    feed = {"currency": currency, "data": {"zones": listed, "policies": policies}}
    return read(write(folder, json.dumps(feed), "zones.json"), **settings)


def test_zones_take_their_terms_from_their_policies(tmp_path):
    meters = read_zones(tmp_path, "paid free game", "paid rush", "rush", "free", "trucks", "game")
    reasons = [None, None, NOT_PARKING, "free parking", RESERVED, NOT_IN_FORCE]
    assert values(meters, "skip_reason") == reasons
    assert values(meters, "paid_hours")[:2] == ["Mo-Fr 08:00-18:00", "Mo-Fr 08:00-16:00"]
    assert (values(meters, "price")[0], values(meters, "time_limit")[0]) == (2.5, 2)
    assert (meters.currency, doubts(meters)) == ("$", [])


def test_rates_are_in_the_smallest_unit_of_the_currency(tmp_path):
    meters = read_zones(tmp_path, "paid", currency="JPY")
    assert (meters.currency, values(meters, "price")) == ("JPY", [250])


def test_policies_may_come_in_a_file_of_their_own(tmp_path):
    assert "--join FILE" in doubts(read_zones(tmp_path, "paid", policies=[]))[0]
    path = write(tmp_path, json.dumps({"data": {"policies": POLICIES}}), "policies.json")
    meters = read_zones(tmp_path, "paid", policies=[], join=path)
    assert (values(meters, "price"), doubts(meters)) == ([2.5], [])


def test_a_malformed_policy_is_explained(tmp_path):
    with pytest.raises(InputError, match="Curb Data Specification"):
        read_zones(tmp_path, "paid", policies=[{"curb_policy_id": "paid"}])
