"""Who works which shifts. The week repeats, so Sunday night's rest reaches into Monday."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.optimize import linear_sum_assignment

from parkgeo.errors import InputError
from parkgeo.shifts.week.choice import DayShift
from parkgeo.shifts.week.milp import solved

PersonsWeek = tuple[DayShift, ...]

_MOST_WEEKS = 60_000


@dataclass(frozen=True)
class Rules:
    weekly_hours: float
    days_off: int
    rest_hours: float

    def allow(self, week: PersonsWeek) -> bool:
        """`week` is in order, with at most one shift a day."""
        starts = [24 * shift.day + shift.start for shift in week]
        following = [*starts[1:], starts[0] + 168]
        rests = (b - a - shift.hours for a, b, shift in zip(starts, following, week, strict=True))
        return (
            len(week) <= 7 - self.days_off
            and _hours(week) <= self.weekly_hours + 1e-9
            and min(rests) >= self.rest_hours - 1e-9
        )


def fewest_people(officers: Mapping[DayShift, int], rules: Rules) -> list[PersonsWeek]:
    """A week for each person. Of the smallest rosters, one with the shortest longest week, and
    then with even hours and steady times."""
    weeks = _weeks([*officers], rules)
    people, total = len(_roster(weeks, officers)), sum(s.hours * n for s, n in officers.items())
    for longest in sorted({_hours(week) for week in weeks}):
        shorter = [week for week in weeks if _hours(week) <= longest]
        if longest * people >= total - 1e-9 and (best := _roster(shorter, officers, people)):
            break
    return sorted(best, key=lambda week: (np.mean([shift.start for shift in week]), week))


def share_people(
    violations: Mapping[DayShift, Mapping[int, float]], people: int, rules: Rules
) -> dict[DayShift, int]:
    """The officers of each shift that leave the fewest violations, which are given by officers."""
    weeks = _weeks([*violations], rules)
    model = _model(weeks)
    options = {shift: list(curve) for shift, curve in violations.items()}
    model.chosen = pyo.Var(
        [(i, n) for i, counts in enumerate(options.values()) for n in counts], domain=pyo.Binary
    )
    model.rules.add(sum(model.people.values()) <= people)
    total = 0
    for index, (shift, counts) in enumerate(options.items()):
        officers = sum(n * model.chosen[index, n] for n in counts)
        model.rules.add(sum(model.chosen[index, n] for n in counts) == 1)
        model.rules.add(_working(model, weeks, shift) >= officers)
        total += sum(violations[shift][n] * model.chosen[index, n] for n in counts)
    model.violations = pyo.Objective(expr=total)
    found = solved(model, gap=1e-3)
    assert found, "Nobody on any shift is always possible."
    return {
        shift: next(n for n in counts if model.chosen[index, n].value > 0.5)
        for index, (shift, counts) in enumerate(options.items())
    }


def rotate(
    weeks: Sequence[PersonsWeek], posts: Mapping[DayShift, Sequence[Hashable]]
) -> list[tuple[int, DayShift, int]]:
    """Each person, shift and position among its `posts`, with few repeats of a post."""
    held: list[Counter[Hashable]] = [Counter() for _ in weeks]
    roster = []
    for shift in sorted(posts):
        people = [person for person, week in enumerate(weeks) if shift in week]
        repeats = [[held[person][post] for post in posts[shift]] for person in people]
        for row, column in zip(*linear_sum_assignment(repeats), strict=True):
            # A later repeat weighs more, so that two days running are the last resort.
            held[people[row]][posts[shift][column]] += 2**shift.day
            roster.append((people[row], shift, int(column)))
    return sorted(roster)


def _weeks(shifts: Sequence[DayShift], rules: Rules) -> list[PersonsWeek]:
    """Every week that one person may work."""
    if too_long := [shift.hours for shift in shifts if not rules.allow((shift,))]:
        raise InputError(
            f"A shift of {max(too_long):g} hours is more than the {rules.weekly_hours:g} that one "
            "person may work in a week. Raise --weekly-hours or shorten the shift."
        )
    weeks: list[PersonsWeek] = [()]
    for day in range(7):
        longer = ((*week, shift) for week in weeks for shift in shifts if shift.day == day)
        weeks += [week for week in longer if rules.allow(week)]
        if len(weeks) > _MOST_WEEKS:
            # Too many to weigh, so nobody changes between more than two times of day.
            weeks = [week for week in weeks if _times(week) <= 2]
    return weeks[1:]


def _roster(
    weeks: list[PersonsWeek], officers: Mapping[DayShift, int], people: int | None = None
) -> list[PersonsWeek]:
    """The smallest, or a pleasant one of this many people; empty if there is none."""
    if {shift for week in weeks for shift in week} != officers.keys():
        return []
    model = _model(weeks)
    for shift, count in officers.items():
        model.rules.add(_working(model, weeks, shift) == count)
    size, longest = sum(model.people.values()), max(map(_hours, weeks))
    unease = ((_hours(week) / longest) ** 2 + (_times(week) + _spells(week)) / 4 for week in weeks)
    if people:
        model.rules.add(size == people)
    model.aim = pyo.Objective(
        expr=sum(u * model.people[i] for i, u in enumerate(unease)) if people else size
    )
    if not solved(model, gap=0.03 if people else 0.0):
        return []
    return [week for i, week in enumerate(weeks) for _ in range(round(model.people[i].value))]


def _model(weeks: list[PersonsWeek]) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.people = pyo.Var(range(len(weeks)), domain=pyo.NonNegativeIntegers)
    model.rules = pyo.ConstraintList()
    return model


def _working(model: pyo.ConcreteModel, weeks: list[PersonsWeek], shift: DayShift) -> Any:
    return pyo.quicksum(model.people[i] for i, week in enumerate(weeks) if shift in week)


def _hours(week: PersonsWeek) -> float:
    return sum(shift.hours for shift in week)


def _times(week: PersonsWeek) -> int:
    return len({(shift.start, shift.end) for shift in week})


def _spells(week: PersonsWeek) -> int:
    """Runs of working days. The fewer, the more days off come together."""
    days = {shift.day for shift in week}
    return sum((day + 1) % 7 not in days for day in days)
