"""Choose the rounds: for the least cost, the least net cost, or a given number of officers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.progress import step
from parkgeo.shifts.effort import Effort
from parkgeo.shifts.fixed_staff import Ladder, fewest_violations
from parkgeo.shifts.timetable import Draft
from parkgeo.shifts.workday import Round, patrol_cost, routes_of
from parkgeo.solvers.portfolio import default_time_limit
from parkgeo.stages.duty import Duty
from parkgeo.stages.study import Study
from parkgeo.units import Floats

_MOST_RUNGS = 48


@dataclass(frozen=True, eq=False)
class Patrols:
    rounds: tuple[Round, ...]
    drafts: tuple[Draft, ...]
    solution: Solution
    """The rounds' routes with their patrol cost, and a bound as `Plan.lower_bound` defines it."""
    floor: float
    """The part of the cost that no routing can change."""
    mixed_saving: float | None = None
    idle_rounds: tuple[Round, ...] = ()
    """Rounds that nobody works, over the blocks that are due and left out."""

    @property
    def avoidable_gap(self) -> float:
        above = self.solution.cost - self.solution.lower_bound
        return min(above / max(self.solution.cost - self.floor, 1e-9), 1.0) if above > 1e-9 else 0.0


def allowance(study: Study) -> Effort:
    """All the searching that a run may do, from now."""
    settings = study.settings
    by_size = default_time_limit(study.problem) * (3 if settings.search_curve else 1)
    seconds = settings.time_limit or (math.inf if settings.iterations else by_size)
    return Effort(seconds, settings.iterations, settings.seed, settings.solver)


def choose_patrols(duty: Duty, effort: Effort) -> Patrols:
    settings = duty.study.settings
    step(25, f"Routing {np.count_nonzero(duty.due):,} blocks")
    if settings.officers:
        return _for_officers(duty, settings.officers, effort)
    if settings.net_cost:
        return _for_net_cost(duty, effort)
    if settings.mixed_rounds:
        return _mixed(duty, effort)
    return _plain(duty, effort)


def least_cost(duty: Duty, problem: Problem, effort: Effort, *, bound: bool = False) -> Solution:
    """Route the blocks that are due."""
    try:
        return effort.solve(problem, np.flatnonzero(duty.due), bound=bound)
    except InfeasibleError as error:
        settings, minutes = duty.study.settings, problem.max_tour_hours * 60
        if minutes > duty.study.inputs["max_tour_minutes"].value - 1e-6:
            raise
        rest = f", with a break of {settings.break_minutes:g} minutes at any time in it,"
        cause = str(error).replace("--max-tour-minutes", "that room")
        raise InfeasibleError(
            f"The shift {settings.shift}{rest if settings.break_minutes else ''} leaves room for "
            f"tours of {minutes:g} minutes. {cause} To do so, lengthen --shift"
            f"{' or lower --break-minutes' if settings.break_minutes else ''}."
        ) from None


def ladder(duty: Duty) -> Ladder:
    """The usual frequencies and whole numbers of visits in a shift, from none up.

    Where the user chose the frequencies, others are added only below the lowest of them.
    """
    settings = duty.study.settings
    hours, usual = settings.shift.hours, np.array(settings.frequencies)
    most = usual[0 if settings.given("frequencies") else -1] * hours
    visits = np.arange(int(most + 1e-9) + 1)
    if len(visits) > _MOST_RUNGS:
        visits = np.append(0, np.unique(np.geomspace(1, visits[-1], _MOST_RUNGS).round()))
    added = [rate for rate in visits / hours if not np.isclose(rate, usual).any()]
    frequencies = np.sort([*usual, *added])
    return Ladder(frequencies, np.column_stack([duty.violations(rate) for rate in frequencies]))


def _plain(duty: Duty, effort: Effort) -> Patrols:
    problem = duty.study.problem
    plain = least_cost(duty, problem, effort, bound=True)
    rounds = _ordered([Round.of(route) for route in plain.routes])
    floor = float(_least_frequency(duty) @ problem.inspection_cost)
    solution = replace(plain, routes=tuple(routes_of(rounds)))
    return Patrols(rounds, _drafts(duty, rounds), solution, floor)


def _for_officers(duty: Duty, officers: int, effort: Effort) -> Patrols:
    first = effort.part(0.2)
    routes = least_cost(duty, duty.study.problem, first).routes
    staffed = fewest_violations(duty.scheduler, ladder(duty), officers, routes, effort.rest(first))
    if not staffed.rounds:
        settings, blocks = duty.study.settings, duty.study.blocks
        raise InfeasibleError(
            f"No patrol that --officers {officers} can keep up lowers violations: drivers pay only "
            f"where an officer passes more than {(blocks['price'] / blocks['fine']).min():.3g} "
            f"times an hour, and --frequencies ends at {settings.frequencies[-1]:.3g}. "
            "Raise --fine, --frequencies or --officers."
        )
    frequency, block_of = duty.frequency(routes_of(staffed.rounds)), duty.study.problem.pass_block
    left_out = (tuple(p for p in route.passes if not frequency[block_of[p]]) for route in routes)
    idle = tuple(Round.of(Route(1.0, passes)) for passes in left_out if passes)
    return replace(_bounded(duty, staffed.rounds, staffed.drafts, frequency), idle_rounds=idle)


def _mixed(duty: Duty, effort: Effort) -> Patrols:
    from parkgeo.shifts.mixed.search import mix  # Only this option pays for its compilation.

    problem = duty.study.problem
    # All of the iterations, so that the start is the very plan that the seed gives unmixed.
    first = replace(effort.part(0.5), iterations=effort.iterations)
    plain = least_cost(duty, problem, first, bound=True)
    step(55, "Mixing the rounds")
    rounds = _ordered(mix(problem, plain.routes, effort))
    mixed = _bounded(duty, rounds, _drafts(duty, rounds), _least_frequency(duty))
    return replace(mixed, mixed_saving=max(plain.cost - mixed.solution.cost, 0.0))


def _for_net_cost(duty: Duty, effort: Effort) -> Patrols:
    problem = duty.study.problem
    surcharge = [
        duty.citation_cost(rate) - duty.meter_revenue(rate) - duty.fine_revenue(rate)
        for rate in problem.frequencies
    ]
    routes = least_cost(duty, replace(problem, surcharge=np.column_stack(surcharge)), effort).routes
    rounds = _ordered([Round.of(route) for route in routes])
    return _bounded(duty, rounds, _drafts(duty, rounds), duty.frequency(routes))


def _bounded(
    duty: Duty, rounds: tuple[Round, ...], drafts: tuple[Draft, ...], least: Floats
) -> Patrols:
    """With the bound that any plan must travel and inspect each block `least` times an hour."""
    problem, routes = duty.study.problem, tuple(routes_of(rounds))
    floor = float(least @ problem.inspection_cost)
    travel = problem.cost_per_mile * float(least @ problem.pass_miles[problem.block_passes[:, 0]])
    cost = sum(patrol_cost(problem, route) for route in routes)
    return Patrols(rounds, drafts, Solution(routes, cost, floor + travel, "feasible"), floor)


def _least_frequency(duty: Duty) -> Floats:
    problem = duty.study.problem
    return duty.due * problem.frequencies[problem.allowed.argmax(axis=1)]


def _ordered(rounds: Sequence[Round]) -> tuple[Round, ...]:
    """The most frequent first."""
    return tuple(
        sorted(rounds, key=lambda r: (r.cycle_hours / len(r.routes), min(r.routes[0].passes)))
    )


def _drafts(duty: Duty, rounds: Sequence[Round]) -> tuple[Draft, ...]:
    step(80, "Making the timetable")
    return tuple(duty.scheduler.fewest_officers(rounds))
