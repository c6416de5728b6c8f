"""The report, in a real browser with no network."""

import json
import re

import pytest

import parkgeo
from tests.outputs.browser import PHONE, chromium, opened
from tests.town import town_files, write_polygon

pytestmark = pytest.mark.needs("chromium")

AWKWARD = [
    '<img src=x onerror="alert(1)"></script><!--',
    "`${alert(2)}` \\1 &amp; O'Neil",
    "{{ 1+1 }} {% x %} Töölö 東京",
]
PAGES = ["report.html"]


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    names = {way: {"name": name} for way, name in zip((11, 13, 22), AWKWARD, strict=True)}
    area = write_polygon(folder / "area.geojson", 0, 0, 300, 160)
    area.write_text(area.read_text().replace('"area"', json.dumps(AWKWARD[0])))
    files = town_files(folder, names)
    texts = {"title": AWKWARD[0], "currency": "<$>"}
    parkgeo.plan(**files, **texts, neighbourhoods=area, max_tour_minutes=8, out=folder)
    return folder


@pytest.mark.parametrize("name", PAGES)
def test_a_phone_shows_the_headline_first_and_needs_no_sideways_scroll(browser, folder, name):
    with opened(browser, folder / name, PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        figures = page.locator(".figures").bounding_box()
        assert figures["y"] + figures["height"] < PHONE["height"]


def test_guessed_blocks_are_called_a_guess_in_the_report(browser, tmp_path):
    files = town_files(tmp_path)
    parkgeo.plan(**files).blocks.assign(source="assumed").to_file(
        tmp_path / "a.gpkg", layer="blocks"
    )
    parkgeo.plan(streets=files["streets"], meters=tmp_path / "a.gpkg", out=tmp_path)
    for name in PAGES:
        with opened(browser, tmp_path / name) as page:
            assert re.search("9 of the 9 blocks are a guess.*--meters", page.inner_text(".warning"))
