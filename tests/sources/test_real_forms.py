"""Invented rows under the column names and value forms of real files."""

from pathlib import Path

import numpy as np
import pytest

import parkgeo
from parkgeo.errors import InputError
from parkgeo.network.records import read_records, sites_without_streets
from parkgeo.pipeline.today.plausibility import doubts_about_records
from parkgeo.settings import Settings
from parkgeo.sources.records.logs import is_log
from tests.sources.meter_files import doubts, read, used, values

FAULTS = Path(__file__).parent / "faults"


def settings_for(folder, log="tickets.csv", meters="meters.csv", **more):
    folder = FAULTS / "logs" / folder
    meters = folder / meters
    return Settings(records=[folder / log], meters=meters if meters.exists() else None, **more)


def records_of(*where, **more):
    settings = settings_for(*where, **more)
    return read_records(settings, sites_without_streets(settings))


def fit_of(*where, **more):
    return parkgeo.calibrate(settings_for(*where, **more))


def kinds_of_doubt(fit):
    return [doubt.kind for doubt in doubts_about_records(fit)]


def meters_in(folder, **settings):
    return read(next((FAULTS / folder).glob("*")), **settings)


@pytest.mark.parametrize(
    ("folder", "meters", "rows", "way", "blocks"),
    [
        ("street-name-beats-coordinates", "meters.csv", 30, "coordinates", 6),
        ("split-address-not-joined", "meters.csv", 30, "address", 6),
        ("feet-from-curb-as-id", "meters.csv", 35, '"Meter Number" to "Pay By Cell Number"', None),
        ("feet-from-curb-as-id", "meters_zero_active.csv", 35, '"Meter Number" to', None),
        ("address-only-no-meter-file", "none", 20, "address", None),
        ("display-offence-dropped-nyc", "none", 30, "Meter Number", None),
        ("abbreviated-meter-offence-refused", "none", 18, "address", None),
        ("description-column-missed", "none", 10, "address", None),
    ],
)
def test_tickets_are_counted_and_placed(folder, meters, rows, way, blocks):
    records = records_of(folder, meters=meters)
    (log,) = records.logs
    assert (log.used, log.doubts) == (rows, ())
    assert way in log.joined_by and "Feet" not in log.joined_by
    assert blocks in (None, len(set(records.measures["ticketed"].events.block)))


def test_blocks_with_only_other_tickets_are_watched():
    records = records_of("ticketless-blocks-inflate-total")
    assert len(set(records.measures["ticketed"].watched.block)) == 10
    assert (len(records.tickets.start), records.tickets.is_counted.sum()) == (60, 10)


@pytest.mark.parametrize("given", [{}, {"date": "DAY"}])
def test_a_column_of_dates_wins_over_a_dummy_date(given):
    (log,) = records_of("date-column-ignored", timezone="UTC", record_columns=given).logs
    assert (str(log.first_day), str(log.last_day)) == ("2024-03-18", "2024-03-22")


@pytest.mark.parametrize(
    ("folder", "log", "cause"),
    [
        ("headerless-row-as-header", "tickets.csv", "has no header"),
        ("snapshot-read-as-stays", "sensors.csv", "is a snapshot"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(folder, log, cause):
    with pytest.raises(InputError, match=cause):
        records_of(folder, log)


def test_one_evening_of_payments_is_fitted():
    fit = fit_of("short-log-singular-matrix", "transactions.csv")
    assert 0 < fit.overall["paid_occupancy"].value <= 1


def test_the_fuller_column_of_ids_is_used():
    assert records_of("sparse-id-column-chosen", "transactions.csv").logs[0].used >= 48


def test_whole_numbers_on_the_hour_are_cars_until_the_user_says():
    fit = fit_of("car-count-read-as-money", "survey.csv")
    assert fit.overall["occupancy"].value == pytest.approx(0.263, abs=0.001)
    assert kinds_of_doubt(fit) == ["count or money"]
    told = fit_of("car-count-read-as-money", "survey.csv", record_columns={"cars": "PAID"})
    assert kinds_of_doubt(told) == []


def test_each_file_of_a_folder_has_its_own_order_of_dates():
    (log,) = records_of("date-order-from-other-file", "counts", date_order="mdy").logs
    assert (str(log.first_day), str(log.last_day)) == ("2021-09-30", "2021-10-04")


def test_one_files_order_of_dates_does_not_settle_anothers():
    with pytest.raises(InputError, match="--date-order"):
        records_of("date-order-from-other-file", "counts")


def test_more_cars_than_spaces_is_a_doubt():
    where = ("occupancy-over-100", "counts.csv", "paystations.csv")
    assert kinds_of_doubt(fit_of(*where)) == ["more cars than spaces"]
    with pytest.raises(InputError, match="more cars than spaces"):
        fit_of(*where, strict=True)


def test_a_blank_tally_is_a_zero():
    given = {"kind": "counts", "paid": "Green Flashing", "unpaid": "Red Flashing"}
    fit = fit_of("blank-tally-not-zero", "tally.csv", record_columns=given)
    assert fit.overall["violation_share"].value == pytest.approx(0.065, abs=0.001)
    assert any("blanks count as 0" in note for note in fit.logs[0].notes)


def test_meters_with_a_date_of_entry_are_no_payments():
    assert not is_log(FAULTS / "meters/meters-taken-for-transactions/Parking_Meters.csv")
    found = used(meters_in("meters/meters-taken-for-transactions"))
    assert (len(found), found["spaces"].sum(), set(found["price"])) == (20, 120, {2.25})
    assert set(found["paid_hours"]) == {"Mo-Sa 09:00-19:00"}


def test_a_tariff_after_the_number_of_its_zone():
    found = used(meters_in("meters/tariff-text-read-as-free"))
    assert found.value_counts(["price", "paid_hours"]).to_dict() == {
        (2.0, "Mo-Sa 09:00-19:00"): 14,
        (1.5, "Mo-Fr 08:00-21:00"): 4,
        (2.2, "Mo-Sa 09:00-22:00"): 2,
    }


def test_later_rules_overrule_earlier_ones():
    assert values(meters_in("meters/off-rule-ignored"), "paid_hours") == [
        "Mo-Sa 09:00-19:00",
        "Mo-Sa 00:00-24:00",
        "Mo-Tu,Th-Sa 09:00-19:00",
        "Mo-Fr 09:00-19:00; Sa 10:00-13:00",
        "Mo-Fr 09:00-12:00,14:00-19:00",
    ]


def test_one_column_may_hold_counts_and_prices():
    assert used(meters_in("meters/multibay-count-beside-prices"))["spaces"].sum() == 81


def test_numbered_columns_of_days_and_hours_go_in_pairs():
    assert set(values(meters_in("meters/days-column-date1-ignored"), "paid_hours")) == {
        "Mo-Sa 08:00-18:00",
        "Mo-Th 08:00-18:00; Fr-Sa 08:00-24:00",
    }


@pytest.mark.parametrize("folder", ["remarks-as-paid-column", "needless-split-harmful-cure"])
def test_remarks_and_kinds_of_meter_raise_no_doubt(folder):
    meters = meters_in(f"meters/{folder}")
    assert (len(used(meters)), doubts(meters)) == (80, [])


@pytest.mark.parametrize("log", ["events.json", "sessions.csv"])
def test_a_feeds_events_are_paired_by_session_on_its_own_clock(log):
    settings = Settings(
        records=[FAULTS / "cds/events" / log], meters=FAULTS / "cds/events/zones.json"
    )
    stays = read_records(settings, sites_without_streets(settings)).spells["stay"]
    assert (len(stays.start), int(stays.start.min() % 24)) == (600, 8)
    assert np.mean(stays.end - stays.start) == pytest.approx(0.75)


def test_a_feeds_exceptions_and_classes_of_user():
    meters = meters_in("cds/except")
    weekdays = "Mo-Fr 08:00-18:00"
    assert values(meters, "paid_hours") == [
        *("Mo-Sa 00:00-24:00", "Mo-Sa 08:00-18:00", weekdays, None),
        *(weekdays, weekdays, None, weekdays),
    ]
    assert all("reserved" in values(meters, "skip_reason")[zone] for zone in (3, 6))


@pytest.mark.parametrize("folder", ["season", "policy-level-rates", "null-rules"])
def test_every_zone_of_a_feed_is_paid(folder):
    meters = meters_in(f"cds/{folder}")
    assert (set(values(meters, "skip_reason")), set(values(meters, "price"))) == ({None}, {2})


def test_the_first_page_of_a_feed_is_refused():
    with pytest.raises(InputError, match="only the first page"):
        meters_in("cds/first-page")


def test_forints_have_two_digits_with_a_doubt():
    meters = meters_in("cds/forint")
    assert values(meters, "price")[0] == 600 and "hundredths of a HUF" in meters.doubts[0].text
    assert meters_in("cds/forint", price=600).doubts == ()
