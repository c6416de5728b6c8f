"""A week that holds the whole city to today's level of violations."""

import logging
from dataclasses import replace

import numpy as np

from parkgeo.pipeline.week.trials import Found, Trials, on_same_beats
from parkgeo.shifts.week.slots import SLOTS_AN_HOUR
from parkgeo.shifts.week.work_weeks import hours_of

_log = logging.getLogger(__name__)

_ATTEMPTS, _ATTEMPTS_TO_SAVE = 6, 2
"""Rosters to try until one holds the level, and smaller ones to try after that."""
_AIM_UNDER, _NEAR_ENOUGH = 0.997, 0.98
"""The share of the limit to aim at, and that of the hours above which a saving is not sought."""
_AMPLE = 2.5
"""So many officers at the average hour can surely cover every hour."""


def under_city_limit(trials: Trials) -> Found:
    """Seek the fewest paid hours that hold the limit when they are put to their best use."""
    outlook, limit, least = trials.outlook, trials.outlook.limit, _covering_hours(trials)
    assert limit
    cap, too_few, enough = max(outlook.hours_within(limit), least), least, np.inf
    territory, need = trials.territory_for(cap, trials.budget.part(0.4))
    tried: list[tuple[float, Found]] = []
    while True:
        found = trials.worked(territory, need, trials.roster(need))
        hours = found.worked.paid_hours
        excess = found.worked.violations[outlook.is_judged].sum() / limit
        tried.append((excess, found))
        _log.debug("%g of %g hours leave %.4f of the limit", hours, cap, excess)
        too_few, enough = (cap, enough) if excess > 1 else (too_few, min(hours, enough))
        # The estimate is trusted for how much a change in hours does, and not for its level.
        cap = outlook.hours_within(outlook.violations_with(hours) / excess * _AIM_UNDER)
        if np.isinf(enough):
            cap = max(cap, too_few + outlook.week.offer.shortest_hours * len(tried) ** 2)
            if len(tried) == _ATTEMPTS:
                break
            territory, need = trials.territory_for(cap, trials.budget.part(0.6), found)
            too_few = too_few if territory is found.territory else least
            continue
        cap = cap if cap > too_few else (too_few + enough) / 2
        since = len(tried) - [own <= 1 for own, _ in tried].index(True)
        if cap >= _NEAR_ENOUGH * enough or since > _ATTEMPTS_TO_SAVE:
            break
        need = on_same_beats(outlook.need(cap), need)
    return min(tried, key=lambda own: (max(own[0], 1), own[1].worked.paid_hours))[1]


def _covering_hours(trials: Trials) -> float:
    """Return the least paid hours in which anyone is always out, where that could matter."""
    outlook = trials.outlook
    open_hours = outlook.week.offer.is_open.sum() / SLOTS_AN_HOUR
    if outlook.hours_within(outlook.limit or 0) > _AMPLE * open_hours:
        return open_hours
    return sum(map(hours_of, trials.roster(replace(outlook.need(), hour_worth=None))))
