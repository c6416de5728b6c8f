"""Choose the territory and the roster of a week, under whichever cap the objective has.

The roster is chosen by estimate. Its timetable then shows what drivers would really feel, and
where that misses a limit, the estimate is corrected and the roster chosen again.
"""

import logging
from dataclasses import dataclass, field, replace

import numpy as np

from parkgeo.errors import InfeasibleError
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.revision.week import StoredWeek
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.pipeline.week.need import Outlook
from parkgeo.pipeline.week.worked import Worked
from parkgeo.pipeline.week.workload import Workload, with_neighbors
from parkgeo.progress import step
from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.week.staffing import Need, choose_people, choose_times, least_cost, least_hours
from parkgeo.shifts.week.work_weeks import WorkWeek, hours_of
from parkgeo.solvers.budget import Budget
from parkgeo.units import Floats

_log = logging.getLogger(__name__)

_ATTEMPTS = 6
_ATTEMPTS_TO_SAVE = 2
"""Once a roster holds a city's limit, this many smaller ones may still be tried."""
_AIM_UNDER, _NEAR_ENOUGH, _WORTH_REDRAWING = 0.997, 0.98, 0.01
"""The share of that limit to aim at, and the shares of the hours that are worth another attempt
and other beats."""
_AMPLE = 2.5
"""So many officers at the average hour can surely cover every hour."""
FIRST_MARGIN, _MOST_MARGIN = 1.1, 2.0
_BEATS_FULL = 0.92
"""Under block limits, the share of a day that a beat may fill, as handovers take some."""
_STILL_WITHIN, _WASTEFUL = 1.005, 0.94
"""A stored roster is left alone within the first share of its limit, unless its violations have
fallen below the second share of what they were."""
_OF_STAFF = ("staff", "officers", "present_staff", "present_officers", "max_shifts")
_NO_WORK = np.zeros(WEEK_SLOTS)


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
class Search:
    outlook: Outlook
    typical: Demand
    kind: type[Territory]
    given: GivenBeats
    budget: Budget
    stored: StoredWeek | None = None
    _times: list[DayShift] = field(default_factory=list)

    def best(self) -> Found:
        week, objective = self.outlook.week, self.outlook.objective
        if self.stored and self.stored.can_stand and not self.given.drawn:
            kept = self._with_stored_roster(self.stored)
            if self._will_do(kept, self.stored):
                return kept
        if self.given.drawn and not week.most_hours:
            return self._on_given_beats()
        if objective.officers:
            return self._for_fixed_staff()
        if objective.holds_block_limits:
            return self._under_block_limits()
        return self._under_city_limit()

    def _with_stored_roster(self, stored: StoredWeek) -> Found:
        week, objective, demand = self.outlook.week, self.outlook.objective, self.typical
        beats = stored.earlier.summary.get("beats") if self._has_beats else None
        officers = beats or (_peak(stored.weeks) if objective.officers else None)
        if objective.holds_block_limits:
            demand = self._with_room(_BEATS_FULL)
        elif officers:
            demand = week.typical(officers=officers)
        territory = self._territory(demand, self.budget)
        need = self.outlook.need(None if objective.holds_block_limits else stored.hours)
        margin = stored.margins(territory.circuits, FIRST_MARGIN)
        if objective.holds_block_limits:
            need = self._need_of(Workload(self.outlook, territory.circuits, _NO_WORK, margin))
        elif self._has_beats:
            need = self.outlook.on_beats(need, _peak(stored.weeks), self._beats_at_work(territory))
        return self._worked(territory, need, stored.weeks, margin)

    def _will_do(self, kept: Found, stored: StoredWeek) -> bool:
        """Tell whether a stored roster still meets the aim, with no great waste."""
        outlook, worked, before = self.outlook, kept.worked, stored.earlier
        settings = outlook.week.settings
        if any(
            before.given.get(name) != getattr(settings, name)
            for name in _OF_STAFF
            if settings.given(name) or name in before.given
        ):
            return False
        if outlook.week.most_hours:
            return stored.hours <= outlook.week.most_hours
        if (outlook.week.offer.is_open & (worked.on_duty == 0)).any():
            return False
        if outlook.objective.officers:
            return True
        space_hours = (outlook.week.hours @ outlook.week.paid.spaces).sum()
        if worked.violations.sum() < _WASTEFUL * before.summary["violation_share"] * space_hours:
            return False
        if outlook.limit:
            return bool(worked.violations[outlook.is_judged].sum() <= _STILL_WITHIN * outlook.limit)
        return bool(
            (self._excess(worked) > _STILL_WITHIN).sum() <= before.summary["blocks_over_limit"]
        )

    def _on_given_beats(self) -> Found:
        """Each has its own officer whenever any of it is paid."""
        territory = self._territory(self.typical, self.budget)
        need = replace(self.outlook.need(), least_work=_NO_WORK, on_shift={})
        need = replace(need, least_officers=self._beats_at_work(territory))
        return self._worked(territory, need, self._roster(need))

    def _for_fixed_staff(self) -> Found:
        territory, need = self._territory_for(self.outlook.week.most_hours, self.budget)
        return self._worked(territory, need, self._roster(need))

    def _under_city_limit(self) -> Found:
        """Seek the fewest paid hours that hold the limit when they are put to their best use."""
        outlook, limit, least = self.outlook, self.outlook.limit, self._covering_hours()
        assert limit
        cap, too_few, enough = max(outlook.hours_within(limit), least), least, np.inf
        territory, need = self._territory_for(cap, self.budget.part(0.4))
        tried: list[tuple[float, Found]] = []
        while True:
            found = self._worked(territory, need, self._roster(need))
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
                territory, need = self._territory_for(cap, self.budget.part(0.6), found)
                too_few = too_few if territory is found.territory else least
                continue
            cap = cap if cap > too_few else (too_few + enough) / 2
            since = len(tried) - [own <= 1 for own, _ in tried].index(True)
            if cap >= _NEAR_ENOUGH * enough or since > _ATTEMPTS_TO_SAVE:
                break
            need = _on_same_beats(outlook.need(cap), need)
        return min(tried, key=lambda own: (max(own[0], 1), own[1].worked.paid_hours))[1]

    def _covering_hours(self) -> float:
        """Return the least paid hours in which anyone is always out, where that could matter."""
        outlook = self.outlook
        open_hours = outlook.week.offer.is_open.sum() / SLOTS_AN_HOUR
        if outlook.hours_within(outlook.limit or 0) > _AMPLE * open_hours:
            return open_hours
        return sum(map(hours_of, self._roster(replace(outlook.need(), hour_worth=None))))

    def _under_block_limits(self) -> Found:
        full, territory, margin = _BEATS_FULL, None, np.zeros(0)
        tried: list[tuple[int, Found]] = []
        for _ in range(_ATTEMPTS):
            if territory is None:
                territory = self._territory(self._with_room(full), self.budget.part(0.7))
                margin = np.full((WEEK_SLOTS, len(territory.circuits)), FIRST_MARGIN)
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
            margin = np.minimum(margin * _raise_for(found.worked, excess), _MOST_MARGIN)
            if (too_long := self._too_long(found.worked, excess)) > 1 and self.budget.seconds_left:
                full, territory = max(full / too_long / 1.01, 1 / _MOST_MARGIN), None
        return min(tried, key=lambda own: (own[0], own[1].worked.paid_hours))[1]

    def _roster(self, need: Need) -> list[WorkWeek]:
        week, offer = self.outlook.week, self.outlook.week.offer
        step(70, "Choosing the shifts and the people")
        if self.stored:
            need = replace(need, present=[own for own in self.stored.weeks if own])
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
        return self.stored.numbered(weeks) if self.stored else weeks

    def _territory(self, demand: Demand, budget: Budget) -> Territory:
        return self.kind.choose(demand, self.given, budget)

    def _worked(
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

    def _territory_for(
        self, hours: float | None, budget: Budget, last: Found | None = None
    ) -> tuple[Territory, Need]:
        """Return a territory that gives everyone work at the peak, and the need as it then is.

        That of the `last` attempt is kept, unless these hours are far better used on other beats.
        """
        outlook, week, need = self.outlook, self.outlook.week, self.outlook.need(hours)
        if last and not self._has_beats:
            return last.territory, need
        officers = len(self.given.drawn) or outlook.best_strength(need, self._beats_today)
        if last:
            kept = _on_same_beats(need, last.need)
            old, new = (
                least_cost(own, week.offer.shifts)
                for own in (kept, outlook.on_beats(need, officers))
            )
            if old - new < _WORTH_REDRAWING * (hours or 0):
                return last.territory, kept
        demand, self._times = self.typical, []
        if not self.given.drawn and (self._has_beats or outlook.objective.officers):
            paid = ((week.hours > 0) @ demand.spaces).max() / demand.spaces.sum()
            districts = self.given.pins.district_count if self.given.pins else 1
            demand = week.typical(officers=max(round(officers / paid), districts))
        territory = self._territory(demand, budget)
        if not self._has_beats:
            return territory, need
        return territory, outlook.on_beats(need, officers, self._beats_at_work(territory))

    def _with_room(self, full: float) -> Demand:
        settings = self.typical.settings
        meter_time = settings.meter_time * (full if self._has_beats else 1)
        return replace(
            self.typical, settings=settings.model_copy(update={"meter_time": meter_time})
        )

    @property
    def _beats_today(self) -> int | None:
        return (
            self.stored.earlier.summary.get("beats")
            if self.stored and self.stored.can_stand
            else None
        )

    @property
    def _has_beats(self) -> bool:
        return self.typical.settings.patrol == "beats"

    def _beats_at_work(self, territory: Territory) -> np.ndarray:
        rate = Workload(self.outlook, territory.circuits, _NO_WORK).rate
        return np.count_nonzero(rate, axis=1) * self.outlook.week.offer.is_open

    def _need_of(self, workload: Workload) -> Need:
        need, is_open = self.outlook.need(), self.outlook.week.offer.is_open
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


def _raise_for(worked: Worked, excess: Floats) -> Floats:
    """Return how much more often each circuit should be made, most where its blocks go over."""
    week, factor = worked.week, np.ones((WEEK_SLOTS, len(worked.circuits)))
    allowed = week.by_half_hour("max_violation") * week.hours * week.paid.spaces
    is_over = with_neighbors((worked.violations > allowed).astype(float))
    for block in np.flatnonzero((excess > 1) & (worked.circuits.circuit_of >= 0)):
        own = factor[:, worked.circuits.circuit_of[block]]
        own[:] = np.maximum(own, (1.03 * excess[block]) ** np.where(is_over[:, block], 1, 0.5))
    return factor


def _peak(weeks: list[WorkWeek]) -> int:
    return int(np.bincount(np.concatenate([shift.slots for own in weeks for shift in own])).max())


def _on_same_beats(need: Need, before: Need) -> Need:
    kept = ("least_officers", "most_work", "full_strength")
    return replace(need, **{name: getattr(before, name) for name in kept})


def _meets(found: Found, need: Need) -> bool:
    slots = np.concatenate([shift.slots for own in found.weeks for shift in own])
    has_officers = np.bincount(slots, minlength=WEEK_SLOTS) >= need.least_officers
    return bool((has_officers & (need.work(found.weeks) >= need.least_work)).all())
