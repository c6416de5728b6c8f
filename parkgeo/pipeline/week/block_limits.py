"""A week that keeps every block under its own limit, in every shift."""

import logging
from dataclasses import replace

import numpy as np

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.week.trials import NO_WORK, Found, Trials
from parkgeo.pipeline.week.worked import Worked
from parkgeo.pipeline.week.workload import Workload, with_neighbors
from parkgeo.shifts.week.slots import WEEK_SLOTS
from parkgeo.shifts.week.staffing import Need
from parkgeo.units import Floats

_log = logging.getLogger(__name__)

_ATTEMPTS = 6
FIRST_MARGIN, _MOST_MARGIN = 1.1, 2.0
"""How much more often than required a loop is made, since the gaps between visits are uneven."""
BEATS_FULL = 0.92
"""The share of a day that a beat may fill, as handovers take some."""


def under_block_limits(trials: Trials) -> Found:
    """Make the loops that miss a limit more often, or draw smaller beats, until none does."""
    full, territory, margin = BEATS_FULL, None, np.zeros(0)
    tried: list[tuple[int, Found]] = []
    for _ in range(_ATTEMPTS):
        if territory is None:
            territory = trials.territory(with_room(trials, full), trials.budget.part(0.7))
            margin = np.full((WEEK_SLOTS, len(territory.circuits)), FIRST_MARGIN)
        workload = Workload(trials.outlook, territory.circuits, NO_WORK, margin)
        need = need_of(trials, workload)
        weeks = tried[-1][1].weeks if tried and _meets(tried[-1][1], need) else trials.roster(need)
        found = trials.worked(territory, need, weeks, margin)
        excess = excess_of(trials, found.worked)
        tried.append((int((excess > 1).sum()), found))
        _log.debug(
            "%g hours leave %d over, by %.3f",
            found.worked.paid_hours,
            tried[-1][0],
            excess.max(),
        )
        if not tried[-1][0]:
            break
        margin = np.minimum(margin * _raise_for(found.worked, excess), _MOST_MARGIN)
        if (too_long := _too_long(trials, found.worked, excess)) > 1 and trials.budget.seconds_left:
            full, territory = max(full / too_long / 1.01, 1 / _MOST_MARGIN), None
    return min(tried, key=lambda own: (own[0], own[1].worked.paid_hours))[1]


def with_room(trials: Trials, full: float) -> Demand:
    settings = trials.typical.settings
    meter_time = settings.meter_time * (full if trials.has_beats else 1)
    return replace(trials.typical, settings=settings.model_copy(update={"meter_time": meter_time}))


def need_of(trials: Trials, workload: Workload) -> Need:
    need, is_open = trials.outlook.need(), trials.outlook.week.offer.is_open
    if trials.has_beats:
        officers = workload.of_beats.fewest_officers(capacity=1.0) * is_open
        return replace(need, least_work=NO_WORK, least_officers=officers)
    return replace(need, least_work=workload.hours_an_hour.sum(axis=1) * is_open)


def excess_of(trials: Trials, worked: Worked) -> Floats:
    """Return each block's violations over its limit in its worst shift, if it can meet that."""
    highest = trials.typical.settings.frequencies[-1]
    can_meet = trials.typical.governing["required_frequency"].to_numpy() <= highest
    return can_meet * np.max([worked.over_limit(s.slots) for s in worked.shifts], axis=0)


def _too_long(trials: Trials, worked: Worked, excess: Floats) -> float:
    """Return the greatest excess on the beats that never share their officer."""
    if not trials.has_beats:
        return 0.0
    posts = {post for own in worked.posts.values() for post in own.values()}
    joined = [beat for post in posts if len(post) > 1 for beat in post]
    return float(excess[~np.isin(worked.circuits.circuit_of, joined)].max(initial=0))


def _raise_for(worked: Worked, excess: Floats) -> Floats:
    """Return how much more often each circuit should be made, most where its blocks go over."""
    week, factor = worked.week, np.ones((WEEK_SLOTS, len(worked.circuits)))
    allowed = week.by_half_hour("max_violation") * week.hours * week.paid.spaces
    is_over = with_neighbors((worked.violations > allowed).astype(float))
    for block in np.flatnonzero((excess > 1) & (worked.circuits.circuit_of >= 0)):
        own = factor[:, worked.circuits.circuit_of[block]]
        own[:] = np.maximum(own, (1.03 * excess[block]) ** np.where(is_over[:, block], 1, 0.5))
    return factor


def _meets(found: Found, need: Need) -> bool:
    slots = np.concatenate([shift.slots for own in found.weeks for shift in own])
    has_officers = np.bincount(slots, minlength=WEEK_SLOTS) >= need.least_officers
    return bool((has_officers & (need.work(found.weeks) >= need.least_work)).all())
