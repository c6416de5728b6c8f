"""Find a Python that can hold parkgeo. On Windows and macOS, sys.executable is QGIS itself."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from qgis.core import QgsProcessingException

from .machines import PYTHONS, Machine
from .process import Runner

_PROBE = """
import sys
if sys.version_info < (3, 11):
    sys.exit("it is Python %d.%d" % sys.version_info[:2])
if sys.maxsize < 2**32:
    sys.exit("it is a 32-bit Python")
try:
    import ctypes, ensurepip, sqlite3, ssl, venv
except ImportError as error:
    sys.exit("it lacks the module %s" % error.name)
if "WindowsApps" in sys.base_prefix:
    sys.exit("it is from the Microsoft Store, and hides what it writes from other programs")
import json, platform, sysconfig
system, processor, release = platform.system(), platform.machine(), ""
if system == "Windows":
    processor = sysconfig.get_platform()[4:]  # Windows on Arm runs an x64 Python too.
elif system == "Darwin":
    system, release = "macOS", platform.mac_ver()[0]
elif platform.libc_ver()[0] == "glibc":
    release = platform.libc_ver()[1]
print("found", json.dumps(["%d.%d" % sys.version_info[:2], system, processor, release]))
"""
_PROCESSORS = {"amd64": "x86_64", "aarch64": "arm64"}
_PLATFORMS = (
    "It runs on 64-bit Windows with an x64 Python, macOS 12 or later, and Linux with glibc 2.28 "
    "or later on x86_64 or arm64."
)
_ADVICE = {
    "win32": 'Install Python 3.13 with the "Windows installer (64-bit)" from python.org. It needs '
    "no administrator rights.",
    "darwin": 'Install Python 3.12 with the "macOS 64-bit universal2 installer" from python.org.',
    "linux": "On Debian 12 or Ubuntu 24.04 and later, install the package python3-venv. On Ubuntu "
    "22.04, install python3.11-venv. On Fedora or Red Hat, install python3.12.",
}


def find_python(runner: Runner, chosen: str) -> Path:
    """The first suitable Python: the user's choice alone, if they made one."""
    refusals, machines, too_new = [], [], []
    for python in [Path(chosen).absolute()] if chosen else _candidates(runner.environment["PATH"]):
        ended = runner.run([python, "-E", "-c", _PROBE])
        reason = ended.lines[-1] if ended.lines else "no reply"
        if found := next((line for line in ended.lines if line.startswith("found [")), None):
            version, machine = _described(found)
            if version in machine.pythons:
                return python
            if machine.pythons == PYTHONS:
                too_new.append(python)
            machines.append(machine)
            reason = f"it is Python {version} for {machine}"
            if machine.pythons:
                reason += f", where parkgeo needs Python {' or '.join(machine.pythons)}"
        refusals.append(f"\n{python} will not do: {reason}")
    if too_new:  # The libraries may have caught up with it by now.
        return too_new[0]
    if machines and not any(machine.pythons for machine in machines):
        problem = f"parkgeo cannot be installed for {machines[0]}. {_PLATFORMS}"
    else:
        problem = (
            "parkgeo needs a 64-bit Python 3.11 or later, and none that suits was found. "
            f"{_ADVICE.get(sys.platform, _ADVICE['linux'])} Then run this tool again. If your "
            "Python is in an unusual place, choose it under Advanced Parameters."
        )
    raise QgsProcessingException(problem + "".join(refusals))


def _described(found: str) -> tuple[str, Machine]:
    version, system, processor, release = json.loads(found.removeprefix("found"))
    numbers = tuple(map(int, re.findall(r"\d+", release)[:2]))
    return version, Machine(system, _PROCESSORS.get(processor, processor), numbers)


def _candidates(path: str) -> list[Path]:
    folders = [Path(entry) for entry in path.split(os.pathsep) if Path(entry).is_absolute()]
    folders += [*_usual_folders(), Path(sys.base_prefix), Path(sys.base_prefix, "bin")]
    if sys.platform == "win32":
        names = ["python.exe", "py.exe"]
    else:
        names = [*(f"python{version}" for version in PYTHONS), "python3"]
    found = (folder / name for name in names for folder in folders)
    return list(dict.fromkeys(python for python in found if os.access(python, os.X_OK)))


def _usual_folders() -> Iterator[Path]:
    """QGIS hides the user's PATH on Windows, and is not given it on macOS."""
    if sys.platform == "win32":
        own = Path(os.environ["LOCALAPPDATA"])
        for parent in (own / "Programs" / "Python", Path(os.environ["PROGRAMFILES"]), Path("C:/")):
            yield from (parent / f"Python{version.replace('.', '')}" for version in PYTHONS)
        yield from (own / "Python" / "bin", own / "Programs" / "Python" / "Launcher")
    elif sys.platform == "darwin":
        framework = Path("/Library/Frameworks/Python.framework/Versions")
        yield from (framework / version / "bin" for version in PYTHONS)
        yield from map(Path, ("/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"))
    else:
        yield from (Path("/usr/bin"), Path("/usr/local/bin"), Path.home() / ".local" / "bin")
