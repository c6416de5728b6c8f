"""A stored roster, worked again on revised beats or routes, and whether it can stand."""

import numpy as np

from parkgeo.pipeline.revision.week import StoredWeek
from parkgeo.pipeline.week.block_limits import (
    BEATS_FULL,
    FIRST_MARGIN,
    excess_of,
    need_of,
    with_room,
)
from parkgeo.pipeline.week.trials import NO_WORK, Found, Trials
from parkgeo.pipeline.week.workload import Workload
from parkgeo.shifts.week.work_weeks import WorkWeek

_STILL_WITHIN, _WASTEFUL = 1.005, 0.94
"""A stored roster is left alone within the first share of its limit, unless its violations have
fallen below the second share of what they were."""
_OF_STAFF = ("staff", "officers", "present_staff", "present_officers", "max_shifts")


def with_stored_roster(trials: Trials, stored: StoredWeek) -> Found:
    week, objective, demand = trials.outlook.week, trials.outlook.objective, trials.typical
    beats = stored.earlier.summary.get("beats") if trials.has_beats else None
    officers = beats or (_peak(stored.weeks) if objective.officers else None)
    if objective.holds_block_limits:
        demand = with_room(trials, BEATS_FULL)
    elif officers:
        demand = week.typical(officers=officers)
    territory = trials.territory(demand, trials.budget)
    need = trials.outlook.need(None if objective.holds_block_limits else stored.hours)
    margin = stored.margins(territory.circuits, FIRST_MARGIN)
    if objective.holds_block_limits:
        need = need_of(trials, Workload(trials.outlook, territory.circuits, NO_WORK, margin))
    elif trials.has_beats:
        need = trials.outlook.on_beats(need, _peak(stored.weeks), trials.beats_at_work(territory))
    return trials.worked(territory, need, stored.weeks, margin)


def will_do(trials: Trials, kept: Found, stored: StoredWeek) -> bool:
    """Tell whether a stored roster still meets the aim, with no great waste."""
    outlook, worked, before = trials.outlook, kept.worked, stored.earlier
    settings = outlook.week.settings
    if any(
        before.given.get(name) != getattr(settings, name)
        for name in _OF_STAFF
        if settings.given(name) or name in before.given
    ):
        return False
    if outlook.week.most_hours:
        return stored.hours <= outlook.week.most_hours
    if (outlook.week.offer.is_open & (worked.on_duty == 0)).any():
        return False
    if outlook.objective.officers:
        return True
    space_hours = (outlook.week.hours @ outlook.week.paid.spaces).sum()
    if worked.violations.sum() < _WASTEFUL * before.summary["violation_share"] * space_hours:
        return False
    if outlook.limit:
        return bool(worked.violations[outlook.is_judged].sum() <= _STILL_WITHIN * outlook.limit)
    return bool(
        (excess_of(trials, worked) > _STILL_WITHIN).sum() <= before.summary["blocks_over_limit"]
    )


def _peak(weeks: list[WorkWeek]) -> int:
    return int(np.bincount(np.concatenate([shift.slots for own in weeks for shift in own])).max())
