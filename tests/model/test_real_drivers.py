from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from parkgeo.model.drivers import Drivers
from parkgeo.model.real_drivers import RealDrivers, begun_within, fitted

STREET = {"price": 1 / 0.9992, "fine": 20, "arrival_rate": 0.4498, "mean_stay": 1.1635}


def real(regard=1.0, spread=0.0, *, past_limit=False, ceiling=1.0, measure="time-share"):
    base = Drivers.of(**STREET, stay_sd=1.5, measure=measure)
    one = np.ones(1)
    return RealDrivers(
        **vars(base),
        regard=regard * one,
        regard_spread=spread,
        past_limit=np.array([past_limit]),
        ceiling=ceiling * one,
        violation_hours=one,
        violation_spread=1.3 * one,
    )


def test_drivers_who_are_all_alike_are_the_thesis():
    assert real().violation(2 / 3) == pytest.approx(0.0023102, rel=1e-3)
    per_stay = real(measure="per-stay")
    assert per_stay.violation(2 / 3) == pytest.approx(0.0016038, rel=1e-3)
    assert per_stay.required_frequency(0.002) == pytest.approx(0.55858, rel=1e-3)
    assert real().paid_hours(2 / 3) == pytest.approx(1.49838, rel=1e-4)


@pytest.mark.parametrize("frequency", [0.05, 0.3, 2])
def test_the_share_that_pays_nothing_is_the_normal_curve(frequency):
    z = (np.log(STREET["price"] / (20 * frequency)) - np.log(0.4)) / 1.8
    assert real(0.4, 1.8).heedless_share(frequency) == pytest.approx(stats.norm.cdf(z), rel=1e-3)


@pytest.mark.parametrize("past_limit", [False, True])
@pytest.mark.parametrize("spread", [0.5, 2.5, 6])
@pytest.mark.parametrize("share", [0.001, 0.09, 0.3])
def test_the_fit_gives_today_back_and_more_patrols_leave_less(share, spread, past_limit):
    today = np.array([share]), np.array([0.25]), np.array([past_limit])
    regard, ceiling = fitted(real(), *today, spread)
    drivers = real(regard, spread, past_limit=past_limit, ceiling=ceiling)
    assert drivers.violation(0.25) == pytest.approx(share)
    assert drivers.required_frequency(share) == pytest.approx(0.25)
    assert (np.diff([drivers.violation(rate)[0] for rate in (0, 0.1, 0.25, 1, 2)]) < 0).all()
    doubled = replace(drivers, fine=2 * drivers.fine)
    assert doubled.violation(0.25) == pytest.approx(drivers.violation(0.5))


def test_a_violation_meets_a_regular_patrol_with_chance_frequency_times_length():
    lengths = stats.lognorm(1.0, scale=np.exp(-0.5)).ppf((np.arange(200_000) + 0.5) / 200_000)
    met = np.minimum(1, 0.5 * lengths).mean()
    assert 0.5 * begun_within(2.0, np.array(1.0), np.sqrt(np.e - 1)) == pytest.approx(met, rel=1e-3)
