"""Places and helpers that tests share."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"


def run_parkgeo(*arguments, **options):
    """Run the command in a process of its own, as a user does."""
    command = [sys.executable, "-m", "parkgeo", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)
