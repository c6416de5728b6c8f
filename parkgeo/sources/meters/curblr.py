"""CurbLR feeds: stretches of kerb, each with its regulations."""

import json
import math
from datetime import date
from itertools import accumulate
from typing import Any

import pandas as pd

from parkgeo.errors import refused_on
from parkgeo.settings import Settings
from parkgeo.sources.meters import regulations as feeds
from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.meters.regulations import Json, Regulation, is_any_car
from parkgeo.sources.meters.status import PLANNED, REMOVED
from parkgeo.sources.meters.times import Periods, hours_in_shift
from parkgeo.sources.tables import Table

_STATUSES = {"proposed": PLANNED, "planned": PLANNED, "removed": REMOVED, "inactive": REMOVED}


def is_curblr(table: Table) -> bool:
    return {"location", "regulations"} <= set(table.columns)


def read_curblr(reading: Reading, settings: Settings) -> dict[str, pd.Series]:
    table, rows = reading.table, list[Json]()
    for location, regulations in zip(*map(table.text, ("location", "regulations")), strict=True):
        fault = f"Feature {len(rows) + 1} of {table.name} does not follow the CurbLR specification."
        with refused_on(feeds.FAULTS, f"{fault} Check its location and regulations."):
            rows.append(_stretch(json.loads(location), json.loads(regulations), settings))
    reading.notes.append(
        f"{table.name} is a CurbLR feed. Parking that needs payment was read, at the rate for "
        f"{settings.day.title()} {settings.shift} in an ordinary week; bans that overlap it were "
        "not taken off."
    )
    manifest = table.header.get("manifest")
    currency = isinstance(manifest, dict) and manifest.get("currency")
    return feeds.feed_fields(reading, rows, "regulations", currency)


def _stretch(location: Json, regulations: Any, settings: Settings) -> Json:
    side = str(location.get("sideOfStreet")).lower()
    row = {
        "street": location.get("streetName"),
        "side": side if side in ("left", "right") else None,
        "spaces": float(location["baysCount"]) if location.get("baysCount") else None,
    }
    if reason := _STATUSES.get(str(location.get("status")).lower()):
        return row | {"skip_reason": reason}
    return row | feeds.terms_of([_regulation(r, settings) for r in _many(regulations)], settings)


def _many(value: Any) -> list[Any]:
    """The specification asks for arrays, but its own examples give a lone item without one."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _regulation(regulation: Json, settings: Settings) -> Regulation:
    rule = regulation["rule"]
    rates = _many((regulation.get("payment") or {}).get("rates"))
    rates = [rate for rate in rates if rate.get("fees") and _periods(rate)]
    rate = max(rates, key=lambda rate: hours_in_shift(_periods(rate), settings), default=None)
    users = _many(regulation.get("userClasses")) or [{}]
    return Regulation(
        is_parking=rule["activity"].lower() == "parking",
        is_paid=bool(rule.get("payment", rate and any(_many(rate["fees"])))),
        is_for_any_car=any(map(_admits_any_car, users)),
        periods=_periods(regulation),
        price=_first_hour(_many(rate["fees"]), _many(rate.get("durations"))) if rate else None,
        time_limit=float(rule["maxStay"]) / 60 if rule.get("maxStay") else None,
    )


def _admits_any_car(users: Json) -> bool:
    classes = _many(users.get("classes"))
    return not classes or (
        not users.get("subclasses") and any(is_any_car([name]) for name in classes)
    )


def _first_hour(fees: list[float], minutes: list[float]) -> float | None:
    """Each fee buys its own duration in turn, and the last one repeats."""
    steps = [(float(fee), float(n) / 60) for fee, n in zip(fees, minutes or [60], strict=False)]
    starts = [0, *accumulate(hours for _, hours in steps[:-1]), math.inf]
    rates = [(starts[n], starts[n + 1], fee / h) for n, (fee, h) in enumerate(steps)]
    return feeds.first_hour(rates)


def _periods(holder: Json) -> Periods:
    return [
        found
        for when in _many(holder.get("timeSpans")) or [{}]
        if _is_ordinary(when)
        for clock in _many(when.get("timesOfDay")) or [{"from": "00:00", "to": "24:00"}]
        for found in feeds.period(
            (when.get("daysOfWeek") or {}).get("days"),
            clock["from"],
            clock.get("to") or clock["until"],
        )
    ]


def _is_ordinary(when: Json) -> bool:
    """Not a game day or the like, and not a span of dates that is over or still to come."""
    designated = _many(when.get("designatedPeriods"))
    if any(str(named.get("apply")).lower().startswith("only") for named in designated):
        return False
    dates = _many(when.get("effectiveDates"))
    return not dates or any(_holds(d.get("from"), d.get("to") or d.get("until")) for d in dates)


def _holds(first: str | None, last: str | None) -> bool:
    """A season, given without years, holds whatever the date, so that a plan does not change."""
    if any(end and len(end) <= len("12-31") for end in (first, last)):
        return True
    today = date.today().isoformat()
    return (first or today)[:10] <= today <= (last or today)[:10]
