"""The streets as they are today, from records, a calibration table or one given share."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.calibration import averaged
from parkgeo.notes import Kind, Note
from parkgeo.pipeline.place import Place
from parkgeo.pipeline.today import ticket_log
from parkgeo.pipeline.today.books import Fit
from parkgeo.pipeline.today.calibration import Basis, Calibration, calibrate_sites
from parkgeo.pipeline.today.plausibility import doubts_about_records
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.sources.beats import has_frequencies, read_beats
from parkgeo.sources.block_rows import CLUE_NAMES
from parkgeo.sources.calibration_table import Calibrated, read_calibration
from parkgeo.sources.drawn_beats import draws_beats
from parkgeo.sources.records.observed import Log, Sites
from parkgeo.units import WGS84, Floats

_log = logging.getLogger(__name__)

ASSUMED_FREQUENCY = 0.25
_RAREST = 0.05
"""Patrols an hour that drivers are taken to expect on a block of no beat."""
_TAKEN = ("violation_share", "occupancy", "mean_stay", "violation_hours", "frequency_today")


_NO_FIT = Fit()


@dataclass(frozen=True, eq=False)
class Today:
    values: pd.DataFrame
    """By block, over the paid hours of the shift: `present_violation`, `present_frequency`, and
    whichever of occupancy, stays and the length of violations are known."""
    past_limit: bool
    basis: Mapping[str, Basis]
    logs: tuple[Log, ...] = ()
    notes: tuple[str, ...] = ()
    fit: Fit = _NO_FIT


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known of today in every hour of the week. Reading it is slow, and done once."""

    known: Calibrated
    calibration: Calibration | None
    frequency: Floats
    frequency_basis: Basis
    doubts: tuple[str, ...] = ()
    fit: Fit = _NO_FIT
    share_of_proposal: Mapping[str, Floats] = field(default_factory=dict)
    """By block, today's fine or price over the new one, where a revision changes it."""


def read_evidence(place: Place, settings: Settings) -> Evidence | None:
    """None where nothing is known of today's violations, which leaves the thesis's drivers."""
    calibration = calibrate_place(place, settings) if settings.records else None
    known = _as_table(calibration) if calibration else _stored(place, settings)
    if known is None and not (settings.present_violation or settings.present_tickets):
        return None
    known = known or Calibrated({}, False, frozenset(), ())
    doubts = tuple(doubt.text for doubt in doubts_about_records(calibration)) if calibration else ()
    for text in doubts:
        _log.warning("%s", text, extra={"doubt": True})
    return Evidence(known, calibration, *todays_frequency(place, settings), doubts)


def find_today(place: Place, settings: Settings, evidence: Evidence, weights: Floats) -> Today:
    """`weights` are the hours to be patrolled, by block, kind of day and hour."""
    known, calibration = evidence.known, evidence.calibration
    values = pd.DataFrame(averaged(known.hourly, weights), index=place.blocks.index)
    stated = Basis("given", "in an earlier plan") if known.is_from_plan else Basis("measured")
    basis = {name: Basis("assumed") if name in known.not_measured else stated for name in values}
    basis |= calibration.basis if calibration else {}
    notes = [*known.notes, *_borrowed(known, weights, settings)]

    spaces = place.blocks["spaces"] * weights.any(axis=(1, 2)) + 1e-9
    share = values.pop("violation_share") if "violation_share" in values else spaces * np.nan
    how = basis.pop("violation_share", Basis("given"))
    typical = np.average(share.dropna(), weights=spaces[share.notna()]) if share.count() else 1.0
    share = share.fillna(typical).clip(lower=1e-5)
    if settings.present_violation:
        share *= settings.present_violation / np.average(share, weights=spaces)
        how = Basis("given")
    share *= evidence.fit.violation_factor
    values["present_violation"], basis["present_violation"] = share.clip(1e-9, 0.9), how

    frequency, how = evidence.frequency, evidence.frequency_basis
    # A log's pattern already has the level that was given, which a table's does not.
    if "frequency_today" in values and (calibration or how.kind == "assumed"):
        frequency = values["frequency_today"].fillna(ASSUMED_FREQUENCY)
        how = how if calibration else basis["frequency_today"]
    values["present_frequency"] = np.maximum(frequency * evidence.fit.frequency_factor, 1e-3)
    basis["present_frequency"] = how

    issued = calibration and calibration.tickets and ticket_log.fine_issued(calibration.tickets)
    for name, logged in (("fine", issued), ("price", None)):
        given, stored = getattr(settings, f"present_{name}"), values.get(f"{name}_today")
        if given or logged:
            values[f"present_{name}"] = given or logged
            basis[f"present_{name}"] = Basis("given") if given else Basis("measured", "in the log")
        elif stored is not None:
            values[f"present_{name}"], basis[f"present_{name}"] = stored, basis[f"{name}_today"]
    values = values.assign(**{f"{n}_share": own for n, own in evidence.share_of_proposal.items()})
    logs = calibration.logs if calibration else ()
    basis |= evidence.fit.basis
    return Today(values, known.past_limit, basis, logs, (*notes, *evidence.fit.notes), evidence.fit)


def calibrate_place(place: Place, settings: Settings) -> Calibration:
    from parkgeo.network.records import read_records  # Only records pay for loading its library.

    step(18, "Reading the records")
    sites = sites_of(place.blocks, place.meters)
    frequency = todays_frequency(place, settings)[0]
    return calibrate_sites(place.name, sites, read_records(settings, sites), settings, frequency)


def sites_of(blocks: gpd.GeoDataFrame, meters: gpd.GeoDataFrame) -> Sites:
    """From the layers of a place or a plan."""
    block = pd.Index(blocks["block_id"]).get_indexer(meters["block_id"])
    # Meters with no count share what their block has beyond the counted ones.
    counted = meters["spaces"].groupby(block).transform("sum")
    uncounted = meters["spaces"].isna().groupby(block).transform("sum")
    rest = (blocks["spaces"].to_numpy()[block] - counted).clip(lower=0) / uncounted.clip(lower=1)
    own = meters[["record_id", "street", "spaces", "time_limit", "price", "paid_hours", "geometry"]]
    return Sites(
        blocks.filter(["block_id", *CLUE_NAMES, "geometry"]).to_crs(WGS84),
        own.assign(spaces=own["spaces"].fillna(rest), block=block),
    )


def todays_frequency(place: Place, settings: Settings) -> tuple[Floats, Basis]:
    count = len(place.blocks)
    if settings.present_frequency:
        return np.full(count, settings.present_frequency), Basis("given")
    if not (settings.beats and _are_present_beats(settings.beats, settings)):
        return np.full(count, ASSUMED_FREQUENCY), Basis("assumed")
    stops = read_beats(settings.beats, place.blocks, place.links, settings.shift.hours).stops
    frequency = np.bincount(stops["block"], stops["frequency"], count)
    return np.maximum(frequency, _RAREST), Basis("measured", "from the present beats")


def _are_present_beats(path: Path, settings: Settings) -> bool:
    """Beats to be planned say nothing of today, even with the frequencies of an earlier plan."""
    return not draws_beats(path) if settings.patrol == "beats" else has_frequencies(path)


def _as_table(calibration: Calibration) -> Calibrated:
    hourly = {name: own.value for name, own in calibration.hourly.items() if name in _TAKEN}
    shape = hourly["violation_share"].shape
    hourly |= {
        name: np.broadcast_to(spread[:, None], shape)
        for name, spread in calibration.spreads.items()
    }
    notes = tuple(note for log in calibration.logs for note in log.notes)
    return Calibrated(hourly, calibration.offence == "overstay", frozenset(), notes)


def _stored(place: Place, settings: Settings) -> Calibrated | None:
    table = place.calibration
    known = read_calibration(table, place.blocks, place.links) if table else None
    return known if known and "violation_share" in known.hourly else None


def _borrowed(known: Calibrated, weights: Floats, settings: Settings) -> list[str]:
    if (share := known.hourly.get("violation_share")) is None:
        return []
    missing = (weights * np.isnan(share)).sum() / weights.sum()
    return [Note(Kind.HOURS_WITHOUT_RECORDS, share=missing)] if missing >= 0.02 else []
