"""What the logs show, with an account of every row."""

from collections.abc import Callable, Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from parkgeo.model import measures
from parkgeo.model.measures import Findings
from parkgeo.model.supply import Supply
from parkgeo.model.tickets import tickets_in
from parkgeo.sources.meters.unused import telling_columns
from parkgeo.sources.records import offenses
from parkgeo.sources.records.observed import FIRST_MONDAY, Kind, Log, Records
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import PERSONAL
from parkgeo.sources.tables import columns_named
from parkgeo.units import Ints

_MEASURERS: dict[Kind, Callable[[pd.DataFrame, Supply], Findings]] = {
    "stays": measures.of_stays,
    "overstays": measures.of_overstays,
    "transactions": measures.of_payments,
    "citations": measures.of_tickets,
    "counts": measures.of_counts,
}
"""Where two kinds measure the same thing on one block and day, the earlier is believed."""


def measured(read: dict[Reading, pd.DataFrame], supply: Supply) -> Records:
    """Return what these rows show. `read` is emptied on the way, to free their memory."""
    accounts: dict[Reading, Log] = {}
    order, findings, tickets = list(read), [], None
    for kind, measure in _MEASURERS.items():
        if own := [reading for reading in order if reading.kind == kind]:
            days = {reading: _days_in_use(reading, read[reading]) for reading in own}
            rows = _pooled({reading: read.pop(reading) for reading in own}, supply)
            tickets = tickets_in(rows, supply.block) if kind == "citations" else tickets
            findings.append(measure(rows, supply))
            own[0].notes += _notes(findings[-1])
            accounts |= {reading: _account(reading, days[reading]) for reading in own}
    return Records(tuple(map(accounts.__getitem__, order)), *measures.combined(findings), tickets)


def _notes(found: Findings) -> Iterator[str]:
    if found.machines:
        yield (
            f"{found.machines:,} machines have no count of spaces, so each was given as many as it "
            "had sessions at once. The share of time that is paid may be too high."
        )
    if found.top_ups:
        yield f"{found.top_ups:,} top-ups run from the end of the time paid before them."
    if (gaps := found.gaps) and gaps.empty_days:
        yield (
            f"{gaps.empty_days:,} of the {gaps.days:,} days from first to last have next to no "
            "records, and are left out, not counted as zeros."
        )
    if gaps and gaps.silent_share >= 0.005:
        yield (
            f"{gaps.silent_share:.0%} of space-days are left out, where a meter or block fell "
            "silent for longer than chance allows."
        )
    if found.is_crowded:
        yield "Many stays overlap at meters of one space. Check the meter file's spaces."


def _pooled(read: dict[Reading, pd.DataFrame], supply: Supply) -> pd.DataFrame:
    """The rows of all logs of one kind, so that their spaces are watched once, less repeats."""
    kind = next(iter(read)).kind
    positions = {reading: rows.index for reading, rows in read.items()}
    rows = pd.concat([read.pop(reading) for reading in positions], ignore_index=True)
    key = rows.pop("fingerprint").to_numpy()
    if kind == "counts":
        return rows
    if kind != "citations":
        # One space cannot see two cars come and go together, however the rows are written.
        is_single = (supply.spaces <= 1)[rows["unit"]] & (kind != "transactions")
        key = np.where(is_single, np.uint64(0), key)
        for name in ("unit", "start", "end"):
            key = key * np.uint64(1_000_003) ^ pd.util.hash_array(
                np.rint(rows[name].to_numpy() * 3600)
            )
    order = np.argsort(key, kind="stable")
    is_repeat = np.zeros(len(rows), dtype=bool)
    is_repeat[order[1:][np.diff(key[order]) == 0]] = True
    ends = np.cumsum([len(index) for index in positions.values()])
    for (reading, index), own in zip(positions.items(), np.split(is_repeat, ends), strict=False):
        reading.skip("repeats another row", index[own].to_numpy())
    return rows[~is_repeat].reset_index(drop=True) if is_repeat.any() else rows


def _days_in_use(reading: Reading, rows: pd.DataFrame) -> Ints:
    hours = rows["start"].to_numpy().astype(np.int32)
    return np.flatnonzero(np.bincount(hours[reading.in_use[rows.index]] // 24))


def _account(reading: Reading, days: Ints) -> Log:
    first_day, last_day = (FIRST_MONDAY + timedelta(days=int(days[end])) for end in (0, -1))
    idle = () if "address" in "".join(reading.joined_by) else ("address", "number", "street")
    others = columns_named(reading.top, ".*", unless=PERSONAL)
    return Log(
        name=reading.name,
        kind=reading.kind,
        rows=len(reading),
        used=int(reading.in_use.sum()),
        skipped=reading.skipped,
        joined_by=", then ".join(reading.joined_by),
        first_day=first_day,
        last_day=last_day,
        columns={k: v for k, v in reading.columns.items() if k not in idle},
        notes=tuple(dict.fromkeys(reading.notes)),
        doubts=tuple(reading.doubts),
        examples=tuple(reading.examples),
        unused=telling_columns(reading.top, others, reading.columns.values()),
        days=len(days),
        date_order=reading.date_order,
        offenses=offenses.shown(reading.offenses),
    )
