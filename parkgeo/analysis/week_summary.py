"""Roster the people for a week's shifts, and join the shifts' plans into one."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from parkgeo.analysis.against_today import disagreements, today_in_week
from parkgeo.analysis.review import coverage
from parkgeo.analysis.week_need import Need
from parkgeo.analysis.year import with_leave
from parkgeo.model.drivers import over_limit
from parkgeo.notes import Kind, Note, kind_of
from parkgeo.pipeline.assembly import recording
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import Score
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR, shift_minutes
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import Week, WeekShift
from parkgeo.pipeline.week.tables import joined_blocks, joined_tables, paid_hours_in
from parkgeo.settings import WEEKDAYS, flag
from parkgeo.shifts.week.choice import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.week.people import Rules, fewest_people, rotate

_OF_THE_WEEK = (
    *("week", "shifts", "staff", "present_staff", "shift", "day", "days", "days_per_year"),
    "officers",
)
"""The settings that each shift's plan sets for itself."""
_HOURLY = (
    *("cost_per_hour", "lower_bound", "gap", "avoidable_gap", "officer_hours_per_hour"),
    *("citation_cost_per_hour", "meter_revenue_per_hour", "fine_revenue_per_hour"),
)


def join_shifts(
    shifts: Sequence[WeekShift], demands: Sequence[Demand], need: Need, rules: Rules
) -> Plan:
    """Figures for an hour or a shift are means over the week's."""
    settings, paid = need.week.settings, need.week.paid
    roster = _roster(shifts, rules)
    hours = (roster["end_h"] - roster["start_h"]).groupby(roster["officer"]).sum()
    # Today's hours are shared among full-timers and part-timers, each paid for their own.
    contract = hours.mean() if need.week.todays_hours else hours.max()
    week = Week(tuple(shifts), roster, _need_table(need, roster), contract, _peak(need, roster))
    fte = week.paid_hours / settings.fte_hours
    employed = settings.staff or with_leave(week.people, settings)
    full_time = min(week.people / (1 - settings.leave), employed)

    space_hours = [float(paid.spaces @ paid_hours_in(shift)) for shift in shifts]
    main, blocks = shifts[int(np.argmax(space_hours))].plan, joined_blocks(shifts)

    def mean(weights: Sequence[float], of: Any) -> Any:
        return np.average([of(shift.plan) for shift in shifts], axis=0, weights=weights).tolist()

    def each(names: Sequence[str], weights: Sequence[float]) -> dict[str, Any]:
        return {name: mean(weights, lambda plan, n=name: getattr(plan, n)) for name in names}

    days = [len(shift.days) for shift in shifts]
    bounds = np.zeros(7, dtype=int)
    for shift in shifts:
        bounds[list(shift.days)] += shift.plan.officers_lower_bound
    officers = int(roster.groupby("day").size().max())
    today = main.today and today_in_week(shifts, demands, space_hours, officers, fte)
    covered = paid.covered(
        (shift_minutes(shift.days, shift.hours), shift.plan.blocks["frequency"].to_numpy() > 0)
        for shift in shifts
    )
    paid_spaces = blocks["spaces"] @ blocks["paid_in_shift"]
    areas = need.week.place.neighbourhoods
    return replace(
        recording(main, settings, _OF_THE_WEEK),
        violations_lower_bound=None,
        notes=(*_notes(shifts, need, week, covered), *disagreements(today)),
        blocks=blocks,
        **joined_tables(shifts, roster),
        **each(_HOURLY, [len(shift.days) * shift.hours.hours for shift in shifts]),
        **each(("cost_per_shift", "tickets_per_shift"), days),
        status="feasible",
        officers=officers,
        officers_lower_bound=min(int(bounds.max()), officers),
        expected_violations=paid_spaces * mean(space_hours, lambda plan: plan.violation_share),
        estimated_cost_per_hour=None,
        staffing_curve=main.staffing_curve[:0],
        present=_present(shifts, blocks, space_hours) if main.present else None,
        today=today,
        review=replace(
            main.review,
            wages_per_year=full_time * week.contract_hours * WEEKS_A_YEAR * settings.hourly_cost,
            vehicles_per_year=sum(shift.plan.review.vehicles_per_year for shift in shifts),
            neighbourhoods=None if areas is None else coverage(blocks, areas),
            sensitivity={},
            fte=fte,
            simulation=None,
        ),
        paid_hours_covered=covered,
        staff=employed,
        week=week,
    )


def _roster(shifts: Sequence[WeekShift], rules: Rules) -> pd.DataFrame:
    """`officer` is the person, and `sheet` the officer's number in the shift's own plan."""
    duties: dict[DayShift, pd.DataFrame] = {}
    for shift in shifts:
        tours = shift.plan.tours.drop_duplicates(["day", "officer"])
        for day, own in tours.groupby("day"):
            duty = own.filter(["officer", "beat_id"]).rename(columns={"officer": "sheet"})
            duties[DayShift(shift.days[day - 1], *shift.hours)] = duty.assign(shift=shift.name)
    posts = {key: duty.get("beat_id", duty["sheet"]).tolist() for key, duty in duties.items()}
    weeks = fewest_people({key: len(duty) for key, duty in duties.items()}, rules)
    return pd.DataFrame(
        {"officer": person + 1, "day": key.day + 1, "weekday": WEEKDAYS[key.day]}
        | {"start_h": key.start, "end_h": key.end}
        | duties[key].iloc[post].to_dict()
        for person, key, post in rotate(weeks, posts)
    )


def _need_table(need: Need, roster: pd.DataFrame) -> pd.DataFrame:
    on_duty = np.zeros(WEEK_SLOTS, dtype=int)
    for row in roster.itertuples():
        on_duty[DayShift(row.day - 1, row.start_h, row.end_h).slots] += 1
    day, hour = np.divmod(np.arange(WEEK_SLOTS) / SLOTS_AN_HOUR, 24)
    table = {"day": day.astype(int) + 1, "time_h": hour, "spaces_paid": need.spaces}
    return pd.DataFrame(table | {"officers_needed": need.officers, "officers_on_duty": on_duty})


def _peak(need: Need, roster: pd.DataFrame) -> float:
    busiest = roster.groupby(["day", "shift"]).size().max()
    return float(busiest * need.worth_staffing.sum() / SLOTS_AN_HOUR)


def _present(shifts: Sequence[WeekShift], blocks: pd.DataFrame, space_hours: list[float]) -> Score:
    """Score the present beats over the same shifts, and by the same measures, as the week."""
    scores = [shift.plan.present for shift in shifts if shift.plan.present]
    hours = [len(shift.days) * shift.hours.hours for shift in shifts]
    officers = np.zeros(7, dtype=int)
    for shift, score in zip(shifts, scores, strict=True):
        officers[list(shift.days)] += score.officers
    share = float(np.average([score.violation_share for score in scores], weights=space_hours))
    layers = (shift.plan.blocks for shift in shifts)
    over = np.any([over_limit(own["present_violation"], own["max_violation"]) for own in layers], 0)
    return Score(
        routes=max(score.routes for score in scores),
        cost_per_hour=float(np.average([score.cost_per_hour for score in scores], weights=hours)),
        officers=int(officers.max()),
        expected_violations=share * float(blocks["spaces"] @ blocks["paid_in_shift"]),
        violation_share=share,
        blocks_over_limit=int(over.sum()),
        blocks_unpatrolled=int(
            (blocks["paid_in_shift"] & (blocks["present_frequency"] == 0)).sum()
        ),
    )


def _notes(shifts: Sequence[WeekShift], need: Need, week: Week, covered: float) -> tuple[str, ...]:
    settings = need.week.settings
    shared = [note for note in shifts[0].plan.notes if all(note in s.plan.notes for s in shifts)]
    # Blocks that are free in one shift are paid in another, which a week need not remark on.
    own = [
        Note(Kind.IN_ONE_SHIFT, shift=shift.name, note=note)
        for shift in shifts
        for note in shift.plan.notes
        if note not in shared and kind_of(note) is not Kind.FREE_BLOCKS
    ]
    if len({id(terms) for hours in need.week.by_hour for terms in hours.values()}) > 1:
        shared = [note for note in shared if not _names_column_of_terms(note)]
        own.append(Note(Kind.PRICES_BY_HOUR))
    if settings.present_staff and not need.week.evidence:
        own.append(Note(Kind.NEEDS_REAL_DRIVERS, flag=flag("present_staff")))
    if covered < 0.9995:
        cause = (
            "So few spaces are paid then that nobody is sent out; --shifts can name those hours."
        )
        if shifts[0].plan.optimized.officers:
            cause = "These people's hours prevent more violations elsewhere."
        elif settings.shifts:
            cause = "It lies outside the --shifts given."
        left = math.ceil((1 - covered) * 1000) / 10
        own.append(Note(Kind.HOURS_UNPATROLLED, percent=left, cause=cause))
    if settings.staff == week.people and settings.leave:
        own.append(Note(Kind.NO_RELIEF))
    elif settings.staff and (spare := settings.staff - with_leave(week.people, settings)) > 0:
        own.append(Note(Kind.SPARE_STAFF, spare=spare, staff=settings.staff))
    return (*shared, *own)


def _names_column_of_terms(note: str) -> bool:
    """Such a note says which column one shift would take its prices or time limits from."""
    if not isinstance(note, Note) or note.kind is not Kind.CHOSEN_COLUMN:
        return False
    return note.figures["role"] in ("price", "time_limit")
