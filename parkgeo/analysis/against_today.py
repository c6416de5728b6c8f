"""The department today beside the plan, both from one model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from parkgeo.analysis import bands
from parkgeo.analysis.gain import Patrolled, split_gain, work_hours
from parkgeo.analysis.what_if import WhatIf
from parkgeo.notes import Note
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import AgainstToday
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR
from parkgeo.pipeline.response.response import Response
from parkgeo.pipeline.schedule.tables import first_day_tickets
from parkgeo.pipeline.today.books import rests_on_books
from parkgeo.pipeline.today.calibration import Range
from parkgeo.pipeline.week import WeekShift
from parkgeo.units import Floats

_USUAL_DAY_HOURS = 8


def against_today(what_if: WhatIf, frequency: Floats, day: WorkingDay) -> AgainstToday | None:
    demand, settings = what_if.demand, what_if.demand.settings
    if not demand.today:
        return None
    responses, shares, hours = zip(*what_if.responses(frequency), strict=True)
    officers = [max(round(day.officers * ratio), 1) for ratio in (1, *hours) if np.isfinite(ratio)]
    shift, now, fit = Patrolled(demand, frequency, 1.0), demand.response_today, demand.today.fit
    paid = demand.window_hours
    days = int(paid.any(axis=1).sum())
    on_duty = work_hours(demand, shift.today, is_today=True) / fit.patrol_share
    # The books of a week are not those of any one of its shifts.
    staff = on_duty / days / settings.shift.hours if fit.is_of_week else fit.staff
    tickets = now.tickets_per_hour(shift.today) * paid.sum(axis=0) / days
    todays = _in_a_year(demand, now, shift.today, tickets)
    by_visits = [first_day_tickets(demand, day.visits, frequency, own) for own in responses]
    planned = pd.DataFrame(
        _in_a_year(demand, own, frequency, written)
        for own, written in zip(responses, by_visits, strict=True)
    )
    # Each response also has its own idea of today's revenue, and the range is of the change alone.
    revenues = what_if.todays_revenues
    planned["meter_revenue_per_year"] *= np.divide(revenues[0], revenues)
    return AgainstToday(
        violation_share=float(np.average(demand.blocks["violation_today"], weights=demand.spaces)),
        frequency=float(np.average(shift.today, weights=demand.spaces)),
        past_limit=demand.today.past_limit,
        has_limit=demand.objective.limits_blocks,
        basis=demand.today.basis,
        logs=demand.today.logs,
        violation_range=_ends(shares),
        tickets_range=_ends(own.sum() for own in by_visits),
        officers_range=(min(officers), max(officers)),
        officers=staff,
        tickets_per_shift=float(tickets.sum()),
        tickets_per_year=fit.tickets_per_year,
        meter_revenue_per_year=todays["meter_revenue_per_year"],
        fines_collected_per_year=todays["fines_collected_per_year"],
        planned={name: Range(float(own[0]), *_ends(own)) for name, own in planned.items()},
        gain=split_gain([shift], day.officers / staff),
        checks=() if fit.is_of_week else bands.checks([demand], staff * settings.days_per_year),
    )


def today_in_week(
    shifts: Sequence[WeekShift],
    demands: Sequence[Demand],
    space_hours: Sequence[float],
    officers: int,
    fte: float,
) -> AgainstToday:
    """Join the shifts' figures, for a plan with these officers on its busiest day and this FTE."""
    todays = [shift.plan.today for shift in shifts if shift.plan.today]
    days = [len(shift.days) for shift in shifts]
    weights: dict[str, Sequence[float]] = {
        **dict.fromkeys(("violation_share", "violation_range", "frequency"), space_hours),
        **dict.fromkeys(("tickets_per_shift", "tickets_range"), days),
    }
    means: dict[str, Any] = {}
    for name, by in weights.items():
        mean = np.average([getattr(today, name) for today in todays], axis=0, weights=by).tolist()
        means[name] = tuple(mean) if isinstance(mean, list) else mean
    out = np.zeros(7)
    for shift, today in zip(shifts, todays, strict=True):
        out[list(shift.days)] += today.officers

    main = int(np.argmax(space_hours))
    settings, fitted = demands[main].settings, demands[main].today
    assert fitted
    fit = fitted.fit
    fewest, most = (n * officers / shifts[main].plan.officers for n in todays[main].officers_range)
    frequencies = (shift.plan.blocks["frequency"].to_numpy() for shift in shifts)
    patrolled = list(map(Patrolled, demands, frequencies, space_hours))
    days_a_year = WEEKS_A_YEAR * settings.fte_hours / _USUAL_DAY_HOURS
    return replace(
        todays[main],
        **means,
        officers_range=(max(round(fewest), 1), max(round(most), 1)),
        officers=settings.present_officers or float(out.max()),
        fte=fit.staff,
        meter_revenue_per_year=sum(today.meter_revenue_per_year for today in todays),
        fines_collected_per_year=sum(today.fines_collected_per_year for today in todays),
        planned={
            name: Range(*np.sum([today.planned[name] for today in todays], axis=0).tolist())
            for name in todays[main].planned
        },
        gain=split_gain(patrolled, fte / fit.staff),
        checks=bands.checks(demands, fit.staff * days_a_year),
    )


def disagreements(today: AgainstToday | None) -> list[Note]:
    """Only figures that rest on the books can show that the books are wrong."""
    if not today or not rests_on_books(today.basis):
        return []
    return bands.disagreements(today.checks)


def _in_a_year(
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


def _ends(values: Iterable[float]) -> tuple[float, float]:
    in_order = sorted(map(float, values))
    return in_order[0], in_order[-1]
