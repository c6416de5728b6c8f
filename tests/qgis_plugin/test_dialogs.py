"""A field is all that a new setting takes."""

from pathlib import Path
from typing import Literal

import pytest
import typer
from typer.testing import CliRunner

from parkgeo.cli import options
from parkgeo.settings import Settings
from parkgeo.settings.groups import setting
from parkgeo.settings.notation import Paths, Point, Share
from qgis_plugin.dialogs import option_for


class More(Settings):
    logs: Paths = setting((), "Logs", basic=True)
    """Files or folders, used with --city."""
    note: Path | None = setting(None, "Note")
    area: Path | None = setting(None, "Area", widget="polygons")
    style: Literal["a", "b"] | None = setting(None, "Style")
    part: Share | None = setting(None, "Part", gt=0)
    count: int = setting(2, "Count")
    spot: Point | None = setting(None, "Spot")
    often: bool = setting(False, "Often")


def described(name):
    return option_for(name, More.model_fields[name])


def test_the_widget_follows_from_the_field():
    names = [name for name in More.model_fields if name not in Settings.model_fields]
    kinds = ["Files", "File", "Polygons", "Choice", "Number", "Count", "Point", "Switch"]
    assert [described(name)["kind"] for name in names] == kinds
    assert (described("style")["choices"], described("count")["default"]) == (["a", "b"], "2")
    assert (described("logs")["advanced"], described("note")["advanced"]) == (False, True)
    assert described("logs")["help"].endswith("with “City, as in Urbana, IL”.")


@pytest.mark.parametrize(("written", "names"), [('"a"', "a"), ('["a", "b"]', "ab"), ("[]", "")])
def test_repeatable_paths_in_a_file_are_relative_to_it(tmp_path, written, names):
    (tmp_path / "s.toml").write_text(f"logs = {written}")
    assert More.from_toml(tmp_path / "s.toml").logs == tuple(tmp_path / name for name in names)


def test_repeatable_paths_repeat_their_flag_and_replace_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(options, "Settings", More)
    monkeypatch.setattr(options, "group", lambda name: "All")
    app, seen = typer.Typer(), []
    app.command("run")(options.with_settings()(lambda settings: seen.append(settings.logs)))
    (tmp_path / "s.toml").write_text('logs = ["c"]')
    for flags in ([], ["--logs", "a", "--logs", "b"]):
        CliRunner().invoke(app, [f"--config={tmp_path / 's.toml'}", *flags])
    assert seen == [(tmp_path / "c",), (Path("a"), Path("b"))]
