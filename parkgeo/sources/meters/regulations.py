"""The terms of a stretch of kerb, from the regulations that a CurbLR or CDS feed lists for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.sources.currency import as_printed
from parkgeo.sources.hours import windows_of
from parkgeo.sources.meters import times
from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.meters.status import FREE
from parkgeo.sources.meters.times import Periods, hours_in_shift
from parkgeo.units import Bools

Json = dict[str, Any]

NOT_PARKING = "not a parking regulation"
RESERVED = "parking reserved for particular vehicles or users"
NOT_IN_FORCE = "not paid in an ordinary week"
FAULTS = (AttributeError, LookupError, TypeError, ValueError, ZeroDivisionError)
_ANY_CAR = {"car", "cars", "passenger", "passenger vehicle", "all", "parking", "combustion"}
_DAY_MINUTES = 24 * 60


@dataclass(frozen=True)
class Regulation:
    is_parking: bool
    is_paid: bool
    is_for_any_car: bool
    periods: Periods
    """Those of an ordinary week, as of today."""
    price: float | None = None
    time_limit: float | None = None
    priority: float = 0
    """A lower number overrules a higher one."""


def terms_of(regulations: Sequence[Regulation], settings: Settings) -> Json:
    """The meter columns for one stretch, at the rate that covers most of the shift."""
    left = list(regulations)
    tests: tuple[tuple[str, Callable[[Regulation], object]], ...] = (
        (NOT_PARKING, lambda regulation: regulation.is_parking),
        (FREE, lambda regulation: regulation.is_paid),
        (RESERVED, lambda regulation: regulation.is_for_any_car),
        (NOT_IN_FORCE, lambda regulation: _in_force(regulation, regulations)),
    )
    for reason, test in tests:
        if not (left := [regulation for regulation in left if test(regulation)]):
            return {"skip_reason": reason}
    periods = [_in_force(regulation, regulations) for regulation in left]
    main = left[int(np.argmax([hours_in_shift(own, settings) for own in periods]))]
    return {
        "price": main.price,
        "time_limit": main.time_limit,
        "periods": frozenset(period for own in periods for period in own if len(left) > 1),
        "paid_hours": times.opening_hours(period for own in periods for period in own),
    }


def feed_fields(
    reading: Reading, rows: list[Json], column: str, currency: object
) -> dict[str, pd.Series]:
    """Return the meter columns of a feed's stretches, whose regulations are in this column."""
    for role in ("paid", "price", "time_limit", "hours"):
        reading.use(role, column)
    frame = pd.DataFrame(rows, index=reading.table.cells.index)
    return dict(frame.assign(currency=as_printed(str(currency)) if currency else None).items())


def first_hour(steps: Sequence[tuple[float, float, float]]) -> float | None:
    """Return the mean rate over the first hour, or where that is free, the first that is not.

    Each step has its start and end, in hours into a stay, and its hourly rate.
    """
    hours = [max(min(end, 1) - start, 0) for start, end, _ in steps]
    cost = sum(length * hourly for length, (*_, hourly) in zip(hours, steps, strict=True))
    return cost / sum(hours) if cost else next((s[2] for s in sorted(steps) if s[2]), None)


def is_any_car(classes: Iterable[str] | None) -> bool:
    return all(name.lower() in _ANY_CAR for name in classes or ())


def period(days: Iterable[str] | None, start: str, end: str) -> Periods:
    span = times.parse_span(f"{start}-{end}")
    return [(times.days_in(" ".join(days or ()).lower()) or times.EVERY_DAY, span)] if span else []


def _in_force(regulation: Regulation, others: Sequence[Regulation]) -> Periods:
    """Its periods, less those in which another overrules it."""
    overruled = [
        period
        for other in others
        if other.priority < regulation.priority and (other.is_for_any_car or not other.is_parking)
        for period in other.periods
    ]
    return without(regulation.periods, overruled)


def without(periods: Periods, others: Periods) -> Periods:
    """Return the times that are in the first periods and not in the others."""
    if not others:
        return periods
    week = windows_of(_minutes(periods) & ~_minutes(others))
    return [(frozenset([day]), span) for day, spans in enumerate(week) for span in spans]


def _minutes(periods: Periods) -> Bools:
    week = np.zeros(len(WEEKDAYS) * _DAY_MINUTES, dtype=bool)
    for days, (start, end) in periods:
        for day in days:
            minutes = np.arange(round(start * 60), round(end * 60)) + day * _DAY_MINUTES
            week[minutes % len(week)] = True
    return week
