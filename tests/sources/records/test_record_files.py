import gzip

import pytest
from pyproj import Transformer

from parkgeo.cli.inspect_records import inspect_records
from parkgeo.errors import InputError
from parkgeo.network.records import read_records, sites_without_streets
from parkgeo.settings import Settings
from parkgeo.sources.records import files, rows
from parkgeo.sources.records.logs import is_log
from parkgeo.sources.tables.database import database
from tests.sources.records.logs_of_a_town import METERS, busy_days, hours, read

LOG = busy_days(range(4, 9))


@pytest.fixture
def _all_files_are_large(monkeypatch):
    monkeypatch.setattr(files, "_TOP_BYTES", 2000)


def parquet(path):
    path.with_suffix(".csv").write_text(LOG)
    with database() as connection:
        connection.read_csv(str(path.with_suffix(".csv"))).write_parquet(str(path.parent / "p"))
    return (path.parent / "p").read_bytes()


@pytest.mark.usefixtures("_all_files_are_large")
@pytest.mark.parametrize(
    "saved",
    [
        lambda _: gzip.compress(LOG.encode()),
        lambda _: LOG.encode("utf-16"),
        lambda _: ("Stays\r\n\r\n" + LOG.replace(",", ";").replace("\n", "\r\n")).encode(
            "utf-8-sig"
        ),
        lambda _: LOG.replace("\n", ",Straße\n").encode("cp1252"),
        lambda _: LOG.replace("meter_id", '"meter\'s ""id""); DROP TABLE log"').encode(),
        parquet,
    ],
)
def test_every_form_of_a_large_file_reads_alike(tmp_path, saved):
    path = tmp_path / "it's [a] log.dat"
    path.write_bytes(saved(path))
    records = read(tmp_path, path)
    assert (records.logs[0].rows, records.logs[0].used) == (300, 300)
    assert hours(records.spells["stay"]) == pytest.approx(150)


@pytest.mark.usefixtures("_all_files_are_large")
def test_a_damaged_line_of_a_large_file_is_counted(tmp_path):
    (log,) = read(tmp_path, LOG + "A1,2024-03-08 19:00,x,y\nA1,2024").logs
    assert (log.used, log.skipped) == (300, {"a damaged line": 2})


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="limit of 100 rows"):
        read(tmp_path, LOG)


def test_a_folder_of_days_is_one_log_and_its_meter_file_is_passed_over(tmp_path):
    for day in (4, 5):
        (tmp_path / f"{day}.csv").write_text(busy_days([day]))
    (log,) = read(tmp_path, tmp_path).logs
    assert (log.used, log.first_day.day, log.last_day.day) == (120, 4, 5)
    assert "meters.csv" in log.notes[0]


def test_days_named_one_by_one_are_one_log_and_settle_each_others_dates(tmp_path):
    days = [busy_days([day]).replace(f"2024-03-{day}", f"{day}/03/2024") for day in (12, 13)]
    (log,) = read(tmp_path, *days).logs
    assert (log.name, log.used, f"{log.first_day}") == ("log0.csv and 1 more", 120, "2024-03-12")


@pytest.mark.parametrize(
    "log",
    [
        "plate,meter_id,arrival,departure\n"
        + "XY987,A1,2024-03-04 09:00,10:00\n" * 9
        + "XY987,1,2,3,4",
        "XY987,A1,2024-03-04 09:00,2024-03-04 10:00\nXY987,A2,2024-03-04 09:00,2024-03-04 10:00\n",
    ],
)
def test_errors_show_no_plate(tmp_path, log):
    with pytest.raises(InputError) as error:
        read(tmp_path, log)
    assert "XY987" not in str(error.value)


@pytest.mark.parametrize("counter", ["", "OBJECTID,"])
def test_row_numbers_are_not_taken_for_ids(tmp_path, counter):
    lines = [line.partition(",")[2] for line in METERS.splitlines()]
    meters = [counter + lines[0], *(f"{n}," * bool(counter) + lines[n] for n in range(1, 7))]
    with pytest.raises(InputError, match="matches a meter"):
        read(tmp_path, busy_days([4], "123"), meters="\n".join(meters))


def test_ids_join_without_the_meter_file_once_the_sites_are_known(tmp_path):
    read(tmp_path, LOG)
    settings = Settings(meters=tmp_path / "meters.csv", records=tmp_path / "log0.csv")
    sites = sites_without_streets(settings)
    settings.meters.unlink()
    assert read_records(settings, sites).logs[0].used == 300


@pytest.mark.parametrize("crs", [4326, pytest.param(3435, marks=pytest.mark.slow)])
def test_coordinates_join_in_degrees_or_in_feet(tmp_path, crs):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(-87.6401, 41.885)
    records = read(tmp_path, f"ticket,issued,latitude,longitude\n1,2024-03-04 09:00,{y},{x}\n")
    assert list(records.measures["ticketed"].events.block) == [1]


def test_a_surveyed_inventory_is_no_log(tmp_path):
    lines = (f"M{n},2024-03-{n:02} 09:{n:02},120,1.50" for n in range(1, 29))
    (path := tmp_path / "a.csv").write_text("\n".join(["meter,surveyed,minutes,fee", *lines]))
    assert not is_log(path)


def test_inspect_needs_no_meter_file(tmp_path):
    (path := tmp_path / "a.csv").write_text(LOG)
    assert is_log(path)
    result = inspect_records(Settings(records=[path])).figures
    assert (result["kind"], result["records"], result["records_used"]) == ("stays", 300, 300)
    assert result["columns"]["start"] == ["arrival"]
