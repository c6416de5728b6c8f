"""Tickets for not paying or for overstaying, from among those for every offence."""

import re

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.tally import Events
from parkgeo.sources.records import coverage
from parkgeo.sources.records.coverage import Findings
from parkgeo.sources.records.observed import Watch
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.units import Units
from parkgeo.sources.tables.columns import words
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import id_key
from parkgeo.units import Floats, Ints

_METER = r"\b(?:meter|mtr|metre)"
_OVERSTAY = r"over ?(?:time|stay)|time limit|excess|exceed|longer than|beyond"
_UNPAID = (
    rf"{_METER}.*(?:\bexp|viol|feed|{_OVERSTAY})|(?:\bexp|feed|{_OVERSTAY}).*{_METER}|^meters?$"
    r"|unpaid|non ?pay|(?:no|not|without|fail\w*)\b.*\b(?:pay|paid|fee|rec(?:ei)?pt|ticket)"
    r"|pay (?:and )?display|pay ?station|expir\w* .*(?:paid|receipt|ticket|session|time)"
    r"|(?:receipt|ticket|session|time) expir|parkschein"
)
_ELSE = r"off str|\blot\b|garage|regist|\btabs?\b|plate|inspect|\bcomm\b|permit|disab|loading"


def screen(reading: Reading) -> None:
    reading.skip("voided", reading.matches("status", r"\bvoid|\btest\b|spoil"))
    named = [
        reading.columns[role] for role in ("offence", "offence_code") if role in reading.columns
    ]
    if not named:
        reading.notes.append("No column names the offence, so every ticket was counted.")
        return
    given = reading.settings.offences or ""
    wanted = {id_key(offence) for offence in given.split(";")} - {""}
    columns = {name: reading.rows.coded(name) for name in named}
    name = max(named, key=lambda name: len(wanted & set(map(id_key, columns[name].texts))))
    column = columns[name]
    reading.columns.pop("offence_code", None)
    reading.columns["offence"] = name
    counts = np.bincount(column.codes, minlength=len(column.texts))
    offences = [text for row in np.argsort(-counts) if (text := column.texts[row])]
    if given:
        counted = [text for text in offences if id_key(text) in wanted]
    else:
        on_street = [text for text in offences if not re.search(_ELSE, words(text))]
        # Where a city has tickets for its meters, those for time limits are from free kerbs.
        counted = [text for text in on_street if re.search(_UNPAID, words(text))] or [
            text for text in on_street if re.search(_OVERSTAY, words(text))
        ]
    if not counted:
        # Only a text that many tickets share is sure to name no one.
        common = [text for text in offences[:12] if counts[column.texts.index(text)] >= 5]
        problem = "is one of --offences" if given else "reads as an expired meter or an overstay"
        raise InputError(
            f'No offence in "{name}" of {reading.name} {problem}. Name those '
            f'to count, as in --offences "A;B". The commonest are {listing(common, 12) or "rare"}.'
        )
    shown = [text for text in counted[:8] if counts[column.texts.index(text)] >= 5]
    if shown and not given:
        reading.notes.append(f"Counted the tickets for {listing(shown)}. --offences changes that.")
    reading.skip("another offence", ~column.parsed(set(counted).__contains__, False, bool))


def read(
    reading: Reading, times: dict[str, Floats], unit: Ints, terms: pd.DataFrame
) -> dict[str, np.ndarray]:
    return {"start": times["start"]}


def measure(rows: pd.DataFrame, units: Units) -> Findings:
    """Officers look at a whole block. One with no ticket at all may never have been visited."""
    block, start = units.table()["block"].to_numpy()[rows["unit"]], rows["start"].to_numpy()
    spaces = units.sites.blocks["spaces"].fillna(1).to_numpy(dtype=float)
    seen, notes = coverage.watched(
        coverage.gather(block, block, spaces),
        start,
        hours=coverage.working_hours(start),
        is_rare=True,
        in_bursts=True,
    )
    return Findings({"ticketed": Watch(Events(block, start), seen)}, {}, notes)
