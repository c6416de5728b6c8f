"""What a log of tickets shows: where officers went, the violations behind it, and the staff."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from parkgeo.model.calibration import WIDE_SPREAD, Hourly
from parkgeo.model.pooling import Rates
from parkgeo.model.real_drivers import begun_within
from parkgeo.model.tally import DAY_KINDS, KIND_OF_WEEKDAY
from parkgeo.model.tickets import Tickets
from parkgeo.model.visits_seen import Counts, visits_and_yields
from parkgeo.units import Bools, Floats, Ints

_RAREST_SHARE = 0.2
"""Drivers on a block that shows no visits expect this share of the city's patrols."""
_QUIET_HOUR = 0.05
"""An hour with less than this share of the busiest one's meter tickets has no meter patrols."""
_LONGEST_DUTY_HOURS = 8.0


def one_offense(log: Tickets) -> tuple[Tickets, int]:
    """Return the log with only its commoner offense counted, and how many that leaves out.

    A plan's drivers either fail to pay or stay too long. Tickets for the other still show visits.
    """
    counted = log.is_counted & (log.block >= 0)
    is_minor = counted & (log.is_time_limit != is_of_time_limits(log))
    return replace(log, is_counted=log.is_counted & ~is_minor), int(is_minor.sum())


def is_of_time_limits(log: Tickets) -> bool:
    return bool(log.is_time_limit[log.is_counted & (log.block >= 0)].mean() > 0.5)


def tickets_and_patrols(log: Tickets, pooled: Rates, spaces: Floats) -> tuple[Hourly, Floats]:
    """Return the tickets of a space-hour, and patrols as a multiple of the city's mean.

    Both are by block, kind of day and hour. The tickets add up to the log's, and a block with no
    ticket of any kind has none. Nothing in a log parts busy hours from well patrolled ones, so
    half of the city's pattern through the day, on a log scale, is put down to officers.
    """
    by_hour = np.tensordot(spaces, np.nan_to_num(pooled.rate), 1)
    is_patrolled: Bools = np.asarray(by_hour >= _QUIET_HOUR * by_hour.max())
    # Tickets of the night, such as those for street cleaning, show no visit to the meters.
    shown = (log.block >= 0) & (log.is_counted | is_patrolled[_kind_and_hour(log.start)])
    counts = Counts.of(log.block[shown], log.start[shown], log.is_counted[shown], spaces)
    visits, yields = visits_and_yields(counts)

    fitted = np.nansum(pooled.rate * pooled.exposure, axis=(1, 2))
    expected = visits * yields * spaces * (fitted > 0)
    expected *= pooled.amount.sum() / max(expected.sum(), 1e-12)
    tickets = Hourly.of(pooled).times((expected / np.maximum(fitted, 1e-12))[:, None, None])

    by_block = np.maximum(visits / np.average(visits, weights=spaces), _RAREST_SHARE)
    effort = np.sqrt(np.maximum(by_hour, 1e-4 * by_hour.max()))
    effort /= effort[is_patrolled].mean()
    return tickets, (by_block / np.average(by_block, weights=spaces))[:, None, None] * effort


def violation_behind(tickets: Hourly, frequency: Floats, spaces: Floats, stay: float) -> Hourly:
    """Return the share in violation that gives these tickets at these frequencies.

    A block with no ticket of any kind is unknown and not compliant, so it takes the city's share.
    """
    found = frequency * begun_within(1 / frequency, np.array(stay), np.array(WIDE_SPREAD))
    violation = tickets.times(1 / found)
    is_known = np.nansum(tickets.value, axis=(1, 2)) > 0
    weights = spaces[is_known]

    def filled(values: Floats) -> Floats:
        city = np.average(values[is_known], axis=0, weights=weights)
        return np.where(is_known[:, None, None], values, city)

    return Hourly(filled(violation.value), violation.low, filled(violation.high))


def fine_issued(log: Tickets) -> float | None:
    """Return the mean fine of the meter tickets, which is the one that drivers really face."""
    fines = log.fine[log.is_counted & (log.block >= 0)]
    stated = fines[np.isfinite(fines)]
    return round(float(stated.mean()), 2) if len(stated) > len(fines) / 2 and stated.any() else None


class Duty(NamedTuple):
    """By kind of day and hour, the officers at work on the blocks, and those of them on meters."""

    officers: Floats
    on_meters: Floats


def duty_shown(log: Tickets) -> Duty | None:
    """Share each officer's day among their tickets. None unless most tickets have a badge.

    An officer's first and last ticket bound the day from below. With n tickets spread through it,
    they span (n - 1) / (n + 1) of it on average.
    """
    has_badge = log.badge >= 0
    if has_badge.mean() <= 0.5:
        return None
    day = (log.start // 24).astype(int)
    days = pd.Series(log.start[has_badge]).groupby([log.badge[has_badge], day[has_badge]])
    count, span = days.transform("size"), days.transform("max") - days.transform("min")
    if (count == 1).all():
        return None
    on_duty = (span * (count + 1) / (count - 1)).clip(upper=_LONGEST_DUTY_HOURS)
    hours = np.zeros(len(day))
    hours[has_badge] = on_duty / count
    # A day's only ticket, or one with no badge, stands for as much time as the usual ticket.
    is_timed = has_badge & np.isfinite(hours)
    hours = np.where(is_timed, hours, np.median(hours[is_timed]))

    here = log.block >= 0
    worked = np.unique(day[here & log.is_counted])
    dates = np.bincount(KIND_OF_WEEKDAY[worked % 7], minlength=len(DAY_KINDS)).clip(min=1)
    totals = np.zeros((2, len(DAY_KINDS), 24))
    for total, rows in zip(
        totals, (here & np.isin(day, worked), here & log.is_counted), strict=True
    ):
        np.add.at(total, _kind_and_hour(log.start[rows]), hours[rows])
    return Duty(*totals / dates[:, None])


def _kind_and_hour(time: Floats) -> tuple[Ints, Ints]:
    return KIND_OF_WEEKDAY[(time // 24 % 7).astype(int)], (time % 24).astype(int)
