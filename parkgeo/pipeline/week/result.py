"""A week: its shifts, and the roster of the people who work them."""

from dataclasses import dataclass

import pandas as pd

from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import Shift


@dataclass(frozen=True, eq=False)
class WeekShift:
    name: str
    days: tuple[int, ...]
    """With 0 for Monday. They are the days of its plan, in order."""
    hours: Shift
    plan: Plan
    """The streets in these hours under everyone then on duty, and the tours of its own officers."""


@dataclass(frozen=True, eq=False)
class Week:
    shifts: tuple[WeekShift, ...]
    roster: pd.DataFrame
    """A row for each shift that a person works."""
    need: pd.DataFrame
    """By half hour of the week: the spaces paid, the officers needed and those on duty."""
    contract_hours: float
    """The mean week of those on the roster. Each is paid for their own."""
    peak_hours: float
    """The paid hours a week of keeping the peak's officers on duty whenever anything is paid."""
    fte_lower_bound: float = 0.0
    """No roster of the shifts on offer meets the same estimated need with fewer FTE."""
    posts: pd.DataFrame | None = None
    """With beats, a row for each beat that a person answers for, from when to when."""
    off_roster: tuple[str, ...] = ()
    """The names of those who have no week of their own, and so can cover for leave."""
    margins: pd.DataFrame | None = None
    """Where beats or routes had to be made more often than estimated, which a revision keeps."""

    @property
    def people(self) -> int:
        """On the roster, before cover for leave."""
        return self.roster["officer"].nunique()

    @property
    def paid_hours(self) -> float:
        return float((self.roster["end_h"] - self.roster["start_h"]).sum())
