"""The names of the staff, as people list them."""

import pytest

from parkgeo.errors import InputError
from parkgeo.sources.staff import read_names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,badge\nAna\u00a0Ruiz,1\n,2\nKim  Lee,3\n", ["Ana Ruiz", "Kim Lee"]),
        ("First name;Last name\nAna;Ruiz\nKim;\n", ["Ana Ruiz", "Kim"]),
        ("Staff,March\nname,badge\nAna Ruiz,1\n", ["Ana Ruiz"]),
        ("Ruiz, Ana\nLee, Kim\n---\n", ["Ruiz, Ana", "Lee, Kim"]),
    ],
)
def test_names_are_read_from_a_column_or_a_bare_list(tmp_path, text, names):
    (tmp_path / "staff.csv").write_text(text, encoding="utf-8")
    assert read_names(tmp_path / "staff.csv") == names


@pytest.mark.parametrize("text", ["name,badge\n,1\n,2\n", "badge,hired\n101,2019-03-04\n"])
def test_a_table_with_no_names_is_refused(tmp_path, text):
    (tmp_path / "staff.csv").write_text(text)
    with pytest.raises(InputError, match="has no names"):
        read_names(tmp_path / "staff.csv")
