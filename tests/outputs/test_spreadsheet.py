import csv

import pandas as pd
import pytest

from parkgeo.outputs.common.spreadsheet import write_csv


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("Töölönkatu, A-B", "Töölönkatu, A-B"),
        ("=1+1", "'=1+1"),
        ("  +1", "'  +1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("Main;=1+1", "Main;'=1+1"),
        (None, ""),
    ],
)
def test_text_cannot_become_a_formula_and_numbers_stay_numbers(tmp_path, text, written):
    write_csv(pd.DataFrame({"=name": [text], "number": [-1.5]}), tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["'=name", "number"], [written, "-1.5"]]
