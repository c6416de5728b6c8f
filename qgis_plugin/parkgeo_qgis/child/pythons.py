"""Find a Python that can hold parkgeo. On Windows and macOS, sys.executable is QGIS itself."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from qgis.core import QgsProcessingException

from .process import Runner

# The newest Python comes late, as the libraries take some months to be built for it.
_VERSIONS = ("3.13", "3.12", "3.11", "3.14")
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
print("suitable")
"""
_ADVICE = {
    "win32": 'Install Python 3.13 with the "Windows installer (64-bit)" from python.org. It needs '
    "no administrator rights.",
    "darwin": 'Install Python 3.13 with the "macOS 64-bit universal2 installer" from python.org.',
    "linux": "On Debian 12 or Ubuntu 24.04 and later, install the package python3-venv. On Ubuntu "
    "22.04, install python3.11-venv. On Fedora or Red Hat, install python3.12.",
}


def find_python(runner: Runner, chosen: str) -> Path:
    """The first suitable Python: the user's choice alone, if they made one."""
    refusals = []
    for python in [Path(chosen).absolute()] if chosen else _candidates(runner.environment["PATH"]):
        ended = runner.run([python, "-E", "-c", _PROBE])
        if "suitable" in ended.lines:
            return python
        refusals.append(f"\n{python} will not do: {ended.lines[-1] if ended.lines else 'no reply'}")
    raise QgsProcessingException(
        "parkgeo needs a 64-bit Python 3.11 or later, and none was found. "
        f"{_ADVICE.get(sys.platform, _ADVICE['linux'])} Then run this tool again. If your Python "
        "is in an unusual place, choose it under Advanced Parameters." + "".join(refusals)
    )


def _candidates(path: str) -> list[Path]:
    folders = [Path(entry) for entry in path.split(os.pathsep) if Path(entry).is_absolute()]
    folders += [*_usual_folders(), Path(sys.base_prefix), Path(sys.base_prefix, "bin")]
    if sys.platform == "win32":
        names = ["python.exe", "py.exe"]
    else:
        names = [*(f"python{version}" for version in _VERSIONS), "python3"]
    found = (folder / name for name in names for folder in folders)
    return list(dict.fromkeys(python for python in found if os.access(python, os.X_OK)))


def _usual_folders() -> Iterator[Path]:
    """QGIS hides the user's PATH on Windows, and is not given it on macOS."""
    if sys.platform == "win32":
        own = Path(os.environ["LOCALAPPDATA"])
        for parent in (own / "Programs" / "Python", Path(os.environ["PROGRAMFILES"]), Path("C:/")):
            yield from (parent / f"Python{version.replace('.', '')}" for version in _VERSIONS)
        yield from (own / "Python" / "bin", own / "Programs" / "Python" / "Launcher")
    elif sys.platform == "darwin":
        framework = Path("/Library/Frameworks/Python.framework/Versions")
        yield from (framework / version / "bin" for version in _VERSIONS)
        yield from map(Path, ("/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"))
    else:
        yield from (Path("/usr/bin"), Path("/usr/local/bin"), Path.home() / ".local" / "bin")
