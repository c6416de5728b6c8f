"""What each kind of log measures: the events, and the space-hours in which it could see them.

A log's rows each have a `unit` of the supply and a `start`, in hours after a Monday's midnight.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from parkgeo.model import coverage
from parkgeo.model.overlaps import after_earlier, sessions_at_once, without_overlap
from parkgeo.model.supply import Supply
from parkgeo.model.tally import Events
from parkgeo.units import Bools

Measure = Literal["occupied", "paid", "unpaid", "overstayed", "arrived", "ticketed"]
Spell = Literal["stay", "purchase", "violation"]

_COUNTED: tuple[Measure, ...] = ("occupied", "paid", "unpaid")


@dataclass(frozen=True, eq=False)
class Watch:
    """What happened, and when and over how many spaces it could have been seen."""

    events: Events
    watched: Events


@dataclass(frozen=True, eq=False)
class Findings:
    """What the logs of one kind show."""

    measures: Mapping[Measure, Watch]
    spells: Mapping[Spell, Events]
    gaps: coverage.Gaps | None = None
    machines: int = 0
    """How many meters of one space had several sessions at once, and were given more."""
    top_ups: int = 0
    is_crowded: bool = False
    """Whether so many stays overlap at single spaces that the overlaps were believed."""


def of_stays(rows: pd.DataFrame, supply: Supply) -> Findings:
    unit, start, end = (rows[name].to_numpy() for name in ("unit", "start", "end"))
    block, spaces = supply.block[unit], supply.spaces
    area, area_spaces = supply.areas(np.flatnonzero(np.bincount(unit)), spaces)
    hours = coverage.sensed_hours(start, end)

    def watch(part: Bools | slice) -> tuple[Events, coverage.Gaps]:
        areas = coverage.gather(area[unit[part]], block[part], area_spaces)
        return coverage.watched(areas, start[part], hours=hours, until=end[part])

    seen, gaps = watch(slice(None))
    alone_from = np.where((spaces <= 1)[unit], after_earlier(rows, unit), start)
    is_crowded = bool((alone_from - start).sum() > 0.2 * (end - start).sum())
    if is_crowded:
        alone_from = start
    measures: dict[Measure, Watch] = {
        "occupied": Watch(Events(block, alone_from, end), seen),
        "arrived": Watch(Events(block, start), seen),
    }
    spells: dict[Spell, Events] = {"stay": Events(block, start, end)}
    if "over" in rows and (is_known := rows["over"].notna().to_numpy()).any():
        is_over = rows["over"].to_numpy() < end
        spells["violation"] = Events(block[is_over], rows["over"].to_numpy()[is_over], end[is_over])
        judged = seen if is_known.all() else watch(is_known)[0]
        measures["overstayed"] = Watch(spells["violation"], judged)
    return Findings(measures, spells, gaps, is_crowded=is_crowded)


def of_overstays(rows: pd.DataFrame, supply: Supply) -> Findings:
    """A bay with no row is a true zero, unless its neighbours make that unbelievable."""
    unit = rows["unit"].to_numpy()
    blocks, used = supply.block, np.flatnonzero(np.bincount(unit))
    area, area_spaces = supply.areas(used, supply.spaces)
    whole = supply.block_spaces
    areas, first = np.unique(area[used], return_index=True)
    heard = np.bincount(blocks[used[first]], area_spaces[areas], len(whole))
    block = blocks[unit]
    due = np.bincount(block, minlength=len(whole)) / np.maximum(heard, 1)
    # Bays differ, so one that is silent is believable where half a block of them is not.
    is_believable = (due < coverage.UNBELIEVABLE) & (whole <= 2 * heard) | (due < 2)
    spaces = np.where(is_believable, np.fmax(whole, heard), heard)
    seen, gaps = coverage.watched(
        coverage.gather(block, block, spaces), rows["start"].to_numpy(), is_rare=True
    )
    events = Events(block, rows["over"].to_numpy(), rows["end"].to_numpy())
    return Findings({"overstayed": Watch(events, seen)}, {"violation": events}, gaps)


def of_payments(rows: pd.DataFrame, supply: Supply) -> Findings:
    unit = rows["unit"].to_numpy()
    listed = supply.spaces
    spaces = sessions_at_once(rows, listed)
    start, end = without_overlap(rows, (spaces <= 1)[unit])
    machines = int((spaces > listed).sum())
    top_ups = int((start > rows["start"].to_numpy() + 1 / 3600).sum())
    block = supply.block[unit]
    area, area_spaces = supply.areas(np.flatnonzero(np.bincount(unit)), spaces)
    paid_at = rows["start"].to_numpy()
    seen, gaps = coverage.watched(
        coverage.gather(area[unit], block, area_spaces),
        paid_at,
        hours=coverage.working_hours(paid_at),
        until=end,
    )
    paid = Events(block, start, end)
    purchases = paid if (end > start).all() else paid.take(end > start)
    return Findings({"paid": Watch(paid, seen)}, {"purchase": purchases}, gaps, machines, top_ups)


def of_counts(rows: pd.DataFrame, supply: Supply) -> Findings:
    """Several counts of one place in one hour are averaged."""
    unit = rows["unit"].to_numpy()
    area, _ = supply.areas(np.unique(unit), supply.spaces)
    rows = rows.assign(
        area=area[unit], block=supply.block[unit], hour=np.floor(rows["start"] + 1e-6)
    )
    measures = {}
    for name in (name for name in _COUNTED if name in rows):
        hourly = rows.dropna(subset=name).groupby(["block", "area", "hour"], as_index=False)
        means = hourly[[name, "spaces"]].mean()
        if len(means):
            span = means["block"].to_numpy(), means["hour"].to_numpy(), means["hour"].to_numpy() + 1
            cars, spaces = (means[column].to_numpy() for column in (name, "spaces"))
            measures[name] = Watch(Events(*span, cars), Events(*span, spaces))
    return Findings(measures, {})


def of_tickets(rows: pd.DataFrame, supply: Supply) -> Findings:
    """A ticket of any kind shows that officers visit its block, on all of the log's days."""
    start = rows["start"].to_numpy()
    written_on = np.append(supply.block, -1).astype(np.int32)[rows["unit"].to_numpy().clip(min=-1)]
    is_fitted = rows["is_counted"].to_numpy() & (written_on >= 0)
    events = Events(written_on[is_fitted], start[is_fitted])
    city = coverage.Areas(np.zeros(len(rows), dtype=np.int32), np.zeros(1, dtype=int), np.ones(1))
    spans, gaps = coverage.watched(city, start, hours=coverage.working_hours(events.start))
    visited = np.flatnonzero(np.bincount(written_on + 1)[1:])
    block = np.repeat(visited, len(spans.start))
    each = spans.take(np.tile(np.arange(len(spans.start)), len(visited)))
    seen = Events(block, each.start, each.end, np.nan_to_num(supply.block_spaces, nan=1)[block])
    return Findings({"ticketed": Watch(events, seen)}, {}, gaps)


def combined(findings: Sequence[Findings]) -> tuple[dict[Measure, Watch], dict[Spell, Events]]:
    """Where two findings measure the same thing on one block and day, the earlier is believed."""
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
    return measures, spells


def _is_elsewhere(events: Events, watched: Events) -> Bools:
    own, taken = (part.block * 100_000 + part.start // 24 for part in (events, watched))
    return ~np.isin(own, taken)


def _chained(parts: Iterable[Events]) -> Events:
    columns = [np.broadcast_arrays(p.block, p.start, p.end, p.count) for p in parts]  # type: ignore[arg-type]
    return Events(*(np.concatenate(column) for column in zip(*columns, strict=True)))
