"""Set today's figures beside those that other cities report, and say when they cannot be right.

The bands are from press reports and cities' own pages. docs/department.md lists the cities.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from parkgeo.analysis.gain import Patrolled
from parkgeo.notes import Kind, Note
from parkgeo.pipeline.findings import Check

_FAR = 2
"""A figure is called wrong only when it is this many times outside its band."""

PARKED_CARS = "of parked cars in violation"


class Band(NamedTuple):
    low: float
    high: float
    cure: str
    """What to check if a figure is far outside. Without one, the figure is only shown."""


BANDS = {
    "paid spaces for each officer on meters": Band(
        150, 550, "Check that the officers work these meters alone, or give --meter-time."
    ),
    # Meters are a tenth or more of the tickets of all kinds, of which officers write 14 to 56.
    "meter tickets an officer-day": Band(
        1.4, 56, "Check that the tickets are a year's, and for these officers and hours alone."
    ),
    "meter tickets a space a year": Band(
        7, 80, "Check that the tickets are a year's, and for these meters alone."
    ),
    PARKED_CARS: Band(
        0.02,
        0.31,
        "Check --meter-time and --ticket-share, or count a sample of blocks with parkgeo count.",
    ),
    "of all violations that get a ticket": Band(0.07, 0.12, ""),
}


def checks(parts: Sequence[Patrolled], officer_days: float) -> tuple[Check, ...]:
    """Return today's figures for a shift or a week, which takes `officer_days` a year."""
    first = parts[0].demand
    assert first.today
    patrolled = [(part.paid_hours * (part.today > 0)).sum(axis=0) for part in parts]
    fit, spaces = first.today.fit, np.any(patrolled, axis=0) @ first.place.blocks["spaces"]
    parked = in_violation = begun = ticketed = 0.0
    for (demand, *_), hours in zip(parts, patrolled, strict=True):
        today = demand.governing
        violations = demand.spaces * hours * today["present_violation"]
        parked += demand.spaces * hours @ today["occupancy"]
        in_violation += violations.sum()
        begun += (violations / today["violation_hours"]).sum()
        ticketed += hours @ demand.response_today.tickets_per_hour(today["present_frequency"])
    figures = {
        "paid spaces for each officer on meters": spaces / (fit.staff * first.settings.meter_time),
        "meter tickets an officer-day": fit.tickets_per_year / officer_days,
        "meter tickets a space a year": fit.tickets_per_year / spaces,
        PARKED_CARS: in_violation / parked,
        "of all violations that get a ticket": ticketed / begun,
    }
    return tuple(Check(name, float(value), *BANDS[name][:2]) for name, value in figures.items())


def disagreements(found: Iterable[Check]) -> list[Note]:
    return [
        Note(
            Kind.UNLIKE_OTHER_CITIES,
            value=check.written(check.value),
            measure=check.measure,
            band=f"{check.written(check.low)} to {check.written(check.high)}",
            cure=cure,
        )
        for check in found
        if (cure := BANDS[check.measure].cure)
        and not check.low / _FAR <= check.value <= check.high * _FAR
    ]
