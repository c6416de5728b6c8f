"""Rates by block, kind of day and hour, which lean on their surroundings where data is thin.

A rate is the city's mean times a factor at each of several levels. A factor is what its own data
shows, drawn toward 1 by as much as chance could explain it (Bühlmann's credibility). The two halves
of a tally give both measures: where they disagree it is chance, and where they agree it is real.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from parkgeo.model.tally import Tally
from parkgeo.units import Floats

CONFIDENCE = 0.95

_HOURS_TOGETHER = 3
_BLOCK, _DAY, _PART, _HOUR = 1, 2, 3, 4
_LEVELS = ((_BLOCK,), (_DAY, _PART, _HOUR), (_PART, _HOUR), (_HOUR,), ())
"""The axes that each level adds over: the city's hours, a block, its days, their parts, an hour."""
_LEAST_BETWEEN = 1e-4


@dataclass(frozen=True, eq=False)
class Rates:
    """By block, kind of day and hour; NaN in hours when no block was watched."""

    rate: Floats
    variance: Floats
    """Of the rate's error, over the rate squared."""
    amount: Floats
    exposure: Floats
    chance: float
    """The variance of a total over many blocks, divided by that total."""

    @property
    def interval(self) -> tuple[Floats, Floats]:
        return interval(self.rate, self.variance)


def pool(tally: Tally) -> Rates:
    shape = tally.amount.shape[1:]
    # Each half is fitted alone, beside the whole, so that neither borrows the other's luck.
    amount, exposure = (
        np.stack([*halves, halves.sum(axis=0)]).reshape(3, *shape[:2], -1, _HOURS_TOGETHER)
        for halves in (tally.amount, tally.exposure)
    )
    rate = np.full(amount.shape, max(amount[2].sum(), 1e-9) / exposure[2].sum())
    variance, chances = np.zeros(amount.shape[1:]), []
    for axes in _LEVELS:
        found, expected = (a.sum(axis=axes, keepdims=True) for a in (amount, exposure * rate))
        chance, between = _chance_and_difference(found[:2], expected[:2])
        prior = chance / between
        rate = rate * (found + prior) / (expected + prior)
        variance = (1 + variance) * (1 + chance / (found[2] + prior)) - 1
        chances.append(chance)
    watched = exposure[2].sum(axis=0) > 0
    rates = (np.where(watched, rate[2], np.nan), variance, amount[2], exposure[2])
    rate, variance, amount, exposure = (values.reshape(shape) for values in rates)
    return Rates(rate, variance, amount, exposure, chances[1])


def interval(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """Of a gamma distribution with this mean, and this variance over the mean squared."""
    shape, tail = 1 / np.maximum(variance, 1e-9), (1 - CONFIDENCE) / 2
    low, high = (mean * special.gammaincinv(shape, q) / shape for q in (tail, 1 - tail))
    return low, np.maximum(high, mean)


def _chance_and_difference(found: Floats, expected: Floats) -> tuple[float, float]:
    """The variance of an amount over its expectation, and the variance between true factors."""
    both = (expected > 0).all(axis=0)
    if not both.any():
        return 1.0, _LEAST_BETWEEN
    (one, other), weight = (found[:, both] / expected[:, both]), 1 / (1 / expected[:, both]).sum(0)
    # Only where something happened can the halves differ, so each counts by its own rate.
    level = found[:, both].sum(axis=0) / expected[:, both].sum(axis=0)
    chance = (weight * (one - other) ** 2).sum() / max(level.sum(), 1e-9)
    between = np.average((one - 1) * (other - 1), weights=weight)
    # Few groups may agree by luck, so a difference of this estimate's own error is kept possible.
    error = np.sqrt(((weight * (one - 1) * (other - 1)) ** 2).sum()) / weight.sum()
    return max(float(chance), 1e-9), max(float(between), float(error), _LEAST_BETWEEN)
