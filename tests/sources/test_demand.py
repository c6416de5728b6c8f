import pandas as pd
import pytest

from parkgeo.errors import InputError
from parkgeo.sources.demand import apply_demand
from parkgeo.sources.meter_table import meter_table
from parkgeo.sources.tables import read_table
from tests.sources.meter_files import write


def apply(folder, text, **known):
    links = meter_table([None] * 4, record_id=["007", "2", "M3", "M4"], **known)
    links = pd.DataFrame(links).set_axis([5, 5, 8, 9])
    links["block_id"] = ["B0001", "B0001", "B0002", "B0003"]
    links["block_street"] = ["North High Street"] * 2 + ["South High Street", "Oak Avenue"]
    links["block"] = [0, 0, 1, 2]
    blocks = links.groupby("block").agg(
        block_id=("block_id", "min"), street=("block_street", "min")
    )
    table = read_table(write(folder, text, "demand.csv"), "--demand")
    result, notes = apply_demand(table, blocks, links)
    assert result.index.equals(links.index)
    return result.fillna(dict.fromkeys(result.select_dtypes(float), -1)).round(6), " ".join(notes)


def test_the_most_specific_row_wins_value_by_value(tmp_path):
    text = """
        meter_id,block_id,street,occupancy,mean_stay
        7,,,0.9,
        ,b0001,,0.7,
        ,,HIGH ST,0.5,2
    """
    result, notes = apply(tmp_path, text)
    assert result["occupancy"].tolist() == [0.9, 0.7, 0.5, -1]
    assert result["mean_stay"].tolist() == [2, 2, 2, -1]
    assert "2 of 3 blocks" in notes


def test_a_full_street_name_beats_a_partial_one(tmp_path):
    result, _ = apply(tmp_path, "street,occupancy\nHigh,0.2\nHIGH ST N,0.8\nOak St,0.5")
    assert result["occupancy"].tolist() == [0.8, 0.8, 0.2, -1]


@pytest.mark.parametrize(
    "text",
    [
        "block_id,occupancy,mean_stay,stay_sd\nB0002,0.8,1.5,0.25",
        "Block;Occupancy %;Avg stay (min);Stay SD\nB0002;80;90;15",
        "block_id,occupancy,duration,stay_sd\nB0002,80%,1h30,15 min",
        "block_id,occupancy,mean_stay,stay_sd\nB0002,70,80,10\nB0002,90,100,20",
        "block_id,occupied,spaces,mean_stay,stay_sd\nB0002,8,10,1.5,0.25",
        "block_id,occupancy,mean_stay,stay_sd\nB0002,.8,1.5,.25\nB0002,.8,1.5,.25\nTotal,1.6,3,.5",
    ],
)
def test_units_and_repeated_counts(tmp_path, text):
    result, _ = apply(tmp_path, text)
    assert result.loc[8, ["occupancy", "mean_stay", "stay_sd"]].tolist() == [0.8, 1.5, 0.25]


def test_empty_and_full_counts_are_averaged_before_they_are_bounded(tmp_path):
    result, notes = apply(tmp_path, "block_id,occupancy\nB0001,0\nB0001,1\nB0002,1\nB0003,0")
    assert result["occupancy"].tolist() == [0.5, 0.5, 0.99, 0.01]
    assert "within 1% to 99% for 2 records" in notes


def test_a_survey_replaces_the_meter_files_own_demand(tmp_path):
    known = {"arrival_rate": 0.3, "mean_stay": 1.0, "stay_sd": 0.4}
    result, _ = apply(tmp_path, "block_id,occupancy,mean_stay\nB0003,0.6,2", **known)
    columns = ["arrival_rate", "occupancy", "mean_stay", "stay_sd"]
    assert result[columns].to_numpy()[2:].tolist() == [[0.3, -1, 1, 0.4], [-1, 0.6, 2, 0.8]]


def test_a_row_for_an_unknown_meter_is_reported_and_not_spread_over_its_street(tmp_path):
    result, notes = apply(tmp_path, "meter,street,arrival_rate\nM3,High St,0.4\nM9,Oak Ave,0.9")
    assert result["arrival_rate"].tolist() == [-1, -1, 0.4, -1]
    assert "1 of the 2 rows" in notes
    assert '"M9"' in notes


def test_a_surveys_own_row_numbers_are_not_meter_ids(tmp_path):
    result, _ = apply(tmp_path, "id,street,occupancy\n1,S High St,0.4\n2,Oak Ave,0.9")
    assert result["occupancy"].tolist() == [-1, -1, 0.4, 0.9]


def test_block_ids_from_another_plan_are_noticed(tmp_path):
    _, notes = apply(tmp_path, "block_id,street,occupancy\nB0001,High St,0.4\nB0002,Elm St,0.9")
    assert 'puts "B0002" on another street' in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("block_id,colour\nB0001,red", "gives no demand"),
        ("when,occupancy\nnoon,0.5", "does not say where"),
        ("block_id,occupancy\n17,0.5", 'Nothing in demand.csv matches.*"17".*like "B0001"'),
    ],
)
def test_a_table_that_cannot_be_used_says_why(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        apply(tmp_path, text)
