"""Choose the rounds: for a limit, today's level, the least net cost or a given staff."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import FREQUENCY_TOLERANCE, Problem, Route, Solution
from parkgeo.model.rounds import Round, patrol_cost, routes_of
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.territory.bounds import least_travel_cost, routes_violations_bound
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.shifts.timetable import Draft
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.chosen_blocks import solve_blocks
from parkgeo.solvers.fixed_staff import FrequencyOptions, Staff, fewest_violations
from parkgeo.solvers.held_level import cheapest_within
from parkgeo.solvers.portfolio import default_time_limit
from parkgeo.units import Floats

_MOST_OPTIONS, _MOST_DAILY = 48, 6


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
    violations_bound: float | None = None

    @property
    def avoidable_gap(self) -> float:
        above = self.solution.cost - self.solution.lower_bound
        return min(above / max(self.solution.cost - self.floor, 1e-9), 1.0) if above > 1e-9 else 0.0


def plan_budget(demand: Demand) -> Budget:
    """All the searching that a plan may do, from now."""
    settings = demand.settings
    tries_often = settings.officers or demand.level is not None or settings.mixed_rounds
    searches = 6 if settings.search_curve else 2 if tries_often else 1
    return search_budget(settings, demand.problem, searches)


def search_budget(settings: Settings, problem: Problem, searches: int = 1) -> Budget:
    by_size = default_time_limit(problem) * searches
    seconds = settings.time_limit or (math.inf if settings.iterations else by_size)
    settles = not (settings.time_limit or settings.iterations)
    return Budget(seconds, settings.iterations or math.inf, settings.seed, settings.solver, settles)


def choose_patrols(demand: Demand, budget: Budget) -> Patrols:
    settings = demand.settings
    step(25, f"Routing {np.count_nonzero(demand.due):,} blocks")
    if settings.officers:
        return _for_officers(demand, settings.officers, budget)
    if demand.level is not None and not (settings.net_cost or settings.mixed_rounds):
        return _for_level(demand, demand.level, budget)
    if settings.net_cost:
        return _for_net_cost(demand, budget)
    if settings.mixed_rounds:
        return _mixed(demand, budget)
    return _plain(demand, budget)


def least_cost(
    demand: Demand, problem: Problem, budget: Budget, *, bound: bool = False
) -> Solution:
    """Route the blocks that are due."""
    try:
        return solve_blocks(problem, np.flatnonzero(demand.due), budget, bound=bound)
    except InfeasibleError as error:
        settings, minutes = demand.settings, problem.max_tour_hours * 60
        if minutes > demand.inputs["max_tour_minutes"].value - 1e-6:
            raise
        rest = f", with a break of {settings.break_minutes:g} minutes at any time in it,"
        cause = str(error).replace("--max-tour-minutes", "that room")
        raise InfeasibleError(
            f"The shift {settings.shift}{rest if settings.break_minutes else ''} leaves room for "
            f"tours of {minutes:g} minutes. {cause} To do so, lengthen --shift"
            f"{' or lower --break-minutes' if settings.break_minutes else ''}."
        ) from None


def first_routes(demand: Demand, budget: Budget) -> tuple[Route, ...]:
    """Tours that keep to their limits even if they come to run only once a day."""
    problem = replace(
        demand.timed(demand.daily), required_frequency=demand.problem.required_frequency
    )
    return least_cost(demand, problem, budget).routes


def frequency_options(demand: Demand) -> FrequencyOptions:
    """The usual frequencies and whole numbers of visits in a shift, from none up.

    Where the user chose the frequencies, others are added only below the lowest of them.
    """
    settings = demand.settings
    hours, usual = settings.shift.hours, np.array(settings.frequencies)
    most = usual[0 if settings.given("frequencies") else -1] * hours
    visits = np.arange(int(most + 1e-9) + 1)
    if len(visits) > _MOST_OPTIONS:
        visits = np.append(0, np.unique(np.geomspace(1, visits[-1], _MOST_OPTIONS).round()))
    rates = visits / hours
    if demand.today:  # One visit in a block's paid hours can be more than one in a shift.
        daily, blocks = np.unique(demand.daily[demand.due], return_counts=True)
        daily = daily[np.argsort(-blocks, kind="stable")[:_MOST_DAILY]]
        rates = np.append(
            rates, [r for r in daily if r < rates[-1] and not np.isclose(r, rates).any()]
        )
    added = [rate for rate in rates if not np.isclose(rate, usual).any()]
    frequencies = np.sort([*usual, *added])
    violations = np.column_stack([demand.violations(rate) for rate in frequencies])
    extra, too_rare = np.zeros(violations.shape), np.zeros(violations.shape, dtype=bool)
    if settings.ticket_seconds:
        allowed = demand.ticket_hours(demand.daily)
        extra = np.column_stack([r * (demand.ticket_hours(r) - allowed) for r in frequencies])
    if demand.today:
        daily = np.minimum(demand.due * demand.daily, frequencies[-1])
        too_rare = frequencies < daily[:, None] - FREQUENCY_TOLERANCE
    return FrequencyOptions(frequencies, violations, extra, too_rare)


def for_staff(
    demand: Demand, officers: int, routes: Sequence[Route], budget: Budget
) -> tuple[Round, ...]:
    """The rounds that leave the fewest violations with this many officers."""
    capacity = officers * demand.workday.working_hours / demand.workday.hours

    def can_work(rounds: Sequence[Round]) -> bool:
        return demand.scheduler_for(rounds).within(rounds, officers) is not None

    problem, options = demand.timed(demand.daily), frequency_options(demand)
    harm = np.column_stack([demand.harm(rate) for rate in options.frequencies])
    options = replace(options, violations=harm)
    return fewest_violations(problem, options, Staff(capacity, can_work), routes, budget).rounds


def _plain(demand: Demand, budget: Budget) -> Patrols:
    problem = demand.problem
    plain = least_cost(demand, problem, budget, bound=True)
    rounds = _ordered([Round.of(route) for route in plain.routes])
    floor = float(_least_frequency(demand) @ problem.inspection_cost)
    solution = replace(plain, routes=tuple(routes_of(rounds)))
    return Patrols(rounds, _drafts(demand, rounds), solution, floor)


def _for_officers(demand: Demand, officers: int, budget: Budget) -> Patrols:
    first = budget.part(0.2)
    routes = first_routes(demand, first)
    rounds = for_staff(demand, officers, routes, budget.rest(first))
    if not rounds:
        settings, blocks = demand.settings, demand.blocks
        raise InfeasibleError(
            f"No patrol that --officers {officers} can keep up lowers violations: drivers pay only "
            f"where an officer passes more than {(blocks['price'] / blocks['fine']).min():.3g} "
            f"times an hour, and --frequencies ends at {settings.frequencies[-1]:.3g}. "
            "Raise --fine, --frequencies or --officers."
        )
    frequency, block_of = demand.frequency(routes_of(rounds)), demand.problem.pass_block
    left_out = (tuple(p for p in route.passes if not frequency[block_of[p]]) for route in routes)
    idle = tuple(Round.of(Route(1.0, passes)) for passes in left_out if passes)
    drafts = tuple(demand.scheduler_for(rounds).within(rounds, officers) or ())
    bound = routes_violations_bound(demand, frequency_options(demand).frequencies, frequency)
    patrols = _bounded(demand, rounds, drafts, frequency)
    return replace(patrols, idle_rounds=idle, violations_bound=bound)


def _for_level(demand: Demand, level: float, budget: Budget) -> Patrols:
    first = budget.part(0.25)
    routes, bound = cheapest_within(
        demand.timed(demand.daily),
        frequency_options(demand),
        demand.settings.wage,
        level,
        first_routes(demand, first),
        budget.rest(first),
    )
    rounds = _ordered([Round.of(route) for route in routes])
    return _bounded(demand, rounds, _drafts(demand, rounds), demand.due * demand.daily, bound)


def _mixed(demand: Demand, budget: Budget) -> Patrols:
    from parkgeo.solvers.mixed.search import mix  # Only this option pays for its compilation.

    problem = demand.problem
    # All of the iterations, so that the start is the very plan that the seed gives unmixed.
    first = budget.part(0.5, budget.iterations)
    plain = least_cost(demand, problem, first, bound=True)
    step(55, "Mixing the rounds")
    rounds = _ordered(mix(problem, plain.routes, budget))
    mixed = _bounded(demand, rounds, _drafts(demand, rounds), _least_frequency(demand))
    return replace(mixed, mixed_saving=max(plain.cost - mixed.solution.cost, 0.0))


def _for_net_cost(demand: Demand, budget: Budget) -> Patrols:
    problem = demand.problem
    surcharge = [
        demand.citation_cost(rate) - demand.meter_revenue(rate) - demand.fine_revenue(rate)
        for rate in problem.frequencies
    ]
    tickets = 0 if problem.surcharge is None else problem.surcharge
    priced = replace(problem, surcharge=np.column_stack(surcharge) + tickets)
    routes = least_cost(demand, priced, budget).routes
    rounds = _ordered([Round.of(route) for route in routes])
    return _bounded(demand, rounds, _drafts(demand, rounds), demand.frequency(routes))


def _bounded(
    demand: Demand,
    rounds: tuple[Round, ...],
    drafts: tuple[Draft, ...],
    least: Floats,
    bound: float | None = None,
) -> Patrols:
    """Unless one is known, with the bound that any plan visits each block `least` times an hour."""
    routes = tuple(routes_of(rounds))
    problem = demand.timed(demand.frequency(routes))
    cost = sum(patrol_cost(problem, route) for route in routes)
    floor = float(least @ problem.inspection_cost)
    if bound is None:
        bound = floor + least_travel_cost(problem, least)
    return Patrols(rounds, drafts, Solution(routes, cost, bound, "feasible"), floor)


def _least_frequency(demand: Demand) -> Floats:
    problem = demand.problem
    return demand.due * problem.frequencies[problem.allowed.argmax(axis=1)]


def _ordered(rounds: Sequence[Round]) -> tuple[Round, ...]:
    """The most frequent first."""
    return tuple(
        sorted(rounds, key=lambda r: (r.cycle_hours / len(r.routes), min(r.routes[0].passes)))
    )


def _drafts(demand: Demand, rounds: Sequence[Round]) -> tuple[Draft, ...]:
    step(80, "Making the timetable")
    return tuple(demand.scheduler_for(rounds).fewest_officers(rounds))
