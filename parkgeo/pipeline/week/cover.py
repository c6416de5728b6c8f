"""One day of a stored plan, worked without some of its officers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.revision.loops import StoredLoops
from parkgeo.pipeline.revision.roster import StoredRoster
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.need import Outlook
from parkgeo.pipeline.week.result import WeekShift
from parkgeo.pipeline.week.worked import Worked, every_route
from parkgeo.pipeline.week.workload import Workload
from parkgeo.shifts.week.circuits import BeatMap, Circuits
from parkgeo.shifts.week.cover import covering_posts
from parkgeo.shifts.week.posts import Duty


@dataclass(frozen=True, eq=False)
class Cover:
    """What `parkgeo.cover` returns. Officers are known by their numbers on the roster."""

    name: str
    day: str
    absent: tuple[int, ...]
    unchanged: tuple[int, ...]
    """Those who keep their usual cards."""
    names: Mapping[int, str]
    roster: pd.DataFrame | None
    """A row for each officer who gets a new card, unless nobody does."""
    posts: pd.DataFrame | None
    """With beats, a row for each beat that one of them answers for, from when to when."""
    shifts: tuple[WeekShift, ...]
    """Their plans hold the new tours and visits."""
    uncovered: tuple[tuple[float, float], ...]
    """The hours in which nobody is left on duty."""
    unvisited: Mapping[str, str]
    """The street of each block that would have had a visit that day, and now gets none."""
    files: Mapping[str, Path] = field(default_factory=dict)
    """What was written, by role."""


def covering(
    week: WeekDemand,
    typical: Demand,
    stored: StoredLoops,
    roster: StoredRoster,
    on_duty: Sequence[Duty],
    absent: Sequence[Duty],
) -> Worked:
    """Return the days that change. On routes, which belong to nobody, that is all of them."""
    officer, present = typical.officer, [duty for duty in on_duty if duty not in absent]
    beats = BeatMap(stored.names, stored.beat_of, officer.speed_mph / officer.commute_mph)
    circuits = Circuits(stored.loops, typical.problem, beats if stored.names else None)
    outlook = Outlook.of(week, typical.objective.with_officers(len(on_duty)))
    working = on_duty if circuits.are_beats else present
    workload = Workload(outlook, circuits, outlook.need().work([(duty.shift,) for duty in working]))
    if not circuits.are_beats:
        return Worked.on_posts(workload, every_route(present, circuits), roster.breaks)
    posts = {duty: roster.posts[duty] for duty in on_duty}
    return Worked.on_posts(
        workload, covering_posts(posts, absent, workload.of_beats), roster.breaks
    )
