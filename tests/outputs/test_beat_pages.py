"""What a supervisor and an officer are handed for a patrol by beats."""

import json
import re
import xml.etree.ElementTree as ET
from dataclasses import replace

import geopandas as gpd
import pytest

import parkgeo
from parkgeo.outputs.common import palette
from parkgeo.outputs.simulation import text as simulation_text
from parkgeo.outputs.summary import ending
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.today.evidence import todays_frequency
from parkgeo.settings.notation import clock
from tests.outputs.browser import PHONE, chromium, opened
from tests.town import degrees, town_files

pytestmark = pytest.mark.slow

GPX = {"": "http://www.topografix.com/GPX/1/1"}
STREET = '</text></svg><img src=x onerror="alert(1)">{{ 1+1 }}'
BEATS = {STREET: "<b>O'Neil & Töölö\x07", "Row 3 Street": "north", "Cedar Avenue": "north"}
ALONE = "one block"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("beats")


@pytest.fixture(scope="module")
def plan(folder):
    """Three named beats, one of them a single block, over two days."""
    given = town_files(folder, {11: {"name": STREET}}) | {"depot": degrees(0, 0)[::-1]}
    blocks = parkgeo.plan(**given, iterations=5).blocks
    names = blocks["street"].map(BEATS)
    names[(blocks["street"] == "Cedar Avenue").idxmax()] = ALONE
    blocks.assign(beat=names)[["block_id", "beat"]].to_csv(folder / "beats.csv", index=False)
    drawn = {"patrol": "beats", "beats": folder / "beats.csv", "seconds_per_space": 40}
    return parkgeo.plan(**given, **drawn, days=2, iterations=5, out=folder)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def days(plan, folder):
    """Each beat's row, with its files and its tables on each day."""
    for beat in plan.beats.itertuples():
        for day, weekday in enumerate(("monday", "tuesday"), start=1):
            own = [
                t[(t.day == day) & (t.officer == beat.officer)] for t in (plan.visits, plan.breaks)
            ]
            yield beat, folder / f"sheets/day-0{day}-{weekday}/officer-0{beat.officer}", *own


@pytest.mark.needs("chromium")
def test_a_card_tells_the_day_of_the_timetable_and_shows_names_as_typed(browser, plan, folder):
    for beat, stem, visits, breaks in days(plan, folder):
        with opened(browser, stem.with_suffix(".html"), PHONE) as page:
            facts = dict(
                zip(*(page.locator(t).all_inner_texts() for t in ("dt", "dd")), strict=True)
            )
            assert page.locator("h1").text_content() == f"Beat {beat.beat_id}"
            assert clock(int(breaks["start_h"].item() * 60 + 1e-6) / 60) in facts["Break"]
            spaces = re.findall(
                r"\((\d+) space", " ".join(page.locator(".steps").all_inner_texts())
            )
            assert sum(map(int, spaces)) == visits["spaces"].sum()
            if STREET in set(visits.street):
                assert STREET in page.locator(".steps b").all_inner_texts()
            assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


@pytest.mark.needs("chromium")
@pytest.mark.parametrize("paper", ["Letter", "A4"])
def test_each_card_prints_on_a_sheet_of_its_own(browser, plan, folder, paper):
    with opened(browser, folder / "sheets/day-01-monday/all.html") as page:
        assert (
            len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 2 * len(plan.beats) == 6
        )


def test_the_tracks_of_a_day_join_up_from_the_depot_and_back(plan, folder):
    depot = tuple(f"{x:.6f}" for x in plan.depot.geometry[0].coords[0])
    for _, stem, visits, _ in days(plan, folder):
        gpx = ET.parse(stem.with_suffix(".gpx"))
        tracks = [track.findall("trkseg/trkpt", GPX) for track in gpx.findall("trk", GPX)]
        ends = [(p.get("lon"), p.get("lat")) for track in tracks for p in (track[0], track[-1])]
        assert [depot, *ends[1::2]] == [*ends[::2], depot]
        assert len(gpx.findall("wpt", GPX)) == len(visits)


def test_the_report_the_summary_and_the_terminal_speak_of_beats(plan, folder):
    report = (folder / "report.html").read_text("utf-8")
    assert all(text in report for text in ("The beats", "Routes or beats"))
    assert "beats as given" in (folder / "analyst.html").read_text("utf-8")
    assert not any(text in report for text in ("The routes", "Longest tour", "Route 1"))
    summary = json.loads((folder / "summary.json").read_bytes())
    told = summary["patrol"], summary["beats"], summary["other_patrol"]["patrol"]
    assert told == ("beats", 3, "routes")
    assert "3 officers on 3 beats" in ending.answer(plan)[0]


def test_the_layer_has_a_well_formed_style_in_which_neighbours_differ(plan, folder):
    styles = gpd.read_file(folder / "plan.gpkg", layer="layer_styles").set_index("f_table_name")
    style = ET.fromstring(styles.loc["beats", "styleQML"])
    assert style.find(".//text-style").get("fieldName") == "beat_id"
    assert "Beat north" in [rule.get("label") for rule in style.iter("rule")]
    assert len(set(palette.beat_colours(plan.beats))) == 3


def test_beats_to_be_planned_say_nothing_of_todays_patrols(plan, folder):
    place = find_place(plan.settings)

    def basis(name, patrol):
        settings = plan.settings.changed(beats=folder / name, patrol=patrol)
        return todays_frequency(place, settings)[1].kind

    assert basis("beats.csv", "beats") == basis("beats.csv", "routes") == "assumed"
    assert basis("plan.gpkg", "beats") == "assumed"
    assert basis("plan.gpkg", "routes") == "measured"


def test_a_plan_of_beats_scored_as_routes_says_so(plan, folder):
    scored = parkgeo.evaluate(plan.settings, beats=folder / "plan.gpkg", patrol="routes", days=1)
    assert any("was scored as routes" in note for note in scored.notes)


def test_the_simulation_page_gathers_the_many_frequencies_of_beats(plan):
    simulation = parkgeo.simulate(plan, days=2)
    groups = simulation.by_frequency.iloc[[0] * 10].assign(
        frequency=[60 / minutes for minutes in (*range(31, 36), *range(61, 66))],
        spaces=[1, 1, 1, 1, 6] * 2,
        violation_share=[0, 0, 0, 0, 0.1] * 2,
    )
    _, rows = simulation_text.by_frequency(replace(simulation, by_frequency=groups))
    assert [(row[0], row[1], row[3]) for row in rows] == [
        ("every 31 to 35 min", "10", "6.00%"),
        ("every 61 to 65 min", "10", "6.00%"),
    ]
