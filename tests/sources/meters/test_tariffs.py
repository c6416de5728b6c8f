import pytest

from parkgeo.sources.meters.tariffs import parse_tariff


@pytest.mark.parametrize(
    ("text", "prices", "hours"),
    [
        ("Mo-Fr 10:00-12:00,14:00-16:00", [], "Mo-Fr 10:00-12:00,14:00-16:00"),
        ("7-9,16-18 Uhr", [], "07:00-09:00,16:00-18:00"),
        ("9.00-12.00,14.00-19.00", [], "09:00-12:00,14:00-19:00"),
        ("2,50 € 9-20 Uhr", [2.5], "09:00-20:00"),
        ("2 € 9.00-20.00 Uhr", [2], "09:00-20:00"),
        ("1,10-2,20 € 09:00-18:00", [2.2], "09:00-18:00"),
        ("4 € 9h-20h", [4], "09:00-20:00"),
        ("09:00-20:00 € 1.50-2.50", [2.5], "09:00-20:00"),
    ],
)
def test_neighbouring_numbers_are_not_run_together(text, prices, hours):
    tariff = parse_tariff(text)
    assert ([price.hourly for price in tariff.prices], tariff.hours()) == (prices, hours)
