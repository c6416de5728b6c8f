"""Unusual but legal runs finish, in a modest amount of memory, or say why they cannot."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import parkgeo
from parkgeo.settings.notation import Shift
from parkgeo.solvers.beats import search
from tests.support import run_parkgeo
from tests.town import town_files

pytestmark = pytest.mark.slow

FAULTS = Path(__file__).parent / "faults"
GRID = {"streets": FAULTS / "grid.osm", "meters": FAULTS / "meters.csv", "iterations": 30}
FLAGS = [f"--{name}={value}" for name, value in GRID.items()]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's resource limits")


def run_after(preparation, *arguments):
    script = f"import os, resource, signal, parkgeo.cli; {preparation}; parkgeo.cli.main()"
    command = [sys.executable, "-c", script, "plan", *FLAGS, "--cores=1", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@linux_only
def test_a_long_name_of_a_beat_is_shortened_on_the_map(tmp_path):
    cap = "resource.setrlimit(resource.RLIMIT_DATA, (2_000_000_000,) * 2)"
    beats = FAULTS / "long-beat-name.geojson"
    run = run_after(cap, "--patrol=beats", "--beats", beats, "--out", tmp_path)
    assert run.returncode == 0, run.stderr
    assert r"\u2026" in (tmp_path / "map.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("aim", "visited"), [({"officers": 1}, 5), ({"fine": 1000}, 9)])
def test_no_table_of_distances_is_larger_than_a_district(tmp_path, monkeypatch, aim, visited):
    sizes, of = [], search.District.of
    monkeypatch.setattr(search, "MOST_BLOCKS", 5)
    monkeypatch.setattr(search.District, "of", lambda *a: sizes.append(len(a[1])) or of(*a))
    plan = parkgeo.plan(**town_files(tmp_path), **aim, patrol="beats", iterations=10)
    assert max(sizes) <= 5
    assert plan.blocks["beat_id"].notna().all()
    assert np.count_nonzero(plan.blocks["frequency"]) == visited


def test_a_week_may_have_a_beat_that_is_not_paid_on_monday(tmp_path):
    files = {path.stem: path for path in (FAULTS / "beat-not-on-monday").iterdir()}
    plan = parkgeo.plan(**files, patrol="beats", week=True, iterations=30, out=tmp_path)
    beats_by_day = plan.week.roster.groupby("weekday")["beat_id"].nunique()
    assert beats_by_day["monday"] < beats_by_day["tuesday"]
    assert (tmp_path / "roster.html").exists()


def test_numbered_districts_are_beats():
    folder = FAULTS / "district-column-refused"
    files = {"streets": "streets.osm", "meters": "meters.csv", "beats": "districts.geojson"}
    plan = parkgeo.plan(**{n: folder / f for n, f in files.items()}, patrol="beats", iterations=30)
    assert plan.beats["beat_id"].tolist() == ["1", "2"]


@pytest.mark.parametrize(
    "values", [{"week": True, "longest_shift": 24, "weekly_hours": 48}, {"shift": "00:00-24:00"}]
)
def test_a_shift_may_last_24_hours(tmp_path, values):
    plan = parkgeo.plan(**GRID | {"meters": FAULTS / "meters-24-7.csv"}, **values, out=tmp_path)
    shifts = [shift.hours for shift in plan.week.shifts] if plan.week else [plan.settings.shift]
    assert max(shift.hours for shift in shifts) == 24
    assert parkgeo.simulate(tmp_path, days=2).cars > 0


@pytest.mark.parametrize("shift", [Shift(0, 24), Shift(6.5, 30.5), Shift(22, 30)])
def test_a_shift_is_read_as_it_is_written(shift):
    assert parkgeo.Settings(shift=str(shift)).shift == shift


@linux_only
def test_a_disk_that_fills_up_is_named(tmp_path):
    full = (
        "import parkgeo.outputs.plan_files as files, pathlib;"
        "files.map_page = lambda *_: pathlib.Path('/dev/full').write_text('page')"
    )
    run = run_after(full, "--out", tmp_path)
    assert "the disk is full. Free some space" in run.stderr and "bug" not in run.stderr
    assert not list(tmp_path.iterdir())


@linux_only
def test_the_next_run_clears_up_after_one_that_was_killed(tmp_path):
    kill = (
        "import parkgeo.outputs.plan_files as files;"
        "files.map_page = lambda *_: os.kill(os.getpid(), signal.SIGKILL)"
    )
    assert run_after(kill, "--out", tmp_path).returncode == -signal.SIGKILL
    assert list(tmp_path.glob(".*"))
    assert run_parkgeo("plan", *FLAGS, "--out", tmp_path).returncode == 0
    assert not list(tmp_path.glob(".*"))
    assert json.loads((tmp_path / "summary.json").read_bytes())["blocks"]
