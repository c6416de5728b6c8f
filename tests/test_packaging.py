"""The package must work once installed, away from the checkout."""

import json
import os
import shutil
import site
import subprocess
import sys

import pytest

from tests.support import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_address(_):
    if not (shutil.which("git") and (ROOT / ".git").exists()) and not os.environ.get("CI"):
        pytest.skip("needs git and a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_address])
def test_an_installed_package_plans_the_example(tmp_path, source):
    home = tmp_path / "installed"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", home, source(tmp_path)], check=True)
    # -S leaves out the editable install, so only the libraries come from this environment.
    path = os.pathsep.join([str(home), *site.getsitepackages()])
    command = [sys.executable, "-S", home / "bin" / "parkgeo", "plan", "--example", "helsinki"]
    subprocess.run(
        [*command, "--time-limit", "0.1"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        check=True,
    )
    assert json.loads((tmp_path / "parkgeo-plan" / "summary.json").read_bytes())["blocks"] > 70
