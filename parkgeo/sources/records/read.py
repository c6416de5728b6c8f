"""From `--records` to what the logs show, with an account of every row."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.tally import Events
from parkgeo.settings import Settings
from parkgeo.sources.records import citations, counts, logs, offenses, payments, stays
from parkgeo.sources.records.coverage import Findings
from parkgeo.sources.records.ids import MeterFile
from parkgeo.sources.records.joins import join, middle_of
from parkgeo.sources.records.observed import FIRST_MONDAY, Kind, Log, Records, Sites, Watch
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.units import Units
from parkgeo.units import Bools

_MEASURERS: dict[Kind, Callable[[pd.DataFrame, Units], Findings]] = {
    "stays": stays.measure_stays,
    "overstays": stays.measure_overstays,
    "transactions": payments.measure,
    "citations": citations.measure,
    "counts": counts.measure,
}
"""Where two kinds measure the same thing on one block and day, the earlier is believed."""


def read_records(settings: Settings, sites: Sites) -> Records:
    """Read `settings.records`, and join them to `sites`."""
    if not settings.records:
        raise InputError("Name a file or folder of records with --records.")
    units, meters, where = Units(sites), MeterFile(settings, sites), middle_of(sites)
    read: dict[Reading, pd.DataFrame] = {}
    for reading in logs.readings(logs.find_sources(settings.records, settings), settings):
        reading.has_meter_file = not sites.meters.attrs.get("from_records")
        times = logs.timed(reading, where)
        read[reading] = logs.entries(reading, times, join(reading, meters, units), units.table())
    order, findings = list(read), []
    accounts: dict[Reading, Log] = {}
    for kind, measure in _MEASURERS.items():
        own = [reading for reading in order if reading.kind == kind]
        if own:
            days = {reading: read[reading]["start"].agg(["min", "max"]) for reading in own}
            findings.append(measure(_pooled({r: read.pop(r) for r in own}, units), units))
            own[0].notes += findings[-1].notes
            accounts |= {reading: _account(reading, *days[reading]) for reading in own}
    return _combined(tuple(accounts[reading] for reading in order), findings)


def _pooled(read: dict[Reading, pd.DataFrame], units: Units) -> pd.DataFrame:
    """The rows of all logs of one kind, so that their spaces are watched once, less repeats."""
    kind = next(iter(read)).kind
    positions = {reading: rows.index for reading, rows in read.items()}
    rows = pd.concat([read.pop(reading) for reading in positions], ignore_index=True)
    key = rows.pop("fingerprint").to_numpy()
    if kind == "counts":
        return rows
    if kind != "citations":
        # One space cannot see two cars come and go together, however the rows are written.
        is_single = (units.table()["spaces"] <= 1).to_numpy()[rows["unit"]] & (
            kind != "transactions"
        )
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


def _account(reading: Reading, first: float, last: float) -> Log:
    first_day, last_day = (FIRST_MONDAY + timedelta(days=hour // 24) for hour in (first, last))
    joined_by = ", then ".join(reading.joined_by)
    return Log(
        name=reading.name,
        kind=reading.kind,
        rows=len(reading),
        used=int(reading.in_use.sum()),
        skipped=reading.skipped,
        joined_by=joined_by,
        first_day=first_day,
        last_day=last_day,
        columns={k: v for k, v in reading.columns.items() if k != "address" or k in joined_by},
        notes=tuple(dict.fromkeys(reading.notes)),
        doubts=tuple(reading.doubts),
        offenses=offenses.shown(reading.offenses),
    )


def _combined(accounts: tuple[Log, ...], findings: list[Findings]) -> Records:
    measures, spells = dict(findings[0].measures), dict(findings[0].spells)
    for later in findings[1:]:
        spells = dict(later.spells) | spells
        for name, watch in later.measures.items():
            if (earlier := measures.get(name)) is None:
                measures[name] = watch
                continue
            events, seen = (
                _chained([old, new.take(_is_elsewhere(new, earlier.watched))])
                for old, new in ((earlier.events, watch.events), (earlier.watched, watch.watched))
            )
            measures[name] = Watch(events, seen)
            if name == "overstayed":
                spells["violation"] = replace(events, count=1.0)
    return Records(
        accounts, measures, spells, next((f.tickets for f in findings if f.tickets), None)
    )


def _is_elsewhere(events: Events, watched: Events) -> Bools:
    own, taken = (part.block * 100_000 + part.start // 24 for part in (events, watched))
    return ~np.isin(own, taken)


def _chained(parts: Iterable[Events]) -> Events:
    columns = [np.broadcast_arrays(p.block, p.start, p.end, p.count) for p in parts]  # type: ignore[arg-type]
    return Events(*(np.concatenate(column) for column in zip(*columns, strict=True)))
