import pytest

from parkgeo.sources.street_map import TurnRestriction
from tests.sources.osm.town import node, relation, street_map, way

ROAD = {"highway": "residential"}
CHAIN = [
    *(node(n, 50 * n, 0) for n in range(1, 6)),
    *(way(n, ends, ROAD) for n, ends in {1: (1, 2), 2: (3, 2), 3: (3, 4), 4: (4, 5)}.items()),
]
TURN = (("way", 1, "from"), ("node", 2, "via"), ("way", 2, "to"))
BANNED = (TurnRestriction(1, 2, 2),)


def restrictions(tags, *members):
    return street_map([*CHAIN, relation(1, {"type": "restriction"} | tags, *members)]).restrictions


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"restriction": "no_left_turn"}, BANNED),
        ({"restriction": "only_straight_on"}, (TurnRestriction(1, 2, 2, only=True),)),
        ({"restriction:motorcar": "no_left_turn"}, BANNED),
        ({"restriction": "no_left_turn", "except": "psv;bicycle"}, BANNED),
        (
            {"restriction:conditional": "no_left_turn @ (Mo-Fr 07:00-09:00)"},
            (TurnRestriction(1, 2, 2, hours=(("yes", "Mo-Fr 07:00-09:00"),)),),
        ),
        (
            {"restriction": "no_left_turn", "restriction:conditional": "none @ Su"},
            (TurnRestriction(1, 2, 2, hours=(("no", "Su"), ("yes", ""))),),
        ),
        ({"restriction": "no_left_turn", "except": "psv; motorcar"}, ()),
        ({"restriction": "no_left_turn", "restriction:motorcar": "none"}, ()),
        ({"restriction:hgv": "no_left_turn"}, ()),
        ({"type": "restriction:hgv", "restriction": "no_left_turn"}, ()),
        ({"restriction": "no_right_turn_on_red"}, ()),
    ],
)
def test_only_what_binds_a_car_is_kept(tags, expected):
    assert restrictions(tags, *TURN) == expected


def test_via_ways_are_put_in_driving_order():
    members = (("way", 1, "from"), ("way", 3, "via"), ("way", 2, "via"), ("way", 4, "to"))
    found = restrictions({"restriction": "no_u_turn"}, *members)
    assert found == (TurnRestriction(1, 2, 4, via_ways=(2, 3)),)


@pytest.mark.parametrize(
    "members",
    [
        TURN[:2],
        (TURN[0], TURN[2]),
        (*TURN[:2], ("way", 99, "to")),
        (*TURN[:2], ("way", 4, "to")),
        (TURN[0], ("way", 3, "via"), ("way", 4, "to")),
    ],
)
def test_a_broken_relation_binds_nobody(members):
    assert restrictions({"restriction": "only_straight_on"}, *members) == ()
