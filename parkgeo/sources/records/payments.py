"""Meter transactions, as the time for which each space was paid."""

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.records.reading import Reading
from parkgeo.units import Floats, Ints

_LONGEST_H = 7 * 24


def screen(reading: Reading) -> None:
    reading.skip("declined, cancelled or refunded", reading.matches("status", "<failed>"))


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
