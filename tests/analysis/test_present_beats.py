import json

import geopandas as gpd
import pytest
import shapely

import parkgeo
from parkgeo.errors import InputError
from parkgeo.pipeline.assessment import find_demand
from parkgeo.sources.beats import read_beats
from tests.support import run_parkgeo
from tests.town import LOCAL, town_files


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return town_files(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="module")
def read(town):
    demand = find_demand(parkgeo.Settings(**town))

    def streets_and_rates(path):
        beats = read_beats(path, demand.blocks, demand.place.links, 9)
        streets = demand.blocks["street"][beats.stops["block"]]
        return sorted(zip(streets, beats.stops["frequency"].round(4), strict=True)), beats.notes

    return streets_and_rates


def table(folder, text):
    (folder / "beats.csv").write_text(text, encoding="utf-8")
    return folder / "beats.csv"


@pytest.mark.slow
def test_a_plan_scored_as_beats_gets_its_own_figures(town, tmp_path):
    parkgeo.plan(**town, out=tmp_path)
    plan = parkgeo.plan(**town, beats=tmp_path / "plan.gpkg")
    assert plan.present.cost_per_hour == pytest.approx(plan.cost_per_hour)
    assert plan.present.expected_violations == pytest.approx(plan.expected_violations)
    assert (plan.present.officers, plan.present.blocks_over_limit) == (plan.officers, 0)


def test_a_block_on_two_beats_gets_both_and_one_on_none_is_unpatrolled(town, tmp_path):
    beats = table(tmp_path, "street,beat,frequency\nRow 1 St,A,1\nRow 1 St,B,0.5\nRow 3 St,B,\n")
    plan = parkgeo.plan(**town, beats=beats)
    rates = plan.blocks.groupby("street")["present_frequency"].max().to_dict()
    assert (rates["Row 1 Street"], rates["Row 3 Street"], rates["Cedar Avenue"]) == (1.5, 0.5, 0)
    assert (plan.present.blocks_unpatrolled, plan.present.blocks_over_limit) == (3, 6)
    assert plan.present.expected_violations > 30 * 0.5355 / 1.5355


@pytest.mark.slow
def test_a_stated_order_is_charged_for_its_detours(town, tmp_path):
    rows = [f"M{meter},A,1,{order}" for order, meter in enumerate((1, 4, 2, 5, 3, 6))]
    costs = [
        parkgeo.plan(**town, beats=table(tmp_path, "\n".join([header, *rows]))).present
        for header in ("meter_id,route,frequency,stop_order", "meter_id,route,frequency,remark")
    ]
    assert costs[0].cost_per_hour > 1.3 * costs[1].cost_per_hour


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("Frequency", "2/3"),
        ("frequency", "every 90 min"),
        ("Patrols per hour", '"0,66667"'),
        ("headway", "90"),
        ("Headway (hours)", "1.5"),
        ("interval", "1:30"),
        ("visits_per_shift", "6"),
    ],
)
def test_a_frequency_may_be_written_as_people_do(read, tmp_path, column, value):
    beats = table(tmp_path, f"meter_id,route,{column}\nM1,A,{value}\nM99,A,{value}\n")
    found, notes = read(beats)
    assert found == [("Row 1 Street", 0.6667)]
    assert "1 of the 2 patrolled rows" in notes[0]


@pytest.mark.parametrize(
    ("shape", "blocks"),
    [
        (shapely.box(-10, 80, 310, 120), 3),
        (shapely.LineString([(100, 103), (300, 103)]), 2),
        (shapely.Point(50, 110), 1),
    ],
)
def test_shapes_place_a_beat_even_under_the_ids_of_another_plan(read, tmp_path, shape, blocks):
    values = {"block_id": ["B0009"], "route": ["A"], "frequency": [1.0]}
    gpd.GeoDataFrame(values, geometry=[shape], crs=LOCAL).to_crs(4326).to_file(
        tmp_path / "beats.gpkg"
    )
    found, (note,) = read(tmp_path / "beats.gpkg")
    assert found == [("Row 1 Street", 1.0)] * blocks
    assert "those of another plan" in note


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("meter_id,frequency\nM1,1", "no route column"),
        ("meter_id,route\nM1,A", "no frequency column"),
        ("meter_id,route,frequency\nM1,A,often", '"often"'),
        ("meter_id,route,frequency\nM1,A,-1", '"-1"'),
        ("meter_id,route,frequency\nM1,A,1\nM2,B,", 'no frequency for route "B"'),
        ("block_id,route,frequency\nX1,A,1", "No patrolled row.*looks like"),
    ],
)
def test_unusable_beats_are_explained(read, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(table(tmp_path, text))


@pytest.mark.slow
def test_the_command_shows_both_sides_and_writes_them(town, tmp_path):
    beats = table(tmp_path, "street,route,frequency\nRow 1 Street,A,2\n")
    place = "--streets", town["streets"], "--meters", town["meters"]
    done = run_parkgeo("evaluate", *place, "--beats", beats, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Present beats" in done.stdout
    both = json.loads((tmp_path / "evaluation.json").read_text(encoding="utf-8"))
    assert (both["present"]["blocks_unpatrolled"], both["plan"]["blocks_unpatrolled"]) == (6, 0)
