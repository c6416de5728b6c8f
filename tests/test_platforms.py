"""What can be shown of Windows and macOS on any computer."""

import platform
import runpy
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

MACHINES = ROOT / "qgis_plugin" / "parkgeo_qgis" / "child" / "machines.py"


@pytest.mark.parametrize(
    ("system", "kernel", "launcher"),
    [
        ("Darwin", "root:xnu-10063/RELEASE_ARM64_T6000", ["/usr/bin/arch", "-arm64", "-x86_64"]),
        ("Darwin", "root:xnu-10063/RELEASE_X86_64", []),
        ("Linux", "#1 SMP ARM64", []),
    ],
)
def test_children_start_natively_on_apple_silicon(monkeypatch, system, kernel, launcher):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "version", lambda: kernel)
    assert runpy.run_path(str(MACHINES))["native_launcher"]() == launcher


def test_an_intel_mac_is_asked_only_for_libraries_that_it_has():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = {need.name: need for need in map(Requirement, project["dependencies"])}
    intel = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    assert "0.62.1" in needs["numba"].specifier
    assert not needs["pyvrp"].marker.evaluate(intel)
    assert needs["pyvrp"].marker.evaluate(intel | {"sys_platform": "win32"})


def test_a_missing_visual_cpp_runtime_is_named():
    code = """
import sys
class Windows:
    def find_spec(name, *_):
        if name == "numba":
            raise ImportError("DLL load failed while importing _typeconv")
sys.meta_path.insert(0, Windows)
import parkgeo.solvers.search.annealing
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "ParkgeoError" in run.stderr and "Visual C++ Redistributable" in run.stderr
