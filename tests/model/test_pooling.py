"""Records made from known rates must give them back."""

import numpy as np
import pytest

from parkgeo.model.calibration import Hourly, averaged, hour_weights, length_spread, mean_length
from parkgeo.model.pooling import pool
from parkgeo.model.tally import Events, tally
from tests.model.known_rates import made_up


def test_a_span_is_shared_among_its_hours_and_unwatched_hours_are_no_zeros():
    friday = 4 * 24
    events = Events(np.array([0, 1]), friday + np.array([22.5, 5]), friday + np.array([25.25, 6]))
    watched = Events(np.array([0]), np.array([friday + 20.0]), np.array([friday + 30.0]), 4.0)
    counted = tally(events, watched, 2)
    amount, exposure = counted.amount.sum(axis=0), counted.exposure.sum(axis=0)
    assert amount[0, 0, 22:].tolist() + amount[0, 1, :2].tolist() == [0.5, 1, 1, 0.25]
    assert (amount.sum(), exposure.sum(), exposure[1].sum()) == (2.75, 40, 0)
    rate = pool(counted).rate
    assert np.isnan(rate[:, 2]).all()
    assert (rate[1, 0, 20:] > 0).all()


@pytest.mark.parametrize("days", [1, 7, 28])
def test_intervals_cover_about_as_often_as_they_claim(days):
    true, events, watched = made_up(days, seed=days)
    rates = pool(tally(events, watched, len(true), is_share=True))
    low, high = (end[:, 0, 2:22] for end in rates.interval)
    true = true[:, 2:22]
    assert 0.92 < ((low <= true) & (true <= high)).mean() < 0.985
    raw = (rates.amount / np.maximum(rates.exposure, 1e-9))[:, 0, 2:22]
    pooled, *others = (np.abs(r - true).mean() for r in (rates.rate[:, 0, 2:22], raw, raw.mean(0)))
    assert pooled < min(others)


def test_lengths_and_their_spread_come_back():
    random = np.random.default_rng(0)
    block, start = random.integers(20, size=40_000), random.uniform(0, 5 * 24, 40_000)
    means = np.linspace(0.5, 2, 20)
    lengths = means[block] * random.lognormal(-np.log(2) / 2, np.log(2) ** 0.5, len(block))
    spells = Events(block, start, start + lengths)
    rates = mean_length(spells, 20)
    spread = length_spread(spells, Hourly.of(rates), rates.amount)[0]
    assert rates.rate[:, 0].mean(axis=1) == pytest.approx(means, rel=0.08)
    assert spread == pytest.approx(1, rel=0.05)


def test_a_night_shift_takes_the_next_days_hours_and_a_missing_day_borrows():
    share = np.full((1, 3, 24), np.nan)
    share[0, 0], share[0, 1] = 0.1, 0.4
    friday_night = hour_weights(np.array([[[22.0, 25.0]]]), [4])
    assert averaged({"x": share}, friday_night)["x"] == pytest.approx(0.2)
    sunday = hour_weights(np.array([[[9.0, 17.0]]]), [6])
    assert averaged({"x": share}, sunday)["x"] == pytest.approx(0.25)
