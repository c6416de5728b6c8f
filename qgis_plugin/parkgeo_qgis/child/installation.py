"""Install the plugin's wheel into a private environment."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from qgis.core import QgsProcessingException

from .. import package
from .command import private_environment, program_in
from .process import Runner
from .pythons import find_python

_NO_DOWNLOAD = (
    "The libraries could not be installed. Check the internet connection and the proxy in "
    "Settings > Options > Network. If a library has no version for this Python, install Python "
    "3.13 and choose it under Advanced Parameters."
)


def install(runner: Runner, chosen_python: str) -> Path:
    """The installed command. An earlier installation stays unless this one works."""
    if not package.WHEEL.is_file():
        raise QgsProcessingException(
            f"This copy of the plugin lacks {package.WHEEL.name}. Install the plugin from its zip."
        )

    def step(percent: int, text: str, command: Sequence[object], if_failed: str) -> None:
        runner.feedback.setProgress(percent)
        runner.feedback.setProgressText(text)
        ended = runner.run(command, runner.feedback.pushConsoleInfo)
        if ended.status:
            raise QgsProcessingException(f"{if_failed}\n{ended.last_words}")

    python = find_python(runner, chosen_python)
    home = private_environment()
    parkgeo = program_in(home, "parkgeo")
    # --no-user overrules a pip.ini that would send the libraries elsewhere.
    pip = [program_in(home, "python"), "-m", "pip", "install", "--no-user", "--prefer-binary"]
    with _replacing(home), tempfile.TemporaryDirectory(prefix="parkgeo-") as trial:
        step(
            5,
            f"Making a private environment in {home}",
            [python, "-m", "venv", home],
            f"{python} could not make an environment. Choose another under Advanced Parameters.",
        )
        step(
            15,
            "Downloading and installing the libraries. This takes a few minutes.",
            [*pip, "--progress-bar=off", "--disable-pip-version-check", package.WHEEL],
            _NO_DOWNLOAD,
        )
        # This also compiles the search, so that the user's first plan is quick.
        step(
            75,
            "Trying it on the built-in example. This takes a minute or two.",
            [parkgeo, "plan", "--example=helsinki", "--iterations=10", f"--out={trial}"],
            "parkgeo was installed but does not run. Try another Python under Advanced Parameters.",
        )
    return parkgeo


@contextmanager
def _replacing(folder: Path) -> Iterator[None]:
    """An environment works only where it was made, so it is the earlier one that moves aside."""
    earlier = folder.with_name(f"{folder.name}-earlier")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        if folder.exists():
            shutil.rmtree(earlier, ignore_errors=True)
            folder.rename(earlier)
    except OSError as error:
        raise QgsProcessingException(
            f"Cannot replace {folder}: {error.strerror}. Let any running parkgeo tool finish, "
            "and check that you may write there."
        ) from None
    try:
        yield
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        if earlier.exists():
            earlier.rename(folder)
        raise
    shutil.rmtree(earlier, ignore_errors=True)
