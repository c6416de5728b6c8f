"""Check that every supported platform has a wheel of each dependency: python .ci/resolve.py

Needs uv on PATH. Nothing is installed, so one computer can answer for all.
"""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SUPPORTED = runpy.run_path(str(ROOT / "qgis_plugin/parkgeo_qgis/child/machines.py"))["SUPPORTED"]


def complaint(system: str, processor: str, release: tuple[int, ...], python: str) -> str:
    """Why the dependencies cannot be installed there, or nothing if they can."""
    target = {
        "Windows": "pc-windows-msvc",
        "macOS": "apple-darwin",
        "Linux": "_".join(["manylinux", *map(str, release)]),
    }[system]
    command = ["uv", "pip", "compile", "pyproject.toml", "--quiet", "--only-binary=:all:"]
    command += [f"--python-platform={processor.replace('arm64', 'aarch64')}-{target}"]
    command += [f"--python-version={python}"]
    macos = {"MACOSX_DEPLOYMENT_TARGET": f"{release[0]}.0"} if system == "macOS" else {}
    run = subprocess.run(command, cwd=ROOT, env=os.environ | macos, capture_output=True, text=True)
    return (run.stderr.strip() or "uv failed") if run.returncode else ""


def main() -> int:
    if not shutil.which("uv"):
        sys.exit("This needs uv. Install it with: pip install uv")
    failures = 0
    for machine, pythons in SUPPORTED.items():
        for python in sorted(pythons):
            problem = complaint(machine.system, machine.processor, machine.release, python)
            print(f"{machine}, Python {python}: {problem or 'resolves'}", flush=True)
            failures += bool(problem)
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
