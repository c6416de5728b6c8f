"""Ways to reach the first release's public names, other than by `import parkgeo`."""

import dataclasses
import json
from importlib import import_module
from pathlib import Path

import pytest

import parkgeo

HERE = Path(__file__).parent
HOMES = {
    "Estimate": "stages.estimate",
    "Plan": "result",
    "Settings": "settings",
    "estimate": "estimating",
    "plan": "planning",
    "simulate": "simulating",
    "sweep": "sweeping",
    "write_plan": "outputs.folder",
}
PLAN_ARGUMENTS = """name settings inputs notes blocks routes meters depot zones streets tours breaks
    visits tracks staffing_curve status cost_per_hour lower_bound gap avoidable_gap
    officer_hours_per_hour officers officers_lower_bound cost_per_shift citation_cost_per_hour
    meter_revenue_per_hour fine_revenue_per_hour expected_violations estimated_cost_per_hour review
    skipped mixed_saving_per_hour present"""


@pytest.mark.parametrize("name", HOMES)
def test_a_name_is_still_in_the_module_that_defined_it(name):
    assert getattr(import_module(f"parkgeo.{HOMES[name]}"), name) is getattr(parkgeo, name)


def test_a_plan_is_still_made_and_changed_by_its_attributes(tmp_path):
    plan = parkgeo.plan(parkgeo.Settings.from_toml(HERE / "format-1" / "settings.toml"))
    values = {name: getattr(plan, name) for name in PLAN_ARGUMENTS.split()}
    for again in (parkgeo.Plan(**values), parkgeo.Plan(*values.values())):
        assert all(getattr(again, name) is value for name, value in values.items())
    parkgeo.write_plan(dataclasses.replace(plan, name="Other", cost_per_hour=7.0), tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_bytes())
    assert (summary["name"], summary["cost_per_hour"]) == ("Other", 7.0)
