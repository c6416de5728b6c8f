"""Some officers are off, and the day is shared among the rest."""

import pandas as pd
import pytest

import parkgeo
from parkgeo.outputs.week.people import as_rostered, sheet_folder
from tests.outputs.officer import faults
from tests.town import town_files, write_meters

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_what_ifs")]

WEEK = {
    "week": True,
    "shifts": "Mo,Tu 08:00-16:00; Tu 16:00-20:00",
    "paid_hours": "Mo-Tu 08:00-20:00",
}


def planned(folder, **values):
    (folder / "staff.txt").write_text("First, A\nSecond, B\nThird, C\n")
    names = {"staff_names": folder / "staff.txt"} if values.get("week") else {}
    files = town_files(folder) | names
    return parkgeo.plan(**files, officers=3, iterations=10, out=folder / "plan", **values)


@pytest.mark.parametrize("values", [WEEK, {}], ids=["week", "shift"])
def test_an_empty_beat_is_joined_to_one_other_and_the_rest_keep_their_cards(tmp_path, values):
    plan = planned(tmp_path, patrol="beats", **values)
    absent = "second, b;" if values else 2
    cover = parkgeo.cover(tmp_path / "plan", absent, day="mon", out=tmp_path / "today")
    usual = plan.tours.query("day == 1").groupby("officer")["beat_id"].first()
    (taker,) = cover.roster["officer"]
    assert set(cover.unchanged) == set(usual.index) - {2, taker} and cover.absent == (2,)
    (shift,) = cover.shifts
    joined = plan.blocks["block_id"][plan.blocks["beat_id"].isin(usual[[2, taker]])]
    assert set(shift.plan.visits["block_id"]) == set(joined)
    cards = tmp_path / "today" / sheet_folder(shift)
    assert list(faults(as_rostered(shift, cover.roster), cards)) == []
    assert pd.read_csv(cover.files["table"])["Works"].str.contains(" + ", regex=False).all()


def test_routes_are_shared_among_those_left_and_hours_with_nobody_are_named(tmp_path):
    roster = planned(tmp_path, **WEEK).week.roster.query("day == 2")
    evening = roster["officer"][roster["start_h"] == 16].tolist()
    cover = parkgeo.cover(tmp_path / "plan", ", ".join(map(str, evening)), day="tuesday")
    assert set(cover.roster["officer"]) == set(roster["officer"]) - set(evening)
    assert cover.uncovered == ((16, 20),) and not cover.unvisited
    deserted = parkgeo.cover(tmp_path / "plan", roster["officer"].tolist(), day="tuesday")
    assert len(deserted.unvisited) == 9

    for absent, day, complaint in [
        ("99", "tuesday", '"99" is not on the roster for Tuesday. Choose from "1 First, A"'),
        ("1", "someday", "give a weekday"),
        ([], "monday", "Say who is off"),
    ]:
        with pytest.raises(parkgeo.InputError, match=complaint):
            parkgeo.cover(tmp_path / "plan", absent, day=day)
    with pytest.raises(parkgeo.InputError, match="would replace the plan's own"):
        parkgeo.cover(tmp_path / "plan", 1, out=tmp_path / "plan")
    write_meters(tmp_path / "meters.csv", [{"x": 50, "y": 104, "spaces": 3}])
    with pytest.raises(parkgeo.InputError, match="have changed since it was made"):
        parkgeo.cover(tmp_path / "plan", 1, day="monday")
