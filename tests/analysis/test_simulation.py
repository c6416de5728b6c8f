import json
import sqlite3
from contextlib import closing
from shutil import copytree

import pytest

import parkgeo
from tests.support import run_parkgeo
from tests.town import town_files


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    parkgeo.plan(**town_files(folder), fine=30, violation_measure="time-share", out=folder)
    return folder


@pytest.fixture
def copy(folder, tmp_path):
    return copytree(folder, tmp_path / "copy")


def edit(folder, statement):
    with closing(sqlite3.connect(folder / "plan.gpkg")) as database, database:
        database.execute(statement)


@pytest.mark.slow
def test_the_command_confirms_a_time_share_plan(folder):
    run = run_parkgeo("simulate", folder, "--days", 3000, "--seed", 4)
    assert run.returncode == 0, run.stderr
    assert "95% interval" in run.stdout
    found = json.loads((folder / "simulation.json").read_bytes())
    promised = json.loads((folder / "summary.json").read_bytes())["violation_share"]
    assert found["violation_share"]["predicted"] == pytest.approx(promised)
    for name in ("violation_share", "per_stay_violation", "tickets", "meter_revenue"):
        figure = found[name]
        assert abs(figure["simulated"] - figure["predicted"]) < figure["high"] - figure["low"]
        assert figure["high"] - figure["low"] < 0.1 * figure["predicted"]
    assert found["per_stay_violation"]["high"] < found["violation_share"]["low"]


@pytest.mark.slow
def test_the_interval_holds_the_prediction_about_nineteen_times_in_twenty(folder):
    runs = [parkgeo.simulate(folder, days=60, seed=seed) for seed in range(40)]
    assert 34 <= sum(run.violation_share.agrees for run in runs) <= 40
    assert len({run.violation_share.simulated for run in runs}) == 40


def test_tickets_come_from_the_stored_timetable(folder, copy):
    edit(copy, "DELETE FROM visits")
    assert parkgeo.simulate(folder, days=20).tickets.simulated > 0
    assert parkgeo.simulate(copy, days=20).tickets.simulated == 0


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda f: (f / "summary.json").unlink(), "run parkgeo plan again"),
        (lambda f: (f / "summary.json").write_text("[]"), "not the summary of a plan"),
        (lambda f: (f / "summary.json").write_text('{"format_version": 99}'), "later parkgeo"),
        (lambda f: (f / "plan.gpkg").write_text("x"), 'no readable layer "blocks"'),
        (lambda f: edit(f, "ALTER TABLE visits DROP COLUMN time_h"), "lacks time_h"),
    ],
)
def test_a_spoilt_folder_is_explained(copy, spoil, words):
    spoil(copy)
    with pytest.raises(parkgeo.InputError, match=words):
        parkgeo.simulate(copy)
