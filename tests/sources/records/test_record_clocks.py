import pytest

from parkgeo.errors import InputError
from tests.sources.records.logs_of_a_town import read, written


def stay(folder, text, **settings):
    spell = read(folder, text, **settings).spells["stay"]
    return written(spell.start), written(spell.end)


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("arrival,departure", "2024-07-15T14:05:00.250,2024-07-15T15:35:00"),
        ("arrival,departure", "7/15/2024 2:05:00 PM,7/15/2024 3:35 pm"),
        ("arrival,departure", "15.07.2024 14.05,15.07.2024 15.35"),
        ("arrival,departure", '"Mon, 15 Jul 2024 14:05:00","July 15, 2024 3:35 PM"'),
        ("arrival,departure", "2024-07-15 19:05:00Z,2024-07-15 20:35:00+00"),
        ("arrival,departure", "2024-07-15T14:05:00-05:00,2024-07-15T15:35:00-05:00"),
        ("arrival_utc,departure_utc", "2024-07-15 19:05,2024-07-15 20:35"),
        ("event_time_start,event_time_end", "1721070300000,1721075700000"),
        ("arrival,departure", "45488.586806,45488.649306"),
        ("date,arrival_time,departure_time", "20240715,1405,1535"),
        ("date,arrival_time,departure_time", "2024/07/15 00:00:00+00,0205P,0335P"),
        ("arrival,stay_minutes", "2024-07-15 14:05,90"),
        ("arrival,duration", "2024-07-15 14:05,1:30:00"),
    ],
)
def test_every_spelling_gives_the_same_local_time(tmp_path, columns, cells):
    found = stay(tmp_path, f"meter_id,{columns}\nA1,{cells}\n")
    assert found == (["2024-07-15 14:05"], ["2024-07-15 15:35"])


def test_a_time_with_no_date_may_be_after_midnight(tmp_path):
    _, end = stay(tmp_path, "meter_id,arrival,departure\nA1,2024-07-15 23:00,0:20\n")
    assert end == ["2024-07-16 00:20"]


def test_utc_follows_daylight_saving_and_needs_a_place(tmp_path):
    log = "meter_id,arrival,stay_minutes\nA1,2024-03-09T18:00Z,5\nA1,2024-03-11T18:00Z,5\n"
    assert stay(tmp_path, log)[0] == ["2024-03-09 12:00", "2024-03-11 13:00"]
    assert stay(tmp_path, log, timezone="Europe/Paris")[0][0] == "2024-03-09 19:00"
    with pytest.raises(InputError, match="--timezone"):
        read(tmp_path, log, meters=None)


def test_ambiguous_dates_are_settled_by_the_data_or_asked_about(tmp_path):
    def log(*dates):
        return "meter_id,arrival,stay_minutes\n" + "".join(f"A1,{d} 10:00,5\n" for d in dates)

    with pytest.raises(InputError, match="--date-order"):
        read(tmp_path, log("03/04/2024"))
    assert stay(tmp_path, log("03/04/2024"), date_order="dmy")[0] == ["2024-04-03 10:00"]
    assert stay(tmp_path, log("03/04/2024", "03/14/2024"))[0][0] == "2024-03-04 10:00"
    assert stay(tmp_path, log("03/04/24", "04/04/24", "05/04/24"))[0][0] == "2024-04-03 10:00"


def test_a_twelve_hour_clock_is_settled_by_the_end_or_by_a_quiet_hour(tmp_path):
    by_end = "meter_id,date,arrival,departure\nA1,2024-07-15,02:05,3:35 PM\n"
    assert stay(tmp_path, by_end)[0] == ["2024-07-15 14:05"]

    def log(hours):
        rows = (f"A1,2024-07-15,{hour}:05,5\n" for hour in hours)
        return "meter_id,date,arrival,stay_minutes\n" + "".join(rows)

    assert [t[-5:] for t in stay(tmp_path, log([9, 12, 3]))[0]] == ["09:05", "12:05", "15:05"]
    with pytest.raises(InputError, match="AM or PM"):
        read(tmp_path, log(range(1, 13)))
