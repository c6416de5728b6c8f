"""The calibration page, as a council member reads it."""

import re

import pytest

import parkgeo
from parkgeo.sources.street_names import as_on_a_sign
from tests.outputs.browser import PHONE, chromium, opened, serious_findings
from tests.town import grid, write_meters, write_streets

MARKUP = "<img src=x onerror=alert(1)> {{ 1+1 }} Street"
FOR_ANALYSTS = r"--\w|\.csv|\.json|cars_|meter_id|B000"
METERS = [
    {"x": 50, "y": 104, "spaces": 20, "street": "100 MAIN ST"},
    {"x": 150, "y": 104, "spaces": 20, "street": "200 MAIN ST"},
    {"x": 50, "y": 296, "spaces": 20, "street": MARKUP},
    {"x": 204, "y": 250, "spaces": 2, "street": "TINY LN"},
]
IN_VIOLATION = {
    "2024-03-05 09:30": (2, 1, 4, 2),
    "2024-03-05 12:30": (3, 2, 6, 2),
    "2024-03-06 12:30": (3, 2, 6, 2),
    "2024-03-07 12:30": (3, 2, 6, 2),
    "2024-03-10 14:30": (9, 9, 11, 2),
}
"""Most counts are on weekdays at noon, but the one on Sunday is the highest."""


def calibrated(folder, unknown_rows=0, **settings):
    rows = [
        f"M{number},{time},{meter['spaces']},{cars}\n"
        for time, counts in IN_VIOLATION.items()
        for number, (meter, cars) in enumerate(zip(METERS, counts, strict=True), start=1)
    ]
    rows += [f"X{number},2024-03-05 09:30,5,1\n" for number in range(unknown_rows)]
    log = folder / "counts.csv"
    log.write_text("meter_id,time,cars_parked,cars_in_violation\n" + "".join(rows))
    meters = write_meters(folder / "meters.csv", METERS)
    return parkgeo.calibrate(meters=meters, records=log, out=folder / "out", **settings)


def text_of(path):
    return re.sub(r"<style>.*?</style>|<[^>]*>", " ", path.read_text("utf-8"), flags=re.S)


@pytest.mark.needs("chromium")
def test_the_peak_is_the_charts_and_streets_of_some_size_are_ranked_and_mapped(tmp_path):
    names = {11: "Main Street", 13: MARKUP, 22: "Tiny Lane"}
    streets = grid(tags={way: {"name": name} for way, name in names.items()})
    found = calibrated(tmp_path, streets=write_streets(tmp_path / "urbana.json", streets))
    with chromium() as browser, opened(browser, tmp_path / "out/calibration.html", PHONE) as page:
        assert page.inner_text("h1") == "Urbana"
        assert "The peak is 50.0%, on Sundays from 14:00 to 15:00." in page.inner_text(".lead")
        for summary in page.locator("summary").all():
            summary.click()
        behind = page.locator(".charts table").first.inner_text()
        assert max(map(float, re.findall(r"([\d.]+)%", behind))) == 50.0

        ranked, every = page.locator(".where table").all()
        assert ranked.locator("tbody th").all_inner_texts() == [f"1. {MARKUP}", "2. Main Street"]
        hours = found.table.query("street == 'Main Street' and day == 'weekday'")
        assert f"40\t{hours['violation_share'].mean():.1%}" in ranked.inner_text()
        assert "Tiny Lane" in every.inner_text()
        assert {"1", "2", "Main Street"} <= set(page.locator("svg text").all_text_contents())

        assert not re.search(FOR_ANALYSTS, page.inner_text("body"))
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert serious_findings(page) == []


def test_without_streets_meters_are_mapped_and_a_doubt_goes_to_the_analyst(tmp_path):
    calibrated(tmp_path, unknown_rows=30)
    page, notes = (text_of(tmp_path / f"out/calibration{name}.html") for name in ("", "-notes"))
    assert re.search(r"2\. Main St\s+40\b", page) and "marked in yellow" in page
    assert "OpenStreetMap" not in page
    assert "left 1 question open" in page and not re.search(FOR_ANALYSTS, page)
    assert "Only 20 of the 50 rows of counts.csv" in notes and "--record-column" in notes


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("100 BLOCK OF O'CONNELL ST NW", "O'Connell St NW"),
        ("4TH AVE", "4th Ave"),
        ("1200 MCCADDEN PL", "McCadden Pl"),
        ("ST MARY'S ROAD", "St Mary's Road"),
        ("Rue de la Paix", "Rue de la Paix"),
    ],
)
def test_a_street_is_named_as_on_its_sign(written, shown):
    assert as_on_a_sign(written) == shown
