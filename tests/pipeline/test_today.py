"""Plans with real drivers, on a made-up town whose violations are known."""

import json
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import parkgeo
from parkgeo.notes import IDEAL_DRIVERS
from tests.support import run_parkgeo
from tests.town import town_files

SHARES = np.array([0.24, 0.2, 0.16, 0.02, 0.02, 0.02, 0.08, 0.08, 0.08])
"""Of meters M1 to M9, each a block of ten spaces."""
MONDAY = datetime(2024, 3, 4)


def write_overstays(path, first, seed, days=14):
    """Overstays of a mean 45 minutes, all round the clock."""
    random = np.random.default_rng(seed)
    meter = np.repeat(np.arange(9), random.poisson(SHARES * 10 / 0.75 * 24 * days))
    begins = random.uniform(1, 24 * days - 4, len(meter))
    lasts = random.lognormal(np.log(0.75) - 0.32, 0.8, len(meter))

    def text(hours):
        return [f"{first + timedelta(hours=h):%Y-%m-%d %H:%M:%S}" for h in hours]

    times = {"arrival": begins - 1, "violation_time": begins, "departure": begins + lasts}
    table = {"meter_id": [f"M{m + 1}" for m in meter]} | {k: text(v) for k, v in times.items()}
    pd.DataFrame(table).assign(plate="SECRET1").to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return parkgeo.Settings(**town_files(tmp_path_factory.mktemp("town")), iterations=30)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return write_overstays(tmp_path_factory.mktemp("log") / "overstays.csv", MONDAY, seed=0)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("plan")


@pytest.fixture(scope="module")
def plan(town, log, folder):
    return parkgeo.plan(town, records=log, days=5, out=folder)


def by_meter(plan, column):
    return plan.blocks.set_index("block_id")[column][plan.meters["block_id"]].to_numpy()


def test_records_give_back_the_violations_that_made_them(plan):
    assert by_meter(plan, "violation_today") == pytest.approx(SHARES, abs=0.03)
    assert plan.present_violation_share == pytest.approx(SHARES.mean(), rel=0.08)
    lengths = by_meter(plan, "violation_hours")
    assert lengths.mean() == pytest.approx(0.75, rel=0.05)
    assert lengths == pytest.approx(0.75, rel=0.25), "a quiet meter has about 25 in the shifts"


def test_a_block_paid_for_less_than_the_shift_can_have_just_one_visit(town):
    """Two visits each would be more than the officer has time for."""
    slow = {"seconds_per_space": 200, "ticket_seconds": 0, "paid_hours": "Mo-Su 09:00-17:00"}
    plan = parkgeo.plan(town, present_violation=0.1, officers=1, **slow)
    assert plan.blocks_unpatrolled == 0


def test_todays_level_is_held_for_less_than_todays_patrols_and_no_block_is_left(town, log, plan):
    assert 0.9 < plan.violation_share / plan.present_violation_share <= 1 + 1e-6
    frequency = by_meter(plan, "frequency")
    assert frequency[:3].min() > frequency[3:6].max()
    assert (plan.visits.groupby("day")["block_id"].nunique() == 9).all()
    as_today = parkgeo.plan(town, records=log, frequencies="1/4")
    assert as_today.violation_share == pytest.approx(as_today.present_violation_share)
    assert plan.lower_bound <= plan.cost_per_hour < as_today.cost_per_hour


def test_tickets_take_their_time_in_every_visit_and_in_the_cost(plan):
    blocks = plan.blocks.set_index("block_id")
    visits = plan.visits.join(blocks[["length_m", "inspection_cost"]], on="block_id")
    checking = visits["leave_h"] - visits["time_h"] - visits["length_m"] / 1609.344 / 20
    assert checking.to_numpy() == pytest.approx(visits["inspection_cost"] / 19.92, rel=1e-3)
    writing = (checking - 100 / 3600)[visits["day"] == 1].sum() * 3600
    assert writing / 120 == pytest.approx(plan.tickets_per_shift, rel=0.1)
    assert plan.routes["cost_per_hour"].sum() == pytest.approx(plan.cost_per_hour)


def test_the_outputs_lead_with_today_give_a_range_and_hold_no_plate(plan, folder):
    summary = json.loads((folder / "summary.json").read_bytes())
    low, high = summary["today"]["violation_range"]
    assert low < summary["violation_share"] < high
    assert summary["settings"]["ticket_seconds"] == {"value": 120, "source": "assumed"}
    assert summary["settings"]["present_frequency"]["source"] == "assumed"
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert report.index("past the time limit") < report.index("The options")
    assert "ideal drivers" not in report
    assert not any(b"SECRET1" in path.read_bytes() for path in folder.rglob("*.*"))


@pytest.mark.parametrize("offence", ["overstay", "unpaid"])
def test_simulated_cars_do_what_the_model_says(town, plan, offence):
    plan = plan if offence == "overstay" else parkgeo.plan(town, present_violation=0.1, officers=1)
    simulation = parkgeo.simulate(plan, days=1500)
    for figure in (simulation.violation_share, simulation.tickets, simulation.meter_revenue):
        assert figure.simulated == pytest.approx(figure.predicted, rel=0.03)
    assert simulation.violation_share.predicted == pytest.approx(plan.violation_share)
    assert simulation.tickets.predicted == pytest.approx(plan.tickets_per_shift)


def test_a_replay_counts_what_a_plain_count_does_and_the_model_foresees_it(plan, folder, tmp_path):
    later = write_overstays(tmp_path / "later.csv", MONDAY + timedelta(28), seed=1, days=28)
    assert run_parkgeo("simulate", folder, "--days", 2, "--records", later).returncode == 0
    replay = json.loads((folder / "simulation.json").read_bytes())["replay"]
    rows = pd.read_csv(later, parse_dates=["violation_time", "departure"])
    rows["block_id"] = rows["meter_id"].map(plan.meters.set_index("record_id")["block_id"])
    counted, met = set(), set()
    for day in pd.date_range(MONDAY + timedelta(28), periods=20, freq="B"):
        start, end = ((rows[c] - day) / timedelta(hours=1) for c in ("violation_time", "departure"))
        counted |= set(rows.index[(start < 17) & (end > 8)])
        for visit in plan.visits[plan.visits["day"] == day.weekday() + 1].itertuples():
            there = rows["block_id"] == visit.block_id
            met |= set(rows.index[there & (start <= visit.time_h) & (visit.time_h <= end)])
    assert (replay["violations"], replay["caught"]) == (len(counted), len(met))
    assert replay["caught_share"] == len(met) / len(counted)
    assert replay["predicted_caught"] == pytest.approx(len(met), rel=0.1)


def test_an_edited_calibration_and_the_plans_own_blocks_give_the_same_drivers(
    town, log, plan, folder, tmp_path
):
    parkgeo.calibrate(meters=town.meters, records=log, out=tmp_path)
    again = parkgeo.plan(town, meters=folder / "plan.gpkg")
    assert again.blocks["violation_today"].to_numpy() == pytest.approx(
        plan.blocks["violation_today"]
    )
    assert (again.today.past_limit, again.today.has_limit) == (True, False)
    assert again.inputs["present_frequency"].source == "assumed"

    parkgeo.calibrate(town, records=log, out=tmp_path)
    table = pd.read_csv(tmp_path / "calibration.csv", dtype=str)
    table.loc[table["meter_ids"] == "M4", "violation_share"] = "30%"
    table.assign(block_id=table["block_id"] + "x").to_csv(tmp_path / "edited.csv", sep=";")
    edited = by_meter(parkgeo.plan(town, demand=tmp_path / "edited.csv"), "violation_today")
    expected = np.where(np.arange(9) == 3, 0.3, by_meter(plan, "violation_today"))
    assert edited == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("B0001,weekday,9,12", '"12", first on data row 1. Write a share'),
        ("B0001,someday,9,0.1", "Write weekday, saturday or sunday"),
        ("B0001,weekday,24,0.1", "from 0 to 23"),
        ("Z9,weekday,9,0.1", "matches a block"),
    ],
)
def test_a_bad_edit_is_named(town, tmp_path, row, complaint):
    (tmp_path / "c.csv").write_text(f"block_id,day,hour,violation_share\n{row}\n")
    with pytest.raises(parkgeo.InputError, match=complaint):
        parkgeo.estimate(town, demand=tmp_path / "c.csv")


def test_a_limit_holds_on_every_block_and_a_higher_fine_holds_the_level_for_less(town, log):
    plan = parkgeo.plan(town, records=log, max_violation=0.15)
    assert (plan.blocks["violation"] <= 0.15).all()
    assert (plan.blocks["frequency"] >= 1 / 9).all()
    table = parkgeo.sweep(town, records=log, vary={"fine": [20, 40]})
    assert table["cost_per_hour"][1] < 0.8 * table["cost_per_hour"][0]
    assert (table["violation_share"] <= plan.present_violation_share * (1 + 1e-6)).all()


def test_present_beats_give_todays_frequency(town, plan, tmp_path):
    plan.blocks[:6].assign(route_id=1, frequency=0.5).to_file(tmp_path / "b.gpkg", layer="blocks")
    scored = parkgeo.plan(town, present_violation="10%", beats=tmp_path / "b.gpkg")
    assert scored.blocks["frequency_today"].tolist() == [0.5] * 6 + [0.05] * 3
    assert scored.present.violation_share == pytest.approx(0.1)


def test_a_filled_count_sheet_comes_back_as_records(town, tmp_path):
    assert len(parkgeo.count_sheet(town, blocks=4, out=tmp_path)) == 4
    sheet = pd.read_csv(tmp_path / "count.csv")
    times = np.repeat(["9:15", "12:30", "15:40"], 4)
    sheet = sheet.assign(
        date="2024-03-19", time=times, cars_parked=7, cars_in_violation=[0, 1, 2] * 4
    )
    sheet.to_csv(tmp_path / "count.csv", index=False)
    parkgeo.count_sheet(town, blocks=4, out=tmp_path)
    plan = parkgeo.plan(town, records=tmp_path / "count.csv")
    assert plan.present_violation_share == pytest.approx(0.1, rel=0.1)


def test_without_today_every_output_says_that_its_drivers_are_ideal(town, tmp_path):
    plan = parkgeo.plan(town, out=tmp_path)
    assert (plan.present_violation_share, plan.inputs["ticket_seconds"].value) == (None, 0)
    parkgeo.estimate(town, out=tmp_path)
    parkgeo.sweep(town, vary={"fine": [20, 30]}, out=tmp_path)
    assert "ideal drivers" in run_parkgeo("simulate", tmp_path, "--days", 2).stderr
    names = (
        "report.html map.html summary.json estimate.json sweep.html simulation.html simulation.json"
    )
    for name in names.split():
        assert "over ten times" in (tmp_path / name).read_text(encoding="utf-8"), name
    assert IDEAL_DRIVERS.encode() in (tmp_path / "plan.gpkg").read_bytes()
    assert parkgeo.plan(town, meters=tmp_path / "plan.gpkg").today is None
