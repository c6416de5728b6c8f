"""Choose the shifts and the people who work them, in one integer program.

    minimize    the paid hours, a charge for each person, and any penalty on thin patrols
    subject to  each half hour has the officers and the work that it must have,
                the week's hours and people are within any cap,
                and no more than so many different shift times are used.

A variable is the number of people who work one whole week. Violations fall ever more slowly with
the work done in a half hour, so each curve is a few straight pieces.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus

from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.week.work_weeks import (
    Rules,
    WorkWeek,
    free_spells,
    hours_of,
    relief_weeks,
    steady_weeks,
)
from parkgeo.units import Floats, Ints

_PERSON, _OTHER_HOURS, _SPLIT_DAYS_OFF = 8.0, 3.0, 0.5
"""The paid hours a week that it is worth to have one person, or one such week, fewer."""
_NEW_HOURS = 6.0
"""The same for one person fewer whose hours change."""
_JOINED_HOUR = 0.12
"""The same for each hour in which a beat has no officer of its own, and is joined to another."""
_SPARE_HOURS = 0.1
"""What a paid hour counts for under a cap on hours, so that none is used to no purpose."""
_TIMES_WEIGHED, _WEEKS_WEIGHED = 40, 150
"""A linear program weighs them all. Only its favorites go on to the far slower integer program."""
_GAP, _MOST_NODES, _MOST_SECONDS = 0.01, 40, 60.0
"""A search ends by its nodes, so that it repeats. The clock only guards against a slow machine."""
_QUICK = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True, eq=False)
class Curve:
    """What follows in an hour from the officer-hours of work that are done in it."""

    work: Floats
    violations: Floats
    penalty: Floats
    """What the objective charges for, apart from pay."""


@dataclass(frozen=True, eq=False)
class Need:
    """What the week asks of a roster. Arrays are by half hour."""

    curves: Sequence[Curve]
    curve_of: Ints
    least_work: Floats
    least_officers: Ints
    work_share: Callable[[float], float]
    """The share of a shift of this length that is left for the work."""
    most_work: Floats | None = None
    """Beyond it, further officers would have no beat to take."""
    hour_worth: float | None = None
    """The penalty that one paid hour must save. Without it, the penalty does not count."""
    most_hours: float | None = None
    most_people: int | None = None
    full_strength: Floats | None = None
    """With beats, the officers below whom some must be joined."""
    on_shift: Mapping[DayShift, int] = field(default_factory=dict)
    """The officers of any shift for which they are given."""
    present: Sequence[WorkWeek] = ()
    """The weeks that people work today, which are kept where that costs little."""

    def work(self, weeks: Sequence[WorkWeek]) -> Floats:
        """Return the officer-hours of work an hour that these people give each half hour."""
        work = np.zeros(WEEK_SLOTS)
        for shift in (shift for week in weeks for shift in week):
            work[shift.slots] += self.work_share(shift.hours)
        return work if self.most_work is None else np.minimum(work, self.most_work)

    def violations(self, work: Floats) -> float:
        """Return the week's space-hours in violation, by estimate."""
        curves = (self.curves[index] for index in self.curve_of)
        each = (np.interp(w, c.work, c.violations) for w, c in zip(work, curves, strict=True))
        return float(sum(each)) / SLOTS_AN_HOUR


def choose_times(
    need: Need, offered: Sequence[DayShift], rules: Rules, most_times: int
) -> list[DayShift] | None:
    """Return the shifts at the best few times of day, or None if no such few will do.

    People count in fractions here, which is far quicker and chooses about the same times.
    """
    weeks = steady_weeks(offered, rules)
    ranked = list(dict.fromkeys(week[0].times for week, _ in _best_first(need, weeks)))
    for times in dict.fromkeys((tuple(ranked[:_TIMES_WEIGHED]), tuple(ranked)) if ranked else ()):
        program = _Program(need, [week for week in weeks if week[0].times in times])
        model = program.model
        model.used = pyo.Var(times, domain=pyo.Binary)
        model.rules.add(pyo.quicksum(model.used.values()) <= most_times)
        for shift, officers in program.officers.items():
            model.rules.add(officers <= program.most_officers(shift) * model.used[shift.times])
        if program.solve(program.cost):
            used = [own for own in times if model.used[own].value > 0.5]
            # Whole people may have a use for more times than fractions had.
            used = list(dict.fromkeys([*used, *times]))[:most_times]
            return [shift for shift in offered if shift.times in used]
    return None


def choose_people(need: Need, shifts: Sequence[DayShift], rules: Rules) -> list[WorkWeek] | None:
    """Return a week for each person, earliest starters first, or None if none meet the need."""
    ranked = _best_first(need, [*steady_weeks(shifts, rules), *relief_weeks(shifts, rules)])
    # Most of the many who share a week in fractions will do so in any good roster.
    likely = {
        week: max(int(people) - 1, 0)
        for place, (week, people) in enumerate(ranked)
        if place < _WEEKS_WEIGHED
        or people
        or week in need.present
        or len({shift.times for shift in week}) == 1
    }
    for least in (likely, {week: 0 for week, _ in ranked}):
        program = _Program(need, list(least), are_whole=True)
        people = dict(zip(least, program.model.people.values(), strict=True))
        for week, count in least.items():
            people[week].setlb(count)
        if program.solve(program.cost):
            chosen = [week for week in least for _ in range(round(people[week].value))]
            return sorted(chosen, key=lambda w: (np.mean([s.start for s in w]), -hours_of(w), w))
    return None


def _best_first(need: Need, weeks: list[WorkWeek]) -> list[tuple[WorkWeek, float]]:
    """Return the weeks with the people who would work each if people came in fractions.

    Those that nobody would work follow, by how little it would cost to use them.
    """
    program = _Program(need, weeks)
    if not (results := program.solve(program.cost)):
        return []
    variables = list(program.model.people.values())
    costs = results.solution_loader.get_reduced_costs(variables)
    order = sorted(
        range(len(weeks)),
        key=lambda i: (
            -round(variables[i].value, 6),
            round(costs[variables[i]], 6),
            _charge(weeks[i]),
            -hours_of(weeks[i]),
        ),
    )
    return [(weeks[index], round(variables[index].value, 6)) for index in order]


def least_cost(need: Need, offered: Sequence[DayShift]) -> float:
    """Return what a need would cost, in paid hours, if officers came in fractions."""
    program = _Program(replace(need, most_people=None), [(shift,) for shift in offered])
    return (
        float(pyo.value(program.cost_of_shifts))
        if program.solve(program.cost_of_shifts)
        else np.inf
    )


def least_hours(need: Need, offered: Sequence[DayShift], weeks: Sequence[WorkWeek]) -> float:
    """Return a bound on the paid hours in which any of the shifts on offer do as well as these."""
    limit = need.violations(need.work(weeks)) * (1 + 1e-9) if need.hour_worth else None
    uncapped = replace(need, most_hours=None, most_people=None)
    program = _Program(uncapped, [(shift,) for shift in offered])
    if limit:
        unused = program.model.figures.add()
        program.model.rules.add(100 * program.violations / limit + unused == 100)
    return float(pyo.value(program.hours)) if program.solve(program.hours) else 0.0


class _Program:
    def __init__(self, need: Need, weeks: Sequence[WorkWeek], *, are_whole: bool = False) -> None:
        self.need, self.is_possible = need, bool(weeks)
        self.model = model = pyo.ConcreteModel()
        model.rules = pyo.ConstraintList()
        numbers = pyo.NonNegativeIntegers if are_whole else pyo.NonNegativeReals
        model.people = pyo.Var(range(len(weeks)), domain=numbers)
        working = defaultdict(list)
        for index, week in enumerate(weeks):
            for shift in week:
                working[shift].append(model.people[index])
        model.officers = pyo.Var(range(len(working)), domain=numbers)
        self.officers = dict(zip(sorted(working), model.officers.values(), strict=True))
        for shift, officers in self.officers.items():
            model.rules.add(officers == pyo.quicksum(working[shift]))
            if shift in need.on_shift:
                officers.fix(need.on_shift[shift])

        self.hours = pyo.quicksum(s.hours * officers for s, officers in self.officers.items())
        if weeks and need.most_hours is not None:
            model.rules.add(self.hours <= need.most_hours)
        if weeks and need.most_people is not None:
            model.rules.add(pyo.quicksum(model.people.values()) <= need.most_people)
        model.figures = pyo.VarList(domain=pyo.NonNegativeReals)
        self.violations, penalty, joined = self._meet_need()
        charges = pyo.quicksum(_charge(week) * model.people[i] for i, week in enumerate(weeks))
        pay = self.hours * (1 if need.most_hours is None else _SPARE_HOURS)
        self.cost_of_shifts = penalty + pay + _JOINED_HOUR * joined
        self.cost = self.cost_of_shifts + charges + _NEW_HOURS * self._changed(weeks)

    def _changed(self, weeks: Sequence[WorkWeek]) -> Any:
        """Return the people who would lose the week that they have."""
        present, lost = Counter(self.need.present), []
        for week, people in zip(weeks, self.model.people.values(), strict=True):
            if week in present:
                lost.append(self.model.figures.add())
                self.model.rules.add(lost[-1] + people >= present.pop(week))
        return pyo.quicksum(lost) + present.total()

    def most_officers(self, shift: DayShift) -> float:
        """Return more officers than this shift could ever have a use for."""
        need, slots = self.need, shift.slots
        work = max(need.curves[index].work[-1] for index in need.curve_of[slots])
        work = max(work, need.least_work[slots].max()) / need.work_share(shift.hours)
        useful = max(np.ceil(work), need.least_officers[slots].max())
        return float(min(useful, (need.most_hours or np.inf) // shift.hours))

    def solve(self, cost: Any) -> Results | None:
        """Load the best solution found, or return None if there is none."""
        if not self.is_possible:
            return None
        self.model.objective = pyo.Objective(expr=cost)
        # Without the first limit, a search that has found nothing by then would give up.
        for limits in ({"mip_max_nodes": _MOST_NODES}, {"mip_max_improving_sols": 1}):
            results = SolverFactory("highs").solve(
                self.model,
                time_limit=_MOST_SECONDS,
                rel_gap=_GAP,
                solver_options=_QUICK | limits,
                load_solutions=False,
                raise_exception_on_nonoptimal_result=False,
            )
            if results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible):
                results.solution_loader.load_vars()
                return results
        return None

    def _meet_need(self) -> tuple[Any, Any, Any]:
        """Add each half hour's rules. Return the violations, the penalty and the hours joined."""
        need, rules, on_duty = self.need, self.model.rules, defaultdict(list)
        for shift in self.officers:
            for slot in shift.slots.tolist():
                on_duty[slot].append(shift)
        alike = defaultdict(list)
        for slot in range(WEEK_SLOTS):
            alike[need.curve_of[slot], tuple(on_duty[slot])].append(slot)
        violations, penalty, joined = [], [], []
        for (index, shifts), slots in alike.items():
            curve, hours = need.curves[index], len(slots) / SLOTS_AN_HOUR
            least_work, least = need.least_work[slots].max(), need.least_officers[slots].max()
            if not shifts:
                self.is_possible &= not (least_work or least)
                violations.append(hours * curve.violations[0])
                continue
            officers = pyo.quicksum(self.officers[shift] for shift in shifts)
            work = pyo.quicksum(need.work_share(s.hours) * self.officers[s] for s in shifts)
            rules.add((int(least), officers, None))
            rules.add((float(least_work), work, None))
            if need.full_strength is not None:
                short = self.model.figures.add()
                rules.add(short + officers >= float(need.full_strength[slots].mean()))
                joined.append(hours * short)
            if need.hour_worth:
                most = np.inf if need.most_work is None else need.most_work[slots].min()
                parts = self._pieces(curve, work, most)
                violations.append(hours * _along(curve.violations, curve.work, parts))
                above_least = (curve.penalty - curve.penalty.min()) / need.hour_worth
                penalty.append(hours * _along(above_least, curve.work, parts))
        return pyo.quicksum(violations), pyo.quicksum(penalty), pyo.quicksum(joined)

    def _pieces(self, curve: Curve, work: Any, most: float) -> list[Any]:
        """Return the work done along each straight piece of a curve. The steepest fill first."""
        pieces = [self.model.figures.add() for _ in curve.work[1:]]
        for piece, length in zip(pieces, np.diff(curve.work.clip(max=most)).tolist(), strict=True):
            piece.setub(length)
        if pieces:
            self.model.rules.add(float(curve.work[0]) + pyo.quicksum(pieces) <= work)
        return pieces


def _along(figures: Floats, work: Floats, pieces: Sequence[Any]) -> Any:
    slopes = (np.diff(figures) / np.diff(work)).tolist()
    return float(figures[0]) + pyo.quicksum(s * p for s, p in zip(slopes, pieces, strict=True))


def _charge(week: WorkWeek) -> float:
    has_other_hours = len({shift.times for shift in week}) > 1
    return _PERSON + _OTHER_HOURS * has_other_hours + _SPLIT_DAYS_OFF * (len(free_spells(week)) > 1)
