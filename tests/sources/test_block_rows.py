"""A table made for last month's block ids is matched by what else it says, or refused."""

import numpy as np
import pandas as pd
import pytest

from parkgeo.errors import InputError
from parkgeo.network.records.placing import read_records
from parkgeo.notes import Kind, kind_of
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.today.evidence import sites_of
from parkgeo.settings import Settings
from parkgeo.sources.beats import read_beats
from parkgeo.sources.calibration_table import read_calibration
from parkgeo.sources.demand import apply_demand
from parkgeo.sources.drawn_beats import read_drawn_beats
from parkgeo.sources.tables import read_table
from tests import town

CORNERS = ["street", "from_street", "to_street"]


@pytest.fixture(scope="module")
def months(tmp_path_factory):
    """Last month's blocks, each with its meter's number; and the place without the meter M1."""
    folder = tmp_path_factory.mktemp("months")
    spots = [(x, y) for y in (104, 96, 304) for x in (50, 150, 250)]
    meters = [{"x": x, "y": y, "spaces": 20, "price": 1} for x, y in spots]
    streets = town.write_streets(folder / "streets.json", town.grid())
    path = town.write_meters(folder / "meters.csv", meters)
    old = find_place(Settings(streets=streets, meters=path, each_side=True))
    pd.read_csv(path)[1:].to_csv(path, index=False)
    ids = old.links.set_index("block")["record_id"]
    blocks = old.blocks.assign(meter_id=ids, number=ids.str[1:].astype(int))
    return blocks, find_place(Settings(streets=streets, meters=path, each_side=True))


def as_present_beats(rows, path, place):
    rows.assign(route=rows["number"], frequency=1).to_csv(path)
    beats = read_beats(path, place.blocks, place.links, 8)
    return beats.stops.set_index("block")["route"].sort_index(), beats.notes


def as_drawn_beats(rows, path, place):
    rows.assign(beat=rows["number"]).to_csv(path)
    beats = read_drawn_beats(path, place.blocks, place.links, np.ones(8, dtype=bool))
    return beats.names, beats.notes


def as_demand(rows, path, place):
    rows.assign(occupancy=rows["number"] / 10).to_csv(path)
    links, notes = apply_demand(read_table(path, "--demand"), place.blocks, place.links)
    return links.groupby("block")["occupancy"].mean() * 10, notes


def as_calibration(rows, path, place):
    rows.assign(violation_share=rows["number"] / 10).to_csv(path)
    known = read_calibration(read_table(path, "--demand"), place.blocks, place.links)
    return known.hourly["violation_share"][:, 0, 9] * 10, known.notes


def as_counts(rows, path, place):
    rows.assign(date="2026-03-02", time="10:00", cars_parked=rows["number"]).to_csv(path)
    records = read_records(Settings(records=path), sites_of(place.blocks, place.meters))
    events = records.measures["occupied"].events
    cars = np.bincount(events.block, events.count * (events.end - events.start))
    return cars, records.logs[0].notes


READERS = [as_present_beats, as_drawn_beats, as_demand, as_calibration, as_counts]


def numbers_of(place):
    return place.links.sort_values("block")["record_id"].str[1:].astype(int).tolist()


@pytest.mark.parametrize("read", READERS)
def test_corners_and_side_place_every_row_rightly(months, tmp_path, read):
    old, place = months
    found, notes = read(old[["block_id", "number", *CORNERS, "side"]], tmp_path / "t.csv", place)
    assert np.array(found, dtype=float) == pytest.approx(numbers_of(place))
    assert Kind.IDS_OF_ANOTHER_PLAN in map(kind_of, notes)


@pytest.mark.parametrize("read", READERS)
def test_a_street_of_several_blocks_is_refused(months, tmp_path, read):
    old, place = months
    with pytest.raises(InputError, match=r"of another plan.*Row 1 Street.*from_street.*--revise"):
        read(old[["block_id", "number", "street"]], tmp_path / "t.csv", place)


@pytest.mark.parametrize("clues", [["meter_id"], ["geometry", "side"]])
def test_meters_or_shapes_serve_as_well(months, tmp_path, clues):
    old, place = months
    rows = old.to_crs(4326)[["block_id", "number", *clues]]
    found, _ = as_calibration(rows, tmp_path / "t.csv", place)
    assert found == pytest.approx(numbers_of(place))


def test_corners_may_be_reversed_and_spelled_as_the_city_does(months, tmp_path):
    old, place = months
    rows = old[["block_id", "number", "street"]].assign(
        From=old["to_street"].str.replace("Avenue", "AV"),
        To=old["from_street"].str.upper(),
        Side=old["side"].map({"left": "Right", "right": "Left"}),
    )
    assert as_calibration(rows, tmp_path / "t.csv", place)[0] == pytest.approx(numbers_of(place))


def test_blocks_between_the_same_corners_keep_their_order(months, tmp_path):
    old, place = months
    rows = old[["block_id", "number", *CORNERS]]
    found, _ = as_calibration(rows[rows["number"] != 1], tmp_path / "t.csv", place)
    assert found == pytest.approx(numbers_of(place))
    with pytest.raises(InputError, match="could each mean several blocks"):
        as_calibration(rows[rows["number"] != 2], tmp_path / "t.csv", place)


def test_a_gap_in_the_ids_is_no_other_numbering(months, tmp_path):
    """A closure or a revision drops a block, and leaves the others their ids."""
    old, place = months
    blocks = place.blocks.assign(block_id=old["block_id"][old["number"] != 1].to_numpy())
    old.assign(route=old["number"], frequency=1)[
        ["block_id", "street", "route", "frequency"]
    ].to_csv(tmp_path / "t.csv")
    beats = read_beats(tmp_path / "t.csv", blocks, place.links, 8)
    assert beats.stops.sort_values("block")["route"].astype(int).tolist() == numbers_of(place)
    assert [note[:10] for note in beats.notes] == ["1 of the 9"]
