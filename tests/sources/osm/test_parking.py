import pandas as pd
import pytest

from parkgeo.network.osm_parking import paid_parking
from parkgeo.settings import Settings
from parkgeo.sources.hours import paid_windows
from parkgeo.sources.osm import load_street_map
from tests.sources.osm.town import node, rectangle, street_map, way
from tests.support import DATA

MACHINE = {"amenity": "vending_machine", "vending": "parking_tickets"}
LOT = {"amenity": "parking", "fee": "yes"}
BAY = LOT | {"parking": "street_side"}


def parking(kerb="", *others):
    """A street that runs 104 m east. `kerb` is "key=value | ..." under parking:."""
    tags = dict(f"parking:{tag.strip()}".split("=", 1) for tag in kerb.split("|") if tag)
    street = way(1, [1, 2], {"highway": "residential", "name": "High Street"} | tags)
    return paid_parking(street_map([node(1, 0, 0), node(2, 104, 0), street, *others]))


def used(meters):
    records = meters.records[meters.records.skip_reason.isna()]
    return dict(zip(records.record_id, records.spaces.fillna(-1), strict=True))


def test_a_kerb_record():
    kerb = "left=lane | left:fee=yes | left:charge=0.50 EUR/15 minutes | left:maxstay=90 minutes"
    meters = parking(kerb)
    (record,) = meters.records.itertuples()
    assert (record.source, record.kind, record.side) == ("osm_tag", "kerb", "left")
    assert (record.street, record.spaces, record.price, record.time_limit) == (
        "High Street",
        20,
        2,
        1.5,
    )
    assert record.geometry.coords[0] == (10, 0)
    assert pd.isna(record.paid_hours) and pd.isna(record.skip_reason)
    assert "estimated from length" in meters.notes[0]


def test_no_paid_parking_is_an_empty_table():
    meters = parking("both=lane", *rectangle(5, 0, 10, 50, 60, {"amenity": "parking"}))
    assert meters.records.empty and "skip_reason" in meters.records
    assert meters.notes == ()


@pytest.mark.parametrize(
    ("kerb", "sides"),
    [
        ("both:fee=yes", {"left": 20, "right": 20}),
        ("both:fee=yes | left:fee=no", {"right": 20}),
        ("both:fee=yes | left=no", {"right": 20}),
        ("both:fee:conditional=yes @ (Mo) | left:fee=no", {"right": 20}),
        ("both:fee=yes | left:orientation=diagonal | right:capacity=7", {"left": 34, "right": 7}),
        ("left:fee=yes | left:capacity=many", {"left": 20}),
        ("left:charge=2 USD/hour", {"left": 20}),
        ("left:fee=no | left:fee:conditional=yes @ (stay > 2 hours)", {"left": 20}),
        ("left=lane | left:authentication:disc=yes", {}),
        ("lane:both=perpendicular | condition:right=residents;ticket", {"right": 42}),
        ("lane:left=parallel | lane:left:capacity=3 | lane:left:condition=ticket", {"left": 3}),
        ("lane:left=no_stopping | condition:both=ticket", {"right": 20}),
        ("lane=right | condition=ticket", {"right": 20}),
        ("condition:both=ticket | condition:left=disc", {"right": 20}),
        ("condition:both=ticket | left:fee=no", {"right": 20}),
    ],
)
def test_paid_sides_and_their_spaces(kerb, sides):
    assert used(parking(kerb)) == {f"way/1:{side}": spaces for side, spaces in sides.items()}


@pytest.mark.parametrize(
    ("kerb", "hours"),
    [
        (
            "left:fee=yes | left:fee:conditional=no @ (Mo-Sa 00:00-09:00,22:00-24:00; Su)",
            "Mo-Sa 09:00-22:00",
        ),
        (
            "left:fee=no | left:fee:conditional=yes @ (Mo-Fr 08:00-18:00; Sa 08:00-15:00)",
            "Mo-Fr 08:00-18:00; Sa 08:00-15:00",
        ),
        (
            "left:fee:conditional=yes @ Mo 08:00-18:00; Tu 09:00-12:00",
            "Mo 08:00-18:00; Tu 09:00-12:00",
        ),
        ("left:fee:conditional=no @ (Su)", "Mo-Sa 00:00-24:00"),
        ("left:fee=yes | left:fee:conditional=no @ (19:00-08:00); no @ Su,PH", "Mo-Sa 08:00-19:00"),
        ("left:fee=yes | left:fee:conditional=no @ (Sep-May); no @ (Su)", "Mo-Sa 00:00-24:00"),
        ("left:fee=yes | left:fee:conditional=no @ (stay < 1 hour); no @ Su", "Mo-Sa 00:00-24:00"),
        (
            "left:fee=no | left:fee:conditional=yes @ (Mo 08:00-18:00 AND stay > 1 hour)",
            "Mo 08:00-18:00",
        ),
        ("left:fee=Mo-Fr 09:00-17:00", "Mo-Fr 09:00-17:00"),
        ("left:fee=yes | left:fee:times=Mo-Fr 09-19", "Mo-Fr 09:00-19:00"),
        (
            "left:fee=Mo 08:00-18:00 | left:restriction:conditional=no_stopping @ (07:00-09:00)",
            "Mo 09:00-18:00",
        ),
        ("condition:left=ticket | condition:left:time_interval=Mo 09:00-19:00", "Mo 09:00-19:00"),
        ("condition:left=free | condition:left:conditional=ticket @ (Sa)", "Sa 00:00-24:00"),
        (
            "condition:left=free | condition:left:time_interval=Su | condition:left:default=ticket",
            "Mo-Sa 00:00-24:00",
        ),
        (
            "condition:left=disc | condition:left:2=ticket | condition:left:2:time_interval=Sa",
            "Sa 00:00-24:00",
        ),
    ],
)
def test_paid_hours(kerb, hours):
    assert parking(kerb).records.paid_hours.tolist() == [hours]


def test_unreadable_hours_are_left_missing_and_noted():
    meters = parking("left:fee=yes | left:fee:conditional=no @ (Mo-Fr after 6ish)")
    assert meters.records.paid_hours.isna().tolist() == [True]
    assert "way/1:left, could not be read" in meters.notes[-1]


@pytest.mark.parametrize(
    ("kerb", "reason"),
    [
        ("left:fee=yes | left:access=private", "private"),
        ("left:fee=yes | left:restriction=loading_only", "no ordinary parking"),
        ("left:fee=yes | left:capacity=0", "having no parking"),
        ("left:fee=yes | both=no", "having no parking"),
        ("left:fee=yes | left:fee:conditional=no @ (24/7)", "never paid"),
        ("condition:left=ticket | condition:left:vehicles=bus", "particular vehicles"),
    ],
)
def test_a_paid_kerb_that_is_left_out_says_why(kerb, reason):
    assert reason in parking(kerb).records.skip_reason.item()


def test_the_pieces_of_a_way_share_its_capacity():
    nodes = [node(n, x, 50) for n, x in {11: 0, 12: 30, 14: 60, 15: 70}.items()]
    tags = {"highway": "residential", "parking:left:fee": "yes", "parking:left:capacity": "8"}
    spaces = parking("", *nodes, way(2, range(11, 16), tags)).records.spaces
    assert spaces.tolist() == pytest.approx([6, 2], abs=0.01)


@pytest.mark.parametrize(
    ("kerb", "bay", "counted"),
    [
        ("left=separate | left:fee=yes", BAY, {"way/5": 10}),
        ("both=separate | both:fee=yes", BAY, {"way/5": 10, "way/1:right": 20}),
        (
            "left=separate | left:fee=yes",
            {"amenity": "parking", "parking": "lane"},
            {"way/1:left": 20},
        ),
        ("left=separate", BAY | {"capacity": "9"}, {"way/5": 9}),
        ("left=lane | left:fee=yes", BAY, {"way/1:left": 20}),
        ("right=lane | right:fee=yes", BAY, {"way/5": 10, "way/1:right": 20}),
    ],
)
def test_a_bay_and_its_kerb_count_once(kerb, bay, counted):
    assert used(parking(kerb, *rectangle(5, 20, 4, 80, 6, bay))) == counted


@pytest.mark.parametrize(
    ("tags", "spaces", "reason"),
    [
        (LOT, 100, ""),
        (LOT | {"capacity": "500"}, 500, ""),
        (
            LOT | {"capacity": "501"},
            501,
            "a car park of over 500 spaces, too large for a stop on a patrol",
        ),
        ({"amenity": "parking", "parking:condition:area": "ticket"}, 100, ""),
        (LOT | {"access": "private"}, 100, "private parking"),
        (LOT | {"access": "customers"}, 100, "parking for customers only"),
        (LOT | {"parking": "multi-storey"}, 100, "a garage, which street patrols do not cover"),
    ],
)
def test_car_parks(tags, spaces, reason):
    (lot,) = (
        parking("", *rectangle(5, 0, 10, 70, 50, tags))
        .records.fillna({"skip_reason": ""})
        .itertuples()
    )
    assert (lot.kind, lot.spaces, lot.skip_reason) == ("lot", spaces, reason)


@pytest.mark.parametrize(
    ("barrier", "highway", "counted"),
    [
        ("lift_gate", "service", False),
        ("gate", "service", False),
        ("gate", "footway", True),
        ("bollard", "service", True),
    ],
)
def test_a_barrier_on_the_driveway_rules_a_lot_out(barrier, highway, counted):
    entrance = [
        node(8, 0, 5, {"barrier": barrier}),
        node(9, 10, 30),
        way(2, [1, 8, 9], {"highway": highway}),
    ]
    meters = parking("", *rectangle(5, 0, 10, 70, 50, LOT), *entrance)
    assert used(meters) == ({"way/5": 100} if counted else {})


def test_a_ticket_machine_has_hours_but_no_spaces():
    (machine,) = parking(
        "", node(7, 50, 5, MACHINE | {"opening_hours": "Mo 09:00-19:00"})
    ).records.itertuples()
    assert (machine.source, machine.paid_hours) == ("osm_machine", "Mo 09:00-19:00")
    assert pd.isna(machine.spaces)


@pytest.mark.parametrize(
    ("lot", "counted"),
    [
        (LOT, {"way/5": 100}),
        ({"amenity": "parking"}, {"way/5": 100}),
        (LOT | {"access": "private"}, {}),
    ],
)
def test_a_machine_in_a_car_park_does_not_make_the_street_paid(lot, counted):
    assert used(parking("", node(7, 30, 15, MACHINE), *rectangle(5, 0, 10, 70, 50, lot))) == counted


def test_spaces_and_points_inside_a_car_park_are_not_counted_again():
    space = {"amenity": "parking_space", "fee": "yes"}
    inside = [node(7, 30, 15, space), node(8, 30, 30, LOT | {"capacity": "90"})]
    meters = parking("", *rectangle(5, 0, 10, 70, 50, LOT), *inside, node(9, 90, 4, space))
    assert used(meters) == {"way/5": 100, "node/9": 1}


@pytest.mark.needs("shared")
def test_kreuzberg():
    town = load_street_map(Settings(streets=DATA / "berlin" / "kreuzberg_drive_overpass.json"))
    records = paid_parking(town).records
    tagged = {
        f"way/{way.id}"
        for way in town.ways
        if "yes" in (way.tags.get(f"parking:{side}:fee") for side in ("left", "right", "both"))
    }
    paid_at_times = {"way/71392278", "way/1134143509"}  # fee=no, with a conditional yes
    assert set(records.record_id.str.split(":").str[0]) == tagged | paid_at_times
    assert records.paid_hours.mode().item() == "Mo-Sa 09:00-22:00"
    assert all(paid_windows(hours, 0) is not None for hours in records.paid_hours.dropna())


def test_a_ban_is_taken_out_of_a_fee_with_no_hours():
    ban = "left:restriction:conditional=no_stopping @ (Mo-Fr 07:00-09:00)"
    [record] = parking(f"left:fee=yes | {ban}").records.itertuples()
    assert paid_windows(record.paid_hours, 0) == ((0, 7), (9, 24))
    assert "paid_hours" in record.assumed
