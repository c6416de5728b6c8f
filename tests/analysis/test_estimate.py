import json

import geopandas as gpd
import numpy as np
import pyogrio
import pytest

import parkgeo
from parkgeo.analysis.estimate import Estimator, estimate_demand
from parkgeo.pipeline.assessment import find_demand
from parkgeo.units import METRES_PER_MILE
from tests import town
from tests.support import DATA, run_parkgeo


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return town.town_files(tmp_path_factory.mktemp("town"))


def row_of_meters(folder, meters, size=8):
    """Settings for meters along Row 0 Street, each given as its block's number and its columns."""
    rows = [{"x": 100 * n + 50, "y": 4, "spaces": 10, "price": 1.0} | more for n, more in meters]
    return {
        "streets": town.write_streets(folder / "streets.json", town.grid(size)),
        "meters": town.write_meters(folder / "meters.csv", rows),
        "depot": town.degrees(100, 0)[::-1],
    }


def assert_zones_hold_their_blocks(estimate):
    zones, blocks = estimate.zones.set_index("zone_id"), estimate.blocks
    assert zones.crs == "EPSG:4326"
    assert zones.is_valid.all()
    assert zones.geometry.is_valid_coverage()
    metric = blocks.estimate_utm_crs()
    middles = blocks.to_crs(metric).interpolate(0.5, normalized=True).to_crs(4326)
    inside = gpd.sjoin(gpd.GeoDataFrame(geometry=middles), zones).sort_index()
    assert inside["zone_id"].tolist() == estimate.block_zone.tolist()
    needed = np.minimum(blocks["required_frequency"], estimate.settings.frequencies[-1])
    assert (inside["frequency"] >= needed - 1e-9).all()
    assert zones["blocks"].sum() == len(blocks)
    assert zones["area_km2"].to_numpy() == pytest.approx(zones.to_crs(metric).area / 1e6, rel=0.01)


@pytest.mark.parametrize(
    "values", [{}, {"each_side": True}, {"mode": "walk"}, {"form": "thesis"}, {"max_routes": 1}]
)
def test_zones_hold_their_blocks(files, values):
    assert_zones_hold_their_blocks(parkgeo.estimate(**files, **values))


def test_distances_follow_the_streets(tmp_path):
    """Blocks 2, 3 and 5 of a row, with the depot at the start of block 1."""
    demand = find_demand(parkgeo.Settings(**row_of_meters(tmp_path, [(2, {}), (3, {}), (5, {})])))
    spacing = Estimator.of(demand.place).spacing
    order = demand.blocks.centroid.x.argsort().to_numpy()
    together = spacing.detours(order, np.zeros(3)) * METRES_PER_MILE
    apart = spacing.detours(order, np.array([0, 1, 0])) * METRES_PER_MILE
    assert together == pytest.approx(np.array([[0, 0, 50], [0, 0, 50], [100, 0, 100]]), abs=0.5)
    assert apart[:, 0] == pytest.approx([0, 0, 200], abs=0.5)
    # Half of the way to its start and back from its end, with a U-turn charged as 50 m.
    assert spacing.depot_miles[order] * METRES_PER_MILE == pytest.approx([175, 275, 475], abs=1)


def test_a_one_way_street_is_left_by_the_way_round(files):
    """Row 1 runs east for 300 m, and the way back to its start by the next row is 500 m."""
    demand = find_demand(parkgeo.Settings(**files))
    row = np.flatnonzero(demand.blocks["street"] == "Row 1 Street")
    detours = Estimator.of(demand.place).spacing.detours(row, np.zeros(3)) * METRES_PER_MILE
    assert detours.sum(axis=0) == pytest.approx([0, 500, 0], abs=0.5)


def test_a_quiet_block_in_a_busy_zone_pays_its_own_inspections(tmp_path):
    meters = [(n, {"price": 3.0}) for n in (0, 1, 2, 4, 5, 6)] + [(3, {"price": 0.5, "spaces": 90})]
    demand = find_demand(parkgeo.Settings(**row_of_meters(tmp_path, meters)))
    estimate = estimate_demand(demand)
    assert estimate.zones["frequency"].tolist() == [2]
    inspection = estimate.cost_per_hour - estimate.travel_cost_per_hour
    assert inspection == pytest.approx((60 * 2 + 90 / 3) * 10 / 3600 * 19.92)


def test_one_route_serves_every_block_at_the_highest_need(files):
    free, one = parkgeo.estimate(**files), parkgeo.estimate(**files, max_routes=1)
    assert one.routes == 1 < free.routes
    assert set(one.zones["frequency"]) == {2}
    assert one.cost_per_hour > free.cost_per_hour
    assert one.expected_violations < free.expected_violations


def test_blocks_that_are_free_during_the_shift_cost_nothing(tmp_path):
    day, night = {"hours": "Mo-Su 08:00-18:00"}, {"hours": "Mo-Su 19:00-23:00"}
    paid = [(n, day) for n in range(3)]
    alone = parkgeo.estimate(**row_of_meters(tmp_path, paid))
    values = row_of_meters(tmp_path, paid + [(n, night) for n in range(3, 7)])
    both = parkgeo.estimate(**values)
    assert both.zones["frequency"].tolist() == [pytest.approx(2 / 3), 0]
    assert both.cost_per_hour == pytest.approx(alone.cost_per_hour)
    assert both.expected_violations == pytest.approx(alone.expected_violations)
    swept = parkgeo.sweep(**values, vary={"fine": [20]}, method="solve").iloc[0]
    plan = parkgeo.plan(**values)
    assert swept["cost_per_hour"] == pytest.approx(plan.cost_per_hour)
    assert swept["violation_share"] == pytest.approx(plan.violation_share)


def test_limits_without_room_leave_zones_and_no_figures(files, tmp_path):
    tight = {"max_routes": 1, "max_tour_minutes": 5}
    estimate = parkgeo.estimate(**files, **tight, out=tmp_path)
    assert_zones_hold_their_blocks(estimate)
    assert estimate.cost_per_hour is estimate.routes is estimate.violation_share is None
    summary = json.loads((tmp_path / "estimate.json").read_text())
    assert not summary["feasible"]
    assert "--max-routes" in summary["notes"][-1]
    with pytest.raises(parkgeo.InfeasibleError, match="--max-routes"):
        parkgeo.estimate(**files, **tight, routes=True)


def test_one_block_out_of_reach_leaves_no_figures(tmp_path):
    """The tour of block 5 alone is 1,050 m, or 0.652 miles."""
    values = row_of_meters(tmp_path, [(1, {}), (2, {}), (5, {})])
    assert parkgeo.estimate(**values, max_tour_miles=0.66).routes
    assert parkgeo.estimate(**values, max_tour_miles=0.65).routes is None


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{}, {"max_routes": 2}, {"max_tour_minutes": 8}])
def test_routes_built_zone_first_are_a_valid_plan(files, limits):
    estimate = parkgeo.estimate(**files, **limits, routes=True)
    routes, blocks = estimate.route_layer, estimate.blocks
    assert routes["blocks"].sum() == 9
    assert blocks["meets_target"].all()
    assert len(routes) <= limits.get("max_routes", 9)
    assert routes["duration_min"].max() <= estimate.settings.max_tour_minutes
    best = parkgeo.plan(**files, **limits).cost_per_hour
    assert best - 1e-9 <= routes["cost_per_hour"].sum() <= 1.15 * best


def test_settings_of_a_whole_plan_are_not_ignored_in_silence(files, caplog, monkeypatch):
    monkeypatch.setattr("parkgeo.api.estimate._log.handlers", [caplog.handler])
    parkgeo.estimate(**files, officers=2)
    assert "--officers applies to whole plans only" in caplog.text


def test_an_unknown_form_is_refused(files):
    with pytest.raises(parkgeo.InputError, match="street or thesis"):
        parkgeo.estimate(**files, form="grid")


@pytest.mark.slow
def test_the_command_writes_layers_and_figures(files, tmp_path):
    place = ["--streets", files["streets"], "--meters", files["meters"]]
    done = run_parkgeo("--json", "estimate", *place, "--routes", "--out", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    written = json.loads(done.stdout.splitlines()[-1])["files"]
    assert {"zones", "blocks", "routes"} <= set(pyogrio.list_layers(written["layers"])[:, 0])
    summary = json.loads((tmp_path / "estimate.json").read_text())
    assert summary["cost_per_hour"] == pytest.approx(parkgeo.estimate(**files).cost_per_hour)
    assert summary["settings"]["fine"]["source"] == "assumed"


@pytest.mark.needs("shared")
def test_cambridge_is_estimated_within_the_target():
    folder = DATA / "cambridge_ma"
    estimate = parkgeo.estimate(
        streets=folder / "Cambridge_Massachusetts_graph.graphml",
        meters=folder / "TRAFFIC_MeteredParkingSpaces.geojson",
        routes=True,
        iterations=1500,
    )
    assert_zones_hold_their_blocks(estimate)
    assert 3 <= len(estimate.zones) <= 12
    routed = estimate.route_layer["cost_per_hour"].sum()
    assert estimate.cost_per_hour == pytest.approx(routed, rel=0.05)
