"""Saved models and scripts name these parameters. released.json was recorded from the release.

For each tool it holds every parameter's definition, a value, and the arguments that they gave.
"""

import json
from pathlib import Path

import pytest

pytestmark = pytest.mark.needs("qgis")

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))
ADVANCED = 2


def arguments_for(qgis, stand_in, folder, tool, values):
    """The command's arguments for these values. HERE stands for a folder with one layer in it."""
    shape = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    layer = {"type": "Feature", "properties": {"a": 1}, "geometry": shape}
    (folder / "layer.geojson").write_text(json.dumps(layer))
    run = qgis.run(tool, **json.loads(json.dumps(values).replace("HERE", folder.as_posix())))
    assert run["ok"], run["errors"]
    return sorted(a.replace(str(folder), "HERE") for a in stand_in.given("arguments"))


def relied_on(definition):
    """No model or script depends on where a dialog shows a box, or on which files it lists."""
    shown = {"options": None, "filefilter": None, "flags": definition["flags"] & ~ADVANCED}
    return definition | shown


@pytest.mark.parametrize("tool", RELEASED)
def test_released_parameters_keep_their_names_types_and_defaults(qgis, tool):
    now = qgis.parameters(tool)
    for name, released in RELEASED[tool]["parameters"].items():
        # A choice is saved as its text, so others may join it.
        assert set(released.get("options", [])) <= set(now[name].get("options", [])), name
        assert relied_on(now[name]) == relied_on(released), name


@pytest.mark.parametrize("tool", [tool for tool in RELEASED if tool != "setup"])
def test_released_parameters_give_the_same_arguments(qgis, stand_in, tmp_path, tool):
    given = arguments_for(qgis, stand_in, tmp_path, tool, RELEASED[tool]["values"])
    assert given == RELEASED[tool]["arguments"]
