"""What a supervisor is handed for a week."""

import re
import shutil
import xml.etree.ElementTree as ET

import geopandas as gpd
import pandas as pd
import pytest

import parkgeo
from tests.town import town_files

pytestmark = pytest.mark.slow

SHIFTS = "Mo,We 08:00-14:00; We,Sa 14:00-18:00"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("week")


@pytest.fixture(scope="module")
def plan(folder):
    week = {"week": True, "shifts": SHIFTS, "paid_hours": "Mo-Sa 08:00-18:00"}
    beats = {"patrol": "beats", "officers": 2, "iterations": 5}
    return parkgeo.plan(**town_files(folder), **week, **beats, out=folder / "plan")


def test_each_duty_of_the_roster_opens_that_persons_card(plan, folder):
    roster = pd.read_csv(folder / "plan/roster.csv").sort_values(["officer", "day"])
    links = re.findall(r'href="(sheets/.*?)"', (folder / "plan/roster.html").read_text("utf-8"))
    assert (roster["officer"] != roster["sheet"]).any()
    for duty, link in zip(roster.itertuples(), links, strict=True):
        card = (folder / "plan" / link).read_text("utf-8")
        assert f"<h1>Beat {duty.beat_id}</h1>" in card
        assert f"shift {duty.shift} · Officer {duty.officer} · {duty.weekday.title()} ·" in card


@pytest.mark.parametrize("layer", ["beats", "routes"])
def test_qgis_starts_with_the_first_shift_alone(plan, folder, layer):
    styles = gpd.read_file(folder / "plan/plan.gpkg", layer="layer_styles")
    style = ET.fromstring(styles.set_index("f_table_name").loc[layer, "styleQML"])
    ticked = {rule.get("label"): rule.get("checkstate") for rule in style.iter("rule")}
    assert [ticked[f"Shift {shift}: Beat 2"] for shift in "AB"] == ["1", "0"]


def test_the_beats_of_several_shifts_are_not_planned_as_one_set(plan, folder):
    with pytest.raises(parkgeo.InputError, match='overlapping beats of the shifts "A", "B"'):
        parkgeo.plan(plan.settings, beats=folder / "plan/plan.gpkg")


def test_a_plan_of_one_shift_and_a_week_remove_each_others_files(plan, folder, tmp_path):
    out = shutil.copytree(folder / "plan", tmp_path / "plan")
    for written in (plan.week.shifts[0].plan, plan):
        assert set(parkgeo.write_plan(written, out).values()) == set(out.iterdir())
