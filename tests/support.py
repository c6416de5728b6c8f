"""Places and helpers that tests share."""

import html
import re
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"


def run_parkgeo(*arguments, **options):
    """Run the command in a process of its own, as a user does."""
    command = [sys.executable, "-m", "parkgeo", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def released_folders(release, into):
    """Unpack the inputs and the folders that the "first" or the "second" release wrote."""
    with tarfile.open(ROOT / "tests/released/folders" / f"{release}-release.tar.xz") as archive:
        archive.extractall(into, filter="data")
    return into


def page_text(path):
    """The words of a written page, without its scripts, styles and markup."""
    page = re.sub(r"<(script|style)\b.*?</\1>", "", path.read_text("utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())
