"""A week in plain words, shared by the terminal and the pages."""

import math

from parkgeo.outputs.common import words
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import Week, WeekShift
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import day_names

DAYS = tuple(day.title() for day in WEEKDAYS)
SHIFT_HEADER = ("Shift", "Officers", "Paid spaces", "In violation", "Hours a week")


def label(shift: WeekShift) -> str:
    return f"shift {shift.name} ({day_names(shift.days)} {shift.hours})"


def covered(plan: Plan) -> str:
    return f"{math.floor(plan.paid_hours_covered * 1000 + 1e-6) / 10:g}%"


def recommendation(plan: Plan, week: Week) -> str:
    way = "on foot" if plan.settings.mode == "walk" else "by car"
    people = words.people(plan.staff)
    return (
        f"This plan employs {people} to patrol {words.count(plan.spaces, 'metered space')} {way}, "
        f"in {words.count(len(week.shifts), 'shift')}. That covers {covered(plan)} of the hours "
        "when meters charge."
    )


def staffing(plan: Plan, week: Week) -> str:
    contracts = week.roster.drop_duplicates("officer")["contract"].value_counts()
    people = " and ".join(
        words.count(count, f"{kind} officer") for kind, count in sorted(contracts.items())
    )
    text = (
        f"The shifts take {week.paid_hours:,g} hours a week, worked by {people}. "
        f"With leave, that is {plan.fte:,.1f} full-time equivalents (FTE)."
    )
    if relief := plan.staff - week.people:
        text += f" Leave is covered by {relief:,} more, who are not on the roster."
    if "part-time" in contracts and plan.review.hours_per_year["leave"]:
        text += " Part-timers work extra hours when others are on leave."
    return text


def bound(week: Week) -> str:
    return (
        "By the estimate that chose this roster, none made of the shifts on offer does as well "
        f"with under {math.floor(week.fte_lower_bound * 10) / 10:,.1f} FTE."
    )


def saving(week: Week) -> str:
    if (saved := week.peak_hours - week.paid_hours) < 1:
        return ""
    return (
        f"Keeping the peak's officers on duty in every paid hour would take {saved:,.0f} "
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
                f"{officers.sum() * shift.hours.hours:,g}",
            )
        )
    return rows
