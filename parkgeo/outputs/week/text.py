"""A week in plain words, shared by the terminal and the pages."""

import math
from typing import Any

from parkgeo.outputs.common import input_words, plan_words, words
from parkgeo.outputs.report import text as report_text
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import Week, WeekShift
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import Shift, day_names

DAYS = tuple(day.title() for day in WEEKDAYS)
SHIFT_HEADER = ("Shift", "Officers", "Paid spaces", "In violation", "Tickets", "Hours a week")


def label(shift: WeekShift) -> str:
    return f"shift {shift.name} ({day_names(shift.days)} {shift.hours})"


def covered(plan: Plan) -> str:
    return f"{math.floor(plan.paid_hours_covered * 1000 + 1e-6) / 10:g}%"


def recommendation(plan: Plan, week: Week) -> str:
    way = "on foot" if plan.settings.mode == "walk" else "by car"
    people = "1 person" if plan.staff == 1 else f"{plan.staff:,} people"
    return (
        f"Employ {people} to patrol {words.count(plan.spaces, 'metered space')} {way}, in "
        f"{words.count(len(week.shifts), 'shift')}. That covers {covered(plan)} of the week's paid "
        "hours, counted by the space."
    )


def staffing(plan: Plan, week: Week) -> str:
    settings = plan.settings
    _, wages, vehicles = report_text.yearly_costs(plan)
    hours = (week.roster["end_h"] - week.roster["start_h"]).groupby(week.roster["officer"]).sum()
    pay = f"each paid for {week.contract_hours:g} hours a week"
    if hours.max() > week.contract_hours + 1e-6:
        pay = f"who work {words.between((hours.min(), hours.max()))} hours a week"
    text = (
        f"The shifts take {week.paid_hours:,.0f} hours a week, or {plan.review.fte:,.1f} full-time "
        f"equivalents with leave. The roster shares them among {week.people:,}, {pay}."
    )
    if plan.staff > week.people and settings.leave:
        text += (
            f" Cover for the {settings.leave:.0%} of paid time lost to leave and sickness brings "
            f"that to {week.people / (1 - settings.leave):.1f}, so the last post may be part-time."
        )
    driving = f" and {vehicles} for vehicles" if vehicles else ""
    return f"{text} A year costs {wages} in wages{driving}."


def saving(week: Week) -> str:
    if (saved := week.peak_hours - week.paid_hours) < 1:
        return ""
    return (
        f"Keeping the busiest shift's officers on duty in every paid hour would take {saved:,.0f} "
        f"hours a week more ({saved / week.paid_hours:.0%})."
    )


def shift_rows(week: Week) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for shift in week.shifts:
        officers = week.roster[week.roster["shift"] == shift.name].groupby("day").size()
        rows.append(
            (
                f"{shift.name}. {day_names(shift.days)} {shift.hours}",
                words.between((officers.min(), officers.max())),
                f"{shift.plan.paid_spaces:,}",
                words.percent(shift.plan.violation_share),
                f"{shift.plan.tickets_per_shift:,.0f}",
                f"{officers.sum() * shift.hours.hours:,g}",
            )
        )
    return rows


def summary_rows(plan: Plan, week: Week) -> list[tuple[str, str]]:
    staff = f"{plan.staff:,} to employ, of whom {week.people:,} are on the roster"
    return [
        ("Staff", f"{staff}; {plan.review.fte:,.1f} full-time equivalents"),
        ("Covered", f"{covered(plan)} of the week's paid space-hours"),
        (
            "Cost",
            f"{report_text.yearly_costs(plan)[0]} a year, for {week.paid_hours:,g} hours a week",
        ),
        ("Violations", f"{plan_words.violation(plan)} of spaces"),
        ("Skipped", words.skips(plan.skipped)),
        ("Assumed", "; ".join(input_words.assumptions(plan)) or "nothing"),
    ]


def input_rows(plan: Plan) -> list[tuple[str, str, str]]:
    settings = plan.settings
    rules = {
        "weekly_hours": ("Most hours a week", f"{settings.weekly_hours:g}"),
        "days_off": ("Days off a week", f"at least {settings.days_off}"),
        "rest_hours": ("Rest between shifts", f"at least {settings.rest_hours:g} hours"),
        "leave": ("Leave and sickness", f"{settings.leave:.0%} of paid time"),
    }
    return [
        *report_text.input_rows(plan, without=("shift", "days_per_year", "paid_hours")),
        *((*row, plan.inputs[name].source) for name, row in rules.items()),
    ]


def roster_rows(week: Week) -> list[tuple[int, list[Any], float]]:
    """Each person, their duty or None on each day, and their hours."""
    rows = []
    for officer, own in week.roster.groupby("officer"):
        duties = {duty.day: duty for duty in own.itertuples()}
        hours = (own["end_h"] - own["start_h"]).sum()
        rows.append((officer, [duties.get(day + 1) for day in range(7)], hours))
    return rows


def hours_of(duty: Any) -> str:
    return str(Shift(duty.start_h, duty.end_h))


def post_of(duty: Any) -> str:
    if hasattr(duty, "beat_id"):
        return f"{duty.shift}, {words.beat(duty.beat_id)}"
    return f"Shift {duty.shift}"
