"""CurbLR feeds: stretches of kerb, each with its regulations."""

import json
from typing import Any

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.meters import times
from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.meters.status import FREE
from parkgeo.sources.meters.times import Days, Span
from parkgeo.sources.tables import Table

NOT_PARKING = "not a parking regulation"
_Json = dict[str, Any]


def is_curblr(table: Table) -> bool:
    return {"location", "regulations"} <= set(table.columns)


def read_curblr(reading: Reading, settings: Settings) -> dict[str, pd.Series]:
    table = reading.table
    rows = []
    for number, (location, regulations) in enumerate(
        zip(table.text("location"), table.text("regulations"), strict=True), start=1
    ):
        try:
            rows.append(_stretch(json.loads(location), json.loads(regulations), settings))
        except (AttributeError, KeyError, TypeError, ValueError, ZeroDivisionError):
            raise InputError(
                f"Feature {number} of {table.name} does not follow the CurbLR specification. "
                "Check its location and regulations."
            ) from None
    reading.roles |= {role: ["regulations"] for role in ("price", "time_limit", "hours")}
    reading.notes.append(
        f"{table.name} is a CurbLR feed. Parking that needs payment was read, at the rate for "
        f"{settings.day.title()} {settings.shift}; bans that overlap it were not taken off."
    )
    frame = pd.DataFrame(rows)
    return {name: frame[name] for name in frame}


def _stretch(location: _Json, regulations: list[_Json], settings: Settings) -> _Json:
    side = str(location.get("sideOfStreet")).lower()
    row = {
        "street": location.get("streetName"),
        "side": side if side in ("left", "right") else None,
        "spaces": location.get("baysCount"),
    }
    row["spaces"] = float(row["spaces"]) if row["spaces"] else None
    parking = [r for r in regulations if r["rule"]["activity"].lower() == "parking"]
    paid = [r for r in parking if r["rule"].get("payment")]
    if not paid:
        return row | {"skip_reason": FREE if parking else NOT_PARKING}
    main = max(paid, key=lambda regulation: _hours_in_shift(regulation, settings))
    rates = [rate for rate in (main.get("payment") or {}).get("rates") or [] if rate.get("fees")]
    rate = max(rates, key=lambda rate: _hours_in_shift(rate, settings), default=None)
    minutes = main["rule"].get("maxStay")
    return row | {
        "price": rate and _first_hour(rate["fees"], rate.get("durations") or [60]),
        "time_limit": float(minutes) / 60 if minutes else None,
        "paid_hours": times.opening_hours(period for r in paid for period in _periods(r)),
    }


def _first_hour(fees: list[float], minutes: list[float]) -> float:
    """Each fee buys its own duration in turn, and the last one repeats."""
    price, left = 0.0, 60.0
    steps = [(float(fee), float(length)) for fee, length in zip(fees, minutes, strict=False)]
    for fee, length in steps:
        price += fee * min(length, left) / length
        left -= min(length, left)
    return price + left * steps[-1][0] / steps[-1][1]


def _periods(holder: _Json) -> list[tuple[Days, Span]]:
    periods = []
    for when in holder.get("timeSpans") or [{}]:
        names = " ".join((when.get("daysOfWeek") or {}).get("days") or [])
        days = times.days_in(names.lower()) or times.EVERY_DAY
        for clock in when.get("timesOfDay") or [{"from": "00:00", "to": "24:00"}]:
            if span := times.parse_span(f"{clock['from']}-{clock.get('to') or clock['until']}"):
                periods.append((days, span))
    return periods


def _hours_in_shift(holder: _Json, settings: Settings) -> float:
    day = WEEKDAYS.index(settings.day)
    return sum(
        times.overlap(span, settings.shift) for days, span in _periods(holder) if day in days
    )
