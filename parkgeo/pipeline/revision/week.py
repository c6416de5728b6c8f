"""Keep a stored week's people on their hours and their beats, wherever that still serves."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.pipeline.revision.roster import StoredRoster
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.shifts.week.posts import Duty, Post
from parkgeo.shifts.week.slots import WEEK_SLOTS
from parkgeo.shifts.week.work_weeks import WorkWeek, hours_of
from parkgeo.units import Floats


@dataclass(frozen=True, eq=False)
class StoredWeek:
    earlier: EarlierPlan
    weeks: list[WorkWeek]
    """By person, from 0. It is empty for a number that nobody has."""
    can_stand: bool
    """Whether today's rules and shifts still allow them all."""
    names: Mapping[int, str]
    """By number, those who are still among the staff's names."""
    leavers: Collection[int]
    """The people who no longer are."""

    @classmethod
    def of(cls, week: WeekDemand, names: Sequence[str]) -> Self | None:
        earlier = week.place.earlier
        if not (earlier and earlier.is_week):
            return None
        roster, shifts = StoredRoster.of_week(earlier, []), defaultdict(list)
        for duty in sorted(roster.posts):
            shifts[duty.person - 1].append(duty.shift)
        weeks = [tuple(shifts[person]) for person in range(max(shifts) + 1)]
        offered, rules = set(week.offer.shifts), week.offer.rules
        can_stand = all(offered >= {*own} and rules.allow(own) for own in weeks if own)
        staying, listed = {}, Counter(names)
        for number, name in sorted(roster.labels.names.items()):
            if listed[name] > 0:
                staying[number] = name
            listed[name] -= 1
        leavers = {number - 1 for number in roster.labels.names.keys() - staying if names}
        return cls(earlier, weeks, can_stand, staying, leavers)

    @property
    def held(self) -> list[WorkWeek]:
        """By person, the weeks of those who are still there."""
        return [() if person in self.leavers else own for person, own in enumerate(self.weeks)]

    @property
    def hours(self) -> float:
        return sum(map(hours_of, self.weeks))

    def numbered(self, weeks: Sequence[WorkWeek]) -> list[WorkWeek]:
        """Return new weeks by person, each given to whoever had the week most like it.

        Those who are still there all get one, before a free number does.
        """
        before, now = (np.array([_slots(week) for week in own]) for own in (self.held, weeks))
        is_same = np.array([[old == new for new in weeks] for old in self.weeks])
        is_there = before.any(axis=1, keepdims=True)
        likeness = before @ now.T + WEEK_SLOTS * (is_same + 2 * is_there)
        taken = dict(zip(*linear_sum_assignment(likeness, maximize=True), strict=True))
        kept = [weeks[taken[p]] if p in taken else () for p in range(len(self.weeks))]
        return kept + [week for index, week in enumerate(weeks) if index not in taken.values()]

    def posts(self, circuits: Circuits) -> Mapping[Duty, Mapping[int, Post]]:
        """Return those of the stored duties, by the beats as they are now numbered."""
        names = list(circuits.beats.names) if circuits.beats else []
        stored = StoredRoster.of_week(self.earlier, names).posts
        return {Duty(duty.person - 1, duty.shift): own for duty, own in stored.items()}

    def margins(self, circuits: Circuits, usual: float) -> Floats:
        margins = np.full((WEEK_SLOTS, len(circuits)), usual)
        if (table := self.earlier.optional_layer("margins")) is not None:
            table = table[table["circuit"] <= len(circuits)]
            margins[table["half_hour"], table["circuit"] - 1] = table["margin"]
        return margins


def margin_table(margins: Floats | float, usual: float) -> pd.DataFrame | None:
    """Return the half hours in which a circuit had to be made more often, to meet its limits."""
    slot, circuit = np.nonzero(np.atleast_2d(margins) > usual)
    table = {
        "circuit": circuit + 1,
        "half_hour": slot,
        "margin": np.atleast_2d(margins)[slot, circuit],
    }
    return pd.DataFrame(table) if len(slot) else None


def _slots(week: WorkWeek) -> Floats:
    marked = np.zeros(WEEK_SLOTS)
    for shift in week:
        marked[shift.slots] = 1
    return marked
