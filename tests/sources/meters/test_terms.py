"""Prices, time limits and paid hours."""

import pytest

from parkgeo.errors import InputError
from parkgeo.sources.hours import paid_windows
from tests.sources.meter_files import notes, read_columns, values

HOURS = {
    "8:00AM-6:00PM (Mon-Fri); 8:00AM-10:00AM (Sat)": "Mo-Fr 08:00-18:00; Sa 08:00-10:00",
    "8 to 6": "08:00-18:00",
    "1-5pm": "13:00-17:00",
    "9 AM-Midnight": "09:00-24:00",
    "00:00AM-24:00AM SUN": "Su 00:00-24:00",
    "8AM - 4PM & 6PM - 10PM": "08:00-16:00,18:00-22:00",
    "M-Th 8a-6p, F 8a-10p": "Mo-Th 08:00-18:00; Fr 08:00-22:00",
    "1HR Com Mon-Fri 0700-1600 / 3HR Pas Mon-Fri 1600-2200, Sat 0700-2200": "Mo-Sa 07:00-22:00",
    "7 a.m. to 6:30 p.m. Monday through Saturday": "Mo-Sa 07:00-18:30",
    "8am-6pm except Sat & Sun": "Mo-Fr 08:00-18:00",
    "Mon-Fri 8am-6pm; Sat 8am-noon; Sun free": "Mo-Fr 08:00-18:00; Sa 08:00-12:00",
    "Loading 6am-10am, $1.25/hr 3 Hours, 10am-10pm": "10:00-22:00",
    "8A-9P NO STP 9P-2A SU-SA": "08:00-21:00",
    "8a-2a THU-TUE 2p-2a WED": "Mo-Tu,Th-Su 08:00-02:00, We 14:00-02:00",
    "Mo.-Fr. 9-20 Uhr, Sa 9-16 Uhr": "Mo-Fr 09:00-20:00; Sa 09:00-16:00",
    "du lundi au samedi de 9h à 20h": "Mo-Sa 09:00-20:00",
    "ma-za 09:00-24:00, zo 12:00-24:00": "Mo-Sa 09:00-24:00; Su 12:00-24:00",
    "Mo-Fr 08:00-18:00; Sa 08:00-13:00; Su off": "Mo-Fr 08:00-18:00; Sa 08:00-13:00",
    "24/7": "00:00-24:00",
    "PENDING": None,
}
DAY_PARTS = {
    "R_MF_9A_6P": ["$2.00"],
    "R_MF_6P_10": ["$1.00"],
    "R_SA_9A_6P": ["$3.00"],
    "RATE_MISC": ["$ .50"],
    "T_MF_9A_6P": ["2 Hr"],
    "T_MF_6P_10": ["4 Hr"],
    "T_SA_9A_6P": ["30 min"],
}


def test_hours_become_opening_hours_that_the_timetable_can_read(tmp_path):
    meters = read_columns(tmp_path, {"hours": list(HOURS)})
    assert values(meters, "paid_hours") == list(HOURS.values())
    assert all(paid_windows(hours, 0) is not None for hours in HOURS.values() if hours)
    assert '"PENDING" (1)' in notes(meters)


@pytest.mark.parametrize(
    ("columns", "hours"),
    [
        (
            {"days": ["Mon-Sat"], "start_time": ["08:00"], "end_time": ["18:00"]},
            "Mo-Sa 08:00-18:00",
        ),
        ({"weekday_hours": ["8-6"], "sat_hours": ["8-6"], "sun_hours": [""]}, "Mo-Sa 08:00-18:00"),
        ({"sat_hours": ["8-6", "8-6", "None"], "sun_hours": ["1-5pm"] * 3}, "Su 13:00-17:00"),
        ({"WKD_START1": [480], "WKD_END1": [1079]}, "Mo-Fr 08:00-18:00"),
        ({"TimeFrom": [800], "TimeTo": [1830]}, "08:00-18:30"),
        ({"NO_PAY": ["8PM-8AM"], "TOW_AWAY_HOURS": ["4PM-6PM"], "numbers": ["1-15"]}, None),
        ({"seen": ["2020-07-12 10:15:00"], "guid": ["{2288358B-6A64-43D9-9CA3}"]}, None),
    ],
)
def test_hours_spread_over_columns(tmp_path, columns, hours):
    assert values(read_columns(tmp_path, columns), "paid_hours")[-1] == hours


def test_one_text_gives_price_limit_and_hours(tmp_path):
    meters = read_columns(tmp_path, {"config": ["$1.25/hr 40 min 9a-6p MON-SAT"]})
    record = meters.records.iloc[0]
    assert (record.price, record.paid_hours) == (1.25, "Mo-Sa 09:00-18:00")
    assert record.time_limit == pytest.approx(40 / 60)


@pytest.mark.parametrize(
    ("settings", "price", "limit"),
    [({}, 2, 2), ({"shift": "17:00-22:00"}, 1, 4), ({"day": "saturday"}, 3, 0.5)],
)
def test_day_and_shift_choose_among_columns(tmp_path, settings, price, limit):
    meters = read_columns(tmp_path, DAY_PARTS, **settings)
    assert (values(meters, "price"), values(meters, "time_limit")) == ([price], [limit])
    assert f'Prices are from "{meters.columns["price"]}", which best fits' in notes(meters)


def test_numbered_rates_are_timed_by_the_columns_beside_them(tmp_path):
    columns = {"WKD_RATE1": [1, 1.5], "WKD_START1": [480] * 2, "WKD_END1": [659, 659]}
    columns |= {"WKD_RATE2": [2.5, 0], "WKD_START2": [660, ""], "WKD_END2": [1319, ""]}
    assert values(read_columns(tmp_path, columns), "price") == [2.5, 1.5]


@pytest.mark.parametrize(("shift", "price"), [("08:00-17:00", 1), ("15:00-22:00", 2)])
def test_rates_inside_the_hours_fill_gaps(tmp_path, shift, price):
    columns = {"RATE": ["  $.75", ""], "HOURS": ["8A-10P", "8A-4P $1 HR, 4P-10P $2 HR"]}
    assert values(read_columns(tmp_path, columns, shift=shift), "price") == [0.75, price]


@pytest.mark.parametrize(
    ("columns", "choice", "prices", "note"),
    [
        ({"BASE_RATE": [0.25]}, None, [None], "looks like one coin"),
        ({"POLICY": ["08:00AM-08:00PM MON-SAT $0.25 120"]}, None, [None], "looks like one coin"),
        ({"BASE_RATE": [0.25]}, "price=base rate", [0.25], ""),
        ({"BASE_RATE": [0.25]}, "price=BASE_RATE:12min", [1.25], ""),
        ({"hourly_rate": [0.25]}, None, [0.25], ""),
        ({"rate": [0.25], "MinutesPer": [12]}, None, [1.25], 'minutes in "MinutesPer"'),
        ({"rate": [1.25], "MinutesPer": [12]}, None, [1.25], ""),
        ({"Gebühr je 20 Minuten": ["0,50 €"]}, None, [1.5], ""),
        ({"rate_half_hour": [2.5]}, None, [5], ""),
        ({"rate_cents": [425]}, None, [4.25], ""),
        ({"hourly_rate": [425]}, None, [None], "may be cents or a code"),
        ({"hourly_rate": [425]}, "price=hourly_rate:cents", [4.25], ""),
        ({"rate": [1, 2, 3]}, None, [1, 2, 3], "If they are codes"),
        ({"rate": [1, 2, 3]}, "price=none", [None] * 3, ""),
        (
            {"rate": ["A"], "rate_code": [2], "daily_rate": ["$12"]},
            None,
            [None],
            "could give the price",
        ),
        ({"length_feet": [20], "operator": [3], "ref": ["6C2207"]}, None, [None], ""),
        ({"rate": [0, 0]}, None, [None, None], "is 0 throughout"),
        ({"rate": [1.5, 1.5, 999]}, None, [1.5, 1.5, None], "up to 999 an hour"),
        ({"rate": [1.5, 1.5, "####"]}, None, [1.5, 1.5, None], 'for 1 record: "####"'),
        ({"rate": ["$1.00 - $2.50"]}, None, [2.5], "highest of a range"),
        ({"rate": ["30 min 0,50 €"]}, None, [0.5], "price=rate:limit"),
        ({"rate": ["30 min 0,50 €"]}, "price=rate:limit", [1], ""),
    ],
)
def test_doubtful_prices_are_settled_in_the_open(tmp_path, columns, choice, prices, note):
    meters = read_columns(tmp_path, columns, **({"column": choice} if choice else {}))
    assert values(meters, "price") == prices
    assert note in notes(meters) if note else not meters.notes


def test_a_rate_that_grows_with_the_limit_is_the_price_of_the_whole_stay(tmp_path):
    columns = {"RATE": ["$1.50", "$2.25", "$4.80"] * 5, "METER_TIME": [120, 180, 720] * 5}
    meters = read_columns(tmp_path, columns)
    assert values(meters, "price")[:3] == [0.75, 0.75, 0.4]
    assert "price=RATE:hour" in notes(meters)
    assert values(read_columns(tmp_path, columns, column="price=RATE:hour"), "price")[2] == 4.8


def test_a_price_of_nothing_is_free_parking(tmp_path):
    meters = read_columns(tmp_path, {"rate": ["$1.50", "$.00", "Free", ""]})
    assert values(meters, "skip_reason") == [None, "free parking", "free parking", None]


@pytest.mark.parametrize(
    ("columns", "hours"),
    [
        ({"MaxTime": ["2 hour", "30 minute", "No Time Limit"]}, [2, 0.5, None]),
        ({"METER_TIME": [120, 30, 30180]}, [2, 0.5, None]),
        ({"Höchstparkdauer": [4, 2]}, [4, 2]),
        ({"max_minutes": [12]}, [0.2]),
        ({"speed_limit": [30]}, [None]),
    ],
)
def test_time_limits(tmp_path, columns, hours):
    assert values(read_columns(tmp_path, columns), "time_limit") == hours


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("price=rates", 'no column "rates".*Did you mean "rate"'),
        ("prise=rate", 'no role "prise". Did you mean "price"'),
        ("price=zone", 'Column "zone" holds no prices, only "A"'),
        ("price=rate:yards", 'cannot be in "yards"'),
        ("time_limit=rate:yards", 'cannot be in "yards"'),
        ("spaces=zone", "holds no counts"),
        ("status=zone:B", 'never holds "b". Choose from "A"'),
    ],
)
def test_a_mistaken_column_choice_is_explained(tmp_path, choice, message):
    with pytest.raises(InputError, match=message):
        read_columns(tmp_path, {"rate": [2], "zone": ["A"]}, column=choice)


def test_demand_in_the_meter_file(tmp_path):
    columns = {"occupancy_rate": ["85%"], "avg_stay_min": [45], "fine": ["$40"], "rate": [2]}
    record = read_columns(tmp_path, columns).records.iloc[0]
    assert (record.occupancy, record.mean_stay, record.fine, record.price) == (0.85, 0.75, 40, 2)
