"""Rates by block, kind of day and hour, which lean on their surroundings where data is thin.

A rate starts as the city's for that hour, times a factor for the block. Each is what its own data
shows, drawn toward the mean by as much as chance could explain it (Bühlmann's credibility). The
block's own pattern through the week is then added by the same rule, with neighbouring hours and
other days as witnesses (a best linear predictor). The two halves of a tally give the measures that
all this needs: where they disagree it is chance, and where they agree it is real.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from parkgeo.model.tally import DAY_KINDS, Tally
from parkgeo.units import Floats

CONFIDENCE = 0.95

_LEVELS = ((1, 3), (1,), (2, 3))
"""The axes that are added over for the factor of a kind of day, of an hour, and of a block."""
_LEAST_BETWEEN = 1e-4
_LEAST_OF_BASE = 0.05
_BLOCKS_AT_ONCE = 500
_DOUBLING_DAYS, _MOST_FAVOUR = 14, 3
"""Streets change, so the later half counts double for each fortnight later, up to a point."""

_LAG = np.abs(np.subtract.outer(np.arange(24), np.arange(24)))
_SAME_DAY, _ANY_DAY = np.eye(len(DAY_KINDS)), np.ones((len(DAY_KINDS),) * 2)
_HABITS = np.array(
    [
        np.kron(days, hours)
        for days in (_SAME_DAY, _ANY_DAY)
        for hours in (_LAG >= 0, np.exp(-((_LAG / 4) ** 2)), np.exp(-((_LAG / 2) ** 2)), _LAG == 0)
    ]
)
_CHANCES = np.array(
    [np.kron(_SAME_DAY, h) for h in (_LAG >= 0, np.exp(-_LAG / 3), np.exp(-_LAG), _LAG == 0)]
)
"""The ways in which two hours of a block may be alike: by habit, and by one car filling both."""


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
    favour = min(2 ** (tally.days_apart / _DOUBLING_DAYS), _MOST_FAVOUR)
    weights = np.array([1, favour]) * (1 + favour) / (1 + favour**2)
    # Each half is fitted alone, beside the whole, so that neither borrows the other's luck.
    amount, exposure = (
        np.stack([*halves, np.tensordot(weights, halves, 1)])
        for halves in (tally.amount, tally.exposure)
    )
    base: Floats = np.full(amount.shape, max(amount[2].sum(), 1e-9) / exposure[2].sum())
    variance: Floats = np.zeros(amount.shape[1:])
    for axis in _LEVELS:
        found, expected = (a.sum(axis=axis, keepdims=True) for a in (amount, exposure * base))
        chance, between = _chance_and_difference(found[:2], expected[:2])
        prior = chance / between
        base = base * (found + prior) / (expected + prior)
        variance = (1 + variance) * (1 + chance / (found[2] + prior)) - 1

    amount, exposure, base = (a.reshape(3, len(variance), -1) for a in (amount, exposure, base))
    own, error = _own_pattern(amount / np.maximum(exposure, 1e-9) - base, exposure, base[2])
    rate = np.maximum(base[2] + own, _LEAST_OF_BASE * base[2])
    variance = variance.reshape(rate.shape) + error / (rate * base[2])
    rate[:, ~exposure[2].any(axis=0)] = np.nan
    shape = tally.amount.shape[1:]
    totals = tally.amount.sum(axis=0), tally.exposure.sum(axis=0)
    return Rates(rate.reshape(shape), variance.reshape(shape), *totals, chance)


def interval(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """Of a gamma distribution with this mean, and this variance over the mean squared."""
    shape, tail = 1 / np.clip(variance, 1e-9, 10), (1 - CONFIDENCE) / 2
    low, high = (mean * special.gammaincinv(shape, q) / shape for q in (tail, 1 - tail))
    return low, high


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


def _own_pattern(excess: Floats, exposure: Floats, base: Floats) -> tuple[Floats, Floats]:
    """By block and hour of the week, how far the rate lies from `base`, and the variance left."""
    root = np.sqrt(base)
    excess, seen = excess / root, exposure[2] > 1e-9
    paired = exposure[0] * exposure[1] / np.maximum(exposure[0] + exposure[1], 1e-9)
    weight = root * np.sqrt(paired)
    habit = _covariance(_HABITS, excess[0] * weight, excess[1] * weight, weight)
    apart = (excess[0] - excess[1]) * weight
    chance = _covariance(_CHANCES, apart, apart, root * (paired > 0))

    own, error = np.zeros((2, *base.shape))
    for first in range(0, len(base), _BLOCKS_AT_ONCE):
        rows = slice(first, first + _BLOCKS_AT_ONCE)
        known, thin = seen[rows, :, None], np.maximum(exposure[2, rows, :, None], 1e-9) ** -0.5
        total = (habit + thin * chance * thin.mT) * known * known.mT
        total += np.eye(len(habit)) * (
            ~known + 1e-9 * total.max(axis=(1, 2), keepdims=True) + 1e-30
        )
        trust = np.linalg.solve(total, habit * known)
        own[rows] = (trust * excess[2, rows, :, None]).sum(axis=1)
        error[rows] = habit.diagonal() - (trust * habit).sum(axis=1)
    return own * root, error.clip(min=0) * base


def _covariance(shapes: Floats, one: Floats, other: Floats, weight: Floats) -> Floats:
    """The mixture of shapes that best fits the weighted products of two tables' columns."""
    products, weights = one.T @ other, weight.T @ weight
    if not (known := weights > 0).any():
        return np.zeros(shapes.shape[1:])
    root = np.sqrt(weights[known] / weights.max())
    means = (products + products.T)[known] / (2 * weights[known])
    return np.tensordot(optimize.nnls((shapes[:, known] * root).T, means * root)[0], shapes, 1)
