"""What records show of drivers, by block, kind of day and hour."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from parkgeo.model.pooling import Rates, pool
from parkgeo.model.real_drivers import HEEDLESS_TODAY
from parkgeo.model.stays import LognormalStays
from parkgeo.model.tally import DAY_KINDS, KIND_OF_WEEKDAY, Events, Tally, tally
from parkgeo.units import Floats

WIDE_SPREAD = 1.3
"""Of stays between cars, where it is not measured. Cities have shown 1.1 to 2.4."""
_LEAST_UNPAID = 0.02
_FEWEST_FOR_A_SPREAD = 100
_INSTANT = 1 / 3600
_PER_SPELL = {"mean_stay": "occupancy", "violation_hours": "violation_share"}


@dataclass(frozen=True, eq=False)
class Hourly:
    """A value and the ends of its interval, by block, kind of day and hour."""

    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, rates: Rates) -> "Hourly":
        return cls(rates.rate, *rates.interval)

    def times(self, factor: Floats | float) -> "Hourly":
        return Hourly(self.value * factor, self.low * factor, self.high * factor)

    def at_most(self, most: float) -> "Hourly":
        return Hourly(*(np.minimum(part, most) for part in (self.value, self.low, self.high)))


def mean_length(spells: Events, blocks: int) -> Rates:
    """Of those in progress, with each counted once and shared among the hours that it fills."""
    lasting, once = _lasting(spells)
    return pool(tally(lasting, once, blocks))


def length_behind(filled: Hourly, spells: Events, watched: Events, length: Hourly) -> Hourly:
    """The `length` at which the share of time that is `filled` has the right number of spells.

    A few long spells sway the time filled far more than the count, so each is pooled by itself.
    """
    count = pool(tally(_lasting(spells)[1], watched, len(filled.value))).rate
    ratio = filled.value / count / length.value
    return length.times(np.where(np.isfinite(ratio), ratio, 1.0).clip(0.1, 10))


def length_spread(spells: Events, length: Hourly, filled: Floats) -> Floats:
    """By kind of day, the deviation over the mean within a block. `filled` is the time in spells.

    It is that of the lognormals with as much time as was seen in spells of over twice the city's
    mean, since those few long ones decide what a patrol finds.
    """
    lasting, spreads = _lasting(spells)[0], np.geomspace(0.1, 5, 100)
    kind = KIND_OF_WEEKDAY[(spells.start // 24 % 7).astype(int)]
    means, time = 1 / _mean(1 / length.value, filled, 2), filled.sum(axis=2)
    found = np.full(len(DAY_KINDS), WIDE_SPREAD)
    for day in np.flatnonzero(np.bincount(kind) >= _FEWEST_FOR_A_SPREAD):
        hours, seen = (np.asarray(lasting.end) - lasting.start)[kind == day], time[:, day] > 0
        long = 2 * hours.mean()
        tails = LognormalStays(spreads[:, None]).overstay(long / means[seen, day])
        modelled = np.average(tails, axis=1, weights=time[seen, day])
        found[day] = np.interp(np.maximum(hours - long, 0).sum() / hours.sum(), modelled, spreads)
    return found


def _lasting(spells: Events) -> tuple[Events, Events]:
    """The spells, and the same with sizes that make each add up to one."""
    hours = np.maximum(np.asarray(spells.end) - spells.start, _INSTANT)
    lasting = Events(spells.block, spells.start, spells.start + hours)
    return lasting, replace(lasting, size=1 / hours)


def paid_share(occupied: Tally, paid: Tally) -> Rates | None:
    """Of the cars parked, in the hours for which both are known; None if there are none."""
    both = np.minimum(occupied.exposure, paid.exposure)
    cars, sessions = (t.amount * both / np.maximum(t.exposure, 1e-9) for t in (occupied, paid))
    return pool(Tally(sessions, cars, paid.days_apart)) if cars.any() else None


def unpaid(occupancy: Hourly, paid: Hourly) -> Hourly:
    """The share of spaces with a car that has not paid. Cars with permits are among them."""
    value, high, low = (np.maximum(1 - part, _LEAST_UNPAID) for part in vars(paid).values())
    return Hourly(occupancy.value * value, occupancy.low * low, occupancy.high * high)


def occupancy_behind(paid: Hourly) -> Hourly:
    return paid.times(1 / (1 - HEEDLESS_TODAY))


def hour_weights(windows: Floats, weekdays: list[int]) -> Floats:
    """By block, kind of day and hour, the time within these windows, which are by day and block."""
    weights, hours = np.zeros((windows.shape[1], len(DAY_KINDS), 24)), np.arange(24)
    for (opens, closes), weekday in zip(
        np.nan_to_num(windows).transpose(0, 2, 1), weekdays, strict=True
    ):
        for later in (0, 1):
            begin = hours + 24 * later
            inside = np.minimum(closes[:, None], begin + 1) - np.maximum(opens[:, None], begin)
            weights[:, KIND_OF_WEEKDAY[(weekday + later) % 7]] += inside.clip(min=0)
    return weights


def averaged(hourly: Mapping[str, Floats], weights: Floats) -> dict[str, Floats]:
    """By block. A kind of day with no data borrows the others', and so do hours with none."""
    filled = {
        name: np.where(np.isnan(values), _mean(values, 1.0, 1)[:, None], values)
        for name, values in hourly.items()
    }
    means = {}
    for name, values in filled.items():
        # A mean length is the time that the spells fill over their number.
        fills = (
            np.nan_to_num(filled[_PER_SPELL[name]]) + 1e-12
            if _PER_SPELL.get(name) in filled
            else 1.0
        )
        power = -1.0 if name in _PER_SPELL else 1.0
        own, anytime = (_mean(values**power, w * fills, (1, 2)) for w in (weights, 1.0))
        means[name] = np.where(np.isnan(own), anytime, own) ** power
    return means


def _mean(values: Floats, weights: Floats | float, axis: int | tuple[int, ...]) -> Floats:
    known = np.isfinite(values) * weights
    total = known.sum(axis=axis)
    return (np.nan_to_num(values, posinf=0) * known).sum(axis=axis) / np.where(
        total > 0, total, np.nan
    )
