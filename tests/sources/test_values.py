import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parkgeo.sources.values import parse_duration, parse_number, parse_price

PRICES = {
    "2": 2,
    "$ .50": 0.5,
    "2,50 €": 2.5,
    "1,250 €": 1.25,
    "¥1,200": 1200,
    "2€50": 2.5,
    "2,- €": 2,
    "CHF 1.50/Std.": 1.5,
    "2.00 USD/hour": 2,
    "0.50 EUR/15 minutes": 2,
    "3 EUR/2 hours": 1.5,
    "25¢ per 12 min": 1.25,
    "20p/15mins": 0.8,
    "$1.25 / Half Hour": 2.5,
    "1,00 € je angefangene halbe Stunde": 2,
    "1 € la demi-heure": 2,
    "20 Min. = 0,50 €": 1.5,
    "$1.25/hr 2 hr 9a-6p MON-SAT": 1.25,
    "$1 per quarter hour": 4,
    "0,50 € je Viertelstunde": 2,
    "2 hr $2.50": 2.5,
    "$2.50 2 hr": 2.5,
    "$1.00 - $2.50": 2.5,
    "$1-2": 2,
    "1,50-2,50 €": 2.5,
    "$1.00/H - $6.00/10H": 1,
    "$4.50 1st Hour / $7.50 2nd Hour": 4.5,
    "$2/hr, $12 max": 2,
    "2 EUR/hour; 10 EUR/day": 2,
    "Free": 0,
}
DURATIONS = {
    "2 hour": 2,
    "30 minute": 0.5,
    "1.5 hours": 1.5,
    "1,5 Std.": 1.5,
    "max.2 Std": 2,
    "2 h": 2,
    "2HR": 2,
    "2-hour": 2,
    "1-2 hours": 2,
    "1h30": 1.5,
    "1 hr 30 min": 1.5,
    "1:30": 1.5,
    "PT1H30M": 1.5,
    "1½ hours": 1.5,
    "3/4 hour": 0.75,
    "two hours": 2,
    "1/2P": 0.5,
    "1 day": 24,
}


@pytest.mark.parametrize(("text", "hourly"), PRICES.items())
def test_prices_come_out_by_the_hour(text, hourly):
    assert parse_price(text) == pytest.approx(hourly)


@pytest.mark.parametrize(
    "text",
    [
        *("", "Zone 2", "RATE 3", "A1", "6C2207", "2 hr", "1/2", "12/05/2020", "######", "yes"),
        *("-1", "-$1.00", "nan", "inf", "1e999", "$12/day", "$5 flat rate", "Daily max $12"),
        "$14P-6P",
    ],
)
def test_codes_labels_and_lump_sums_are_not_prices(text):
    assert parse_price(text) is None


@pytest.mark.parametrize(("text", "hours"), DURATIONS.items())
def test_durations_come_out_in_hours(text, hours):
    assert parse_duration(text) == pytest.approx(hours)


@pytest.mark.parametrize("text", ["", "2", "No Time Limit", "0 min", "-2 hours", "8h-19h", "9a-6p"])
def test_other_text_is_no_duration(text):
    assert parse_duration(text) is None


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5"])
def test_numbers_in_any_notation(text):
    assert parse_number(text) == 1234.5


@given(
    cents=st.integers(1, 9999),
    money=st.sampled_from(["${}", "$ {}", "{} €", "{}€", "£{}", "{} USD", "EUR {}", "{} kr"]),
    point=st.sampled_from(".,"),
    per=st.sampled_from(["/", " / ", " per ", " for ", " je "]),
    minutes=st.integers(1, 720),
    case=st.sampled_from([str.upper, str.lower]),
)
def test_any_amount_for_any_period(cents, money, point, per, minutes, case):
    amount = money.format(f"{cents // 100}{point}{cents % 100:02d}")
    assert parse_price(case(amount)) == pytest.approx(cents / 100)
    hourly = cents / 100 * 60 / minutes
    assert parse_price(case(f"{amount}{per}{minutes} min")) == pytest.approx(hourly)


@given(
    hours=st.integers(1, 23),
    minutes=st.integers(0, 59),
    form=st.sampled_from(["{h} hr {m} min", "{h}h{m:02d}", "{h}:{m:02d}", "{t} Minutes", "PT{t}M"]),
)
def test_any_duration_in_any_form(hours, minutes, form):
    text = form.format(h=hours, m=minutes, t=60 * hours + minutes)
    assert parse_duration(text) == pytest.approx(hours + minutes / 60)


@pytest.mark.slow
@given(st.text() | st.text("0123456789$€.,/-: hrminpe½"))
def test_any_text_gives_a_sound_value_or_none(text):
    for value in (parse_price(text), parse_duration(text)):
        assert value is None or (math.isfinite(value) and value >= 0)
