"""What a week remarks on."""

import math
from collections.abc import Iterable, Iterator

from parkgeo.notes import Kind, Note
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.settings import Settings, flag

_ABOVE = 1.002


def week_notes(plan: Plan, week: WeekDemand, of_demand: Iterable[str]) -> tuple[str, ...]:
    """`of_demand` are the notes on the inputs, as a single shift would have them."""
    has_prices_by_hour = len(week.terms.tables) > 1
    kept = (note for note in of_demand if not (has_prices_by_hour and _names_column_of_terms(note)))
    return (*kept, *[Note(Kind.PRICES_BY_HOUR)] * has_prices_by_hour, *_own(plan, week))


def _own(plan: Plan, week: WeekDemand) -> Iterator[Note]:
    settings, today = week.settings, plan.today
    assert plan.week
    if settings.present_staff and not week.evidence:
        yield Note(Kind.NEEDS_REAL_DRIVERS, flag=flag("present_staff"))
    if plan.paid_hours_covered < 0.9995:
        cause = (
            "So few spaces are paid then that nobody is sent out; --shifts can name those hours."
        )
        if week.most_hours:
            cause = "These people's hours prevent more violations elsewhere."
        elif settings.shifts:
            cause = "It lies outside the --shifts given."
        left = math.ceil((1 - plan.paid_hours_covered) * 1000) / 10
        yield Note(Kind.HOURS_UNPATROLLED, percent=left, cause=cause)
    holds_level = plan.objective == "city level" and not settings.shifts
    if today and holds_level and plan.violation_share > _ABOVE * today.violation_share:
        yield Note(Kind.ABOVE_TODAY)
    if settings.staff and plan.week.paid_hours > settings.staff * settings.fte_hours + 1e-9:
        yield Note(Kind.NO_RELIEF)
    elif settings.staff and (spare := settings.staff - plan.staff):
        yield Note(Kind.SPARE_STAFF, spare=spare, staff=settings.staff)


def names_note(settings: Settings, names: int, staff: int) -> tuple[Note, ...]:
    if not settings.staff_names or names == staff:
        return ()
    outcome = "Those left over have no week." if names > staff else "The rest go by their numbers."
    file = settings.staff_names.name
    return (Note(Kind.NAMES_DO_NOT_FIT, file=file, names=names, people=staff, outcome=outcome),)


def _names_column_of_terms(note: str) -> bool:
    """Such a note says which column one shift would take its prices or time limits from."""
    if not isinstance(note, Note) or note.kind is not Kind.CHOSEN_COLUMN:
        return False
    return note.figures["role"] in ("price", "time_limit")
