"""The department today beside the plan, both from one model."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from parkgeo.analysis import bands
from parkgeo.analysis.gain import Patrolled, split_gain
from parkgeo.analysis.what_if import WhatIf
from parkgeo.notes import Note
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import AgainstToday
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.schedule.tables import first_day_tickets
from parkgeo.pipeline.today.books import rests_on_books
from parkgeo.pipeline.today.calibration import Range
from parkgeo.units import Floats


def against_today(what_if: WhatIf, frequency: Floats, day: WorkingDay) -> AgainstToday | None:
    demand, settings = what_if.demand, what_if.demand.settings
    if not demand.today:
        return None
    responses, shares, hours = zip(*what_if.responses(frequency), strict=True)
    officers = [max(round(day.officers * ratio), 1) for ratio in (1, *hours) if np.isfinite(ratio)]
    shift, now, fit = Patrolled.of_shift(demand, frequency), demand.response_today, demand.today.fit
    today = shift.today[0]
    paid = demand.window_hours
    days = int(paid.any(axis=1).sum())
    tickets = now.tickets_per_hour(today) * paid.sum(axis=0) / days
    todays = in_a_year(demand, now, today, tickets)
    by_visits = [first_day_tickets(demand, day.visits, frequency, own) for own in responses]
    planned = pd.DataFrame(
        in_a_year(demand, own, frequency, written)
        for own, written in zip(responses, by_visits, strict=True)
    )
    # Each response also has its own idea of today's revenue, and the range is of the change alone.
    revenues = what_if.todays_revenues
    planned["meter_revenue_per_year"] *= np.divide(revenues[0], revenues)
    return AgainstToday(
        violation_share=float(np.average(demand.blocks["violation_today"], weights=demand.spaces)),
        frequency=float(np.average(today, weights=demand.spaces)),
        past_limit=demand.today.past_limit,
        has_limit=demand.objective.limits_blocks,
        basis=demand.today.basis,
        logs=demand.today.logs,
        violation_range=ends(shares),
        tickets_range=ends(own.sum() for own in by_visits),
        officers_range=(min(officers), max(officers)),
        officers=fit.staff,
        tickets_per_shift=float(tickets.sum()),
        tickets_per_year=fit.tickets_per_year,
        meter_revenue_per_year=todays["meter_revenue_per_year"],
        fines_collected_per_year=todays["fines_collected_per_year"],
        planned={name: Range(float(own[0]), *ends(own)) for name, own in planned.items()},
        gain=split_gain([shift], day.officers / fit.staff),
        fit=fit.levels,
        checks=bands.checks([shift], fit.staff * settings.days_per_year),
    )


def disagreements(today: AgainstToday | None) -> list[Note]:
    """Only figures that rest on the books can show that the books are wrong."""
    if not today or not rests_on_books(today.basis):
        return []
    return bands.disagreements(today.checks)


def in_a_year(
    demand: Demand, response: Response, frequency: Floats, tickets: Floats
) -> dict[str, float]:
    """Return the year's totals for the shift's hours. `tickets` are each block's in one shift."""
    paid, days = demand.window_hours, demand.settings.days_per_year
    revenue = response.meter_revenue(frequency) @ paid[paid.any(axis=1)].mean(axis=0)
    fines = response.collection_rate * response.drivers.fine @ tickets
    return {
        "tickets_per_year": days * float(tickets.sum()),
        "meter_revenue_per_year": days * float(revenue),
        "fines_collected_per_year": days * float(fines),
    }


def ends(values: Iterable[float]) -> tuple[float, float]:
    in_order = sorted(map(float, values))
    return in_order[0], in_order[-1]
