"""Violations drawn from rates that are known."""

import numpy as np

from parkgeo.model.tally import Events


def made_up(days, seed, blocks=200, hours=0.5):
    """By block and hour the share in violation; its events; and the spaces watched."""
    random, clock = np.random.default_rng(seed), np.arange(24)
    spaces = random.integers(3, 25, blocks).astype(float)
    own_day = random.normal(0, 0.3, (blocks, 1)) * np.sin(
        clock / 3 + random.uniform(0, 6, (blocks, 1))
    )
    true = (
        0.08 * random.gamma(3, 1 / 3, (blocks, 1)) * (1 + np.sin(clock / 4) / 2) * np.exp(own_day)
    )
    counts = random.poisson((true * spaces[:, None] / hours)[:, None], (blocks, days, 24))
    block, day, hour = (
        np.repeat(index.ravel(), counts.ravel()) for index in np.indices(counts.shape)
    )
    middle, length = (
        day * 24 + hour + random.random(len(block)),
        random.exponential(hours, len(block)),
    )
    watched = Events(np.arange(blocks), np.zeros(blocks), np.full(blocks, days * 24.0), spaces)
    return true, Events(block, middle - length / 2, middle + length / 2), watched
