"""Stays and payments that overlap: top-ups at one space, or several spaces at one machine."""

import numpy as np
import pandas as pd

from parkgeo.units import Bools, Floats, Ints

_MOST_OVERLAP = 0.25
"""Top-ups overlap less of a meter's paid time than this. More shows several spaces."""


def _in_turn(rows: pd.DataFrame, group: Ints) -> tuple[Ints, Floats]:
    """The order of rows by group and start, and a shift that keeps the groups' times apart."""
    start = rows["start"].to_numpy()
    shift = group * (np.ceil(rows["end"].max() - start.min()) + 24.0)
    order = np.argsort(start + shift, kind="stable")
    return order, shift[order]


def after_earlier(rows: pd.DataFrame, group: Ints) -> Floats:
    """Each row's start, or the end of the earlier rows of its group if that is later."""
    order, shift = _in_turn(rows, group)
    start, end = rows["start"].to_numpy(), rows["end"].to_numpy()
    taken = np.maximum.accumulate(end[order] + shift)[:-1] - shift[1:]
    later = order[1:]
    is_late = taken > start[later] + 1e-5
    result = start.copy()
    result[later[is_late]] = np.minimum(taken[is_late], end[later[is_late]])
    return result


def sessions_at_once(rows: pd.DataFrame, spaces: Floats) -> Floats:
    """By unit: its spaces, or for a machine that is listed with one, its most sessions at once."""
    unit, start, end = (rows[name].to_numpy() for name in ("unit", "start", "end"))
    overlap = np.bincount(unit, after_earlier(rows, unit) - start, len(spaces))
    is_machine = overlap > _MOST_OVERLAP * np.bincount(unit, end - start, len(spaces)) + 2
    if "is_machine" in rows:
        is_machine[unit[rows["is_machine"].eq(True).to_numpy()]] = True
    own = (is_machine & (spaces <= 1))[unit]
    if not own.any():
        return spaces
    unit, start, end = unit[own], start[own], end[own]
    shift = unit * (end.max() - start.min() + 24)
    order = np.argsort(start + shift)
    ended = np.searchsorted(np.sort(end + shift), (start + shift)[order] + 1e-4)
    most = spaces.copy()
    np.maximum.at(most, unit[order], np.arange(1, len(order) + 1) - ended)
    return most


def without_overlap(rows: pd.DataFrame, is_single: Bools) -> tuple[Floats, Floats]:
    """One space, or one car, is paid for once at a time."""
    start, end = rows["start"].to_numpy().copy(), rows["end"].to_numpy().copy()
    payer = rows["unit"].to_numpy().astype(np.int64)
    if "vehicle" in rows:
        vehicle = np.where(is_single, 0, rows["vehicle"].fillna(0).to_numpy(dtype=np.int64))
        payer, is_single = pd.factorize(payer << 31 | vehicle)[0], is_single | (vehicle > 0)
    for is_open in (True, False):
        own = np.flatnonzero(is_single & (rows["is_open"].to_numpy() == is_open))
        if not len(own):
            continue
        part = pd.DataFrame({"start": start[own], "end": end[own]}, copy=False)
        if not is_open:
            start[own] = after_earlier(part, payer[own])
            continue
        own = own[_in_turn(part, payer[own])[0]]
        bought, queue = end[own] - start[own], payer[own]
        total = pd.Series(bought).groupby(queue).cumsum()
        end[own] = total + (start[own] - total + bought).groupby(queue).cummax()
        start[own] = end[own] - bought
    return start, end
