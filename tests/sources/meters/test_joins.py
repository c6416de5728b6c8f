"""Rates or spaces that a city keeps apart from the locations."""

import pytest

from parkgeo.errors import InputError
from tests.sources.meter_files import doubts, read_columns, values, write

METERS = {"OBJECTID": [1, 2, 3], "POST_ID": ["007", "8", "9"], "tariff_zone": ["A", "B", "A"]}


def joined(folder, *tables, **settings):
    paths = [write(folder, text, f"more{n}.csv") for n, text in enumerate(tables)]
    return read_columns(folder, METERS, join=paths, **settings)


def test_tables_join_by_the_id_or_the_zone_that_they_share(tmp_path):
    counts = "OBJECTID,meter_id,spaces\n1,9,5\n2,7,3\n3,8,4"
    meters = joined(tmp_path, counts, "Tariff Zone,rate\nB,£1\nA,£2.50")
    assert values(meters, "spaces") == [3, 4, 5]
    assert values(meters, "price") == [2.5, 1, 2.5]
    assert (meters.currency, doubts(meters)) == ("£", [])


@pytest.mark.parametrize(("day", "price"), [("monday", 3), ("saturday", 1)])
def test_a_schedule_gives_the_rate_of_the_shift_and_all_the_hours(tmp_path, day, price):
    rows = [
        f"{post},{terms}"
        for post in (7, 8, 9)
        for terms in ("Sa,09:00,13:00,1.00", "Mo-Fr,08:00,18:00,3.00")
    ]
    meters = joined(tmp_path, "\n".join(["post_id,days,from_time,to_time,rate", *rows]), day=day)
    assert values(meters, "price") == [price] * 3
    assert set(values(meters, "paid_hours")) == {"Mo-Fr 08:00-18:00; Sa 09:00-13:00"}
    assert doubts(meters) == []


def test_a_row_for_each_space_is_counted(tmp_path):
    rows = "post_id,space_id,status\n7,a,Active\n7,b,Active\n7,c,Removed\n8,d,Active\n9,e,Active"
    assert values(joined(tmp_path, rows), "spaces") == [2, 1, 1]


def test_meters_with_no_row_or_with_rows_that_disagree_are_doubts(tmp_path):
    asked = " ".join(doubts(joined(tmp_path, "post_id,rate\n7,1.5\n7,2.5\n8,1.5")))
    assert 'no row for 1 record, such as "POST_ID" "9"' in asked
    assert "several different rows for 1 record" in asked


def test_keys_with_unlike_names_are_asked_for(tmp_path):
    table = "tunnus,rate\n7,1.5\n8,2.5\n9,3.5"
    with pytest.raises(InputError, match="--column join=NAME:OTHER_NAME"):
        joined(tmp_path, table)
    assert values(joined(tmp_path, table, column="join=POST_ID:tunnus"), "price") == [1.5, 2.5, 3.5]
