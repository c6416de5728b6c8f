"""Search for beats under whichever cap the objective has, or within given borders."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from parkgeo.model.beat import Beat, Hours
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.response import Response, tabulate
from parkgeo.pipeline.schedule.beats import BeatSchedule
from parkgeo.shifts.itinerary import Clock
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.solvers.beats.ground import RATES, Task
from parkgeo.solvers.beats.search import beats_as_given, beats_for_staff, fewest_beats
from parkgeo.solvers.budget import Budget
from parkgeo.units import METRES_PER_MILE, Ints

_STAFF_ATTEMPTS = 4


def best_beats(demand: Demand, task: Task, cells: Sequence[Ints], budget: Budget) -> BeatSchedule:
    """`cells` are the blocks of each beat, where those are given.

    Beats come with their schedule, since a block's frequency depends on the gaps in its day.
    """
    objective = demand.objective
    if cells:
        beats = beats_as_given(task, cells, budget, for_needs=objective.holds_block_limits)
        return BeatSchedule(demand, task, beats)
    if objective.officers:
        return beats_for_officers(demand, task, objective.officers, budget)
    if objective.city_limit is not None:
        return _under_city_limit(demand, task, objective.city_limit, budget)
    return _in_reading_order(demand, task, fewest_beats(task, np.flatnonzero(demand.due), budget))


def beats_for_officers(demand: Demand, task: Task, officers: int, budget: Budget) -> BeatSchedule:
    task = replace(task, need=demand.least_frequency)
    beats = beats_for_staff(task, np.flatnonzero(demand.due), officers, budget)
    return _in_reading_order(demand, task, beats)


def beat_task(demand: Demand, districts: Ints) -> Task:
    settings, problem, objective = demand.settings, demand.problem, demand.objective
    clock, commute = Clock.of(problem), demand.officer.speed_mph / demand.officer.commute_mph
    harm = partial(objective.penalty or Response.violations, demand.response)
    need = demand.least_frequency
    if objective.holds_block_limits:
        need = demand.due * problem.required_frequency
    lines = demand.blocks.geometry.to_numpy()
    ends = (shapely.line_interpolate_point(lines, at, normalized=True) for at in (0, 1))
    return Task(
        problem=problem,
        hours=Hours(
            float(settings.shift.start),
            float(settings.shift.end),
            settings.break_minutes / 60,
            2.0 * settings.frequencies[-1],
            float(settings.meter_time),
        ),
        windows=np.array(list({day.tobytes(): day for day in demand.windows}.values())),
        outward=clock.outward * commute,
        homeward=clock.homeward * commute,
        ends=np.column_stack([shapely.get_coordinates(e) @ (1, 1j) for e in ends])
        / METRES_PER_MILE,
        need=need,
        checking=tabulate(lambda rate: demand.problem_at(rate).inspection_hours, RATES),
        harm=tabulate(harm, RATES),
        districts=districts,
    )


def _under_city_limit(demand: Demand, task: Task, limit: float, budget: Budget) -> BeatSchedule:
    """Each attempt corrects the estimate of the officers that the limit takes."""
    loads, harm = task.loads[demand.due], task.harm[demand.due]
    open_ = np.where(task.need[demand.due, None] <= RATES * 1.1, loads, np.inf)

    def estimate(violations: float) -> float:
        return float(chosen(loads, allocate(harm, open_, violations)).sum())

    most = int(demand.due.sum())
    too_few, best = len(np.unique(task.districts[demand.due])) - 1, None
    count = min(max(math.ceil(estimate(limit)), too_few + 1), most)
    for attempt in range(most):
        share = budget.part(1 / max(_STAFF_ATTEMPTS - attempt, 2), budget.iterations / 3)
        found = beats_for_officers(demand, task, count, share)
        if count == most or (found.violations <= limit and found.reaches_all):
            best, most = found, count
        else:
            too_few = count
        if best and (most == too_few + 1 or attempt >= _STAFF_ATTEMPTS):
            break
        count = math.ceil(count * min(estimate(limit) / estimate(found.violations), 2))
        count = min(max(count, too_few + 1), most - bool(best))
    if best and budget.is_to_be_used_up and budget.seconds_left:
        again = beats_for_officers(demand, task, most, budget)
        if again.violations < best.violations and again.reaches_all:
            return again
    return best or found


def _in_reading_order(demand: Demand, task: Task, beats: list[Beat]) -> BeatSchedule:
    """Number the beats in bands from north to south, and in each band from west to east."""
    points = task.middles
    middles = np.array([points[beat.blocks].mean() for beat in beats])
    band = (-middles.imag).argsort().argsort() // math.ceil(len(beats) ** 0.5)
    return BeatSchedule(demand, task, [beats[i] for i in np.lexsort((middles.real, band))])
