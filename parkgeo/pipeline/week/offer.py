"""The shifts that a week may use, and the rules for the people who work them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.pipeline.place.paid_week import FEW_SPACES
from parkgeo.settings import Settings
from parkgeo.settings.notation import Shift, parse_shifts, parse_work_weeks
from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.week.work_weeks import Rules, shifts_for, steady_weeks, usual_spans
from parkgeo.units import Bools, Floats

_MOST_LEFT = 0.015
"""Hours with few spaces paid get no shift, up to this share of the week's paid space-hours."""
_USUAL_DAYS = 5


@dataclass(frozen=True, eq=False)
class Offer:
    shifts: list[DayShift]
    rules: Rules
    is_open: Bools
    """By half hour, whether officers are to be out."""
    break_minutes: dict[float, float]
    """By the length of a shift."""

    @classmethod
    def of(cls, settings: Settings, spaces_paid: Floats, spaces: float) -> Self:
        patterns = parse_work_weeks(settings.work_weeks) if settings.work_weeks else ()
        limits = settings.weekly_hours, settings.days_off, settings.rest_hours
        rules = Rules(*limits, patterns, has_own_shifts=bool(settings.shifts))
        if settings.shifts:
            shifts, is_open = _own_shifts(settings, spaces_paid), np.zeros(WEEK_SLOTS, dtype=bool)
            is_open[np.concatenate([shift.slots for shift in shifts])] = True
            is_open &= spaces_paid > 0
        else:
            is_open = _worth_staffing(spaces_paid, spaces)
            lengths = rules.lengths(*_length_limits(settings), usual_spans(is_open))
            shifts = shifts_for(is_open, lengths)
        _require_workable(shifts, rules)
        by_length = {s.hours: str(Shift(0, s.hours)) for s in shifts}
        breaks = {h: settings.changed(shift=shift).break_minutes for h, shift in by_length.items()}
        return cls(shifts, rules, is_open, breaks)

    @cached_property
    def usual_hours(self) -> float:
        """The length of shift that is nearest to a full-timer's day."""
        day = self.rules.weekly_hours / _USUAL_DAYS
        return min(sorted(self.break_minutes), key=lambda hours: abs(hours - day))

    @property
    def shortest_hours(self) -> float:
        return min(self.break_minutes)

    def refusal(self, settings: Settings) -> InfeasibleError:
        """Return the error for when no roster has an officer out in every open hour."""
        if settings.shifts or settings.work_weeks:
            return InfeasibleError(
                "No roster of these --work-weeks or --shifts fills every paid hour and keeps "
                f"{settings.days_off} days off. Add a part-time week, such as 1x8 or 5x4, or "
                "raise --max-shifts."
            )
        span = self.is_open.reshape(7, -1).sum(axis=1).max() / SLOTS_AN_HOUR
        shortest, longest = _length_limits(settings)
        return InfeasibleError(
            f"Meters are paid for up to {span:g} hours a day, and at most {settings.max_shifts} "
            f"different shifts of {shortest:g} to {longest:g} hours cannot cover them. Raise "
            "--max-shifts or --longest-shift, or give your own --shifts."
        )


def _own_shifts(settings: Settings, spaces_paid: Floats) -> list[DayShift]:
    own = {DayShift(d, *hours) for days, hours in parse_shifts(settings.shifts) for d in days}
    if useful := sorted(shift for shift in own if spaces_paid[shift.slots].any()):
        return useful
    raise InfeasibleError(f'No meter is paid in the shifts "{settings.shifts}". Check --shifts.')


def _worth_staffing(spaces_paid: Floats, spaces: float) -> Bools:
    order = spaces_paid.argsort(kind="stable")
    few = spaces_paid[order] < FEW_SPACES * spaces
    left = order[few & (spaces_paid[order].cumsum() <= _MOST_LEFT * spaces_paid.sum())]
    # Hours with the same spaces paid are all staffed or all left.
    least = np.delete(spaces_paid, left).min(initial=np.inf)
    return (spaces_paid >= least) & (spaces_paid > 0)


def _length_limits(settings: Settings) -> tuple[float, float]:
    longest = min(settings.longest_shift, settings.weekly_hours)
    if longest < settings.shortest_shift and not settings.work_weeks:
        raise InfeasibleError(
            f"The shortest shift, {settings.shortest_shift:g} hours, is more than the "
            f"{longest:g} that one person may work in a week. Lower --shortest-shift or raise "
            "--weekly-hours."
        )
    return settings.shortest_shift, longest


def _require_workable(shifts: list[DayShift], rules: Rules) -> None:
    for days, hours in (*rules.patterns, *((1, shift.hours) for shift in shifts)):
        if days * hours > rules.weekly_hours:
            what = f"A shift of {hours:g} hours" if days == 1 else f"The week {days}x{hours:g}"
            raise InfeasibleError(
                f"{what} is more than the {rules.weekly_hours:g} that one person may work in a "
                "week. Raise --weekly-hours or shorten the shift."
            )
        if days > 7 - rules.days_off:
            raise InfeasibleError(
                f"The week {days}x{hours:g} leaves fewer than {rules.days_off} days off. Lower "
                "--days-off, or change --work-weeks."
            )
    if not steady_weeks(shifts, rules):
        raise InfeasibleError(
            "Nobody can work these shifts on the days that meters are paid, and keep their days "
            "off and their rest. Check --shifts, --work-weeks, --days-off and --rest-hours."
        )
