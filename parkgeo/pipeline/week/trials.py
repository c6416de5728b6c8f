"""The steps of one try at a week: a territory, a roster, and the timetable that they come to."""

from dataclasses import dataclass, field, replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.revision.week import StoredWeek
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.pipeline.week.need import Outlook
from parkgeo.pipeline.week.worked import Worked
from parkgeo.pipeline.week.workload import Workload
from parkgeo.progress import step
from parkgeo.shifts.week.slots import WEEK_SLOTS, DayShift
from parkgeo.shifts.week.staffing import Need, choose_people, choose_times, least_cost, least_hours
from parkgeo.shifts.week.work_weeks import WorkWeek
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_WORTH_REDRAWING = 0.01
"""The share of the hours that other beats must save."""
NO_WORK = np.zeros(WEEK_SLOTS)


@dataclass(frozen=True, eq=False)
class Found:
    territory: Territory
    worked: Worked
    need: Need
    weeks: list[WorkWeek]
    margin: Floats | float

    def hours_bound(self) -> float:
        """Return the fewest paid hours in which the shifts on offer could meet the same need."""
        hours = least_hours(self.need, self.worked.week.offer.shifts, self.weeks)
        return min(hours, self.worked.paid_hours)


@dataclass(eq=False)
class Trials:
    """Makes the territories, rosters and timetables that a search for a week tries."""

    outlook: Outlook
    typical: Demand
    kind: type[Territory]
    given: GivenBeats
    budget: Budget
    stored: StoredWeek | None = None
    _times: list[DayShift] = field(default_factory=list)

    def roster(self, need: Need) -> list[WorkWeek]:
        week, offer = self.outlook.week, self.outlook.week.offer
        step(70, "Choosing the shifts and the people")
        if self.stored:
            need = replace(need, present=[own for own in self.stored.held if own])
        weeks = choose_people(need, self._times, offer.rules) if self._times else None
        if weeks is None:
            self._times = offer.shifts
            if not week.settings.shifts:
                most = week.settings.max_shifts
                self._times = choose_times(need, offer.shifts, offer.rules, most) or []
            weeks = choose_people(need, self._times, offer.rules)
        if weeks is None:
            raise offer.refusal(week.settings)
        if not weeks:
            raise InfeasibleError(
                "No shift that this staff can work lowers violations. Raise --fine, "
                "--frequencies or --staff, or lower --shortest-shift."
            )
        return self.stored.numbered(weeks) if self.stored else weeks

    def territory(self, demand: Demand, budget: Budget) -> Territory:
        return self.kind.choose(demand, self.given, budget)

    def worked(
        self, territory: Territory, need: Need, weeks: list[WorkWeek], margin: Floats | float = 1.0
    ) -> Found:
        step(78, "Making the timetable")
        workload = Workload(self.outlook, territory.circuits, need.work(weeks), margin)
        worked = Worked.of(
            workload, weeks, self.stored.posts(territory.circuits) if self.stored else None
        )
        if not worked.days:
            raise InfeasibleError(
                "No officer can reach a block while it is paid and be back by the end of the "
                "shift. Choose longer shifts, or a --depot nearer to the meters."
            )
        return Found(territory, worked, need, weeks, margin)

    def territory_for(
        self, hours: float | None, budget: Budget, last: Found | None = None
    ) -> tuple[Territory, Need]:
        """Return a territory that gives everyone work at the peak, and the need as it then is.

        That of the `last` attempt is kept, unless these hours are far better used on other beats.
        """
        outlook, week, need = self.outlook, self.outlook.week, self.outlook.need(hours)
        if last and not self.has_beats:
            return last.territory, need
        officers = len(self.given.drawn) or outlook.best_strength(need, self._beats_today)
        if last:
            kept = on_same_beats(need, last.need)
            old, new = (
                least_cost(own, week.offer.shifts)
                for own in (kept, outlook.on_beats(need, officers))
            )
            if old - new < _WORTH_REDRAWING * (hours or 0):
                return last.territory, kept
        demand, self._times = self.typical, []
        if not self.given.drawn and (self.has_beats or outlook.objective.officers):
            paid = ((week.hours > 0) @ demand.spaces).max() / demand.spaces.sum()
            districts = self.given.pins.district_count if self.given.pins else 1
            demand = week.typical(officers=max(round(officers / paid), districts))
        territory = self.territory(demand, budget)
        if not self.has_beats:
            return territory, need
        return territory, outlook.on_beats(need, officers, self.beats_at_work(territory))

    @property
    def _beats_today(self) -> int | None:
        return (
            self.stored.earlier.summary.get("beats")
            if self.stored and self.stored.can_stand
            else None
        )

    @property
    def has_beats(self) -> bool:
        return self.typical.settings.patrol == "beats"

    def beats_at_work(self, territory: Territory) -> np.ndarray:
        rate = Workload(self.outlook, territory.circuits, NO_WORK).rate
        return np.count_nonzero(rate, axis=1) * self.outlook.week.offer.is_open


def on_same_beats(need: Need, before: Need) -> Need:
    kept = ("least_officers", "most_work", "full_strength")
    return replace(need, **{name: getattr(before, name) for name in kept})
