"""The map, on its own page and in the report, in a real browser with no network."""

import json
import re

import pytest

import parkgeo
from tests.outputs.browser import PHONE, chromium, click_block, drawing, opened
from tests.town import town_files, write_polygon

pytestmark = pytest.mark.needs("chromium")

AWKWARD = [
    '<img src=x onerror="alert(1)"></script><!--',
    "`${alert(2)}` \\1 &amp; O'Neil",
    "{{ 1+1 }} {% x %} Töölö 東京",
]
PAGES = ["map.html", "report.html"]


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
def test_a_pop_up_explains_a_block_and_shows_its_street_as_typed(browser, folder, name):
    with opened(browser, folder / name) as page:
        assert page.locator("h1").inner_text() == AWKWARD[0]
        for street in AWKWARD:
            popup = click_block(page, street)
            assert popup.locator(".name").inner_text() == street
            assert re.search(r"Patrolled every .*an officer must pass", popup.inner_text(), re.S)
            page.evaluate("void patrolMap.map.closePopup()")
            popup.wait_for(state="detached")


@pytest.mark.parametrize("name", PAGES)
def test_routes_and_layers_switch_on_and_off(browser, folder, name):
    with opened(browser, folder / name) as page:
        page.get_by_label("Show all").uncheck()
        bare = drawing(page)
        page.get_by_label("Route 1").check()
        assert drawing(page) != bare
        page.get_by_label("Neighbourhoods").check()
        assert page.locator(".area-name").inner_text() == AWKWARD[0]
        page.get_by_label("Zones").check()
        assert page.evaluate("patrolMap.map.hasLayer(patrolMap.layers.zones)")
        assert "OpenStreetMap" in page.locator(".leaflet-control-attribution").inner_text()


def test_an_officers_view_lists_the_day_and_shows_its_routes(browser, folder):
    with opened(browser, folder / "map.html") as page:
        page.get_by_label("One officer's day").select_option(label="Officer 1")
        day = page.locator("#duties").inner_text()
        shown = page.locator("[data-route]:checked").evaluate_all(
            "(all) => all.map((b) => b.dataset.route)"
        )
        assert "Break" in day
        assert set(shown) == set(re.findall(r"oute (\d+)", day))


@pytest.mark.parametrize("name", PAGES)
def test_a_phone_shows_the_headline_first_and_needs_no_sideways_scroll(browser, folder, name):
    with opened(browser, folder / name, PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        figures = page.locator(".figures").bounding_box()
        assert figures["y"] + figures["height"] < PHONE["height"]
        assert click_block(page, AWKWARD[2]).bounding_box()["width"] < PHONE["width"]


@pytest.mark.parametrize("width_mm", [216, 210], ids=["Letter", "A4"])
def test_the_report_prints_a_still_map_and_fits_the_paper(browser, folder, width_mm):
    width = round((width_mm - 32) / 25.4 * 96)
    with opened(browser, folder / "report.html", {"width": width, "height": 950}) as page:
        page.emulate_media(media="print")
        assert (page.locator(".still").is_visible(), page.locator(".map").is_visible()) == (
            True,
            False,
        )
        assert page.evaluate("document.documentElement.scrollWidth") == width


@pytest.mark.parametrize("name", PAGES)
def test_a_mail_preview_that_runs_no_script_still_shows_a_map(browser, folder, name):
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        page = context.new_page()
        page.goto((folder / name).as_uri())
        assert page.locator(".still").is_visible()
