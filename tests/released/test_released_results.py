"""What the second release offered beyond its top-level names. Add here, and change nothing.

`folders/second-release.tar.xz` holds a town's inputs and what each command wrote for them.
"""

import dataclasses
import json
import pickle
from importlib import import_module
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest

import parkgeo
from parkgeo import thesis
from tests.support import released_folders, run_parkgeo

pytestmark = pytest.mark.slow

PROMISED = Path(__file__).with_name("second-release.json")
TOWN = {"streets": "streets.json", "meters": "meters.csv"}
BEATS = TOWN | {"iterations": 20, "patrol": "beats", "officers": 2, "records": "counts.csv"}
WEEK = TOWN | {"iterations": 20, "patrol": "beats", "week": True, "present_violation": "8%"}
WEEK |= {"paid_hours": "Mo-Sa 08:00-18:00"}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = released_folders("second", tmp_path_factory.mktemp("stored"))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        yield folder


@pytest.fixture(scope="module")
def results(stored):
    return every_result()


def every_result():
    """Make again what is stored, in the folder `now`."""
    beats, out = parkgeo.plan(**BEATS, out="now/beats"), {"out": "now/beats"}
    week = parkgeo.plan(**WEEK, out="now/week")
    scored = parkgeo.evaluate(**TOWN, beats="present.csv", iterations=20, **out)
    parkgeo.sweep(**TOWN, vary={"fine": [20, 40]}, **out)
    calibration = parkgeo.calibrate(**TOWN, records="counts.csv", **out)
    simulation = parkgeo.simulate(beats, days=2)
    return {
        "plan": beats,
        **{part: getattr(beats, part) for part in ("layers", "day", "figures", "findings")},
        "week": week.week,
        "shift": week.week.shifts[0],
        "review": beats.review,
        "outcome": beats.review.sensitivity["wage"][0],
        "today": beats.today,
        "other_patrol": beats.other_patrol,
        "present": scored.present,
        "input": beats.inputs["fine"],
        "simulation": simulation,
        "measured": simulation.tickets,
        "calibration": calibration,
        "estimate": parkgeo.estimate(**TOWN, **out),
    }


def attributes(thing):
    """Its public names, and the columns of those that are tables."""
    for name in (name for name in dir(thing) if not name.startswith("_")):
        yield name
        if isinstance(value := getattr(thing, name), pd.DataFrame):
            yield from (f"{name}[{column}]" for column in value.columns)


def thesis_columns():
    yield from thesis.__all__
    tables = (thesis.case_one_inputs(), thesis.case_one_solution()[1], thesis.violation_table(5))
    for number, table in enumerate(tables):
        yield from (f"table {number}[{column}]" for column in table.reset_index().columns)


def events():
    """The keys of each kind of event, and the roles of the files."""
    flags = [f"--{name}={value}" for name, value in TOWN.items()]
    for more in (["--iterations=5", "--out=now/routes"], ["--fine=lots"]):
        for event in map(
            json.loads, run_parkgeo("--json", "plan", *flags, *more).stdout.splitlines()
        ):
            yield from (f"{event['event']}{key}" for key in keys(event))


def keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")


def written(path):
    """The nested keys of a JSON file, or the columns of a table or of each layer."""
    if path.suffix == ".json":
        return set(keys(json.loads(path.read_bytes())))
    if path.suffix == ".csv":
        return set(pd.read_csv(path).columns)
    layers = pyogrio.list_layers(path)[:, 0]
    return {(n, column) for n in layers for column in pyogrio.read_info(path, layer=n)["fields"]}


def test_every_result_keeps_its_attributes_and_its_class_can_be_imported(results):
    for name, promise in json.loads(PROMISED.read_bytes())["results"].items():
        assert set(promise["attributes"]) - set(attributes(results[name])) == set()
        module, _, kind = promise["class"].rpartition(".")
        assert isinstance(results[name], getattr(import_module(module), kind))


def test_the_thesis_and_the_events_keep_their_names(stored):
    promised = json.loads(PROMISED.read_bytes())
    assert set(promised["thesis"]) - set(thesis_columns()) == set()
    assert set(promised["events"]) - set(events()) == set()


@pytest.mark.parametrize(
    "name",
    [
        *(f"beats/{name}" for name in ("summary.json", "plan.gpkg", "staffing.csv", "sweep.csv")),
        *(f"beats/evaluation.{kind}" for kind in ("json", "gpkg", "csv")),
        *(f"beats/{name}" for name in ("calibration.json", "calibration.csv")),
        *(f"beats/{name}" for name in ("estimate.json", "estimate.gpkg", "sheets/officer-01.csv")),
        *(f"week/{name}" for name in ("summary.json", "plan.gpkg", "roster.csv")),
    ],
)
def test_written_files_keep_their_columns_and_keys(stored, results, name):
    assert written(stored / name) - written(stored / "now" / name) == set()


def test_a_plan_is_still_made_and_changed_by_its_parts(results):
    plan = results["plan"]
    names = ("name", "settings", "inputs", "notes", "layers", "day", "figures", "findings")
    again = parkgeo.Plan(**{name: getattr(plan, name) for name in names})
    assert again.beats is plan.beats and (again.officers, again.aim) == (2, "violations")
    other = dataclasses.replace(plan, day=dataclasses.replace(plan.day, officers=7))
    assert (other.officers, other.day.officers, other.staff) == (7, 7, plan.staff)
    assert pickle.loads(pickle.dumps(plan)).notes == plan.notes


def test_a_stored_week_opens_whole(stored):
    summary = json.loads((stored / "week" / "summary.json").read_bytes())
    shares = [shift["violation_share"] for shift in summary["week"]["shifts"]]
    assert parkgeo.simulate("week", days=2).violation_share.predicted == pytest.approx(max(shares))
    again = parkgeo.plan(streets="streets.json", meters="week/plan.gpkg", iterations=5)
    assert again.present_violation_share == pytest.approx(0.08)


def test_stored_beats_and_a_stored_calibration_are_planned_again(stored):
    files = {"demand": "beats/calibration.csv", "beats": "beats/plan.gpkg"}
    plan = parkgeo.plan(**TOWN, **files, patrol="beats", iterations=20)
    before = gpd.read_file("beats/plan.gpkg", layer="blocks")
    assert plan.blocks["beat_id"].tolist() == before["beat_id"].tolist()
    assert plan.blocks["violation_today"].tolist() == pytest.approx(
        before["violation_today"].tolist(), rel=1e-3
    )
