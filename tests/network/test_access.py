import pytest

from parkgeo.network.access import Traveller

MONDAY = ((8, 17),)
BOTH, AS_DRAWN, AGAINST, NEITHER = (True, True), (True, False), (False, True), (False, False)


def directions(tags, mode="drive"):
    access = Traveller(mode, MONDAY).access({"highway": "residential"} | tags)
    return access[:2] if access else NEITHER


@pytest.mark.parametrize(
    ("condition", "closes"),
    [
        ("Mo-Fr 16:30-18:00", True),
        ("Mo-Fr 17:00-18:00", False),
        ("Su 22:00-08:30", True),
        ("Sa,Su", False),
        ("Jun-Sep: Mo 14:00-18:00", True),
        ("2019 May 01-2019 Oct 01", False),
        ("weight>7.5", False),
        ("weight > 7500 kg AND 07:00-19:00", False),
        ("weight < 3.5 AND 07:00-19:00", True),
        ("length>30 ft", False),
        ("occupants<2", True),
        ("hgv", False),
        ("fuel=diesel AND emissions <= euro_6", False),
        ("snow", False),
        ("school days", True),
        ("school days AND 06:00-07:00", False),
    ],
)
def test_a_closure_applies_if_it_may_catch_a_patrol_car_in_the_shift(condition, closes):
    tags = {"motor_vehicle:conditional": f"no @ ({condition})"}
    assert directions(tags) == (NEITHER if closes else BOTH)
    assert directions(tags, "walk") == BOTH


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"access": "no", "motorcar:conditional": "yes @ (06:00-20:00)"}, BOTH),
        ({"access": "no", "motorcar:conditional": "yes @ (06:00-11:00)"}, NEITHER),
        ({"access": "no", "access:conditional": "yes @ (market days)"}, NEITHER),
        ({"access:conditional": "no @ (Mo-Fr)", "motor_vehicle": "yes"}, BOTH),
        ({"access:conditional": "no @ (Mo-Fr); yes @ (07:00-18:00)"}, BOTH),
        ({"vehicle": "agricultural;forestry"}, NEITHER),
        ({"vehicle": "delivery;destination"}, BOTH),
        ({"hgv:conditional": "no @ (Mo-Fr)"}, BOTH),
        ({"oneway": "yes", "oneway:motorcar": "no"}, BOTH),
        ({"oneway:vehicle": "-1"}, AGAINST),
        ({"oneway:bicycle": "yes"}, BOTH),
        ({"vehicle:forward:conditional": "no @ (07:00-09:00)"}, AGAINST),
        ({"oneway:conditional": "yes @ (18:00-06:00)"}, BOTH),
        ({"oneway": "reversible", "oneway:conditional": "yes @ (06:00-18:00)"}, AS_DRAWN),
        ({"oneway": "yes", "oneway:conditional": "-1 @ (15:00-19:00)"}, NEITHER),
    ],
)
def test_the_most_specific_rule_decides_for_a_car(tags, expected):
    assert directions(tags) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"access": "no", "foot": "yes"}, BOTH),
        ({"foot": "no"}, BOTH),
        ({"foot": "no", "sidewalk": "no"}, NEITHER),
        ({"foot": "no", "tunnel": "yes"}, NEITHER),
        ({"highway": "trunk", "motorroad": "yes"}, NEITHER),
        ({"highway": "footway", "foot:conditional": "no @ (16:00-06:00)"}, NEITHER),
    ],
)
def test_where_an_officer_may_walk(tags, expected):
    assert directions(tags, "walk") == expected


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ({"barrier": "bollard"}, {"drive"}),
        ({"barrier": "bollard", "motor_vehicle:conditional": "yes @ (06:00-18:00)"}, set()),
        ({"barrier": "gate"}, set()),
        ({"barrier": "gate", "vehicle:conditional": "no @ (08:00-09:00)"}, {"drive"}),
        ({"barrier": "gate", "access": "private"}, {"drive", "walk"}),
    ],
)
def test_whom_a_barrier_stops(tags, stopped):
    assert {m for m in ("drive", "walk") if Traveller(m, MONDAY).is_stopped_by(tags)} == stopped
