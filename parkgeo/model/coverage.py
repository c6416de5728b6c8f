"""When a log could have seen something. A silence is a zero only where it is believable."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from parkgeo.model.tally import KIND_OF_WEEKDAY, Events
from parkgeo.units import Bools, Floats, Ints

UNBELIEVABLE = 8.0
"""Where this many events were due, chance gives none about once in 3,000 times."""
_NEXT_TO_NOTHING = 0.05


@dataclass(frozen=True)
class Gaps:
    """What was left out because the log could not have seen it."""

    days: int
    """From the first row to the last."""
    empty_days: int
    silent_share: float
    """Of the space-days on the other days."""


@dataclass(frozen=True, eq=False)
class Areas:
    """The parts of the city that report, and may fall silent, as one."""

    of_row: Ints
    block: Ints
    spaces: Floats


def gather(area: Ints, block: Ints, spaces: Floats) -> Areas:
    """From each row's area and block, and each area's spaces, dropping areas with no row."""
    blocks = np.full(len(spaces), -1)
    blocks[area] = block
    is_seen = blocks >= 0
    number: Any = np.cumsum(is_seen, dtype=np.int32) - 1
    return Areas(number[area], blocks[is_seen], spaces[is_seen])


def watched(
    areas: Areas,
    start: Floats,
    *,
    hours: Bools | None = None,
    until: Floats | None = None,
    is_rare: bool = False,
) -> tuple[Events, Gaps]:
    """The spans in which each area was reporting, and what was left out.

    `hours` is by kind of day and hour. `until` is when each row's area was last known to work.
    With `is_rare`, an area may have nothing to report on a kind of day.
    """
    day = (start // 24).astype(np.int32)
    first = int(day.min())
    day -= first
    by_day = np.bincount(day)
    is_kept = _ordinary_days(by_day, first)
    days = first + np.flatnonzero(by_day)
    column, size = np.cumsum(by_day > 0, dtype=np.int32) - 1, (len(areas.block), len(days))
    cell = areas.of_row.astype(np.int64) * len(days) + column[day]
    counts = np.bincount(cell, minlength=size[0] * size[1]).reshape(size).astype(np.float32)
    is_heard = counts > 0
    if until is not None:
        for row in np.flatnonzero(until // 24 - first > day + 1):
            is_heard[areas.of_row[row], (days > start[row] // 24) & (days < until[row] // 24)] = (
                True
            )
    kinds = KIND_OF_WEEKDAY[days % 7]
    is_silent = _silences(counts, is_heard, kinds, is_rare)
    is_kept = is_kept[by_day > 0]
    is_open = (np.ones((3, 24), dtype=bool) if hours is None else hours)[kinds] & is_kept[:, None]
    _trim_ends(is_open, days, start)

    edges = np.diff(np.pad(is_open, ((0, 0), (1, 1))).astype(np.int8))
    (span_day, opens), (_, closes) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    blocks, position = np.unique(areas.block, return_inverse=True)
    spaces = np.zeros((len(blocks), len(days)))
    np.add.at(spaces, position, ~is_silent * areas.spaces[:, None])
    own, span = np.nonzero(spaces[:, span_day])
    midnight = 24.0 * days[span_day[span]]
    count = spaces[own, span_day[span]]
    silent_share = np.average(is_silent[:, is_kept].mean(axis=1), weights=areas.spaces)
    gaps = Gaps(len(by_day), len(by_day) - int(is_open.any(axis=1).sum()), float(silent_share))
    return Events(blocks[own], midnight + opens[span], midnight + closes[span], count), gaps


def working_hours(times: Floats) -> Bools:
    """By kind of day and hour: whether the city records more than next to nothing."""
    hour = times.astype(np.int32)
    days = np.flatnonzero(np.bincount(hour // 24))
    week = np.bincount(hour % 168, minlength=168).reshape(7, 24)
    counts = np.array([week[kind == KIND_OF_WEEKDAY].sum(axis=0) for kind in range(3)])
    rates = counts / np.maximum(np.bincount(KIND_OF_WEEKDAY[days % 7], minlength=3), 1)[:, None]
    is_open = (rates > _NEXT_TO_NOTHING * rates.max(axis=1, keepdims=True)) & (
        rates.sum(axis=1, keepdims=True) > _NEXT_TO_NOTHING * rates.sum(axis=1).max()
    )
    # In a thin log, an empty hour between two others is chance.
    is_between = (is_open.cumsum(axis=1) > 0) & (is_open[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    is_thin = counts.sum(axis=1) < UNBELIEVABLE * is_between.sum(axis=1)
    return np.where(is_thin[:, None], is_between, is_open)


def _ordinary_days(counts: Ints, first: int) -> Bools:
    """Not holidays, outages, or days that only a stray row falls on."""
    kinds = KIND_OF_WEEKDAY[(first + np.arange(len(counts))) % 7]
    is_kept = counts > 0
    for kind in np.unique(kinds[is_kept]):
        ordered = np.sort(counts[kinds == kind])
        usual = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
        is_kept &= (kinds != kind) | (counts >= 2 * _NEXT_TO_NOTHING * usual) | (usual < 30)
    return is_kept & (counts >= counts.max() / 200)


def _silences(counts: np.ndarray, is_heard: Bools, kinds: Ints, by_kind: bool) -> Bools:
    """By area and day: whether it is in a run of empty days in which too much was due."""
    # Over a few days, an outage would halve the rate that is to expose it.
    is_silent = ~is_heard & (counts.sum(axis=1) > 4 * is_heard.sum(axis=1))[:, None]
    # A run ends at each day with a row, and with its area.
    is_break = is_heard.copy()
    is_break[:, 0] = True
    run = np.cumsum(is_break, dtype=np.int32).reshape(counts.shape)
    for _ in range(2):  # The second pass takes each area's rate from its working days alone.
        city = counts.sum(axis=0) / np.maximum((~is_silent).sum(axis=0), 1).astype(np.float32)
        due = np.zeros_like(counts)
        for days in [kinds == kind for kind in np.unique(kinds)] if by_kind else [kinds >= 0]:
            exposure = (~is_silent[:, days] * city[days]).sum(axis=1)
            rate = counts[:, days].sum(axis=1) / np.maximum(exposure, 1e-9)
            due[:, days] = rate[:, None] * city[days]
        missed = np.bincount(run[~is_heard], due[~is_heard], run.max() + 1)
        is_silent = ~is_heard & (missed[run] > UNBELIEVABLE)
    return is_silent


def _trim_ends(is_open: Bools, days: Ints, start: Floats) -> None:
    """An export may begin or end in the middle of a day."""
    usual = np.bincount((start % 24).astype(np.int8), minlength=24) / len(start)
    for position, pick in ((0, np.min), (-1, np.max)):
        own = start[(start >= 24 * days[position]) & (start < 24 * days[position] + 24)] % 24
        hour = np.arange(24)
        is_outside = hour < int(pick(own)) if position == 0 else hour > int(pick(own))
        due = len(own) * usual[is_outside].sum() / max(usual[~is_outside].sum(), 1e-9)
        if due > UNBELIEVABLE:
            is_open[position] &= ~is_outside


def sensed_hours(start: Floats, end: Floats) -> Bools:
    """By kind of day and hour. Some cities record stays only while a restriction applies."""
    step = len(start) // 200_000 + 1
    start, end = start[::step], end[::step]
    first = start.min() // 168 * 168
    size = int(end.max() - first) // 168 * 168 + 336
    comes, goes = (
        np.bincount((t - first).astype(int), minlength=size) for t in (start, end + 0.999)
    )
    week = np.cumsum(comes - goes).reshape(-1, 7, 24).sum(axis=0)
    present = np.array([week[kind == KIND_OF_WEEKDAY].sum(axis=0) for kind in range(3)])
    peak = present.max(axis=1, keepdims=True)
    return (present > 0.05 * peak) | (peak < UNBELIEVABLE)
