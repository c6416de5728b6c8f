"""Set recorded violations against a timetable, and count those that an officer would have met."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.drivers import gaps_before
from parkgeo.model.real_drivers import RealDrivers
from parkgeo.model.tally import Events
from parkgeo.pipeline.findings import Replay
from parkgeo.pipeline.place.paid_hours import weekdays
from parkgeo.pipeline.response.fitting import drivers_of
from parkgeo.sources.records.observed import Records
from parkgeo.sources.stored_plan import StoredPlan
from parkgeo.units import Bools, Floats, Ints

_HOURS_APART = 1e4
"""Blocks share one sorted list of a day's visits, each shifted this far along the clock."""


def replay(plans: Sequence[StoredPlan], records: Records) -> Replay:
    """Each recorded day gets the timetable of its weekday, or of each such day in turn.

    `plans` is one plan, or the shifts of a week.
    """
    spells = records.spells.get("violation")
    if spells is None or spells.end is None:
        kinds = " and ".join(dict.fromkeys(log.kind for log in records.logs))
        raise InputError(
            f"These records are {kinds}, which do not say when each violation began and ended. "
            "A replay needs overstays, or sensor stays with a violation flag or a time limit."
        )
    watched = records.measures[
        "overstayed" if "overstayed" in records.measures else "unpaid"
    ].watched
    counted, caught = np.zeros((2, len(spells.start)), dtype=bool)
    dates, predicted = set(), 0.0
    recorded = range(int(spells.start.min() // 24) - 1, int(spells.end.max() // 24) + 1)
    for plan in plans:
        shift = plan.settings.shift
        for date, block, time, is_own in timetables(plan, recorded):
            midnight = 24.0 * date
            during = (spells.start < midnight + shift.end) & (spells.end > midnight + shift.start)
            if during.any():
                dates.add(date)
                counted |= during
                caught[during] |= _met(spells.take(during), midnight, block, time)
                spaces = _spaces_at(watched, midnight + np.mean(shift), len(plan.blocks))
                predicted += float(_expected(plan, block, time, spaces)[is_own].sum())
    if not dates:
        raise InputError(
            f"No recorded violation falls in this plan's shift, {shift}, on its weekdays. "
            "Plan with another --day, --days or --shift, or give records of those days."
        )
    prediction = predicted if "regard" in plan.blocks else None
    return Replay(len(dates), int(counted.sum()), int(caught.sum()), prediction, records.logs)


def timetables(plan: StoredPlan, dates: range) -> Iterator[tuple[int, Ints, Floats, Bools]]:
    """Each date that falls on one of the plan's weekdays, with its visits' blocks and times.

    Last comes which of them are this shift's own, as another that overlaps it has the rest.
    """
    planned, day = np.array(plan.weekdays or weekdays(plan.settings)), plan.visits["day"].to_numpy()
    block = pd.Index(plan.blocks["block_id"]).get_indexer(plan.visits["block_id"])
    is_own = np.broadcast_to(plan.visits.get("is_own", True), day.shape)
    for date in dates:
        if len(same := np.flatnonzero(planned == date % 7)):
            own = (day == same[date // 7 % len(same)] + 1) & (block >= 0)
            yield date, block[own], plan.visits["time_h"].to_numpy()[own], is_own[own]


def _met(spells: Events, midnight: float, block: Ints, time: Floats) -> np.ndarray:
    assert spells.end is not None
    visits = np.sort(block * _HOURS_APART + time)
    first, last = (
        spells.block * _HOURS_APART + np.clip(edge - midnight, -1, 100)
        for edge in (spells.start, spells.end)
    )
    return np.searchsorted(visits, last, "right") > np.searchsorted(visits, first)


def _spaces_at(watched: Events, time: float, blocks: int) -> Floats:
    now = (watched.start <= time) & (time < np.asarray(watched.end))
    return np.bincount(watched.block, now * watched.count, blocks).astype(float)


def _expected(plan: StoredPlan, block: Ints, time: Floats, spaces: Floats) -> Floats:
    drivers = drivers_of(plan.blocks, plan.settings).take(block)
    if not isinstance(drivers, RealDrivers):
        return np.zeros(len(block))
    today = plan.blocks["frequency_today"].to_numpy()[block]
    paid = (plan.blocks["patrol_to_h"] - plan.blocks["patrol_from_h"]).fillna(
        plan.settings.shift.hours
    )
    gaps = gaps_before(block, time, paid.to_numpy())
    return spaces[block] * drivers.tickets_per_visit(today, gaps) / drivers.ticket_share
