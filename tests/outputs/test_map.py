"""The map, as a resident uses it, in a real browser with no network but loopback."""

import base64
import json
import re
import threading
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

import parkgeo
from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.layers import HOW_OFTEN, PATROL_CLASSES
from parkgeo.outputs.map.page import map_page, map_parts
from parkgeo.outputs.map.tiles import tile_data
from tests.outputs.browser import PHONE, chromium, click_block, drawing, opened, serious_findings
from tests.town import degrees, town_files, write_polygon

in_browser = pytest.mark.needs("chromium")

MARKUP = '<img src=x onerror="alert(1)"></script><!--'
TEMPLATE = "`${alert(2)}` \\1 &amp; {{ 1+1 }} {% x %} 東京"
ACCENTS = "Saint Töölö Street"
KEY = "s3cr3t"
PIXEL = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("map")


@pytest.fixture(scope="module")
def town(folder):
    names = {11: ACCENTS, 13: TEMPLATE, 22: MARKUP}
    return town_files(folder, {way: {"name": name} for way, name in names.items()})


@pytest.fixture(scope="module")
def routes(folder, town):
    """One shift for ideal drivers, written in full, with a key in its tiles' address."""
    tiles = f"https://tiles.example.org/{{z}}/{{x}}/{{-y}}.png?apikey={KEY}"
    return parkgeo.plan(
        **town, title=MARKUP, tiles=tiles, max_tour_minutes=8, iterations=5, out=folder / "routes"
    )


@pytest.fixture(scope="module")
def week(folder, town):
    """Beats for real drivers, with a neighborhood over the south of the town."""
    area = write_polygon(folder / "area.geojson", -10, -10, 310, 160)
    area.write_text(area.read_text().replace('"area"', json.dumps("<b>South End")))
    shifts = {"week": True, "shifts": "Mo 08:00-12:00; Sa 10:00-18:00", "patrol": "beats"}
    today = {"present_violation": 0.15, "present_frequency": 0.25, "officers": 1}
    plan = parkgeo.plan(
        **town, **shifts, **today, paid_hours="Mo,Sa 08:00-18:00", neighbourhoods=area, iterations=5
    )
    (folder / "week.html").write_text(map_page(plan, map_parts(plan)), "utf-8")
    return plan


def search(page, text):
    page.get_by_label("Find your street").fill(text)
    page.keyboard.press("Enter")
    return page.locator("#map-answer")


def cells(table, place):
    """Today's patrols, the plan's, today's violations and the plan's."""
    return table.locator("tbody", has_text=place).locator("td").all_inner_texts()


def expected(blocks):
    frequency, today, planned = (
        np.average(blocks[column], weights=blocks["spaces"])
        for column in ("frequency", "violation_today", "violation")
    )
    often = next(text for least, text in HOW_OFTEN if frequency >= least)
    return ["every 4 hours", often, words.percent(today), words.percent(planned)]


@in_browser
def test_search_forgives_case_accents_short_forms_slips_and_house_numbers(browser, folder, routes):
    with opened(browser, folder / "routes/map.html") as page:
        addresses = "12 St. Toolo Street, Urbana", "12 St Toolo St Apt 3", "toolo st & birch ave"
        for typed in ("st toolo st", "TÖÖ", "saint tolöo", "toolo square", *addresses):
            assert search(page, typed).locator(".name").inner_text() == ACCENTS
        assert "has no paid parking" in search(page, "birch ave").inner_text()
        assert "No street called “<i>Oak”" in search(page, "<i>Oak").inner_text()

        page.get_by_label("Find your street").fill("avenue")
        second = page.get_by_role("listbox").get_by_role("option").nth(1).inner_text()
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        assert second.startswith(page.locator("#map-answer .name").inner_text())


@in_browser
def test_without_today_none_is_shown_and_the_area_near_by_stands_in(browser, folder, routes):
    with opened(browser, folder / "routes/map.html") as page:
        answer = search(page, ACCENTS)
        for place in ("This street", "within a quarter mile"):
            assert cells(answer, place)[::2] == ["not known"] * 2
        assert "today" not in page.get_by_label("Show").inner_text()
        assert not re.search(r"--\w|\.csv|\.json", page.inner_text("body"))


@in_browser
def test_a_street_and_its_neighborhood_show_today_beside_each_shift(browser, folder, week):
    view = "[patrolMap.map.getCenter(), patrolMap.map.getZoom()]"
    with opened(browser, folder / "week.html") as page:
        answer, before = search(page, ACCENTS), page.evaluate(view)
        assert "not measured street by street" in answer.inner_text()
        classes = set()
        for index, plan in enumerate([week, *(shift.plan for shift in week.week.shifts)]):
            page.get_by_label("Shift").select_option(index=index)
            blocks = plan.blocks
            south = blocks[blocks.bounds.eval("(miny + maxy) / 2") < degrees(0, 160)[1]]
            assert cells(answer, "This street") == expected(blocks[blocks["street"] == ACCENTS])
            assert cells(answer, "<b>South End") == expected(south)
            assert page.evaluate(view) == before
            classes.add(re.sub(r"\d+ blocks?", "", page.inner_text("#map-legend")))
        assert len(classes) == 1
        assert cells(search(page, "row 0 st"), "<b>South End") == expected(south)


@in_browser
def test_the_legend_follows_the_layer_and_a_table_has_every_street(browser, folder, week):
    with opened(browser, folder / "week.html") as page:
        patrols = drawing(page)
        page.get_by_label("Show").select_option("Violations today")
        assert drawing(page) != patrols
        assert re.search(
            r"in violation \(today\).*10% to 20%\s+9 blocks", page.inner_text("#map-legend"), re.S
        )
        page.get_by_label("Show").select_option("Patrols today")
        assert re.search(r"every 4 hours\s+9 blocks", page.inner_text("#map-legend"))

        page.get_by_text("Every street, as a table").click()
        page.locator("#map-table table").wait_for()
        for street, blocks in week.blocks.groupby("street"):
            assert cells(page.locator("#map-table"), street) == expected(blocks)
        search(page, ACCENTS)
        page.get_by_label("Find your street").fill("avenue")
        assert serious_findings(page) == []


@in_browser
def test_a_phone_names_streets_and_a_tap_opens_the_nearest_block(browser, folder, routes):
    with opened(browser, folder / "routes/map.html", PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert ACCENTS in page.evaluate("patrolMap.names.shown")
        crossing = page.evaluate(
            "(at) => patrolMap.map.latLngToContainerPoint(at)", degrees(200, 100)[::-1]
        )
        # Both streets are within a finger's width of the first two taps, and neither is under it.
        for east, south, found in ((18, 9, [ACCENTS]), (9, 18, [MARKUP]), (-45, 45, [])):
            page.locator(".map").tap(
                position={"x": crossing["x"] + east, "y": crossing["y"] + south}
            )
            assert page.locator("#map-answer .name").all_inner_texts() == found
            page.wait_for_timeout(250)  # Two quick taps would zoom.
        page.locator(".map").press("Enter")
        assert "This block" in page.inner_text("#map-answer")


@in_browser
@pytest.mark.parametrize("name", ["map.html", "report.html"])
def test_names_stay_text_and_paper_gets_a_still_map(browser, folder, routes, name):
    with opened(browser, folder / "routes" / name) as page:
        assert page.locator("h1").inner_text() == MARKUP
        answer = search(page, ACCENTS).bounding_box()
        assert 0 < answer["y"] < page.viewport_size["height"] - answer["height"]
        for street in (MARKUP, TEMPLATE):
            assert click_block(page, street).locator(".name").inner_text() == street
        page.emulate_media(media="print")
        assert page.locator(".still").is_visible() and not page.locator(".map").is_visible()


@in_browser
def test_with_no_script_today_and_the_plan_are_stills_on_one_page(browser, folder, week):
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        page = context.new_page()
        page.goto((folder / "week.html").as_uri())
        assert page.locator("svg:visible").count() == 4
        assert re.search(r"every 4 hours\s+9 → \d", page.inner_text(".still"))
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 1


@in_browser
def test_an_officers_day_and_the_beats_can_be_picked_out(browser, folder, week):
    with opened(browser, folder / "week.html") as page:
        assert "Beat " in click_block(page, ACCENTS).inner_text()
        page.get_by_text("Beats and officers").click()
        page.get_by_label("Shift").select_option(index=2)
        bare = drawing(page)
        page.get_by_label("Pick out").select_option(
            index=page.locator("#map-patrol option").count() - 1
        )
        assert drawing(page) != bare
        assert re.search("loop of Beat.*Break", page.inner_text("#map-duties"), re.S)
        page.get_by_label("Neighborhoods").check()
        assert page.inner_text(".area-name") == "<b>South End"
        assert page.locator(".beat-name").count()
        page.get_by_label("Beat outlines").uncheck()
        assert not page.locator(".beat-name").count()


@contextmanager
def tile_server(pages):
    """Yield the address of a server of `pages` and of tiles for `KEY`, and the tiles asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path not in pages:
                asked.append((self.path, self.headers["Referer"]))
            body = pages.get(self.path, PIXEL * self.path.endswith(f"={KEY}"))
            self.send_response(200 if body else 403)
            self.send_header("Content-Type", "text/html" if self.path in pages else "image/gif")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def page_with_tiles(plan, tiles):
    plan = replace(plan, settings=plan.settings.changed(tiles=tiles))
    return map_page(plan, map_parts(plan)).encode()


@in_browser
def test_tiles_come_with_the_readers_key_a_referer_and_a_credit(browser, routes):
    pages, has_streets = {}, "patrolMap.map.hasLayer(patrolMap.background)"
    with tile_server(pages) as (site, asked), browser.new_context() as context:
        pages["/map"] = page_with_tiles(routes, site + "/{z}/{x}/{-y}.png?key=" + KEY)
        page = context.new_page()
        page.goto(site + "/map")
        page.get_by_text("officers and background").click()
        page.get_by_label("Online background").check()
        assert "needs a key" in page.inner_text("#map-tile-status") and not asked

        page.get_by_label("Its key").fill("wrong")
        page.keyboard.press("Enter")
        page.locator("#map-tile-status", has_text="did not load").wait_for()
        assert page.evaluate(has_streets)

        page.get_by_label("Its key").fill(KEY)
        page.keyboard.press("Enter")
        page.wait_for_function(f"!{has_streets}")
        assert "© 127.0.0.1" in page.inner_text(".leaflet-control-attribution")
    path, referer = asked[-1]
    zoom, _, row = map(int, re.findall(r"\d+", path)[:3])
    # Counted from the south, the rows of a northern town are in the upper half.
    assert row > 2 ** (zoom - 1) and referer == site + "/"


@in_browser
def test_a_page_from_disk_does_not_ask_openstreetmap_and_says_why(browser, folder, routes):
    (folder / "osm.html").write_bytes(page_with_tiles(routes, "osm"))
    with opened(browser, folder / "osm.html") as page:
        assert page.get_by_label("Online background").is_disabled()
        assert "on a website" in page.text_content("#map-tile-status")


def test_a_tile_key_reaches_no_file_and_the_user_is_told(folder, routes):
    files = [path for path in (folder / "routes").rglob("*") if path.is_file()]
    assert files and not [path.name for path in files if KEY.encode() in path.read_bytes()]
    assert any("--tiles needs a key" in note and "Paste it" in note for note in routes.notes)
    summary = json.loads((folder / "routes/summary.json").read_bytes())
    again = routes.settings.changed(tiles=summary["settings"]["tiles"]["value"])
    assert tile_data(again.tiles) == tile_data(routes.settings.tiles)


@pytest.mark.parametrize(
    ("address", "secret", "credit"),
    [
        ("{s}.basemaps.cartocdn.com/light_all/{z}/{x}/{y}.png?key=@", "abc", "CARTO"),
        (
            "api.mapbox.com/v1/ckx0a1b2c3d4e5f6g7h8i9j0k/{z}/{x}/{y}?access_token=@",
            "pk.e",
            "Mapbox",
        ),
        ("maps.example.org/@/{z}/{x}/{y}.png", "0f3a9c1e5b7d4f6a8c2e0b1d", "maps.example.org"),
        (
            "maps.example.org/{z}/{x}/{y}?id=@",
            "123e4567-e89b-12d3-a456-426614174000",
            "maps.example.org",
        ),
        (
            "{s}.example.org/wmts?LAYER=base2024&TileMatrix={z}&TileRow={y}&TileCol={x}",
            "",
            "example.org",
        ),
    ],
)
def test_only_the_key_leaves_an_address_and_its_provider_is_credited(address, secret, credit):
    tiles = tile_data("https://" + address.replace("@", secret))
    assert tiles["address"] == "https://" + address.replace("@", "{key}")
    assert (tiles["needsKey"], tiles["credits"][0][0]) == (bool(secret), credit)


@pytest.mark.parametrize(
    ("minutes", "spoken", "legend"),
    [
        (44, "every 45 minutes", "every hour"),
        (85, "every 90 minutes", "every 90 minutes"),
        (133, "every 2 hours", "every 2 hours"),
        (140, "every 2½ hours", "every 3 hours"),
        (600, "every 10 hours", "less often"),
        (np.inf, "not patrolled", "not patrolled"),
    ],
)
def test_times_are_said_in_round_words_that_agree_with_the_legend(minutes, spoken, legend):
    assert next(text for least, text in HOW_OFTEN if 60 / minutes >= least) == spoken
    assert PATROL_CLASSES[palette.class_of(60 / minutes, PATROL_CLASSES)].label == legend
