import base64
import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pandas as pd
import pytest

import parkgeo
from parkgeo import InputError, Settings
from parkgeo.analysis.estimate import estimate_demand
from parkgeo.analysis.sweep import VARIABLES, sweep_demand
from parkgeo.cli.sweep import parse_vary
from parkgeo.model import travel
from parkgeo.pipeline.assessment import assess, find_demand
from tests import town
from tests.support import run_parkgeo

FIGURES = ["cost_per_hour", "officer_hours_per_hour", "expected_violations", "violation_share"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return town.town_files(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="module")
def demand(files):
    return find_demand(Settings(**files))


def under(demand, **values):
    return assess(demand.place, demand.settings.changed(**values))


def assert_row_is_the_estimate(table, demand):
    estimate = estimate_demand(demand)
    expected = [getattr(estimate, name) for name in FIGURES]
    assert table[FIGURES].iloc[0].tolist() == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("name", VARIABLES)
def test_a_value_and_a_factor_give_the_estimate_of_that_setting(demand, name):
    base, usual = under(demand, price=2), getattr(demand.settings.changed(price=2), name)
    for vary in ({name: [1.5 * usual]}, {f"{name}_factor": [1.5]}):
        assert_row_is_the_estimate(sweep_demand(base, vary), under(base, **{name: 1.5 * usual}))


def test_a_factor_multiplies_each_blocks_own_price(demand):
    """Drivers weigh the price against the fine, so doubling one is halving the other."""
    assert_row_is_the_estimate(sweep_demand(demand, {"price_factor": [2]}), under(demand, fine=10))


def test_a_missing_price_is_the_median_of_every_meter(tmp_path):
    prices = [(50, 3.0)] * 5 + [(50, 0.5), (150, 1.0), (250, None)]
    meters = [{"x": x + n, "y": 104, "price": price} for n, (x, price) in enumerate(prices)]
    values = town.town_files(tmp_path) | {"meters": town.write_meters(tmp_path / "m.csv", meters)}
    mixed = find_demand(Settings(**values))
    assert sorted(mixed.blocks["price"]) == [1, 3, 3]
    assert_row_is_the_estimate(sweep_demand(mixed, {"fine": [30]}), under(mixed, fine=30))


def test_two_factors_combine(demand):
    table = sweep_demand(demand, {"stay_spread_factor": [2], "mean_stay_factor": [2]})
    assert_row_is_the_estimate(table, under(demand, stay_spread=0.4, mean_stay=2.38))


def test_demand_varies_where_occupancy_was_given(demand):
    base = under(demand, occupancy=0.5)
    doubled = under(demand, arrival_rate=2 / 1.19)
    assert_row_is_the_estimate(sweep_demand(base, {"arrival_rate_factor": [2]}), doubled)
    assert_row_is_the_estimate(sweep_demand(base, {"arrival_rate": [2 / 1.19]}), doubled)


@pytest.mark.parametrize("name", VARIABLES[:6])
def test_extreme_factors_give_figures(demand, name):
    table = sweep_demand(demand, {f"{name}_factor": [0.01, 100]})
    assert table[FIGURES].notna().all(axis=None)


@pytest.mark.parametrize("method", ["estimate", "solve"])
def test_the_plan_steps_where_a_block_crosses_a_frequency(demand, method):
    """At a price of 1, half a patrol an hour is enough from a fine of 22.65."""
    table = sweep_demand(demand, {"fine": [23, 24, 22, 21], "price": [1, 1.01]}, method)
    assert table["fine"].tolist() == [21, 22, 23, 24] * 2
    assert table["step"].tolist() == [False, False, True, False] * 2
    assert table["blocks_changed"].tolist() == [0, 0, 9, 0] * 2
    cost = table["cost_per_hour"]
    assert cost[0] == cost[1] == pytest.approx(cost[2] * 4 / 3)
    assert table["violation_share"][1] < table["violation_share"][0]


def test_blocks_out_of_reach_are_counted(demand):
    assert sweep_demand(demand, {"fine": [5, 15, 20]})["blocks_over_limit"].tolist() == [6, 3, 0]


@pytest.mark.parametrize("method", ["estimate", "solve"])
def test_a_policy_without_a_plan_is_a_row(demand, method):
    table = sweep_demand(under(demand, max_routes=1), {"seconds_per_space": [10, 600]}, method)
    assert table["feasible"].tolist() == [True, False]
    assert table["cost_per_hour"].isna().tolist() == [False, True]
    assert "--max-routes" in table["note"][1]


def test_a_solved_sweep_finds_distances_once(files, monkeypatch, tmp_path):
    monkeypatch.setenv("PARKGEO_CACHE_DIR", str(tmp_path / "empty"))
    calls, between = [], travel._between
    monkeypatch.setattr(travel, "_between", lambda *a: calls.append(a) or between(*a))
    table = parkgeo.sweep(**files, vary={"fine": [10, 20, 40]}, method="solve")
    assert table["cost_per_hour"].nunique() == 3
    assert len(calls) == 1


class Distant(ThreadPoolExecutor):
    """Like a cluster, it takes only what pickles."""

    tasks = 0

    def submit(self, *task):
        self.tasks += 1
        return super().submit(*pickle.loads(pickle.dumps(task)))


@pytest.mark.parametrize("method", ["estimate", "solve"])
def test_an_executor_gives_the_same_table_and_solves_each_problem_once(demand, method):
    vary = {"fine": [10, 20, 20.01, 40]}
    with Distant(2) as executor:
        shared = sweep_demand(demand, vary, method, executor)
    pd.testing.assert_frame_equal(shared, sweep_demand(demand, vary, method))
    assert executor.tasks == 3


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "one setting"),
        ({"fine": [1], "price": [1], "wage": [1]}, "two different"),
        ({"fine": [1], "fine_factor": [1]}, "two different"),
        ({"tiles": [1]}, "cannot be varied"),
        ({"fine": []}, "list of numbers"),
        ({"fine": "12"}, "list of numbers"),
        ({"fine": 12}, "list of numbers"),
        ({"fine": [float("nan")]}, "list of numbers"),
        ({"fine": [0, 10]}, "greater than 0"),
        ({"price_factor": [0, 1]}, "from 0.01"),
        ({"fine": range(1, 200), "price": range(1, 200)}, "limit is 10,000"),
    ],
)
def test_bad_values_are_refused_before_any_file_is_read(vary, message):
    with pytest.raises(InputError, match=message):
        parkgeo.sweep(streets="missing.json", vary=vary)


def test_values_are_read_as_people_type_them():
    assert parse_vary(["Max-Violation = 0.1%:0.3%:3", "demand=1, 2"]) == {
        "max_violation": [0.001, 0.002, 0.003],
        "arrival_rate": [1, 2],
    }


@pytest.mark.parametrize("text", ["fine", "fine=a", "fine=1:2", "fine=1:2:1", "fine=1:2:2.5"])
def test_unreadable_values_show_how_to_write_them(text):
    with pytest.raises(InputError, match="fine=10:60:11"):
        parse_vary([text])


@pytest.mark.slow
def test_a_sweep_with_no_plan_at_all_is_still_written(files, tmp_path):
    parkgeo.sweep(**files, max_routes=1, max_tour_minutes=5, vary={"fine": [20]}, out=tmp_path)
    assert "does not fit" in (tmp_path / "sweep.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_command_writes_a_table_charts_and_an_offline_page(files, demand, tmp_path):
    done = run_parkgeo(
        *("--json", "sweep", "--streets", files["streets"], "--meters", files["meters"]),
        *("--vary", "fine=10:60:6", "--vary", "price=1,2", "--workers", 2, "--out", tmp_path),
        *("--title", "<b>{{ 6*7 }}", "--currency", "$_$"),
    )
    assert done.returncode == 0, done.stdout + done.stderr
    written = json.loads(done.stdout.splitlines()[-1])["files"]
    expected = sweep_demand(demand, {"fine": range(10, 61, 10), "price": [1, 2]})
    assert pd.read_csv(written["table"])[FIGURES].to_numpy() == pytest.approx(expected[FIGURES])
    page = (tmp_path / "sweep.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;{{ 6*7 }}" in page
    assert "price_factor" in page
    assert not re.search("https?:", page)
    charts = [base64.b64decode(data) for data in re.findall(r'base64,([^"]+)"', page)]
    assert len(charts) == len(list(tmp_path.glob("sweep-*.svg"))) == 3
    assert all(ElementTree.fromstring(chart).tag.endswith("svg") for chart in charts)
