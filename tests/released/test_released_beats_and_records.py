"""Names and files of beats, records and the week. Add here, and change nothing."""

import json
from pathlib import Path

import geopandas as gpd
import pytest

import parkgeo
from tests.released.test_released import interface

STORED = Path(__file__).parent / "beats-and-records"
TOWN = {
    name: STORED.with_name("format-1") / file
    for name, file in (("streets", "streets.json"), ("meters", "meters.csv"))
}


def test_nothing_released_has_gone():
    assert set(json.loads((STORED / "interface.json").read_bytes())) <= set(interface())


@pytest.mark.slow
def test_a_stored_calibration_and_stored_beats_open_whole():
    stored = json.loads((STORED / "summary.json").read_bytes())
    files = {"demand": STORED / "calibration.csv", "beats": STORED / "plan.gpkg"}
    plan = parkgeo.plan(**TOWN, **files, patrol="beats", iterations=20)
    assert plan.present_violation_share == pytest.approx(stored["present_violation_share"])
    blocks = gpd.read_file(STORED / "plan.gpkg", layer="blocks")
    assert plan.blocks["beat_id"].tolist() == blocks["beat_id"].tolist()
    simulated = parkgeo.simulate(STORED, days=2).violation_share
    assert simulated.predicted == pytest.approx(stored["violation_share"])
