"""Invented rows, with the column names and value forms of real files that are easy to misread."""

import re
import shlex
from pathlib import Path

import geopandas as gpd
import pytest

from parkgeo.errors import InputError
from parkgeo.pipeline.assessment import find_demand
from parkgeo.settings import Settings
from parkgeo.sources.hours import paid_windows
from parkgeo.sources.tables import read_table
from tests.sources.meter_files import doubts, read, used
from tests.support import DATA

CASES = Path(__file__).parent / "cases"
# The file, its telling columns, and how many records are paid.
UNPAID_KERBS = [
    ("fee-flag-false-kept", ("Gebührenpflichtig", "Bewirtschaftung"), 4),
    ("free-kerbs-permissions", ("permissions", "permissions_translation"), 6),
    ("no-parking-kept-month-as-hour", ("gebpflicht", "Regel_Txt"), 8),
    ("car-club-disabled-kept", ("Restriction Type",), 7),
]


def file_of(case):
    return CASES / case if "/" in case else next((CASES / case).iterdir())


@pytest.mark.parametrize(
    ("case", "records", "spaces", "prices", "hours"),
    [
        ("fee-flag-false-kept", 4, 20, {1}, {"Mo-Sa 09:00-18:00"}),
        ("free-kerbs-permissions", 6, 0, set(), {"Mo-Sa 08:00-20:00"}),
        ("no-parking-kept-month-as-hour", 8, 32, {1.4}, {"08:00-19:00"}),
        ("car-club-disabled-kept", 7, 14, {5.87}, {"Mo-Fr 08:30-18:00"}),
        ("permit-status-as-status", 6, 180, {4}, set()),
        ("latest-row-has-no-terms", 8, 8, {1.25, 2.5}, {"Mo-Sa 08:00-18:00"}),
        ("json-wrapped-list/carparks.json", 6, 550, {4}, set()),
        ("json-wrapped-list/rows.json", 9, 9, {2}, set()),
        ("curve-wkt-crash", 10, 0, {2}, set()),
    ],
)
def test_it_is_read_rightly_and_with_no_doubt(case, records, spaces, prices, hours):
    meters = read(file_of(case))
    found = used(meters)
    assert (len(found), found["spaces"].sum()) == (records, spaces)
    assert set(found["price"].dropna()) == prices
    assert set(found["paid_hours"].dropna()) == hours
    assert doubts(meters) == []


def renamed(case, columns, folder, dropped=()):
    """The case with these columns and their values in no language."""
    table = read_table(file_of(case), "--meters")
    cells = table.cells.drop(columns=list(dropped))
    for column, name in zip(columns, ("zorv_ublek", "Qwimp"), strict=False):
        codes = table.text(column).factorize()[0]
        cells[column] = [f"vlo{'bdgkmp'[code]}u" if code >= 0 else None for code in codes]
        cells = cells.rename(columns={column: name})
    if table.shapes is None:
        cells.to_csv(path := folder / "data.csv", index=False)
    else:
        layer = gpd.GeoDataFrame(cells, geometry=table.shapes, crs=4326)
        (path := folder / "data.geojson").write_text(layer.to_json(drop_id=True))
    return path


@pytest.mark.parametrize(("case", "telling", "paid"), UNPAID_KERBS)
@pytest.mark.parametrize("how", ["first", "last", "both", "alone"])
def test_a_telling_column_in_nonsense_raises_a_doubt_that_settles_it(
    tmp_path, case, telling, paid, how
):
    columns = {"last": telling[-1:], "both": telling}.get(how, telling[:1])
    path = renamed(case, columns, tmp_path, dropped=telling[1:] if how == "alone" else ())
    if how in ("first", "last") and len(telling) > 1 and not doubts(known := read(path)):
        # The other telling column was understood, so no answer could change the plan.
        assert len(used(known)) == paid
        return
    [doubt] = [text for text in doubts(read(path)) if '"zorv_ublek"' in text]
    assert re.search(r'"vlo\wu" \(\d+\)', doubt)
    [answer] = shlex.split(re.search(r"--column (paid=zorv_ublek:[\w,]*\w)", doubt)[1])
    settled = read(path, columns=[answer])
    assert (len(used(settled)), doubts(settled)) == (paid, [])


def test_a_count_in_a_remark():
    meters = read(file_of("multibay-one-space"))
    assert used(meters)["spaces"].sum() == 64
    assert used(meters)["assumed"].notna().sum() == 2


def test_facing_pay_stations_are_a_doubt_and_never_read():
    settings = Settings(meters=file_of("facing-pay-stations"), streets=CASES / "streets.osm")
    demand = find_demand(settings)
    assert demand.inputs["spaces"].source == "assumed"
    assert "may be pay stations" in demand.place.doubts[0]
    with pytest.raises(InputError, match=r"(?s)--strict.*spaces=kerb"):
        find_demand(settings.changed(strict=True))
    settled = find_demand(settings.changed(strict=True, columns=["spaces=kerb"]))
    assert settled.inputs["spaces"].value > 5 * 18


def test_a_later_row_with_no_terms_keeps_the_earlier_terms():
    prices = used(read(file_of("latest-row-has-no-terms")))["price"]
    assert prices.tolist() == [1.25] * 4 + [2.5] * 4


@pytest.mark.parametrize(
    ("case", "roles"),
    [
        ("hours-and-limit-crossed", {"hours": "TimeRestriction", "time_limit": "Hours"}),
        ("id-missed", {"id": "sNoPlace"}),
        ("json-wrapped-list/cds.json", {"id": "curb_zone_id", "spaces": "num_spaces"}),
        (
            "street-direction-as-street",
            {"street": "STREET_ADDRESS", "status": "POLE_STATUS"}
            | dict.fromkeys(("price", "time_limit", "hours"), "CONFIG_NAME"),
        ),
    ],
)
def test_roles(case, roles):
    assert read(file_of(case)).columns.items() >= roles.items()


def test_days_count_without_hours():
    found = used(read(file_of("days-without-hours-ignored")))
    is_paid = [bool(paid_windows(hours, 5)) for hours in found["paid_hours"]]
    assert is_paid == ["Alder" not in street for street in found["street"]]
    assert found["assumed"].str.contains("paid_hours").all()


def test_curved_wkt_is_read_as_from_a_geopackage(tmp_path):
    gpd.read_file(file_of("curve-wkt-crash")).set_crs(4326).to_file(tmp_path / "curve.gpkg")
    shapes = read(file_of("curve-wkt-crash")).records.geometry
    assert len(shapes[0].coords) > 3
    assert shapes.geom_equals_exact(read(tmp_path / "curve.gpkg").records.geometry, 1e-9).all()


def test_kronor_stay_kronor_and_dollar_defaults_are_a_doubt():
    settings = Settings(streets=file_of("kronor-as-dollars"))
    demand = find_demand(settings)
    assert (demand.settings.currency, demand.inputs["price"].value) == ("SEK", 31)
    assert re.search("SEK.*--fine and --wage", demand.place.doubts[0])
    assert "the wage of" in find_demand(settings.changed(fine=900)).place.doubts[0]
    assert find_demand(settings.changed(fine=900, wage=300)).place.doubts == ()


@pytest.mark.needs("shared")
@pytest.mark.slow
def test_real_pay_stations_and_bays():
    assert used(read(DATA / "seattle/paystation_info.csv"))["spaces"].isna().all()
    for name, column in (("bays_2016.csv", "street_marker"), ("bays_2014.csv", "bay_id")):
        meters = read(DATA / "melbourne" / name)
        assert (meters.columns["id"], set(meters.records["spaces"])) == (column, {1})


@pytest.mark.needs("shared")
@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["cambridge_ma/TRAFFIC*.geojson", "santa_monica/*.csv", "vancouver/*.csv"]
)
def test_real_files_that_are_clear_raise_no_doubt(name):
    assert doubts(read(next(DATA.glob(name)))) == []
