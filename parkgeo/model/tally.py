"""Add up events by block, kind of day and hour. Times are hours after a Monday's midnight."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from parkgeo.units import Floats, Ints

DAY_KINDS = ("weekday", "saturday", "sunday")
KIND_OF_WEEKDAY = np.array([0, 0, 0, 0, 0, 1, 2])

_CELLS_AT_ONCE = 2_000_000
_UNWATCHED = 1e-6


@dataclass(frozen=True, eq=False)
class Events:
    """Each adds `count * size` for every hour that it lasts, or once if it has no `end`."""

    block: Ints
    start: Floats
    end: Floats | None = None
    count: Floats | float = 1.0
    """How many cars or spaces it stands for."""
    size: Floats | float = 1.0

    def take(self, rows: ArrayLike) -> Self:
        return replace(self, **{k: v[rows] for k, v in vars(self).items() if np.ndim(v)})


@dataclass(frozen=True, eq=False)
class Tally:
    """By half, block, kind of day and hour. The halves differ only by chance, and so measure it."""

    amount: Floats
    exposure: Floats
    days_apart: float = 0.0
    """Between the middles of the halves, on the typical block."""


def tally(events: Events, watched: Events, blocks: int, *, is_share: bool = False) -> Tally:
    """What happened while a block was `watched`, and for how many space-hours it was.

    The halves are the earlier and the later days, so that a passing spell counts as chance. Where
    there is one day only, its events are dealt at random.
    """
    first_day = int(watched.start.min() // 24)
    days = int((watched.start if watched.end is None else watched.end).max() // 24) + 1 - first_day
    kind = KIND_OF_WEEKDAY[(first_day + np.arange(days)) % 7]
    amount, exposure = np.zeros((2, 2, blocks, len(DAY_KINDS), 24))
    watched_days = np.zeros(blocks)
    random, at_once = np.random.default_rng(0), max(_CELLS_AT_ONCE // (24 * days), 1)
    for low in range(0, blocks, at_once):
        own = range(low, min(low + at_once, blocks))
        happened, open_ = (
            all_.take((all_.block >= own.start) & (all_.block < own.stop))
            for all_ in (events, watched)
        )
        seen = _by_hour(open_, own, first_day, days)
        seen[seen < _UNWATCHED] = 0
        watched_days[own] = seen.any(axis=2).sum(axis=1)
        whole, dealt = (
            _by_hour(part, own, first_day, days).clip(min=0) * (seen > 0)
            for part in (happened, _dealt(happened, random))
        )
        if is_share:  # A kerb that is nearly full varies less than a count with no ceiling.
            room = np.clip(1 - whole / np.maximum(seen, _UNWATCHED), 0, 1)
            dealt = whole / 2 + (dealt - whole / 2) * np.sqrt(room)
        for index in range(len(DAY_KINDS)):
            halves = _halves(*(part[:, kind == index] for part in (whole, dealt, seen)))
            amount[:, low : own.stop, index], exposure[:, low : own.stop, index] = halves
    return Tally(amount, exposure, float(np.median(watched_days[watched_days > 0])) // 2)


def _dealt(events: Events, random: np.random.Generator) -> Events:
    """About half of the cars."""
    count = np.broadcast_to(events.count, events.start.shape)
    cars = np.maximum(np.rint(count), 1).astype(int)
    return replace(events, count=count * random.binomial(cars, 0.5) / cars)


def _halves(whole: Floats, dealt: Floats, seen: Floats) -> tuple[Floats, Floats]:
    """Amounts and exposures by half, block and hour, from those by block, day and hour."""
    has_data = seen.sum(axis=2, keepdims=True) > 0
    earlier = 2 * has_data.cumsum(axis=1) <= has_data.sum(axis=1, keepdims=True) + 1
    several = has_data.sum(axis=1, keepdims=True) > 1
    amount = np.where(several, whole * earlier, dealt).sum(axis=1)
    exposure = (seen * np.where(several, earlier, 0.5)).sum(axis=1)
    rest = (whole.sum(axis=1) - amount).clip(min=0), (seen.sum(axis=1) - exposure).clip(min=0)
    return np.array([amount, rest[0]]), np.array([exposure, rest[1]])


def _by_hour(events: Events, blocks: range, first_day: int, days: int) -> Floats:
    """By block, day and hour."""
    width = 24 * days + 2
    row, cells = (events.block - blocks.start).astype(np.int64) * width, len(blocks) * width
    weight = np.broadcast_to(events.count * events.size, events.start.shape)
    totals = np.zeros(cells)
    if events.end is None:
        hour = np.floor(events.start - 24 * first_day).astype(int)
        totals += np.bincount(
            row + np.where((hour >= 0) & (hour < width), hour, width - 1), weight, cells
        )
        return totals.reshape(-1, width)[:, :-2].reshape(-1, days, 24)
    # A running sum of the starts less the ends, each shared between its hour and the next.
    for times, sign in ((events.start, 1), (events.end, -1)):
        hour, into = np.divmod(np.clip(times - 24 * first_day, 0, 24 * days), 1)
        cell = row + hour.astype(int)
        totals += sign * np.bincount(cell, weight * (1 - into), cells)
        totals += sign * np.bincount(cell + 1, weight * into, cells)
    return totals.reshape(-1, width).cumsum(axis=1)[:, :-2].reshape(-1, days, 24).round(9)
