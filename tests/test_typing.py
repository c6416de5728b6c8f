"""A type checker knows the settings."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

PROGRAM = """
import pandas as pd
import parkgeo

settings = parkgeo.Settings(city="Urbana, IL", max_violation="1%", depot=(40.1, -88.2))
plan = parkgeo.plan(settings, meters=pd.DataFrame(), records=["a.csv"], shift="9-17", fine=None)
parkgeo.simulate(plan, days=2, records="a.csv")
parkgeo.plan(fien=30)  # wrong
parkgeo.plan(fine="dear")  # wrong
parkgeo.plan(meters=3)  # wrong
parkgeo.Settings(oficers=3)  # wrong
parkgeo.Settings(mode="fly")  # wrong
settings.changed(week="yes")  # wrong
parkgeo.paln()  # wrong
"""


@pytest.mark.slow
def test_mypy_rejects_misspelled_keywords_and_wrong_types():
    # With the project's own options, it can use the cache that the lint has left.
    command = [sys.executable, "-m", "mypy", "-c", PROGRAM]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    wrong = {n for n, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"^<string>:(\d+): error", said, re.M))) == wrong, said
