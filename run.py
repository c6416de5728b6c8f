"""Run parkgeo from a checkout with nothing but Python installed.

    python3 run.py plan --example helsinki    any parkgeo command
    python3 run.py test                       the tests; further arguments go to pytest
    python3 run.py quick                      the tests that take about a minute in all
    python3 run.py lint                       ruff, mypy and the import rules
    python3 run.py plugin                     build the QGIS plugin's zip in dist/

The first run sets up .venv beside this file, and later runs reuse it.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
OLDEST_PYTHON = (3, 11)
LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def set_up(*, for_development: bool) -> None:
    """Install the package, unless it is there already from this same pyproject.toml."""
    requirement = ".[dev]" if for_development else "."
    recipe = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + requirement.encode()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if stamp.exists():
        return
    print("Setting up .venv. This takes a minute or two, the first time only.", flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python cannot make an environment. On Debian or Ubuntu, install python3-venv.")
    install = ["python", "-m", "pip", "install", "--quiet", "--prefer-binary"]
    if call([*install, "--editable", requirement], cwd=ROOT):
        sys.exit(
            "The libraries could not be installed. Check the network, and that docs/platforms.md "
            "lists this computer and this version of Python."
        )
    stamp.touch()


def call(command: list[str], cwd: Path | None = None) -> int:
    with subprocess.Popen([str(PROGRAMS / command[0]), *command[1:]], cwd=cwd) as child:
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:
                # The child has the Ctrl-C too, and may be saving its best plan so far.
                continue


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"parkgeo needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments:
        sys.exit(__doc__)
    set_up(for_development=arguments[0] in ("test", "quick", "lint", "plugin"))
    if arguments[0] in ("test", "quick"):
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
        chosen = ["-m", "not slow and not needs"] if arguments[0] == "quick" else []
        return call(["pytest", *workers, *chosen, *arguments[1:]], cwd=ROOT)
    if arguments[0] == "lint":
        return max(call(linter, cwd=ROOT) for linter in LINTERS)
    if arguments[0] == "plugin":
        return call(["python", str(ROOT / "qgis_plugin" / "build.py"), *arguments[1:]])
    os.environ["PARKGEO_PROGRAM"] = f"{'py' if os.name == 'nt' else 'python3'} {sys.argv[0]}"
    return call(["parkgeo", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
