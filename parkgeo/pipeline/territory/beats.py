"""Choose the beats: for a limit, today's level, a given staff or given borders."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from parkgeo.errors import InfeasibleError
from parkgeo.model.beat import Beat, Hours
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.territory.bounds import visit_hours
from parkgeo.progress import step
from parkgeo.shifts.beat_days import BeatDay, Diary
from parkgeo.shifts.beat_timetable import BeatTimetable, beat_timetable
from parkgeo.shifts.itinerary import Clock
from parkgeo.solvers.allocation import allocate, chosen
from parkgeo.solvers.beats.ground import RATES, Task
from parkgeo.solvers.beats.search import beats_as_given, beats_for_staff, fewest_beats
from parkgeo.solvers.budget import Budget
from parkgeo.units import METRES_PER_MILE, Floats, Ints

_LEVEL_ATTEMPTS = 4


@dataclass(frozen=True, eq=False)
class BeatPatrols:
    demand: Demand
    task: Task
    beats: Sequence[Beat]

    @cached_property
    def diaries(self) -> list[Diary]:
        clock = Clock(self.task.problem, self.task.outward, self.task.homeward)
        return [Diary(beat, clock, self.task.hours, self.task.need) for beat in self.beats]

    @cached_property
    def days(self) -> list[list[BeatDay | None]]:
        """By beat and day."""
        rng = np.random.default_rng(self.demand.settings.seed)
        return [diary.days(self.demand.windows, rng) for diary in self.diaries]

    @cached_property
    def frequency(self) -> Floats:
        """By block, the paid hours of the days that reach it over the sum of their squared gaps,
        less in proportion if some days do not."""
        paid = self.demand.window_hours
        daily = np.zeros(paid.shape)
        for beat, days in zip(self.beats, self.days, strict=True):
            for index, day in enumerate(days):
                daily[index, beat.blocks] = day.frequency if day else 0.0
        reached = (paid * (daily > 0)).sum(axis=0)
        squares = (paid / np.where(daily > 0, daily, np.inf)).sum(axis=0)
        return reached**2 / np.maximum(squares * paid.sum(axis=0), 1e-12)

    @cached_property
    def timetable(self) -> BeatTimetable:
        return beat_timetable(self.diaries, self.days)

    @cached_property
    def officer(self) -> Ints:
        """By block, from 1; 0 where it is not due."""
        officer = np.zeros(len(self.demand.due), dtype=int)
        for number, beat in enumerate(self.beats, start=1):
            officer[beat.blocks] = number
        return officer

    @property
    def reaches_all(self) -> bool:
        return bool(self.frequency[self.demand.due].all())

    @property
    def violations(self) -> float:
        return float(self.demand.violations(self.frequency).sum())


def choose_beats(demand: Demand, cells: Sequence[Ints], budget: Budget) -> BeatPatrols:
    """`cells` are the blocks of each beat, where those are given."""
    settings, due = demand.settings, np.flatnonzero(demand.due)
    step(25, f"Making beats of {len(due):,} blocks")
    task = beat_task(demand)
    if cells:
        beats = beats_as_given(task, cells, budget, for_needs=has_limit(demand))
        patrols = BeatPatrols(demand, task, beats)
    elif settings.officers:
        patrols = for_staff(demand, task, settings.officers, budget)
    elif demand.level is not None:
        patrols = _for_level(demand, task, demand.level, budget)
    else:
        patrols = _in_order(demand, task, fewest_beats(task, due, budget))
    if not any(map(any, patrols.days)):
        raise InfeasibleError(
            "No officer can reach a block while it is paid and be back by the end of the "
            "shift. Choose a longer --shift, or a --depot nearer to the meters."
        )
    return patrols


def has_limit(demand: Demand) -> bool:
    return not demand.settings.officers and demand.level is None


def for_staff(demand: Demand, task: Task, officers: int, budget: Budget) -> BeatPatrols:
    task = replace(task, need=_daily(demand))
    beats = beats_for_staff(task, np.flatnonzero(demand.due), officers, budget)
    return _in_order(demand, task, beats)


def beat_task(demand: Demand) -> Task:
    settings, problem = demand.settings, demand.problem
    clock, lift = Clock.of(problem), settings.speed_mph / (settings.lift_mph or settings.speed_mph)
    harm = demand.harm if settings.officers else demand.violations
    lines = demand.blocks.geometry.to_numpy()
    ends = (shapely.line_interpolate_point(lines, at, normalized=True) for at in (0, 1))
    return Task(
        problem=problem,
        hours=Hours(
            float(settings.shift.start),
            float(settings.shift.end),
            settings.break_minutes / 60,
            2.0 * settings.frequencies[-1],
        ),
        windows=np.array(list({day.tobytes(): day for day in demand.windows}.values())),
        outward=clock.outward * lift,
        homeward=clock.homeward * lift,
        ends=np.column_stack([shapely.get_coordinates(e) @ (1, 1j) for e in ends])
        / METRES_PER_MILE,
        need=demand.due * problem.required_frequency if has_limit(demand) else _daily(demand),
        checking=np.column_stack([demand.timed(rate).inspection_hours for rate in RATES]),
        harm=np.column_stack([harm(rate) for rate in RATES]),
    )


def fewest_possible(patrols: BeatPatrols) -> int:
    """No fewer officers have the hours for the visits that the limit takes, or that these beats'
    frequencies take where there is no limit or it is not met."""
    demand, task = patrols.demand, patrols.task
    frequency = np.minimum(patrols.frequency, task.need if has_limit(demand) else np.inf)
    # However they are spaced, visits have an effective frequency no higher than their number.
    visits = demand.window_hours * frequency
    visits = np.where(visits < 1 - 1e-6, 0, np.ceil(visits - 1e-6) if has_limit(demand) else visits)
    daily = visits.mean(axis=0)
    hours = daily @ np.add(*visit_hours(demand, daily))
    return max(math.ceil(hours / demand.workday.working_hours - 1e-9), 1)


def _daily(demand: Demand) -> Floats:
    return demand.due * demand.daily * bool(demand.today)


def _for_level(demand: Demand, task: Task, level: float, budget: Budget) -> BeatPatrols:
    """Each attempt corrects the estimate of the officers that the level takes."""
    loads, harm = task.loads[demand.due], task.harm[demand.due]
    open_ = np.where(task.need[demand.due, None] <= RATES * 1.1, loads, np.inf)

    def estimate(violations: float) -> float:
        return float(chosen(loads, allocate(harm, open_, violations)).sum())

    most = int(demand.due.sum())
    count, too_few, best = min(math.ceil(estimate(level)), most), 0, None
    for attempt in range(most):
        share = budget.part(1 / max(_LEVEL_ATTEMPTS - attempt, 2), budget.iterations / 3)
        patrols = for_staff(demand, task, count, share)
        if count == most or (patrols.violations <= level and patrols.reaches_all):
            best, most = patrols, count
        else:
            too_few = count
        if best and (most == too_few + 1 or attempt >= _LEVEL_ATTEMPTS):
            break
        count = math.ceil(count * min(estimate(level) / estimate(patrols.violations), 2))
        count = min(max(count, too_few + 1), most - bool(best))
    if best and budget.is_to_be_used_up and budget.seconds_left:
        again = for_staff(demand, task, most, budget)
        if again.violations < best.violations and again.reaches_all:
            return again
    return best or patrols


def _in_order(demand: Demand, task: Task, beats: list[Beat]) -> BeatPatrols:
    """As a page is read: in bands from north to south, and each from west to east."""
    points = task.middles
    middles = np.array([points[beat.blocks].mean() for beat in beats])
    band = (-middles.imag).argsort().argsort() // math.ceil(len(beats) ** 0.5)
    return BeatPatrols(demand, task, [beats[i] for i in np.lexsort((middles.real, band))])
