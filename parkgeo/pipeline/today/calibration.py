"""From a city's records to what its drivers do, and how each value is known."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model import calibration as model
from parkgeo.model.calibration import Hourly
from parkgeo.model.pooling import Rates, interval, pool
from parkgeo.model.real_drivers import HEEDLESS_TODAY
from parkgeo.model.tally import DAY_KINDS, KIND_OF_WEEKDAY, Events, tally
from parkgeo.model.tickets import Tickets
from parkgeo.notes import Kind, Note
from parkgeo.pipeline.today import ticket_log
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.records.observed import Log, Records, Sites
from parkgeo.units import Floats

Offence = Literal["unpaid", "overstay"]

_SHARES = ("occupancy", "violation_share")
_SHOW_VIOLATIONS = {"violation_share", "paid_share"}
_COLUMN_OF = {
    "occupied": "occupancy",
    "paid": "paid_occupancy",
    "arrived": "counted_arrivals",
    "ticketed": "tickets",
    "overstayed": "violation_share",
    "unpaid": "violation_share",
}
_LENGTH_OF = {"stay": "mean_stay", "purchase": "mean_purchase", "violation": "violation_hours"}


class Basis(NamedTuple):
    """How a value is known."""

    kind: Literal["given", "measured", "inferred", "assumed"]
    reason: str = ""


class Range(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """What `parkgeo.calibrate` returns. docs/records.md describes each value."""

    name: str
    settings: Settings
    sites: Sites
    logs: tuple[Log, ...]
    hourly: Mapping[str, Hourly]
    """By block, kind of day and hour."""
    counted: Mapping[str, Rates]
    """What was measured, with the amounts behind it."""
    spreads: Mapping[str, Floats]
    """By kind of day."""
    offence: Offence
    basis: Mapping[str, Basis]
    tickets: Tickets | None = None
    """Those of every kind, where the records have citations."""
    streets: gpd.GeoDataFrame | None = None
    """The background of its map, where `parkgeo.calibrate` had streets."""
    credits_osm: bool = False
    """Whether those streets are from OpenStreetMap."""

    @property
    def tickets_per_week(self) -> float | None:
        """The fit's total, over all blocks and the kinds of day that the log covers."""
        if (rates := self.counted.get("tickets")) is None:
            return None
        # The block that was watched longest shows how many days of each kind the log has.
        hours = rates.exposure / self.sites.blocks["spaces"].fillna(1).to_numpy()[:, None, None]
        days = np.maximum(hours.max(axis=(0, 2)), 1)
        a_day = np.nansum(self.hourly["tickets"].value * rates.exposure, axis=(0, 2)) / days
        return float(a_day @ np.bincount(KIND_OF_WEEKDAY))

    @property
    def shows_violations(self) -> bool:
        """Whether anything but tickets shows how many cars are in violation."""
        return bool(self.counted.keys() & _SHOW_VIOLATIONS)

    @property
    def watched(self) -> Floats:
        """Space-hours, by block, kind of day and hour."""
        names = self.counted.keys() & _COLUMN_OF.values()
        return np.max([self.counted[name].exposure for name in names], axis=0)

    @property
    def blocks_without_records(self) -> int:
        return int((~self.watched.any(axis=(1, 2))).sum())

    @property
    def table(self) -> pd.DataFrame:
        """A row for each block, kind of day and hour that records cover anywhere in the city."""
        block, day, hour = cells = np.nonzero(np.isfinite(self.hourly["violation_share"].value))
        blocks, meters = self.sites.blocks, self.sites.meters
        table = blocks[["block_id", "street", "spaces"]].take(block).reset_index(drop=True)
        table = table.assign(day=np.array(DAY_KINDS)[day], hour=hour)
        table["space_hours_watched"] = self.watched[cells].round(2)
        for name, hourly in self.hourly.items():
            for suffix, values in zip(("", "_low", "_high"), vars(hourly).values(), strict=True):
                table[name + suffix] = values[cells].round(6)
        ids = meters.groupby("block")["record_id"].agg(lambda own: " | ".join(own.unique()))
        return table.assign(
            **{name: spread[day].round(3) for name, spread in self.spreads.items()},
            offence=self.offence,
            not_measured=", ".join(n for n in self.hourly if self.basis[n].kind != "measured"),
            meter_ids=ids.reindex(block).to_numpy(),
        )

    @property
    def overall(self) -> dict[str, Range]:
        """City-wide, over all the hours recorded."""
        return self.city_wide(np.ones((len(DAY_KINDS), 24)))

    @property
    def shift_weights(self) -> Floats:
        """By kind of day and hour, the hours of `shift` on the kind of day that `day` is."""
        window = np.array([[self.settings.shift]])
        return model.hour_weights(window, [WEEKDAYS.index(self.settings.day)])[0]

    @property
    def in_shift(self) -> dict[str, Range]:
        """City-wide, in the hours of the shift."""
        return self.city_wide(self.shift_weights)

    def city_wide(self, hours: Floats, names: Iterable[str] = ()) -> dict[str, Range]:
        """Over these weights by kind of day and hour. A measured value is a plain mean."""
        figures = {}
        for name in names or self.hourly:
            hourly = self.hourly[name]
            if rates := self.counted.get(name):
                amount, exposure = ((part * hours).sum() for part in (rates.amount, rates.exposure))
                if exposure > 0:
                    ends = interval(amount / exposure, rates.chance / np.maximum(amount, 1e-9))
                    figures[name] = Range(float(amount / exposure), *map(float, ends))
                continue
            weights = self.sites.blocks["spaces"].to_numpy()[:, None, None] * hours
            if (weights := weights * np.isfinite(hourly.value)).any():
                mean = float(np.average(np.nan_to_num(hourly.value), weights=weights))
                figures[name] = Range(mean, np.nan, np.nan)
        return figures

    def __repr__(self) -> str:
        rows = sum(log.used for log in self.logs)
        return f"<Calibration for {self.name}: {len(self.sites.blocks)} blocks, {rows} records>"


def calibrate_sites(
    name: str, sites: Sites, records: Records, settings: Settings, frequency: Floats
) -> Calibration:
    """`frequency` is today's, by block. Only tickets need it, to say what lies behind them.

    Where it is the same on every block, the tickets also show which blocks get more or less.
    """
    blocks, records = len(sites.blocks), records if settings.offences else _of_one_offense(records)
    offence: Offence = "overstay" if "overstayed" in records.measures else "unpaid"
    tallies = {
        _COLUMN_OF[measure]: tally(w.events, w.watched, blocks, is_share=w.events.end is not None)
        for measure, w in records.measures.items()
        if not (measure == "unpaid" and offence == "overstay")
    }
    counted = {column: pool(own) for column, own in tallies.items()}
    spells = {spell: events for spell, events in records.spells.items() if len(events.start)}
    counted |= {_LENGTH_OF[s]: model.mean_length(events, blocks) for s, events in spells.items()}
    if {"occupancy", "paid_occupancy"} <= tallies.keys() and (
        paid := model.paid_share(tallies["occupancy"], tallies["paid_occupancy"])
    ):
        counted["paid_share"] = paid
    hourly = {column: Hourly.of(rates) for column, rates in counted.items()}
    if "violation" in spells and offence == "overstay":
        watched = records.measures["overstayed"].watched
        hourly["violation_hours"] = model.length_behind(
            hourly["violation_share"], spells["violation"], watched, hourly["violation_hours"]
        )
    spreads = {
        f"{s}_spread": model.length_spread(
            events, hourly[_LENGTH_OF[s]], counted[_LENGTH_OF[s]].amount
        )
        for s, events in spells.items()
        if s != "purchase"
    }
    basis = dict.fromkeys(hourly, Basis("measured"))
    inferred = _inferred(hourly)
    if (log := records.tickets) and "tickets" in hourly:
        spaces = sites.blocks["spaces"].fillna(1).to_numpy(float)
        hourly["tickets"], patrols = ticket_log.tickets_and_patrols(log, counted["tickets"], spaces)
        from_tickets = _from_tickets(hourly["tickets"], patrols, spaces, frequency, settings)
        if counted.keys() & _SHOW_VIOLATIONS:
            del from_tickets["violation_share"]
        elif ticket_log.is_of_time_limits(log):
            offence = "overstay"
        inferred |= from_tickets
    for column, (values, how) in inferred.items():
        hourly[column], basis[column] = values, how
    hourly |= {column: hourly[column].at_most(1) for column in _SHARES if column in hourly}
    return Calibration(
        name, settings, sites, records.logs, hourly, counted, spreads, offence, basis, log
    )


def _of_one_offense(records: Records) -> Records:
    if not (records.tickets and "ticketed" in records.measures):
        return records
    log, left_out = ticket_log.one_offense(records.tickets)
    if not left_out:
        return records
    rows = log.is_counted & (log.block >= 0)
    watch = replace(records.measures["ticketed"], events=Events(log.block[rows], log.start[rows]))
    offenses = ["not paying", "staying too long"][:: -1 if ticket_log.is_of_time_limits(log) else 1]
    note = Note(Kind.ONE_OFFENSE, fitted=offenses[0], other=offenses[1], left_out=left_out)
    first = next(own for own in records.logs if own.kind == "citations")
    logs = (replace(own, notes=(*own.notes, note)) if own is first else own for own in records.logs)
    measures = {**records.measures, "ticketed": watch}
    return replace(records, logs=tuple(logs), measures=measures, tickets=log)


def _from_tickets(
    tickets: Hourly, pattern: Floats, spaces: Floats, frequency: Floats, settings: Settings
) -> dict[str, tuple[Hourly, Basis]]:
    found, patrols = {}, frequency[:, None, None]
    if np.ptp(frequency) == 0:
        patrols = patrols * pattern
        how = Basis("inferred", "from where and when tickets of any kind were written")
        found["frequency_today"] = Hourly(patrols, patrols * np.nan, patrols * np.nan), how
    violation = ticket_log.violation_behind(tickets, patrols, spaces, settings.mean_stay)
    how = Basis("inferred", "from tickets and today's patrols")
    return found | {"violation_share": (violation.times(1 / settings.ticket_share), how)}


def _inferred(known: Mapping[str, Hourly]) -> dict[str, tuple[Hourly, Basis]]:
    """Return each value that no log measures, from the nearest that one does."""
    found: dict[str, tuple[Hourly, Basis]] = {}
    seattle = f"if {HEEDLESS_TODAY:.0%} of parked cars have not paid, as was counted in Seattle"
    occupancy = known.get("occupancy")
    if occupancy is None and "paid_occupancy" in known:
        occupancy = model.occupancy_behind(known["paid_occupancy"]).at_most(1)
        found["occupancy"] = occupancy, Basis("assumed", f"from paid time, {seattle}")
    if "mean_stay" not in known and "mean_purchase" in known:
        found["mean_stay"] = known["mean_purchase"], Basis("inferred", "as long as the time bought")
    if "violation_share" in known:
        return found
    if occupancy and "paid_share" in known:
        how = Basis("inferred", "cars counted less paid sessions, so cars with permits are in it")
        found["violation_share"] = model.unpaid(occupancy, known["paid_share"]), how
    elif occupancy:
        found["violation_share"] = occupancy.times(HEEDLESS_TODAY), Basis("assumed", seattle)
    return found
