"""The meter tickets that a plan predicts, against those in a later log."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from parkgeo.analysis.replay import timetables
from parkgeo.errors import InputError
from parkgeo.model.drivers import gaps_before
from parkgeo.pipeline.response.fitting import drivers_of
from parkgeo.sources.records.observed import FIRST_MONDAY, Log, Records
from parkgeo.sources.stored_plan import StoredPlan
from parkgeo.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class TicketCheck:
    by_owner: pd.DataFrame
    """For each beat or route as `owner`, its `blocks` and its `predicted` and `observed`."""
    dates: list[date]
    other_offense: int
    """Tickets in the same places and hours for the offense that the plan does not model."""
    silent_blocks: int
    """Patrolled blocks on which the log has no ticket of any kind."""
    logs: tuple[Log, ...]

    @property
    def predicted(self) -> float:
        return float(self.by_owner["predicted"].sum())

    @property
    def observed(self) -> int:
        return int(self.by_owner["observed"].sum())


def check_tickets(
    shifts: Sequence[StoredPlan], blocks: pd.DataFrame, records: Records
) -> TicketCheck:
    """Count both on the days that the log covers, in the plan's weekdays and shifts.

    `blocks` are those that the records were joined to, each with its `owner`.
    """
    if (log := records.tickets) is None:
        kinds = " and ".join(dict.fromkeys(log.kind for log in records.logs))
        raise InputError(
            f"These records are {kinds}, which hold no tickets. Give a log of citations with "
            "--records, or check the plan against these with parkgeo simulate."
        )
    # The reader leaves out holidays and outages, which would pass for days with no violations.
    covered = set(np.unique(records.measures["ticketed"].watched.start // 24).astype(int).tolist())
    days = range(min(covered, default=0), max(covered, default=0) + 1)
    ids, is_counted = pd.Index(blocks["block_id"]), log.is_counted & (log.block >= 0)
    block, time, is_time_limit = (a[is_counted] for a in (log.block, log.start, log.is_time_limit))
    predicted, dates = np.zeros(len(ids)), set()
    in_hours, is_modeled = np.zeros((2, len(block)), dtype=bool)
    for shift in shifts:
        position, hours = ids.get_indexer(shift.blocks["block_id"]), shift.settings.shift
        is_paid = shift.blocks["patrol_to_h"] > shift.blocks["patrol_from_h"]
        is_paid |= shift.blocks["frequency"] > 0
        is_overstay = shift.blocks.get("offence", pd.Series("", is_paid.index)) == "overstay"
        own_dates = []
        for day, visited, at, is_own in timetables(shift, days):
            if day in covered:
                own_dates.append(day)
                tickets = _predicted(shift, visited, at) * is_own
                predicted += np.bincount(position[visited], tickets, len(ids))
        dates.update(own_dates)
        on, hours_in = np.divmod(time - hours.start, 24)
        during = np.isin(on, own_dates) & (hours_in < hours.hours)
        during &= np.isin(block, position[is_paid])
        in_hours |= during
        is_modeled |= during & (is_time_limit == np.isin(block, position[is_overstay]))
    if not dates:
        raise InputError(
            "The log has no meter tickets on the weekdays of the new plan. Give records of those "
            "days, or plan with another --day or --days."
        )
    observed = np.bincount(block[is_modeled], minlength=len(ids))
    table = pd.DataFrame({"blocks": 1, "predicted": predicted, "observed": observed})
    by_owner = table.groupby(blocks["owner"].to_numpy()).sum().reset_index(names="owner")
    return TicketCheck(
        by_owner=by_owner.sort_values("owner", key=lambda n: n.str.len(), kind="stable"),
        dates=[FIRST_MONDAY + timedelta(days=day) for day in sorted(dates)],
        other_offense=int((in_hours & ~is_modeled).sum()),
        silent_blocks=len(np.setdiff1d(np.flatnonzero(predicted), log.block)),
        logs=records.logs,
    )


def _predicted(shift: StoredPlan, block: Ints, time: Floats) -> Floats:
    """Return the tickets of each of a day's visits."""
    blocks = shift.blocks
    paid = (blocks["patrol_to_h"] - blocks["patrol_from_h"]).fillna(shift.settings.shift.hours)
    frequency, spaces = (blocks[name].to_numpy(float)[block] for name in ("frequency", "spaces"))
    drivers = drivers_of(blocks, shift.settings).take(block)
    return spaces * drivers.tickets_per_visit(frequency, gaps_before(block, time, paid.to_numpy()))
