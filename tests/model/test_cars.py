"""The simulation and the formulas were written apart, so each is a check on the other."""

import numpy as np
import pytest

from parkgeo.model.cars import Kerbs, chosen_payments, simulate_days
from parkgeo.model.drivers import Drivers

SPACES, DAYS, HOURS = 2000, 40, 12
STREET = {"price": 1 / 0.9992, "fine": 20, "arrival_rate": 0.4498, "mean_stay": 1.1635}


def street(distribution="normal", ticketing="repeated", frequency=2 / 3, stay_sd=0.2327, **changes):
    values = STREET | changes | {"stay_sd": stay_sd}
    numbers = values | {"spaces": SPACES, "frequency": frequency, "opens": 8, "closes": 8 + HOURS}
    kerbs = Kerbs(
        **{name: np.array([value]) for name, value in numbers.items()},
        distribution=distribution,
        one_ticket_a_stay=ticketing == "once",
    )
    options = {"distribution": distribution, "ticketing": ticketing, "measure": "time-share"}
    return kerbs, Drivers.of(**values, **options)


def run(kerbs, seed=1):
    times = (
        np.arange(8.25, 8 + HOURS, 1 / kerbs.frequency[0]) if kerbs.frequency[0] else np.empty(0)
    )
    return simulate_days(kerbs, np.zeros(len(times), dtype=int), times, DAYS, seed)


def agrees(by_day, predicted, allowance=0.0):
    per_space_hour = by_day[:, 0] / SPACES / HOURS
    error = 4 * per_space_hour.std(ddof=1) / np.sqrt(DAYS)
    assert error <= 0.15 * predicted[0], "too noisy to tell"
    return abs(per_space_hour.mean() - predicted[0]) <= error + allowance * predicted[0]


@pytest.mark.parametrize(
    ("distribution", "stay_sd"), [("normal", 0.2327), ("lognormal", 1.1), ("gamma", 0.9)]
)
@pytest.mark.parametrize("ticketing", ["repeated", "once"])
def test_violations_tickets_and_revenue_agree_with_the_model(distribution, stay_sd, ticketing):
    kerbs, drivers = street(distribution, ticketing, stay_sd=stay_sd)
    tally = run(kerbs)
    assert chosen_payments(kerbs) == pytest.approx(drivers.paid_hours(2 / 3), rel=2e-3)
    assert agrees(tally.occupied_hours, drivers.occupancy)
    assert agrees(tally.expired_hours, drivers.violation(2 / 3))
    assert agrees(tally.payments, drivers.meter_revenue_per_hour(2 / 3), allowance=0.002)
    # The first of the day's eight visits also finds cars that a night patrol would have ticketed.
    first_visit = 1 / 8 if ticketing == "once" else 0
    assert agrees(tally.tickets, drivers.tickets_per_hour(2 / 3), allowance=first_visit)


def test_the_thesis_measure_is_the_average_over_stays_and_less_than_a_survey_sees():
    tally = run(street()[0])
    occupancy = tally.occupied_hours.mean() / SPACES / HOURS
    per_stay = occupancy * tally.expired_fractions.sum() / tally.stays.sum()
    assert per_stay == pytest.approx(0.0016038, rel=0.03)
    assert tally.expired_hours.mean() / SPACES / HOURS == pytest.approx(0.0023102, rel=0.03)


def test_long_overstays_collect_several_tickets_unless_one_is_the_limit():
    repeated, once = (run(street("lognormal", t, 2, stay_sd=1.1)[0]) for t in ("repeated", "once"))
    assert repeated.tickets.sum() > 2 * repeated.ticketed_stays.sum()
    assert once.tickets.sum() == once.ticketed_stays.sum() > 0


def test_with_no_patrol_nobody_pays_and_nobody_is_ticketed():
    tally = run(street(frequency=0)[0])
    assert tally.expired_hours == pytest.approx(tally.occupied_hours)
    assert tally.payments.sum() == tally.tickets.sum() == 0


def test_a_seed_repeats_a_run():
    kerbs = street()[0]
    assert (
        run(kerbs).tickets.tolist() == run(kerbs).tickets.tolist() != run(kerbs, 2).tickets.tolist()
    )
