"""Choose the territory and the roster of a week, under whichever cap the objective has.

The roster is chosen by estimate. Its timetable then shows what drivers would really feel, and
where that misses a limit, the estimate is corrected and the roster chosen again.
"""

import logging
from dataclasses import dataclass, field, replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.pipeline.demand import Demand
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

_log = logging.getLogger(__name__)

_ATTEMPTS = 6
_AIM_UNDER, _NEAR_ENOUGH, _FAR_UNDER = 0.997, 0.985, 0.9
"""Shares of a city's limit: to aim at, to be content with, and to draw fewer beats for."""
_WITHIN_REACH = 1.001
_WORTH_REDRAWING = 0.97
_FIRST_MARGIN, _MOST_MARGIN = 1.04, 2.0
_BEATS_FULL = 0.92
"""Under block limits, the share of a day that a beat may fill, as handovers take some."""
_NO_WORK = np.zeros(WEEK_SLOTS)


@dataclass(frozen=True, eq=False)
class Found:
    territory: Territory
    worked: Worked
    need: Need
    weeks: list[WorkWeek]

    def hours_bound(self) -> float:
        """Return the fewest paid hours in which the shifts on offer could meet the same need."""
        hours = least_hours(self.need, self.worked.week.offer.shifts, self.weeks)
        return min(hours, self.worked.paid_hours)


@dataclass(eq=False)
class Search:
    outlook: Outlook
    typical: Demand
    kind: type[Territory]
    given: GivenBeats
    budget: Budget
    _times: list[DayShift] = field(default_factory=list)

    def best(self) -> Found:
        week, objective = self.outlook.week, self.outlook.objective
        if self.given.drawn and not week.most_hours:
            return self._on_given_beats()
        if objective.officers:
            return self._for_fixed_staff()
        if objective.holds_block_limits:
            return self._under_block_limits()
        return self._under_city_limit()

    def _on_given_beats(self) -> Found:
        """Each has its own officer whenever any of it is paid."""
        territory = self._territory(self.typical, self.budget)
        need = replace(self.outlook.need, least_work=_NO_WORK, limit=None, on_shift={})
        need = replace(need, least_officers=self._beats_at_work(territory))
        return self._worked(territory, need, self._roster(need))

    def _for_fixed_staff(self) -> Found:
        territory, need = self._territory_for(self.outlook.need, self.budget)
        return self._worked(territory, need, self._roster(need))

    def _under_city_limit(self) -> Found:
        first, limit = self.outlook.need, self.outlook.need.limit
        territory, need = self._territory_for(first, self.budget.part(0.4))
        assert limit
        tried: list[tuple[float, Found]] = []
        for attempt in range(_ATTEMPTS):
            corrected = replace(first, limit=need.limit)
            if (
                attempt
                and not _FAR_UNDER < tried[-1][0] <= 1
                and self._calls_for_other_beats(corrected, need)
            ):
                territory, need = self._territory_for(corrected, self.budget.part(0.6))
                self._times = []
            least = need.total(
                "violations", _NO_WORK + (np.inf if need.most_work is None else need.most_work)
            )
            weeks = self._roster(replace(need, limit=max(need.limit or 0, _WITHIN_REACH * least)))
            found = self._worked(territory, need, weeks)
            excess = float(found.worked.violations[self.outlook.is_judged].sum()) / limit
            _log.debug("%g hours leave %.4f of the limit", found.worked.paid_hours, excess)
            estimated = need.total("violations", need.work(weeks))
            aim = estimated / excess * _AIM_UNDER ** (1 + len(tried))
            tried.append((excess, found))
            if _NEAR_ENOUGH < excess <= 1 or (attempt and min(own for own, _ in tried) <= 1):
                break
            need = replace(need, limit=aim)
        return min(tried, key=lambda own: (max(own[0], 1), own[1].worked.paid_hours))[1]

    def _under_block_limits(self) -> Found:
        full, territory, margin = _BEATS_FULL, None, np.zeros(0)
        tried: list[tuple[int, Found]] = []
        for _ in range(_ATTEMPTS):
            if territory is None:
                territory = self._territory(self._with_room(full), self.budget.part(0.7))
                margin = np.full(len(territory.circuits), _FIRST_MARGIN)
            workload = Workload(self.outlook, territory.circuits, _NO_WORK, margin)
            need = self._need_of(workload)
            weeks = (
                tried[-1][1].weeks if tried and _meets(tried[-1][1], need) else self._roster(need)
            )
            found = self._worked(territory, need, weeks, margin)
            excess = self._excess(found.worked)
            tried.append((int((excess > 1).sum()), found))
            _log.debug(
                "%g hours leave %d over, by %.3f",
                found.worked.paid_hours,
                tried[-1][0],
                excess.max(),
            )
            if not tried[-1][0]:
                break
            worst = np.ones(len(margin) + 1)
            np.maximum.at(worst, territory.circuits.circuit_of, excess)
            margin = np.minimum(margin * np.where(worst > 1, worst * 1.01, 1)[:-1], _MOST_MARGIN)
            if (too_long := self._too_long(found.worked, excess)) > 1 and self.budget.seconds_left:
                full, territory = max(full / too_long / 1.01, 1 / _MOST_MARGIN), None
        return min(tried, key=lambda own: (own[0], own[1].worked.paid_hours))[1]

    def _roster(self, need: Need) -> list[WorkWeek]:
        week, offer = self.outlook.week, self.outlook.week.offer
        step(70, "Choosing the shifts and the people")
        weeks = choose_people(need, self._times, offer.rules) if self._times else None
        if weeks is None:
            most, times = week.settings.max_shifts, offer.shifts
            self._times = (
                (week.settings.shifts and times)
                or choose_times(need, times, offer.rules, most)
                or []
            )
            weeks = choose_people(need, self._times, offer.rules)
        if weeks is None:
            raise offer.refusal(week.settings)
        if not weeks:
            raise InfeasibleError(
                "No shift that this staff can work lowers violations. Raise --fine, "
                "--frequencies or --staff, or lower --shortest-shift."
            )
        return weeks

    def _territory(self, demand: Demand, budget: Budget) -> Territory:
        return self.kind.choose(demand, self.given, budget)

    def _worked(
        self, territory: Territory, need: Need, weeks: list[WorkWeek], margin: Floats | float = 1.0
    ) -> Found:
        step(78, "Making the timetable")
        workload = Workload(self.outlook, territory.circuits, need.work(weeks), margin)
        worked = Worked.of(workload, weeks)
        if not worked.days:
            raise InfeasibleError(
                "No officer can reach a block while it is paid and be back by the end of the "
                "shift. Choose longer shifts, or a --depot nearer to the meters."
            )
        return Found(territory, worked, need, weeks)

    def _territory_for(self, need: Need, budget: Budget) -> tuple[Territory, Need]:
        """Return a territory that gives everyone work at the peak, and the need as it then is."""
        week, demand = self.outlook.week, self.typical
        officers = len(self.given.drawn) or self.outlook.best_strength(need)
        if not self.given.drawn and (self._has_beats or self.outlook.objective.officers):
            paid = ((week.hours > 0) @ demand.spaces).max() / demand.spaces.sum()
            demand = week.typical(officers=round(officers / paid))
        territory = self._territory(demand, budget)
        if not self._has_beats:
            return territory, need
        return territory, self.outlook.on_beats(need, officers, self._beats_at_work(territory))

    def _calls_for_other_beats(self, corrected: Need, on_these: Need) -> bool:
        if not self._has_beats:
            return False
        offered, best = self.outlook.week.offer.shifts, self.outlook.best_strength(corrected)
        on_others = least_cost(self.outlook.on_beats(corrected, best), offered)
        return on_others < _WORTH_REDRAWING * least_cost(on_these, offered)

    def _with_room(self, full: float) -> Demand:
        settings = self.typical.settings
        meter_time = settings.meter_time * (full if self._has_beats else 1)
        return replace(
            self.typical, settings=settings.model_copy(update={"meter_time": meter_time})
        )

    @property
    def _has_beats(self) -> bool:
        return self.typical.settings.patrol == "beats"

    def _beats_at_work(self, territory: Territory) -> np.ndarray:
        rate = Workload(self.outlook, territory.circuits, _NO_WORK).rate
        return np.count_nonzero(rate, axis=1) * self.outlook.week.offer.is_open

    def _need_of(self, workload: Workload) -> Need:
        need, is_open = self.outlook.need, self.outlook.week.offer.is_open
        if self._has_beats:
            officers = workload.of_beats.fewest_officers(capacity=1.0) * is_open
            return replace(need, least_work=_NO_WORK, least_officers=officers)
        return replace(need, least_work=workload.hours_an_hour.sum(axis=1) * is_open)

    def _excess(self, worked: Worked) -> Floats:
        """Return each block's violations over its limit in its worst shift, if it can meet that."""
        highest = self.typical.settings.frequencies[-1]
        can_meet = self.typical.governing["required_frequency"].to_numpy() <= highest
        return can_meet * np.max([worked.over_limit(s.slots) for s in worked.shifts], axis=0)

    def _too_long(self, worked: Worked, excess: Floats) -> float:
        """Return the greatest excess on the beats that never share their officer."""
        if not self._has_beats:
            return 0.0
        posts = {post for own in worked.posts.values() for post in own.values()}
        joined = [beat for post in posts if len(post) > 1 for beat in post]
        return float(excess[~np.isin(worked.circuits.circuit_of, joined)].max(initial=0))


def _meets(found: Found, need: Need) -> bool:
    slots = np.concatenate([shift.slots for own in found.weeks for shift in own])
    has_officers = np.bincount(slots, minlength=WEEK_SLOTS) >= need.least_officers
    return bool((has_officers & (need.work(found.weeks) >= need.least_work)).all())
