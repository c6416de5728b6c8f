"""Tables that a user edits and gives back: a calibration, and beats."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from parkgeo.errors import InputError
from parkgeo.sources.beats import read_beats
from parkgeo.sources.calibration_table import read_calibration
from parkgeo.sources.drawn_beats import read_drawn_beats
from parkgeo.sources.tables import read_table

LINKS = pd.DataFrame({"block": [0], "block_id": ["B1"], "record_id": ["m1"]})
BLOCKS = gpd.GeoDataFrame(
    {"block_id": ["B1"], "street": ["Elm"]},
    geometry=[shapely.LineString([(500_000, 0), (500_100, 0)])],
    crs=32631,
)


def calibration(folder, column, value):
    (path := folder / "c.csv").write_text(f"block_id,violation_share,{column}\nB1,0.1,{value}\n")
    return read_calibration(read_table(path, "--demand"), BLOCKS, LINKS)


def test_a_violation_may_last_over_a_day_as_it_does_in_real_logs(tmp_path):
    hourly = calibration(tmp_path, "violation_hours", 36.9).hourly
    assert hourly["violation_hours"][0, 2, 9] == 36.9


def test_an_unknown_offence_is_not_taken_for_unpaid(tmp_path):
    assert calibration(tmp_path, "offence", "Overstays").past_limit
    with pytest.raises(InputError, match="Write overstay or unpaid"):
        calibration(tmp_path, "offence", "time limit")


def test_beats_say_when_their_encoding_was_guessed(tmp_path):
    (path := tmp_path / "b.csv").write_bytes("block_id,beat,frequency\nB1,城东区,1\n".encode("gbk"))
    present = read_beats(path, BLOCKS, LINKS, 8)
    drawn = read_drawn_beats(path, BLOCKS, LINKS, np.array([True]))
    assert all("not clean UTF-8" in " ".join(beats.notes) for beats in (present, drawn))
