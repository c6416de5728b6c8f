import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parkgeo.sources.hours import CALENDAR_SHAPE, paid_windows, read_calendar, write_calendar

MONDAY, TUESDAY, SATURDAY, SUNDAY = 0, 1, 5, 6


@pytest.mark.parametrize(
    ("text", "weekday", "windows"),
    [
        ("Mo-Fr 09:00-19:00; Sa 09:30-18:00", MONDAY, ((9, 19),)),
        ("Mo-Fr 09:00-19:00; Sa 09:30-18:00", SATURDAY, ((9.5, 18),)),
        ("Mo-Fr 09:00-19:00; Sa 09:30-18:00", SUNDAY, ()),
        ("Mo-Fr 09:00-14:00,16:00-20:00; PH off", MONDAY, ((9, 14), (16, 20))),
        ("24/7", SUNDAY, ((0, 24),)),
        ("24/7; Su off", SUNDAY, ()),
        ("off", MONDAY, ()),
        ("Mo 18:00-02:00", TUESDAY, ((0, 2),)),
        ("Su 18:00-02:00", MONDAY, ((0, 2),)),
        ("Jun-Aug 10:00-20:00", MONDAY, ((10, 20),)),
        ("09:00-17:00; Jul-Aug 09:00-22:00", MONDAY, ((9, 17),)),
        ("Mo-Fr 9-18 Sa 9.30-14; Su 24h", SATURDAY, ((9.5, 14),)),
        ("Mo-Fr 9–18; Su 24h", SUNDAY, ((0, 24),)),
        ('Mo-Fr 08:00-18:00 "ticket"', MONDAY, ((8, 18),)),
    ],
)
def test_paid_windows(text, weekday, windows):
    assert paid_windows(text, weekday) == windows


@pytest.mark.parametrize("text", ["", " ", "see sign", '"see sign"', "Mo-Fr 25:70", "stay > 2 h"])
def test_unreadable_text_is_not_mistaken_for_free_or_always_paid(text):
    assert paid_windows(text, MONDAY) is None


@given(st.lists(st.integers(0, CALENDAR_SHAPE[1] - 1), max_size=12))
def test_any_week_survives_writing_and_reading(changes):
    calendar = np.zeros(CALENDAR_SHAPE, dtype=bool)
    for minute in changes:
        calendar[:, minute:] ^= True
    assert np.array_equal(read_calendar(write_calendar(calendar)), calendar)


@given(st.lists(st.sampled_from([*"-:;, +/[]09\ud800", "Mo", "Jan", "24", "00", "off", "dusk"])))
def test_any_text_gives_ordered_windows_or_none(pieces):
    times = [time for window in paid_windows("".join(pieces), MONDAY) or () for time in window]
    assert [0, *times, 24] == sorted([0, *times, 24])
