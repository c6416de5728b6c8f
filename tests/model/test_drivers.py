import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from parkgeo.model.drivers import Drivers, arrivals_for

SHAPES = ("normal", "lognormal", "gamma")
SUBREGION_1 = {"arrival_rate": 0.4498, "mean_stay": 1.1635, "stay_sd": 0.2327, "price": 1 / 0.9992}
SUBREGION_2 = {"arrival_rate": 0.3451, "mean_stay": 1.1888, "stay_sd": 0.2377, "price": 1 / 1.3132}


def drivers(**values):
    return Drivers.of(**(SUBREGION_1 | {"fine": 20} | values))


def reference(shape, mean, sd):
    """The same stays from scipy.stats, which shares no formula with ours."""
    sigma = np.sqrt(np.log1p((sd / mean) ** 2))
    return {
        "normal": stats.norm(mean, sd),
        "lognormal": stats.lognorm(sigma, scale=mean * np.exp(-(sigma**2) / 2)),
        "gamma": stats.gamma((mean / sd) ** 2, scale=sd**2 / mean),
    }[shape]


@pytest.mark.parametrize(("region", "frequency"), [(SUBREGION_1, 0.55858), (SUBREGION_2, 0.37247)])
def test_the_thesis_required_frequencies(region, frequency):
    assert drivers(**region).required_frequency(0.002) == pytest.approx(frequency, abs=1e-5)


def test_the_thesis_subregion_at_two_patrols_in_three_hours():
    assert drivers().paid_hours(2 / 3) == pytest.approx(1.49838, abs=1e-5)
    assert drivers().violation(2 / 3) == pytest.approx(0.0016038, abs=1e-7)
    assert drivers(measure="time-share").violation(2 / 3) == pytest.approx(0.0023102, abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("spread", [0.05, 0.4, 1.0, 1.6])
@pytest.mark.parametrize("frequency", [0.08, 0.5, 4])
def test_both_measures_match_direct_integration(shape, spread, frequency):
    values = {"mean_stay": 1.5, "stay_sd": 1.5 * spread, "distribution": shape}
    per_stay, time_share = drivers(**values), drivers(**values, measure="time-share")
    stays, paid = reference(shape, 1.5, 1.5 * spread), per_stay.paid_hours(frequency)[0]

    def expect(function, low):
        return integrate.quad(lambda t: function(t) * stays.pdf(t), low, stays.isf(1e-13))[0]

    assert paid == pytest.approx(max(stays.isf(1 / 0.9992 / 20 / frequency), 0))
    taken = per_stay.occupancy[0]
    share_of_time = expect(lambda t: t - paid, paid) / (expect(lambda t: t, 0) or 1.5)
    assert per_stay.violation(frequency) == pytest.approx(
        taken * expect(lambda t: 1 - paid / t, paid), rel=1e-4
    )
    assert time_share.violation(frequency) == pytest.approx(taken * share_of_time, rel=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("ticketing", ["repeated", "once"])
def test_nobody_pays_when_a_ticket_is_the_cheaper_bet(shape, ticketing):
    rarely = drivers(distribution=shape, ticketing=ticketing)
    for frequency in (0, 0.04):
        assert rarely.paid_hours(frequency) == 0
        assert rarely.violation(frequency) == pytest.approx(rarely.occupancy, rel=1e-5)


@given(
    shape=st.sampled_from(SHAPES),
    measure=st.sampled_from(["per-stay", "time-share"]),
    spread=st.floats(0.01, 3),
    price=st.floats(0.1, 12),
    limit=st.floats(1e-6, 0.15),
)
def test_the_required_frequency_just_meets_the_limit(shape, measure, spread, price, limit):
    street = drivers(distribution=shape, measure=measure, stay_sd=1.1635 * spread, price=price)
    frequency = street.required_frequency(limit)
    assert street.violation(frequency) <= limit * (1 + 1e-6)
    assert street.violation(frequency * (1 - 1e-4)) > limit


def test_each_block_has_its_own_values_and_a_quiet_one_needs_no_patrol():
    blocks = drivers(arrival_rate=[0.4498, 0.4498, 0.001], fine=[20, 40, 20])
    assert blocks.required_frequency(0.002) == pytest.approx([0.55858, 0.27929, 0], abs=1e-5)


@pytest.mark.parametrize("ticketing", ["repeated", "once"])
def test_the_required_fine_just_meets_the_limit(ticketing):
    fine = drivers(price=9, ticketing=ticketing).required_fine(2, 0.002)
    met = drivers(price=9, ticketing=ticketing, fine=fine)
    assert met.violation(2) == pytest.approx(0.002, rel=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("fine", "spread"), [(20, 0.2), (20, 0.9), (4, 0.3), (1.4, 0.2), (1, 0.2)])
def test_with_one_ticket_a_stay_the_payment_beats_every_other(shape, fine, spread):
    street = drivers(distribution=shape, ticketing="once", fine=fine, stay_sd=1.1635 * spread)
    stays = reference(shape, 1.1635, 1.1635 * spread).ppf((np.arange(20_000) + 0.5) / 20_000)

    def cost(paid):
        return paid / 0.9992 + fine * np.clip(2 * (stays - paid), 0, 1).mean()

    assert cost(street.paid_hours(2)[0]) <= min(map(cost, np.linspace(0, 6, 300))) + 1e-3


def test_one_ticket_a_stay_cannot_deter_when_the_fine_is_below_the_fee():
    assert drivers(ticketing="once", fine=1).required_frequency(0.002) == np.inf


def test_occupancy_stands_in_for_arrivals():
    assert drivers(arrival_rate=arrivals_for(0.85, 1.1635)).occupancy == pytest.approx(0.85)
