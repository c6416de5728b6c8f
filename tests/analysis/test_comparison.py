"""Two plans of the made-up town, and the folders of earlier releases, set side by side."""

import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date, timedelta

import geopandas as gpd
import pandas as pd
import pytest

import parkgeo
from parkgeo.cli import app
from parkgeo.errors import InputError
from tests.support import released_folders
from tests.town import town_files, write_meters

pytestmark = pytest.mark.usefixtures("few_what_ifs")

QUICK = {"iterations": 5, "cores": 1}
MARKUP = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    first, second = (released_folders(name, folder / name) for name in ("first", "second"))
    return {"routes": first / "routes", "beats": second / "beats", "week": second / "week"}


def edited(plan, into, *statements):
    """Return a copy of a plan, changed in SQL."""
    shutil.copytree(plan, into)
    with closing(sqlite3.connect(into / "plan.gpkg")) as database, database:
        # The triggers keep the spatial index, and call functions that only a GIS provides.
        for (name,) in list(
            database.execute("SELECT name FROM sqlite_master WHERE type='trigger'")
        ):
            database.execute(f'DROP TRIGGER "{name}"')
        for statement in statements:
            database.execute(statement)
    return into


def write_tickets(path, first_day, rows):
    """Write the same tickets, each a meter, an hour and an offense, on each of 14 days."""
    tickets = [
        (f"{first_day + timedelta(days=day)} {hour:02}:15:00", meter, offense)
        for day in range(14)
        for meter, hour, offense in rows
    ]
    table = pd.DataFrame(tickets, columns=["issue_datetime", "meter_id", "violation_description"])
    table.rename_axis("ticket_number").to_csv(path)
    return path


@pytest.mark.parametrize("kind", ["routes", "beats", "week"])
def test_a_released_plan_is_the_same_as_itself(stored, kind):
    same = parkgeo.compare(stored[kind], stored[kind])
    assert same.blocks_added + same.blocks_removed + same.blocks_moved + same.settings == []
    assert (same.blocks.surviving_share, same.cards_to_print) == (1, [])
    assert len(same.cards_unchanged) == len(list(stored[kind].rglob("officer-*.html")))
    assert {file.change for file in same.input_files} == {"unknown"}


def test_two_fresh_plans_are_matched_by_place(tmp_path):
    town = town_files(tmp_path) | QUICK | {"patrol": "beats", "officers": 2, "title": MARKUP}
    old = parkgeo.plan(**town, out=tmp_path / "old")
    meters = [
        {"x": x, "y": y, "price": 1, "spaces": 10} for y in (104, 296) for x in (50, 150, 250)
    ]
    meters[0] |= {"x": 4, "y": 250}
    meters += [{"x": 204, "y": y, "price": 1, "spaces": 10} for y in (50, 150, 250)]
    write_meters(town["meters"], meters)
    new = parkgeo.plan(**town, fine=45)
    files = parkgeo.compare(tmp_path / "old", new, out=tmp_path / "both").files

    found = json.loads(files["summary"].read_bytes())
    for plan, key in ((old, "blocks_removed"), (new, "blocks_added")):
        assert found[key] == plan.meters.query("record_id == 'M1'")["block_id"].tolist()
    assert found["blocks_renumbered"] > 0
    changes = {file["setting"]: file["change"] for file in found["input_files"]}
    assert changes == {"streets": "none", "meters": "changed"}
    assert {"fine", "price"} <= {setting["name"] for setting in found["settings"]}
    cost = new.review.cost_per_year - old.review.cost_per_year
    assert found["figures"]["cost_per_year"]["change"] == pytest.approx(cost)
    page = files["page"].read_text(encoding="utf-8")
    assert ("&lt;script&gt;" in page, "<script" in page, str(tmp_path) in page) == (
        True,
        False,
        False,
    )


def test_new_names_and_ids_move_no_block_but_a_new_beat_does(stored, tmp_path):
    blocks = gpd.read_file(stored["beats"] / "plan.gpkg", layer="blocks")
    own, other = blocks["beat_id"].value_counts().index
    moved = blocks["block_id"][blocks["beat_id"] == own].iloc[0]
    new = edited(
        stored["beats"],
        tmp_path / "new",
        f"UPDATE blocks SET planned_beat_id = '{other}' WHERE block_id = '{moved}'",
        f"UPDATE blocks SET planned_beat_id = iif(planned_beat_id = '{own}', '{other}', '{own}')",
        *(f"UPDATE {table} SET block_id = 'X' || block_id" for table in ("blocks", "visits")),
    )
    found = parkgeo.compare(stored["beats"], new)
    assert (found.blocks_moved, found.blocks.successors) == (
        [f"X{moved}"],
        {own: other, other: own},
    )
    assert (found.blocks.surviving_share, found.cards_to_print) == (1, [])


def test_only_the_cards_that_tell_something_new_are_printed(stored, tmp_path):
    new = edited(
        stored["week"],
        tmp_path / "new",
        "UPDATE roster SET end_h = 17 WHERE day = 1",
        "UPDATE visits SET time_h = -time_h WHERE day = 2",
        "DELETE FROM visits WHERE day = 3 AND block_id = 'B0001'",
        "UPDATE tours SET miles = miles + 0.1 WHERE day = 4",
        *(f"DELETE FROM {table} WHERE day = 6" for table in ("tours", "visits", "roster")),
    )
    found = parkgeo.compare(stored["week"], new, out=tmp_path)
    changes = ["times", "order", "blocks", "details", "none", "withdrawn"]
    assert [card.change for card in sorted(found.cards, key=lambda card: card.day)] == changes
    first, second = found.people
    assert (first.old[0].end, first.new[0].end, second.old.keys() - second.new.keys()) == (
        18,
        17,
        {5},
    )
    link = 'href="new/sheets/shift-A/day-04-thursday/officer-02.html"'
    assert link in found.files["page"].read_text(encoding="utf-8")


@pytest.mark.parametrize(("kind", "days"), [("beats", 2), ("week", 12)])
def test_tickets_count_only_in_the_plans_days_and_hours(stored, tmp_path, kind, days):
    rows = [(f"M{n}", 9 + n % 7, "METER EXPIRED") for n in (1, 2, 3, 4, 5, 6, 7, 8)]
    rows += [("M1", 21, "METER EXPIRED"), ("M2", 10, "FIRE HYDRANT")]
    log = write_tickets(tmp_path / "tickets.csv", date(2025, 3, 3), rows)
    check = parkgeo.compare(stored["routes"], stored[kind], records=log).tickets
    assert (len(check.dates), check.observed, check.silent_blocks) == (days, 8 * days, 1)
    summary = json.loads((stored[kind] / "summary.json").read_bytes())
    assert check.predicted == pytest.approx(days * summary["tickets_per_shift"], rel=0.02)
    meters = gpd.read_file(stored[kind] / "plan.gpkg", layer="meters").query("record_id != 'M9'")
    beat_of = gpd.read_file(stored[kind] / "plan.gpkg", layer="blocks").set_index("block_id")
    expected = days * meters["block_id"].map(beat_of["beat_id"]).value_counts()
    assert check.by_owner.set_index("owner")["observed"].to_dict() == expected.to_dict()


def test_bad_input_is_explained(stored, tmp_path):
    old = stored["beats"]
    with pytest.raises(InputError, match="Give the folder that parkgeo plan wrote"):
        parkgeo.compare(old, tmp_path / "nowhere")
    with pytest.raises(InputError, match="counts, which hold no tickets"):
        parkgeo.compare(old, old, records=old.parent / "counts.csv")
    with pytest.raises(InputError, match="an id of their own"):
        parkgeo.compare(old, edited(old, tmp_path / "new", "UPDATE blocks SET block_id = 'B1'"))


def test_the_command_replaces_only_its_own_page(stored, tmp_path, monkeypatch):
    monkeypatch.setattr("parkgeo.cli.terminal.start", lambda **_: None)
    command = ["compare", str(stored["routes"]), str(stored["week"]), "--out", str(tmp_path)]
    page = tmp_path / "comparison.html"
    page.write_text("mine")
    with pytest.raises(InputError, match="parkgeo did not write"):
        app(command, standalone_mode=False)
    assert page.read_text() == "mine"
    page.unlink()
    app(command, standalone_mode=False)
    assert "One plan is of a week" in page.read_text(encoding="utf-8")
