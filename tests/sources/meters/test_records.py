"""Which records are used, and how many spaces each stands for."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from parkgeo.errors import InputError
from parkgeo.sources.meters.repeats import REPEATED
from parkgeo.sources.meters.status import NOT_CHOSEN, OUT_OF_SERVICE, PLANNED, REMOVED
from tests.sources.meter_files import notes, read, read_columns, values

STATUSES = {
    None: ("In Service", "ACTIVE", "Operational", "Installed", "En service", "Pending removal", ""),
    OUT_OF_SERVICE: ("Inactive", "Not Active", "Temp Out of Service", "Mtr/Post Remv - TEMPORARY"),
    REMOVED: ("Permanently Removed", "Mtr/Post Rmvd- PERMANENT", "Uninstalled", "Déposé"),
    PLANNED: ("Proposed", "Not installed", "geplant"),
}


def reasons(folder, columns, **settings):
    return values(read_columns(folder, columns, **settings), "skip_reason")


def test_status_words(tmp_path):
    meanings = {text: reason for reason, texts in STATUSES.items() for text in texts}
    assert reasons(tmp_path, {"Status": list(meanings)}) == list(meanings.values())


@pytest.mark.parametrize(
    ("columns", "second"),
    [
        ({"active": ["Y", "N"]}, OUT_OF_SERVICE),
        ({"IS_REMOVED": [0, 1]}, REMOVED),
        ({"DEACTIVATED": ["No", "Yes"]}, OUT_OF_SERVICE),
        ({"f7": ["Active", "Removed"]}, REMOVED),
        ({"category": ["Paid Parking", "No Parking Allowed"]}, "not paid parking"),
        ({"fecha_baja": ["", "2019/03/14"]}, REMOVED),
        ({"removed_on": ["1900-01-01", "14.03.2019"]}, REMOVED),
        ({"removed_on": [0, 1552521600000]}, REMOVED),
        ({"removed_on": ["None", 43538]}, REMOVED),
        ({"EINDDATUM": [29991231, 20150101]}, REMOVED),
        ({"valid_to": ["12/31/9999", "3/14/2019 12:00:00 AM"]}, REMOVED),
        ({"IN_SERVICE": [14, 0]}, None),
        ({"SENSOR_STATUS": ["Active", "Inactive"], "state": ["IL", "IN"]}, None),
    ],
)
def test_flags_categories_and_dates(tmp_path, columns, second):
    assert reasons(tmp_path, columns) == [None, second]


def test_a_meter_installed_next_year_is_planned(tmp_path):
    soon = f"{pd.Timestamp.now().year + 1}-06-01"
    assert reasons(tmp_path, {"installed_on": ["2017-01-01", soon]}) == [None, PLANNED]


def test_unknown_status_codes_are_kept_until_the_user_chooses(tmp_path):
    columns = {"ACTIVE_METER_FLAG": ["M", "M", "T", "P"]}
    meters = read_columns(tmp_path, columns)
    assert values(meters, "skip_reason") == [None] * 4
    assert "--column status=ACTIVE_METER_FLAG:M" in notes(meters)
    chosen = reasons(tmp_path, columns, column="status=ACTIVE_METER_FLAG:m,P")
    assert chosen == [None, None, NOT_CHOSEN, None]


def test_only_the_latest_row_of_a_meters_history_counts(tmp_path):
    columns = {
        "meter_id": ["A", "A", "A", "B", "B"],
        "effective": ["1/5/2020", "12/5/2021", "2/5/2019", "1/5/2020", "1/5/2021"],
        "status": ["Active", "Active", "Active", "Active", "Removed"],
    }
    assert reasons(tmp_path, columns) == [REPEATED, None, REPEATED, REPEATED, REMOVED]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"lat": [40.1, 40.1]}, [REPEATED, None]),
        ({"lat": [40.1, 40.1], "status": ["Active", "Removed"]}, [None, REMOVED]),
        ({"lat": [40.1, 40.11]}, [None, None]),
        ({"lat": [40.1, 40.1], "head": ["Twin", "Twin"]}, [None, None]),
        ({"lat": [40.1, 40.1], "space": ["L", "R"]}, [None, None]),
        ({"lat": [40.1, 40.1], "meter_id": ["A", "B"]}, [None, None]),
    ],
)
def test_undated_rows_repeat_a_meter_only_on_one_spot(tmp_path, columns, expected):
    assert reasons(tmp_path, {"meter_id": ["A", "A"]} | columns) == expected


@pytest.mark.parametrize(("day", "price"), [("monday", 2.5), ("saturday", 1.5)])
def test_a_schedule_row_by_row_becomes_one_meter(tmp_path, day, price):
    columns = {"meter_id": ["A", "A"], "lat": [40.1, 40.1], "rate": [2.5, 1.5]}
    columns["hours"] = ["Mon-Fri 8am-6pm", "Sat 8am-1pm"]
    used = read_columns(tmp_path, columns, day=day).records.query("skip_reason.isna()")
    assert used["price"].tolist() == [price]
    assert used["paid_hours"].tolist() == ["Mo-Fr 08:00-18:00; Sa 08:00-13:00"]


@pytest.mark.parametrize(
    ("columns", "spaces"),
    [
        ({"SPACE_NUMBER": [7, 8], "space": [7, 8], "spaces_free": [3, 0]}, [1, 1]),
        ({"Res_NumPla": [13, 3]}, [13, 3]),
        ({"num_meters": [13, 3]}, [13, 3]),
        ({"Stellplätze": ["12", "1,200"]}, [12, 1200]),
        ({"spaces": ["A", "B"]}, [1, 1]),
        ({"spaces": list(range(101, 131))}, [1] * 30),
        ({"type": ["Single", "Pay Station"]}, [1, None]),
        ({"type": ["SINGLE-SPACE", "MULTI-SPACE"], "NUMBEROFSP": [1, 1]}, [1, None]),
        ({"type": ["Multi-Space"] * 2, "SpaceID": ["A", "B"]}, [1, 1]),
        ({"head": ["Twin", "Twin", "Single"]}, [2, 2, 1]),
        ({"head": ["Twin", "Twin"], "lat": [40.1, 40.1]}, [1, 1]),
    ],
)
def test_spaces(tmp_path, columns, spaces):
    assert values(read_columns(tmp_path, columns), "spaces") == spaces


def test_points_far_apart_are_pay_stations_unless_the_user_says_otherwise(tmp_path):
    many, few = ({"id": list(range(count))} for count in (200, 20))
    assert set(values(read_columns(tmp_path, many, gap_m=60), "spaces")) == {None}
    assert set(values(read_columns(tmp_path, many, gap_m=6), "spaces")) == {1}
    assert set(values(read_columns(tmp_path, many, 60, column="spaces=8"), "spaces")) == {8}
    assert "--column spaces=kerb" in notes(read_columns(tmp_path, few, gap_m=60))
    assert set(values(read_columns(tmp_path, few, 60, column="spaces=kerb"), "spaces")) == {None}


def test_streets_and_lots(tmp_path):
    columns = {
        "FROM_STREET": ["Ash St"] * 4,
        "UNITDESC": [
            "PINE ST between 1ST AVE and 2ND AVE",
            "GARAGE RD",
            "BUTTLES LOT",
            "Elm Street",
        ],
        "ON_OFFSTREET_TYPE": ["ON", "ON", "ON", "OFF"],
    }
    meters = read_columns(tmp_path, columns)
    assert values(meters, "street") == ["PINE ST", "GARAGE RD", "BUTTLES LOT", "Elm Street"]
    assert values(meters, "kind") == ["kerb", "kerb", "lot", "lot"]


def test_lines_have_a_side_and_several_points_are_several_spaces(tmp_path):
    shapes = ["LINESTRING (-88.2 40.1, -88.2 40.101)", "MULTIPOINT (-88.2 40.1, -88.2 40.1001)"]
    meters = read_columns(tmp_path, {"WKT": shapes, "Side": ["L", "R"]})
    assert values(meters, "side") == ["left", None]
    assert values(meters, "spaces") == [None, 2]


def read_shapes(folder, *shapes):
    layer = gpd.GeoSeries(shapes, crs=26916).translate(397_700, 4_439_500)
    layer.to_file(folder / "shapes.gpkg")
    return read(folder / "shapes.gpkg")


def test_the_size_of_a_polygon_tells_a_space_from_a_bay_or_a_lot(tmp_path):
    space, bay, strip, lot = (
        shapely.box(0, 0, *size) for size in ((6, 2.2), (17, 2.2), (60, 2.2), (60, 40))
    )
    meters = read_shapes(tmp_path, space, bay, strip, lot, shapely.LineString([(0, 0), (30, 0)]))
    assert values(meters, "spaces") == [1, 3, None, None, None]
    assert values(meters, "kind") == ["kerb", "kerb", "kerb", "lot", "kerb"]
    with pytest.raises(InputError, match=r"whole districts.*--paid-zone"):
        read_shapes(tmp_path, shapely.box(0, 0, 900, 900))
