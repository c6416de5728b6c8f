"""Sensors' logs: of every stay, or only of those that passed the time limit."""

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.time_limits import inferred_limits, past_limit
from parkgeo.sources.records.ids import id_columns
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import parse_change, parse_flag
from parkgeo.units import Bools, Floats, Ints

_LONGEST_H = 7 * 24


def screen(reading: Reading) -> None:
    reading.skip("not a parking session", reading.matches("status", "^area$"))
    if name := reading.columns.get("present"):
        reading.skip("the space was empty", reading.rows.coded(name).parsed(parse_flag) == 0)


def read(
    reading: Reading, times: dict[str, Floats], unit: Ints, terms: pd.DataFrame
) -> dict[str, np.ndarray]:
    """Each row's `start` and `end`, and where the log tells, when it was `over` the limit.

    `over` is infinite for a stay within the limit, and NaN where that is not known.
    """
    start, columns = times["start"], reading.columns
    end, over = times.get("end"), times.get("violation_start")
    if end is not None:
        columns.pop("duration", None)
    elif "duration" in columns:
        end = start + reading.hours("duration")
    elif "event" in columns:
        end = _next_departure(reading, start, unit)
    if "overstay" in columns:
        length = reading.hours("overstay", None if end is None or over is None else end - over)
        if end is None:
            over = start if over is None else over
            end = over + length
        elif over is None:
            over = np.where(length > 0, end - length, np.nan)
        else:  # A time with no date hides a violation that runs past a second midnight.
            end = end + 24 * np.nan_to_num(np.round((over + length - end) / 24)).clip(min=0)
    if end is None:
        raise InputError(f"{reading.name} has no departures. Add --record-column end=NAME.")
    reading.skip("no readable time of departure", np.isnan(end))
    reading.skip("ends before it starts", end < start)
    reading.skip("lasts over a week, as when a sensor sticks", end - start > _LONGEST_H)

    flagged = None
    if reading.kind == "overstays":
        flagged = np.ones(len(reading), dtype=bool)
    elif "flag" in columns:
        flagged = reading.rows.coded(columns["flag"]).parsed(parse_flag, False, bool)
    elif over is not None:
        flagged = np.isfinite(over)
    if over is None:
        over = _from_limits(reading, start, end, unit, terms, flagged)
    elif flagged is not None:
        over = np.where(flagged, over, np.inf)
    if reading.kind == "overstays" and over is not None:
        reading.skip("not past the limit", ~(over < end))
    return {"start": start, "end": end} | ({} if over is None else {"over": over})


def _from_limits(
    reading: Reading,
    start: Floats,
    end: Floats,
    unit: Ints,
    terms: pd.DataFrame,
    flagged: Bools | None,
) -> Floats | None:
    limit = terms["time_limit"].to_numpy()[unit]
    if "limit" in reading.columns:
        own = reading.hours("limit")
        limit = np.where(own > 0, own, limit)
    if flagged is None:
        if np.isnan(limit).all():
            return None
        source = "the records'" if "limit" in reading.columns else "the meter file's"
        reading.notes.append(f"A stay is in violation once it passes {source} time limit.")
        return past_limit(start, end, limit, unit, terms)
    # The flag knows better than a limit that the stay did not reach.
    is_unknown = flagged & ~(start + limit < end) & reading.in_use
    if reading.kind == "overstays" and np.isnan(limit).all():
        reading.notes.append(
            "No time limit is known, so each row was taken to be in violation from start to end. "
            "If it starts at the arrival, add --record-column limit=NAME or violation_start=NAME."
        )
        return start
    if is_unknown.any() and reading.kind == "stays":
        rows = np.flatnonzero(reading.in_use) if not reading.in_use.all() else slice(None)
        blocks = terms["block"].to_numpy()
        guess = inferred_limits(unit[rows], (end - start)[rows], flagged[rows], blocks)
        limit[is_unknown] = guess[is_unknown[rows][flagged[rows]]]
        reading.notes.append(
            f"For {is_unknown.sum():,} flagged stays, the time limit was inferred from the lengths "
            "of the flagged and unflagged stays in that bay and on its block."
        )
    limit += start
    limit[~flagged] = np.inf
    return limit


def _next_departure(reading: Reading, time: Floats, unit: Ints) -> Floats:
    """Pair each arrival with the departure that follows it in the same space."""
    change = reading.rows.coded(reading.columns["event"]).parsed(parse_change)
    reading.skip("neither an arrival nor a departure", np.isnan(change))
    # A zone holds many cars at once, so the finest id that the log has says which one left.
    names = [
        *id_columns(reading.top, only_sure=True),
        *filter(None, [reading.columns.get("session")]),
    ]
    if names := [name for name in names if reading.top.filled(name) > 0.9 * len(reading.top)]:
        unit = reading.rows.coded(max(names, key=reading.rows.distinct)).codes
    rows = np.flatnonzero(reading.in_use)
    if len(rows) > 1 and np.bincount(unit[rows]).max() == 1:
        raise InputError(
            f"{reading.name} has one state for each space, so it is a snapshot and shows no stays. "
            "Export the sensors' history of arrivals and departures."
        )
    rows = rows[np.lexsort((change[rows], time[rows], unit[rows]))]
    is_change = np.append(True, (np.diff(change[rows]) != 0) | (np.diff(unit[rows]) != 0))
    reading.skip("repeats the sensor's state", rows[~is_change[: len(rows)]])
    rows = rows[is_change[: len(rows)]]
    is_pair = (change[rows[:-1]] == 1) & (np.diff(unit[rows]) == 0)
    end = np.full(len(time), np.nan)
    end[rows[:-1][is_pair]] = time[rows[1:][is_pair]]
    reading.skip("a departure, read with its arrival", rows[1:][is_pair])
    reading.skip("a departure with no arrival", change == 0)
    return end
