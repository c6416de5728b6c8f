"""What the installed plugin holds."""

import configparser
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ICON = str(FOLDER / "icon.svg")

_metadata = configparser.ConfigParser(interpolation=None)
_metadata.read(FOLDER / "metadata.txt", encoding="utf-8")
VERSION = _metadata["general"]["version"]
WHEEL = FOLDER / f"parkgeo-{VERSION}-py3-none-any.whl"
