"""A simulated city whose patrols and violations are known, seen only through its tickets."""

import numpy as np
import pandas as pd
import pytest

import parkgeo
from parkgeo.pipeline.assessment import find_demand
from tests.town import grid, write_meters, write_streets

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_what_ifs")]

SPACES, STAY_HOURS, HOURS, OFFICERS = 10, 1.19, 9, 3
DAYS = pd.bdate_range("2026-03-02", periods=20)


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    folder = tmp_path_factory.mktemp("city")
    meters = [
        {"x": x, "y": y, "spaces": SPACES, "price": 1.5}
        for row in range(8)
        for along in range(50, 700, 100)
        for x, y in ((along, 100 * row + 4), (100 * row + 4, along))
    ]
    files = {
        "streets": write_streets(folder / "streets.json", grid(8)),
        "meters": write_meters(folder / "meters.csv", meters),
        "mode": "walk",
    }
    place = find_demand(parkgeo.Settings(**files)).place
    meter_ids = place.links.sort_values("block")["record_id"].to_numpy()
    rng = np.random.default_rng(0)
    violation, frequency, others = (
        typical * rng.lognormal(0, spread, len(meter_ids))
        for typical, spread in ((0.05, 0.5), (0.17, 0.9), (0.15, 0.5))
    )
    return files, meter_ids, violation, frequency, others


def month_of_tickets(path, city, violation, frequency, seed):
    """Visits come at random. Each finds the violations that are still there and not yet ticketed,
    which last an exponential time. That is not the lognormal that the fit assumes."""
    _, meter_ids, _, _, others = city
    rng, rows = np.random.default_rng(seed), []
    for block, meter in enumerate(meter_ids):
        for day in DAYS:
            times = np.sort(rng.uniform(8, 8 + HOURS, rng.poisson(frequency[block] * HOURS)))
            for time, gap in zip(times, np.diff(times, prepend=-99), strict=True):
                new = violation[block] * -np.expm1(-gap / STAY_HOURS)
                written = ["EXPIRED METER"] * rng.binomial(SPACES, new)
                written += ["NO STOPPING"] * rng.poisson(others[block])
                for minute, offense in enumerate(written):
                    moment = day + pd.Timedelta(minutes=int(60 * time) + minute)
                    rows.append((len(rows), moment, meter, offense, 30))
    columns = [
        "ticket_number",
        "issue_datetime",
        "meter_id",
        "violation_description",
        "fine_amount",
    ]
    table = pd.DataFrame(rows, columns=columns)
    table.to_csv(path, index=False)
    counts = table[table["violation_description"] == "EXPIRED METER"]["meter_id"].value_counts()
    return counts.reindex(meter_ids, fill_value=0).to_numpy()


def error(estimate, truth):
    """The root mean square error of the pattern, on a log scale."""
    return np.std(np.log(estimate / truth))


def test_the_fit_recovers_patrols_and_violations_better_than_raw_counts(city, tmp_path):
    files, _, violation, frequency, _ = city
    raw = month_of_tickets(tmp_path / "log.csv", city, violation, frequency, 1)
    demand = find_demand(parkgeo.Settings(**files, records=tmp_path / "log.csv"))
    for column, truth in (("violation_today", violation), ("frequency_today", frequency)):
        fitted = error(demand.blocks[column], truth)
        assert fitted < 0.7 * error(raw + 0.5, truth)
        assert fitted < 0.9 * error(1, truth)
    assert demand.today.fit.tickets_per_year == pytest.approx(raw.sum() * 260 / len(DAYS), rel=0.02)


def test_planning_again_on_each_months_tickets_does_not_starve_neglected_blocks(city, tmp_path):
    files, _, at_first, frequency, _ = city
    before, violation = frequency, at_first
    neglected = frequency < np.quantile(frequency, 0.2)
    for month in range(3):
        month_of_tickets(tmp_path / "log.csv", city, violation, frequency, month)
        values = {"records": tmp_path / "log.csv", "present_officers": OFFICERS, "iterations": 30}
        frequency = parkgeo.plan(**files, **values, patrol="beats").blocks["frequency"].to_numpy()
        assert frequency.min() >= 1 / HOURS - 1e-6
        assert frequency[neglected].mean() > 0.8 * frequency.mean()
        # Twice the patrols take away three violations in ten.
        violation = at_first * (frequency / before) ** -0.5


def test_blocks_with_no_meter_ticket_add_nothing_to_the_total(city, tmp_path):
    """Two blocks get a meter ticket a day, eight get other tickets, and the rest get none."""
    files, meter_ids, *_ = city
    rows = [
        (f"{day:%Y-%m-%d} {9 + n % 7}:15", meter, "EXPIRED METER" if n < 2 else "NO STOPPING")
        for day in pd.date_range("2026-03-02", periods=28)
        for n, meter in enumerate(meter_ids[:10])
    ]
    columns = ["issue_datetime", "meter_id", "violation_description"]
    pd.DataFrame(rows, columns=columns).to_csv(tmp_path / "log.csv", index=False)
    found = parkgeo.calibrate(**files, records=tmp_path / "log.csv")
    assert found.tickets_per_week == pytest.approx(14)
    violation = np.nanmean(found.hourly["violation_share"].value, axis=(1, 2))
    ticketed, compliant, unknown = (
        violation[part].mean() for part in np.split(np.arange(20), [2, 10])
    )
    assert compliant < 0.3 * unknown < unknown < ticketed


def test_time_limit_tickets_are_overstays(city, tmp_path):
    files, _, violation, frequency, _ = city
    log = tmp_path / "log.csv"
    month_of_tickets(log, city, violation, frequency, 1)
    log.write_text(log.read_text().replace("EXPIRED METER", "OVER TIME LIMIT"))
    assert set(find_demand(parkgeo.Settings(**files, records=log)).blocks["offence"]) == {
        "overstay"
    }
