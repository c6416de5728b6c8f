"""From the times of visits to the frequency that drivers feel in each half hour."""

import numpy as np

from parkgeo.model.tally import KIND_OF_WEEKDAY
from parkgeo.shifts.week.slots import DAY_SLOTS, SLOTS_AN_HOUR, WEEK_SLOTS
from parkgeo.units import Floats, Ints


def felt_frequency(block: Ints, time: Floats, hours: Floats, dawn: int) -> tuple[Floats, Floats]:
    """Return the frequency by half hour and block, and the gap before each visit.

    `hours` are those in which each block is paid and anyone is on duty, and only they count towards
    a gap. A day begins with the half hour `dawn`, and its last gap runs on into a day like it.

    At any moment, drivers face the gap between the visits on either side. They do not know the
    timetable, so they feel the mean gap at that time on such days, and feel it as longer in
    proportion if some days do not reach the block.
    """
    by_day = np.roll(hours, -dawn, axis=0).T.reshape(-1, DAY_SLOTS)
    # All blocks and days are set end to end on one clock, which runs only in those hours.
    clock = np.append(0, by_day.cumsum())
    slot = block * WEEK_SLOTS + (time * SLOTS_AN_HOUR - dawn) % WEEK_SLOTS
    order = slot.argsort(kind="stable")
    at = np.interp(slot[order], np.arange(len(clock)), clock)
    day = (slot[order] // DAY_SLOTS).astype(int)
    is_first, is_last = np.diff(day, prepend=-1) > 0, np.diff(day, append=-1) != 0
    opens, closes = clock[day[is_first] * DAY_SLOTS], clock[(day[is_last] + 1) * DAY_SLOTS]
    before = np.diff(at, prepend=0)
    before[is_first] = overnight = at[is_first] - opens + closes - at[is_last]

    # Each stretch of the clock ends at a visit or with a day, and has the gap that it lies in.
    ends = np.concatenate([at, closes, opens])
    gaps = np.concatenate([before, overnight, np.zeros(len(opens))])
    in_order = ends.argsort(kind="stable")
    ends, gaps = ends[in_order], gaps[in_order]
    waited = np.diff(np.interp(clock, ends, (np.diff(ends, prepend=0) * gaps).cumsum()))

    reached = by_day * np.isin(np.arange(len(by_day)), day)[:, None]
    waited, reached = (np.roll(t.reshape(-1, WEEK_SLOTS).T, dawn, 0) for t in (waited, reached))
    usual = _ratio(waited.sum(axis=0), reached.sum(axis=0))
    gap = _ratio(_over_like_days(waited + (hours - reached) * usual), _over_like_days(hours))
    frequency = _ratio(_ratio(reached.sum(axis=0), hours.sum(axis=0)), gap) * (hours > 0)
    return frequency, before[order.argsort()]


def regular_frequency(frequency: Floats, hours: Floats) -> Floats:
    """Return, by block, the one frequency that these come to over these paid hours."""
    patrolled = hours * (frequency > 0)
    mean_gap = _ratio(_ratio(patrolled, frequency).sum(axis=0), patrolled.sum(axis=0))
    return _ratio(_ratio(patrolled.sum(axis=0), hours.sum(axis=0)), mean_gap)


def _over_like_days(table: Floats) -> Floats:
    days = table.reshape(7, DAY_SLOTS, -1)
    sums = [days[kind == KIND_OF_WEEKDAY].sum(axis=0) for kind in range(3)]
    return np.concatenate([sums[kind] for kind in KIND_OF_WEEKDAY])


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 1e-12, below, np.inf)
