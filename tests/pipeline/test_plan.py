"""Whole plans, checked from the files that they write."""

import geopandas as gpd
import pytest

import parkgeo
from tests.audit import audit
from tests.support import DATA, ROOT
from tests.town import town_files, write_meters, write_polygon

HELSINKI = ROOT / "data" / "helsinki.osm.pbf"
QUICK = {"time_limit": 1}


@pytest.fixture
def town(tmp_path):
    return town_files(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_the_example(tmp_path, mode):
    plan = parkgeo.plan(example="helsinki", mode=mode, out=tmp_path, **QUICK)
    assert audit(tmp_path, HELSINKI)["blocks"] > 70
    assert set(plan.blocks["source"]) == {"osm_tag", "osm_machine"}


@pytest.mark.needs("shared")
def test_cambridge_from_the_citys_file(tmp_path):
    streets = DATA / "cambridge_ma" / "Cambridge_Massachusetts_graph.graphml"
    meters = DATA / "cambridge_ma" / "TRAFFIC_MeteredParkingSpaces.geojson"
    plan = parkgeo.plan(streets=streets, meters=meters, out=tmp_path, **QUICK)
    summary = audit(tmp_path, streets)
    assert len(plan.meters) == 3320
    assert summary["spaces"] + sum(summary["skipped"].values()) == 3320
    assert summary["settings"]["price"]["source"] == "read"


@pytest.mark.needs("shared")
def test_kreuzberg_from_tags_alone(tmp_path):
    streets = DATA / "berlin" / "kreuzberg_drive_overpass.json"
    parkgeo.plan(streets=streets, out=tmp_path, **QUICK)
    assert audit(tmp_path, streets)["blocks"] > 200


@pytest.mark.slow
@pytest.mark.parametrize(
    "limits",
    [{}, {"max_routes": 1}, {"max_tour_minutes": 6}, {"max_tour_miles": 0.65}, {"each_side": True}],
)
def test_a_small_town_is_solved_to_optimality_within_its_limits(tmp_path, town, limits):
    parkgeo.plan(**town, **limits, out=tmp_path)
    assert audit(tmp_path, town["streets"])["status"] == "optimal"


def test_limits_that_no_plan_can_meet_name_the_setting(town):
    with pytest.raises(parkgeo.InfeasibleError, match="--max-tour-minutes"):
        parkgeo.plan(**town, max_tour_minutes=1)


@pytest.mark.slow
def test_the_assumed_tour_limit_stretches_to_reach_every_block(tmp_path, town):
    plan = parkgeo.plan(**town, speed_mph=0.2, out=tmp_path)
    assert audit(tmp_path, town["streets"])["settings"]["max_tour_minutes"]["value"] == 195
    assert any("up to 195 minutes" in note for note in plan.notes)


@pytest.mark.slow
def test_a_block_beyond_any_frequency_gets_the_highest_and_the_fine_that_would_do(town):
    plan = parkgeo.plan(**town, fine=10)
    short = plan.blocks[~plan.blocks["meets_target"]]
    assert (short["price"].tolist(), short["frequency"].tolist()) == ([3] * 3, [2] * 3)
    fine = short["fine_needed"].max()
    assert parkgeo.plan(**town, fine=fine).blocks["meets_target"].all()
    assert not parkgeo.plan(**town, fine=fine - 0.02).blocks["meets_target"].all()


def test_the_dearest_meter_speaks_for_its_block(tmp_path, town):
    meters = [{"x": 120, "y": 104, "price": 0.5}, {"x": 180, "y": 104, "price": 2.5}]
    plan = parkgeo.plan(**(town | {"meters": write_meters(tmp_path / "two.csv", meters)}))
    assert plan.blocks[["price", "spaces", "frequency"]].to_numpy().tolist() == [[2.5, 2, 2]]


def test_each_input_says_whether_it_was_given_read_or_assumed(town):
    inputs = parkgeo.plan(**town, fine=35).inputs
    sources = [inputs[name].source for name in ("fine", "price", "mean_stay")]
    assert sources == ["given", "read", "assumed"]


def test_a_given_price_replaces_the_files_and_says_so(town):
    plan = parkgeo.plan(**town, price=2)
    assert set(plan.blocks["price"]) == {2}
    assert any("--price replaces" in note for note in plan.notes)


@pytest.mark.slow
def test_a_paid_zone_meters_every_street_inside_it(tmp_path, town):
    zone = write_polygon(tmp_path / "zone.geojson", 90, 90, 210, 210)
    alone = parkgeo.plan(streets=town["streets"], paid_zone=zone)
    assert alone.blocks["source"].tolist() == ["zone"] * 4
    assert alone.inputs["spaces"].source == "assumed"
    with_meters = parkgeo.plan(**town, paid_zone=zone).blocks["source"]
    assert with_meters.value_counts().to_dict() == {"inventory": 9, "zone": 2}


def test_a_boundary_clips_the_blocks_and_routes_may_leave_it(tmp_path, town):
    boundary = write_polygon(tmp_path / "edge.geojson", 95, 90, 203, 110)
    plan = parkgeo.plan(**town, boundary=boundary)
    assert plan.skipped == {"outside the boundary": 8}
    assert not plan.routes.within(gpd.read_file(boundary).geometry[0]).any()


def test_streets_with_no_paid_parking_say_how_to_supply_it(town):
    with pytest.raises(parkgeo.InputError, match=r"--meters.*--paid-zone"):
        parkgeo.plan(streets=town["streets"])


@pytest.mark.slow
@pytest.mark.parametrize("each_side", [False, True])
def test_written_blocks_come_back_the_same(tmp_path, each_side):
    settings = parkgeo.Settings(example="helsinki", each_side=each_side, time_limit=0.1)
    first = parkgeo.plan(settings, out=tmp_path)
    again = parkgeo.plan(settings, meters=tmp_path / "plan.gpkg")
    same = ["block_id", "street", "source", "kind", "side", "spaces", "required_frequency"]
    before, after = (plan.blocks[same].round(9).sort_values("block_id") for plan in (first, again))
    assert after.to_dict("records") == before.to_dict("records")
    assert again.inputs["arrival_rate"].source == "assumed"
    assert again.inputs["spaces"].assumed_share > 0.95 < first.inputs["spaces"].assumed_share


@pytest.mark.slow
def test_edits_to_written_blocks_are_honoured_and_ids_stay(tmp_path, town):
    blocks = parkgeo.plan(**town).blocks.drop(index=0)
    blocks.loc[4, ["spaces", "max_violation"]] = 25, 0.01
    blocks.to_file(tmp_path / "edited.gpkg", layer="blocks")
    again = parkgeo.plan(streets=town["streets"], meters=tmp_path / "edited.gpkg").blocks
    columns = ["block_id", "spaces", "max_violation"]
    assert again[columns].to_dict("records") == blocks[columns].to_dict("records")


def replanned(blocks, town, folder, **values):
    blocks.to_file(folder / "edited.gpkg", layer="blocks")
    return parkgeo.plan(streets=town["streets"], meters=folder / "edited.gpkg", **values)


@pytest.mark.slow
def test_a_value_stays_assumed_until_it_is_edited(tmp_path, town):
    read_as_the_default = replanned(parkgeo.plan(**town).blocks, town, tmp_path)
    assert read_as_the_default.inputs["price"].assumed_share == 0
    zone = write_polygon(tmp_path / "zone.geojson", 90, 90, 210, 210)
    blocks = parkgeo.plan(streets=town["streets"], paid_zone=zone).blocks
    blocks.loc[:1, "price"] = 2.5
    inputs = replanned(blocks, town, tmp_path).inputs
    assert (inputs["spaces"].source, inputs["price"].assumed_share) == ("assumed", 0.5)
    (tmp_path / "survey.csv").write_text("street,occupancy\nRow 1 St,80%\n")
    inputs = replanned(blocks, town, tmp_path, demand=tmp_path / "survey.csv").inputs
    assert (inputs["arrival_rate"].assumed_share, inputs["mean_stay"].source) == (0.75, "assumed")


@pytest.mark.slow
def test_hours_and_stays_typed_into_blocks_are_understood_or_questioned(tmp_path, town):
    blocks = parkgeo.plan(**town).blocks
    blocks.loc[:2, "paid_hours"] = ["Mon-Fri 9am-11am", "Sat 8am-6pm", "rubbish"]
    blocks.loc[3, "mean_stay"] = 90
    plan = replanned(blocks, town, tmp_path)
    assert plan.blocks["patrol_to_h"].fillna(0).tolist()[:3] == [11, 0, 17]
    assert plan.blocks["mean_stay"][3] == 1.19
    assert all(word in " ".join(plan.notes) for word in ("rubbish", "mean_stay"))


def test_the_violation_share_is_of_the_spaces_that_are_paid(tmp_path, town):
    meters = [{"x": 150, "y": 104, "hours": "Mo-Fr 08:00-18:00", "spaces": 5}]
    meters += [{"x": 150, "y": 204, "hours": "Sa 08:00-18:00", "spaces": 45}]
    settings = parkgeo.Settings(**(town | {"meters": write_meters(tmp_path / "m.csv", meters)}))
    plan = parkgeo.plan(settings, out=tmp_path)
    shares = [
        plan.violation_share,
        plan.staffing_curve.set_index("officers")["violation_share"][plan.officers],
        parkgeo.estimate(settings).violation_share,
        parkgeo.sweep(settings, vary={"fine": [20]})["violation_share"][0],
    ]
    assert shares == pytest.approx([plan.blocks["violation"].max()] * 4)
    assert "This plan patrols 5 of the 50 metered spaces" in (tmp_path / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.slow
def test_the_staffing_curve_sends_further_officers_to_blocks_left_out():
    settings = parkgeo.Settings(example="helsinki", fine=4, iterations=300)
    one, three = (parkgeo.plan(settings, officers=count) for count in (1, 3))
    assert one.blocks_unpatrolled > three.blocks_unpatrolled == 0
    estimated = one.staffing_curve.set_index("officers")["violation_share"][3]
    gain = one.violation_share - three.violation_share
    assert one.violation_share - estimated == pytest.approx(gain, rel=0.05)
