"""The figures that the report adds to a plan."""

import re

import pytest

import parkgeo
from tests.support import page_text
from tests.town import town_files, write_meters, write_polygon


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return parkgeo.Settings(**town_files(tmp_path_factory.mktemp("town")), fine=30)


@pytest.fixture(scope="module")
def plan(town):
    return parkgeo.plan(town)


def report_text(plan, folder):
    files = parkgeo.write_plan(plan, folder)
    return " ".join(page_text(files[page]) for page in ("report", "analyst"))


def test_a_year_costs_whole_shifts_and_the_miles_driven(plan):
    review = plan.review
    with_leave = plan.officers / (1 - plan.settings.leave)
    assert review.wages_per_year == pytest.approx(with_leave * 9 * 19.92 * 260)
    miles_an_hour = plan.routes["frequency"] @ plan.routes["length_m"] / 1609.344
    assert review.vehicles_per_year == pytest.approx(miles_an_hour * 0.55 * 9 * 260, rel=0.2)


def test_vehicles_cost_the_same_by_the_mile_when_blocks_are_passed_unchecked(town, tmp_path):
    hours = ["08:00-17:00", "15:00-17:00", "08:00-17:00"]
    meters = [{"x": 50 + 100 * i, "y": 104, "spaces": 60, "hours": h} for i, h in enumerate(hours)]
    plan = parkgeo.plan(town, meters=write_meters(tmp_path / "m.csv", meters))
    (route,) = plan.routes.itertuples()
    a_day = route.frequency * 9 * (route.length_m + 50 * route.u_turns) / 1609.344 * 0.55
    assert plan.review.vehicles_per_year == pytest.approx(a_day * 260, rel=0.25)


def test_only_assumed_inputs_are_doubted(plan):
    assert {"arrival_rate", "wage"} <= plan.review.sensitivity.keys()
    assert not {"fine", "price", "spaces"} & plan.review.sensitivity.keys()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"), [("wage", 19.92), ("arrival_rate", 0.45), ("speed_mph", 20)]
)
def test_the_estimated_effect_of_an_input_is_near_that_of_planning_again(town, plan, name, value):
    for outcome, factor in zip(plan.review.sensitivity[name], (0.5, 2), strict=True):
        again = parkgeo.plan(town, **{name: value * factor})
        assert 1 + outcome.cost_change == pytest.approx(
            again.cost_per_hour / plan.cost_per_hour, rel=0.1
        )
        assert outcome.blocks_over_limit == again.blocks_over_limit


def test_the_fine_curve_passes_through_the_plan_and_falls(plan):
    curve = plan.review.fine_curve.set_index("fine")
    assert curve.loc[30, ["officers", "violation_share"]].tolist() == pytest.approx(
        [plan.officers, plan.violation_share]
    )
    assert curve["violation_share"].is_monotonic_decreasing
    assert curve["officers"].iloc[0] > curve["officers"].iloc[-1]


@pytest.mark.slow
def test_each_block_counts_in_one_neighbourhood(town, tmp_path):
    south = write_polygon(tmp_path / "South.geojson", 0, 0, 300, 120)
    areas = parkgeo.plan(town, neighbourhoods=south).review.neighbourhoods
    assert areas[["name", "blocks"]].to_numpy().tolist() == [
        ["South", 4],
        ["Outside these areas", 5],
    ]
    assert areas["patrol_share"].sum() == pytest.approx(1)


@pytest.mark.slow
def test_the_report_speaks_in_local_money_and_distance(town, tmp_path):
    text = report_text(parkgeo.plan(town, currency="CHF", units="km"), tmp_path)
    assert "Fine CHF 30.00 given" in text
    assert "Parking price CHF 0.50 to CHF 3.00 an hour read" in text
    assert "Patrol speed 32.2 km/h assumed" in text
    assert not re.search(r"\$|mile", text)


@pytest.mark.slow
def test_the_report_leads_with_the_change_from_present_beats(town, plan, tmp_path):
    plan.blocks.assign(route_id=1, frequency=0.25).to_file(tmp_path / "beats.gpkg", layer="blocks")
    text = report_text(parkgeo.plan(town, beats=tmp_path / "beats.gpkg"), tmp_path)
    assert re.search(
        r"Compared with the present beats.*more, and violations fall.*The options", text
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"officers": 1},
        {"net_cost": True},
        {"mixed_rounds": True},
        {"mode": "walk"},
        {"fine": 1, "ticketing": "once"},
    ],
)
def test_every_kind_of_plan_has_a_report_with_no_gaps(town, tmp_path, options):
    text = report_text(parkgeo.plan(town, **options, time_limit=1), tmp_path)
    assert "A fine of" in text
    assert not re.search(r"\b(nan|inf|None)\b", text)
