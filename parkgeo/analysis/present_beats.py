"""Score a city's present beats by the same model as a plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from parkgeo.errors import InfeasibleError, InputError
from parkgeo.model.drivers import over_limit
from parkgeo.model.problem import Route
from parkgeo.model.rounds import Round, patrol_cost
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import Score
from parkgeo.pipeline.revision.loops import best_directions
from parkgeo.pipeline.schedule.routes import scheduler_for
from parkgeo.progress import step
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.chosen_blocks import solve_blocks


@dataclass(frozen=True, eq=False)
class Evaluation:
    score: Score
    blocks: pd.DataFrame
    """By block: present_route, present_frequency and present_violation."""


def score_beats(demand: Demand, present: pd.DataFrame, budget: Budget) -> Evaluation:
    """A beat that states no order of its blocks is credited with the best one found."""
    step(20, "Scoring the present beats")
    stops, response = present[demand.due[present["block"]]], demand.response_today
    routes = list(_routes(demand, stops, budget))
    rounds, frequency = [Round.of(route) for route in routes], demand.frequency(routes)
    drafts = scheduler_for(demand, rounds).fewest_officers(rounds)
    # Real drivers were fitted to what they expect today, which is not nothing even off the beats.
    felt = demand.blocks.get("frequency_today", frequency)
    violation, violations = response.violation_share(felt), float(response.violations(felt).sum())
    timed = demand.problem_at(frequency)
    score = Score(
        routes=stops["route"].nunique(),
        cost_per_hour=sum(patrol_cost(timed, route) for route in routes),
        officers=max(draft.officers for draft in drafts),
        expected_violations=violations,
        violation_share=violations / float(demand.spaces.sum()),
        blocks_over_limit=int(over_limit(violation, demand.blocks["max_violation"]).sum()),
        blocks_unpatrolled=int((demand.due & (frequency == 0)).sum()),
    )
    blocks = pd.DataFrame({"present_frequency": frequency, "present_violation": violation})
    blocks.insert(0, "present_route", stops.groupby("block")["route"].agg(", ".join))
    return Evaluation(score, blocks)


def _routes(demand: Demand, stops: pd.DataFrame, budget: Budget) -> Iterator[Route]:
    """The plan's limits do not apply, but a beat too long for the shift is split."""
    unlimited = replace(
        demand.problem_at(np.bincount(stops["block"], stops["frequency"], len(demand.due))),
        surcharge=None,
        required_frequency=np.zeros(len(demand.due)),
        max_routes=None,
        max_tour_miles=np.inf,
        max_tour_hours=demand.workday.longest_tour_hours,
    )
    beats = stops.groupby(["route", "frequency"])
    shares = budget.split(beats.size().tolist())
    for ((name, frequency), beat), share in zip(beats, shares, strict=True):
        problem = replace(unlimited, frequencies=np.array([frequency]))
        blocks = beat.sort_values("order")["block"].to_numpy()
        if beat["order"].notna().all():
            route = Route(frequency, best_directions(problem, blocks))
            if problem.fits(route):
                yield route
                continue
        try:
            yield from solve_blocks(problem, np.sort(blocks), share).routes
        except InfeasibleError:
            raise InputError(
                f'A block of the beat "{name}" cannot be served from the depot within the '
                f"{problem.max_tour_hours * 60:g} minutes that the shift leaves for a tour. "
                "Check --shift and --depot."
            ) from None
