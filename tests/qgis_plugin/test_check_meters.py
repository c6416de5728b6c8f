"""The tool that checks a meter layer, with the real command."""

import tomllib
from pathlib import Path

import pytest

from tests import town
from tests.sources.records.test_tickets import UNPAID, tickets

pytestmark = pytest.mark.needs("qgis")


@pytest.mark.slow
def test_used_and_skipped_records_are_mapped_without_streets(qgis, tmp_path):
    rows = [{"x": 50, "y": 104}, {"x": 56, "y": 104}, {"x": 62, "y": 104, "Status": "Removed"}]
    layer = qgis.add_layer(town.write_meters(tmp_path / "meters.csv", rows), "parcmètres")
    run = qgis.run("inspect", METERS=layer, COLUMN="spaces=2", OUTPUT=tmp_path / "check")
    assert run["ok"], run["errors"]
    assert qgis.layer_panel()[0] == ["Check a meter layer: check", ["Meters as read", 3]]
    assert {"#0072b2", "#d55e00"} <= set(qgis.appearance("Meters as read")["colours"])
    saved = tomllib.loads(Path(run["results"]["READING"]).read_text(encoding="utf-8"))
    assert saved["columns"] == {"spaces": "2"}


@pytest.mark.slow
def test_a_log_gets_its_card(qgis, tmp_path):
    (path := tmp_path / "tickets.csv").write_text(tickets(UNPAID))
    run = qgis.run("inspect", RECORDS=[str(path)], OUTPUT=tmp_path / "check")
    assert run["ok"], run["errors"]
    assert "EXPIRED METER" in Path(run["results"]["CARD"]).read_text(encoding="utf-8")
