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
        ("(30 min): € 1,30 bis € 7,80", [2.6], None),
        ("Daily, Mon-Sat 8am-6pm", [], "Mo-Sa 08:00-18:00"),
        ("Sa (werktags) 8-12", [], "Sa 08:00-12:00"),
        ("werktags und Samstag 8-12", [], "Mo-Sa 08:00-12:00"),
        ("TANS 7A-9A, 4P-7P Mon-Fri | PKG 9A-4P Mon-Sat", [], "Mo-Sa 09:00-16:00"),
    ],
)
def test_neighbouring_numbers_are_not_run_together(text, prices, hours):
    tariff = parse_tariff(text)
    assert ([price.hourly for price in tariff.prices], tariff.hours()) == (prices, hours)
