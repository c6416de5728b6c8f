"""Meter transactions, as the time for which each space was paid."""

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.tally import Events
from parkgeo.sources.records import coverage
from parkgeo.sources.records.coverage import Findings
from parkgeo.sources.records.observed import Watch
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.units import Units
from parkgeo.units import Bools, Floats, Ints

_FAILED = r"\w*(declin|cancel|void|refund|revers|fail|reject|denied|error|abort)\w*"
_LONGEST_H = 7 * 24
_MOST_OVERLAP = 0.25
"""Top-ups overlap less of a meter's paid time than this. More shows several spaces."""


def screen(reading: Reading) -> None:
    reading.skip("declined, cancelled or refunded", reading.matches("status", _FAILED))


def read(
    reading: Reading, times: dict[str, Floats], unit: Ints, terms: pd.DataFrame
) -> dict[str, np.ndarray]:
    """Each row's `start` and `end`. Where the end `is_open`, earlier time left will put it off."""
    start, end, columns = times["start"], times.get("end"), reading.columns
    amount = reading.numbers("amount") if "amount" in columns else np.full(1, np.nan)
    if "duration" in columns:
        bought = reading.hours("duration", None if end is None else end - start)
    elif end is not None:
        bought = end - start
    elif (terms["price"] > 0).any():
        bought = amount / terms["price"].where(terms["price"] > 0).to_numpy()[unit]
        reading.notes.append("The time bought is the amount over the meter file's hourly price.")
    else:
        raise InputError(
            f"{reading.name} does not say what time was bought, and the meters have no price. "
            "Add --record-column duration=NAME or end=NAME."
        )
    if (amount > 0).any():
        reading.skip("nothing was paid", np.broadcast_to(amount <= 0, start.shape))
    is_open = np.ones(len(start), dtype=bool) if end is None else np.isnan(end)
    if end is not None:
        bought = np.where(np.isnan(bought), end - start, bought)
        reading.skip("ends before it starts", end < start)
        # A top-up or an early payment buys the last of the time that the meter shows.
        start = np.where(is_open, start, np.fmax(start, end - bought))
    reading.skip("no time was bought", ~(bought > 0))
    reading.skip("buys over a week, as a permit does", bought > _LONGEST_H)
    if end is None or "duration" not in columns:
        start = _from_opening(reading, start, terms["opens"].to_numpy()[unit], end)
    end = start + bought if end is None else np.where(is_open, start + bought, end)
    reading.skip("no time was bought", ~(end > start))
    rows = {"start": start, "end": end, "is_open": is_open}
    if "meter_type" in columns:
        rows["is_machine"] = reading.matches("meter_type", "<machine>|multi.*|station")
    if "vehicle" in columns:
        rows["vehicle"] = reading.rows.pseudonyms(columns["vehicle"])
    return rows


def _from_opening(reading: Reading, start: Floats, opens: Floats, end: Floats | None) -> Floats:
    """Time that is bought before charging begins runs from then."""
    if np.isnan(opens).all() and reading.in_use.any():
        by_hour = np.bincount((start[reading.in_use] % 24).astype(int), minlength=24)
        hour = int(np.argmax(by_hour > by_hour.max() / 3))
        if by_hour[hour] < 30 or by_hour[:hour].max(initial=0) > by_hour[hour] / 4:
            return start
        opens = np.full(1, float(hour))
    opening = start // 24 * 24 + opens
    is_early = (start < opening) & (start > opening - 5) & (True if end is None else end > opening)
    if early := int((is_early & reading.in_use).sum()):
        reading.notes.append(f"{early:,} payments made before charging began run from its start.")
    return np.where(is_early, opening, start)


def sessions_at_once(rows: pd.DataFrame, spaces: Floats) -> Floats:
    """By unit: its spaces, or for a machine that is listed with one, its most sessions at once."""
    unit, start, end = (rows[name].to_numpy() for name in ("unit", "start", "end"))
    overlap = np.bincount(unit, coverage.after_earlier(rows, unit) - start, len(spaces))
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


def measure(rows: pd.DataFrame, units: Units) -> Findings:
    terms, unit = units.table(), rows["unit"].to_numpy()
    listed = terms["spaces"].to_numpy()
    spaces = sessions_at_once(rows, listed)
    notes: tuple[str, ...] = ()
    if machines := int((spaces > listed).sum()):
        notes += (
            f"{machines:,} machines have no count of spaces, so each was given as many as it had "
            "sessions at once. The share of time that is paid may be too high.",
        )
    start, end = _without_overlap(rows, (spaces <= 1)[unit])
    if topped_up := int((start > rows["start"].to_numpy() + 1 / 3600).sum()):
        notes += (f"{topped_up:,} top-ups run from the end of the time paid before them.",)
    block = terms["block"].to_numpy()[unit]
    area, area_spaces = units.areas(np.flatnonzero(np.bincount(unit)), spaces)
    paid_at = rows["start"].to_numpy()
    seen, more = coverage.watched(
        coverage.gather(area[unit], block, area_spaces),
        paid_at,
        hours=coverage.working_hours(paid_at),
        until=end,
    )
    paid = Events(block, start, end)
    purchases = paid if (end > start).all() else paid.take(end > start)
    return Findings({"paid": Watch(paid, seen)}, {"purchase": purchases}, notes + more)


def _without_overlap(rows: pd.DataFrame, is_single: Bools) -> tuple[Floats, Floats]:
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
            start[own] = coverage.after_earlier(part, payer[own])
            continue
        own = own[coverage.in_turn(part, payer[own])[0]]
        bought, queue = end[own] - start[own], payer[own]
        total = pd.Series(bought).groupby(queue).cumsum()
        end[own] = total + (start[own] - total + bought).groupby(queue).cummax()
        start[own] = end[own] - bought
    return start, end
