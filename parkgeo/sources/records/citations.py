"""Tickets of every offense, and the rate of those for not paying or for overstaying."""

import numpy as np
import pandas as pd

from parkgeo.model.tally import Events
from parkgeo.sources.records import coverage, offenses
from parkgeo.sources.records.coverage import Findings
from parkgeo.sources.records.observed import Tickets, Watch
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.units import UNKNOWN, Units
from parkgeo.units import Floats, Ints


def screen(reading: Reading) -> None:
    reading.skip("voided", reading.matches("status", "<voided>"))
    if reading.in_use.any():
        offenses.list_offenses(reading)


def read(
    reading: Reading, times: dict[str, Floats], unit: Ints, terms: pd.DataFrame
) -> dict[str, np.ndarray]:
    """Return each row's time, class of offense, fine and badge."""
    fine = np.full(len(reading), np.nan, dtype=np.float32)
    if "fine" in reading.columns:
        fine[:] = reading.numbers("fine")
        fine[fine <= 0] = np.nan
    badge = np.zeros(len(reading), dtype=np.int32)
    if "badge" in reading.columns:
        badge = reading.rows.pseudonyms(reading.columns["badge"])
    # Without a meter file, the places are the log's own and say nothing of where meters are.
    offenses.settle(reading, (unit != UNKNOWN) & reading.has_meter_file, times["start"], fine)
    return {
        "start": times["start"],
        "is_counted": offenses.rows_of(reading, *offenses.COUNTED),
        "is_time_limit": offenses.rows_of(reading, "time limit"),
        "fine": fine,
        "badge": badge,
    }


def tell_repeats_apart(reading: Reading, fingerprints: np.ndarray) -> None:
    """Give like rows of one file their own fingerprints, where they may be different tickets.

    Two cars can be ticketed at one address in one minute. Only a ticket number says that they
    were not, or so many repeats that the export must have been pasted twice.
    """
    if "ticket" in reading.columns:
        return
    for own in np.split(fingerprints, reading.rows.file_ends[:-1]):
        repeats = np.flatnonzero(pd.Series(own).duplicated())
        if 0 < len(repeats) < len(own) / 3:
            turn = pd.Series(repeats).groupby(own[repeats]).cumcount()
            own[repeats] += turn.to_numpy(dtype=np.uint64) + np.uint64(1)
            reading.notes.append(
                "Rows that repeat another were kept, as no ticket number is known."
            )


def measure(rows: pd.DataFrame, units: Units) -> Findings:
    """A ticket of any kind shows that officers visit its block, on all of the log's days."""
    unit, badge = rows["unit"].to_numpy(), rows["badge"].to_numpy()
    blocks = np.append(units.table()["block"].to_numpy(), -1).astype(np.int32)
    tickets = Tickets(
        block=blocks[unit.clip(min=-1)],
        badge=pd.Index(pd.unique(badge[badge != 0])).get_indexer(badge).astype(np.int32),
        **{
            name: rows[name].to_numpy() for name in ("start", "is_counted", "is_time_limit", "fine")
        },
    )
    is_fitted = tickets.is_counted & (tickets.block >= 0)
    events = Events(tickets.block[is_fitted], tickets.start[is_fitted])
    city = coverage.Areas(np.zeros(len(unit), dtype=np.int32), np.zeros(1, dtype=int), np.ones(1))
    hours = coverage.working_hours(events.start)
    spans, notes = coverage.watched(city, tickets.start, hours=hours)
    visited = np.flatnonzero(np.bincount(tickets.block + 1)[1:])
    spaces = units.sites.blocks["spaces"].fillna(1).to_numpy(dtype=float)
    block = np.repeat(visited, len(spans.start))
    each = spans.take(np.tile(np.arange(len(spans.start)), len(visited)))
    seen = Events(block, each.start, each.end, spaces[block])
    return Findings({"ticketed": Watch(events, seen)}, {}, notes, tickets)
