"""The figures in the notes that come with the cities' files."""

import pandas as pd
import pytest

from parkgeo.model.tally import tally
from parkgeo.network.records import read_records, sites_without_streets
from parkgeo.settings import Settings
from parkgeo.sources.records.logs import is_log
from tests.sources.records.logs_of_a_town import hours
from tests.support import DATA, SHARED

pytestmark = [pytest.mark.needs("shared"), pytest.mark.slow]


def read(meters, *logs):
    settings = Settings(meters=meters and DATA / meters, records=[DATA / log for log in logs])
    return read_records(settings, sites_without_streets(settings))


def weekday_rate(watch, first_hour, last_hour):
    found = tally(watch.events, watch.watched, watch.watched.block.max() + 1)
    amount, exposure = (
        a[:, :, 0, first_hour:last_hour].sum() for a in (found.amount, found.exposure)
    )
    return amount / exposure


def test_melbourne_overstays():
    records = read("melbourne/bays_2016.csv", "melbourne/overstays_2016")
    assert [(log.kind, log.rows) for log in records.logs] == [("overstays", 28_770)]
    assert weekday_rate(records.measures["overstayed"], 8, 18) == pytest.approx(0.095, abs=0.002)


def test_melbourne_thursday():
    records = read("melbourne/bays_2014.csv", "melbourne/stays_2014-06-12.csv")
    assert round(60 * hours(records.spells["stay"]) / records.logs[0].used, 1) == 39.8
    assert round(weekday_rate(records.measures["occupied"], 9, 16), 2) == 0.60
    assert round(weekday_rate(records.measures["arrived"], 9, 16), 2) == 0.83


def test_charlottesville_pays_from_eight_to_eight():
    records = read(None, "charlottesville/transactions_2017.csv")
    watched = records.measures["paid"].watched
    is_whole_day = watched.start < watched.start.max()  # Sales end at 17:00 that day.
    weekdays = watched.take((watched.start % 168 < 120) & is_whole_day)
    assert (set(weekdays.start % 24), set(weekdays.end % 24)) == ({8}, {20})
    assert round(60 * hours(records.spells["purchase"]) / records.logs[0].used) == 67


def test_seattle_paid_against_counted():
    logs = "seattle/hourly_paid.csv", "seattle/hourly_counted.csv"
    measures = read("seattle/hourly_capacity.csv", *logs).measures
    assert round(hours(measures["paid"].events) / hours(measures["occupied"].events), 2) == 0.69


@pytest.mark.parametrize(
    ("way", "without", "least"), [("id", [], 0.96), ("address", ["meter_id"], 0.95)]
)
def test_los_angeles_tickets(tmp_path, way, without, least):
    tickets = pd.read_csv(DATA / "los_angeles/citations_sample.csv", dtype=str)
    tickets.drop(columns=["latitude", "longitude", *without]).to_csv(
        tmp_path / "a.csv", index=False
    )
    (log,) = read("los_angeles/meters.csv", tmp_path / "a.csv").logs
    assert sum(o.tickets for o in log.offenses if o.counted_as == "meter") == 6783
    assert log.joined_by.startswith(way)
    assert log.used > least * 6783


def test_no_meter_file_is_taken_for_a_log():
    logs = ("stays_", "N2016", "transactions", "citations", "hourly_paid", "hourly_counted")
    for path in [*DATA.rglob("*.csv"), *(SHARED / "cases").rglob("*.csv")]:
        assert is_log(path) == path.name.startswith(logs), path
