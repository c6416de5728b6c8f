"""What users wrote or stored with a release must keep working. Add here, and change nothing."""

import dataclasses
import inspect
import json
from pathlib import Path

import pytest
import typer

import parkgeo
from parkgeo.cli import app

HERE = Path(__file__).parent
FORMATS = sorted(HERE.glob("format-*"))


def interface():
    """A line for each public name, argument, attribute and flag."""
    for name in parkgeo.__all__:
        thing = getattr(parkgeo, name)
        parts = []
        if inspect.isfunction(thing):
            parts = inspect.signature(thing).parameters
        elif dataclasses.is_dataclass(thing):
            parts = [*(field.name for field in dataclasses.fields(thing)), *vars(thing)]
        elif thing is parkgeo.Settings:
            parts = thing.model_fields
        yield from (name, *(f"{name}.{part}" for part in parts if not part.startswith("_")))
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield from (f"{name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))


def test_nothing_released_has_gone():
    released = json.loads((HERE / "interface.json").read_bytes())
    assert set(released) - set(interface()) == set()


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_stored_settings_give_the_stored_plan(folder, tmp_path):
    stored = json.loads((folder / "summary.json").read_bytes())
    parkgeo.plan(parkgeo.Settings.from_toml(folder / "settings.toml"), out=tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_bytes())
    assert summary.keys() >= stored.keys()
    assert summary["cost_per_hour"] == pytest.approx(stored["cost_per_hour"])


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_plan_and_an_edited_layer_open_whole(folder):
    stored = json.loads((folder / "summary.json").read_bytes())
    simulated = parkgeo.simulate(folder, days=2).per_stay_violation
    assert simulated.predicted == pytest.approx(stored["violation_share"])
    streets = folder / "streets.json"
    assert parkgeo.plan(streets=streets, meters=folder / "plan.gpkg").spaces == 90
    edited = parkgeo.plan(streets=streets, meters=folder / "edited-blocks.geojson").blocks
    assert (edited["spaces"].sum(), edited["block_id"][0], set(edited["fine"])) == (
        95,
        "B0002",
        {30},
    )
