"""Set up parkgeo, with no package index."""

import json
import site
import sys
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.needs("qgis")


def offline_pip(folder):
    """Variables that make pip lend the tests' libraries to an environment, and download none."""
    wheel = folder / "lent-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("lent.pth", "\n".join(site.getsitepackages()))
        archive.writestr(
            "lent-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: lent\nVersion: 1"
        )
        archive.writestr("lent-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        archive.writestr("lent-1.dist-info/RECORD", "")
    (folder / "requirements.txt").write_text(wheel.as_uri())
    return {
        "PIP_NO_INDEX": "1",
        "PIP_NO_DEPS": "1",
        "PIP_REQUIREMENT": (folder / "requirements.txt").as_uri(),
    }


def test_qgis_process_sets_up_and_plans_and_a_failed_set_up_loses_nothing(profile, town, tmp_path):
    del profile.variables["PARKGEO_EXECUTABLE"]
    profile.variables |= offline_pip(tmp_path) | {"PIP_TARGET": str(tmp_path / "elsewhere")}
    command = Path(profile.qgis_process("setup", PYTHON=sys.executable)["EXECUTABLE"])
    assert command.is_relative_to(profile.folder)
    assert list(command.parent.parent.glob("lib/*/site-packages/parkgeo/planning.py"))

    # This time it finds a Python by itself, and gets as far as pip.
    with pytest.raises(AssertionError, match="libraries could not be installed"):
        profile.qgis_process("setup", {"PIP_REQUIREMENT": (tmp_path / "gone.txt").as_uri()})

    poisoned = {"PYTHONHOME": str(profile.programs.parent), "PROJ_LIB": "/usr/share/proj"}
    profile.qgis_process("plan", poisoned, tmp_path, **town, TIME_LIMIT=1, OUTPUT="mon été")
    assert json.loads((tmp_path / "mon été" / "summary.json").read_bytes())["blocks"] == 9


def test_an_unsuitable_python_is_named_with_what_to_install(qgis, tmp_path):
    python = tmp_path / "python3"
    pretend = "import sys; sys.version_info = (3, 9, 5)"
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{pretend}$3"\n')
    python.chmod(0o755)
    run = qgis.run("setup", PYTHON=python)
    assert not run["ok"]
    assert "install the package python3-venv" in run["errors"][0]
    assert f"{python} will not do: it is Python 3.9" in run["errors"][0]
