"""What a council and its finance office are handed."""

import json
import re
import shlex

import geopandas as gpd
import openpyxl
import pytest

import parkgeo
from tests.outputs.browser import PHONE, chromium, opened, serious_findings
from tests.support import page_text, run_parkgeo
from tests.town import town_files, write_polygon

pytestmark = pytest.mark.slow

AWKWARD = [
    '<img src=x onerror="alert(1)"></script><!--',
    "`${alert(2)}` \\1 &amp; O'Neil",
    "{{ 1+1 }} {% x %} Töölö 東京",
]
MONEY = {"fine": 30, "benefits": 0.3, "collection_rate": 0.8}
KINDS = {
    "ideal drivers": {"max_tour_minutes": 20},
    "routes": {"present_officers": 1, "present_tickets": 6000, "present_fine": 25},
    "a week of beats": {
        **{"week": True, "patrol": "beats", "paid_hours": "Mo-Sa 08:00-18:00"},
        **{"present_staff": 4, "present_tickets": 6000},
    },
}
# Enough of the screen for a phone's own bars.
FIRST_SCREEN = PHONE["height"] - 150


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def folders():
    return {}


@pytest.fixture(params=KINDS)
def folder(request, folders, tmp_path_factory):
    if request.param not in folders:
        folders[request.param] = write_plan(KINDS[request.param], tmp_path_factory.mktemp("plan"))
    return folders[request.param]


def write_plan(kind, folder):
    names = {way: {"name": name} for way, name in zip((11, 13, 22), AWKWARD, strict=True)}
    area = write_polygon(folder / "area.geojson", 0, 0, 300, 160)
    area.write_text(area.read_text().replace('"area"', json.dumps(AWKWARD[0])))
    town = town_files(folder, names) | {"neighbourhoods": area, "seconds_per_space": 40}
    texts = {"title": "=Town <b>", "currency": "<$>"}
    parkgeo.plan(**town, **texts, **MONEY, **kind, iterations=10, out=folder)
    return folder


@pytest.fixture
def summary(folder):
    return json.loads((folder / "summary.json").read_bytes())


def test_every_option_adds_up_and_more_staff_raise_compliance(summary):
    options = summary["options"]
    for option in options:
        fines = option["tickets_per_year"] * option["fine"] * MONEY["collection_rate"]
        assert option["fines_collected_per_year"] == pytest.approx(fines)
        net = option["meter_revenue_per_year"] + fines - option["cost_per_year"]
        assert option["net_per_year"] == pytest.approx(net)
        low, high = option["violation_range"]
        assert low <= option["violation_share"] <= high
    staffs = [option for option in options if option["kind"] == "staff"]
    ftes, shares = ([option[name] for option in staffs] for name in ("fte", "violation_share"))
    assert len(staffs) >= 3 and ftes == sorted(ftes) and shares == sorted(shares, reverse=True)


def test_today_and_the_plan_are_those_of_the_summary_and_the_layers(folder, summary):
    (own,) = (option for option in summary["options"] if option["is_plan"])
    for name in ("fte", "cost_per_year", "violation_share"):
        assert own[name] == pytest.approx(summary[name])
    blocks = gpd.read_file(folder / "plan.gpkg", layer="blocks")
    in_layer = blocks["violation"] @ blocks["spaces"] / blocks["spaces"].sum()
    assert own["violation_share"] == pytest.approx(in_layer)
    if today := summary["today"]:
        first = summary["options"][0]
        assert first["kind"] == "today" and not first["is_estimate"]
        assert first["tickets_per_year"] == pytest.approx(6000, rel=0.01)
        assert first["violation_share"] == pytest.approx(today["violation_share"])
        assert own["violation_range"] == pytest.approx(today["violation_range"], rel=0.01)


def test_the_reports_rounded_rows_add_up_and_are_the_summarys(folder, summary):
    page = (folder / "report.html").read_text("utf-8")
    columns = ("Cost", "Meter revenue", "Fines collected", "Net")
    cells = (re.findall(f'data-title="{title}">(.*?)<', page) for title in columns)
    for option, row in zip(summary["options"], zip(*cells, strict=True), strict=True):
        cost, meters, fines, net = (
            int(re.sub(r"\D", "", cell)) * (-1 if cell.startswith("-") else 1) for cell in row
        )
        assert net == meters + fines - cost
        assert cost == pytest.approx(option["cost_per_year"], rel=0.02)
        assert meters == pytest.approx(option["meter_revenue_per_year"], rel=0.02)


def calculated(book, **inputs):
    """Work the options' formulas out, as a spreadsheet would with these inputs."""
    sheet = book["Budget"]

    def value(name):
        if name in inputs:
            return inputs[name]
        if name in book.defined_names:
            name = book.defined_names[name].value.split("!")[1].replace("$", "")
        held = sheet[name].value
        if not isinstance(held, str):
            return held
        formula = held[1:].replace("^", "**")
        return eval(re.sub(r"[A-Z]\w+", lambda cell: f"({value(cell[0])})", formula))

    rows = [cell.row for cell in sheet["B"] if cell.value in ("yes", "no")]
    return [{"cost": value(f"H{row}"), "net": value(f"M{row}")} for row in rows]


def test_the_workbooks_formulas_give_the_summary_and_follow_its_inputs(folder, summary):
    book = openpyxl.load_workbook(folder / "budget.xlsx")
    as_written, dearer = calculated(book), calculated(book, Benefits=0.56, Collection_rate=0.4)
    for option, row, changed in zip(summary["options"], as_written, dearer, strict=True):
        assert row == pytest.approx(
            {"cost": option["cost_per_year"], "net": option["net_per_year"]}
        )
        loss = 0.2 * option["wages_per_year"] + option["fines_collected_per_year"] / 2
        assert changed["net"] == pytest.approx(row["net"] - loss)


def test_the_workbooks_plan_at_the_higher_fine_is_that_option(folder, summary):
    options, book = summary["options"], openpyxl.load_workbook(folder / "budget.xlsx")
    higher = max(options, key=lambda option: option["fine"])
    for option, row in zip(options, calculated(book, Fine=higher["fine"]), strict=True):
        if option["is_plan"] or option["kind"] in ("today", "fine"):
            expected = higher if option["is_plan"] else option
            assert row["net"] == pytest.approx(expected["net_per_year"])


@pytest.mark.parametrize("name", ["report.html", "map.html"])
def test_the_councils_pages_name_no_flag_column_or_file(folder, name):
    text = page_text(folder / name)
    assert "=Town <b>" in text
    assert not re.findall(r"--[a-z]+|\b[a-z]+_[a-z]+\b|\w\.(?:csv|json|gpkg|toml)\b", text)


@pytest.mark.needs("chromium")
def test_a_phones_first_screen_has_the_advice_its_cost_and_how_sure_it_is(browser, folder):
    with opened(browser, folder / "report.html", PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert "Cost a year" in page.inner_text(".verdict")
        assert page.locator(".how-sure").bounding_box()["y"] < FIRST_SCREEN


@pytest.mark.needs("chromium")
@pytest.mark.parametrize(
    ("folder", "name"),
    [("routes", "analyst.html"), ("a week of beats", "report.html")],
    indirect=["folder"],
)
def test_an_accessibility_checker_finds_nothing_serious(browser, folder, name):
    with opened(browser, folder / name) as page:
        assert serious_findings(page) == []


@pytest.mark.parametrize("folder", ["routes"], indirect=True)
def test_the_analysts_command_plans_an_option_in_full(folder, summary):
    (higher,) = (o for o in summary["options"] if o["kind"] == "fine" and o["fine"] > 30)
    text = page_text(folder / "analyst.html")
    command = re.search(rf"{re.escape(higher['name'])} parkgeo (.*? --out \S+)", text)[1]
    assert run_parkgeo(*shlex.split(command), cwd=folder).returncode == 0
    full = json.loads((folder / command.split()[-1] / "summary.json").read_bytes())
    offered, found = (own["violation_share"] - summary["violation_share"] for own in (higher, full))
    assert found == pytest.approx(offered, rel=0.25) and found < 0


@pytest.mark.usefixtures("few_what_ifs")
def test_guessed_blocks_are_called_a_guess_and_the_analyst_is_told_the_cure(tmp_path):
    files = town_files(tmp_path)
    guessed = parkgeo.plan(**files, iterations=5).blocks.assign(source="assumed")
    guessed.to_file(tmp_path / "a.gpkg", layer="blocks")
    parkgeo.plan(streets=files["streets"], meters=tmp_path / "a.gpkg", iterations=5, out=tmp_path)
    report = page_text(tmp_path / "report.html")
    assert report.index("9 of the 9 blocks are a guess") < report.index("Recommended")
    assert re.search("are a guess.*--meters", page_text(tmp_path / "analyst.html"))
