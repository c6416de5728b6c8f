"""A place's demand in every half hour of the week: what is paid, its price and its drivers."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.tally import DAY_KINDS, KIND_OF_WEEKDAY
from parkgeo.pipeline.assessment import assess_days
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.objective import Objective
from parkgeo.pipeline.place import Place, find_place
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR, PaidWeek, with_hours
from parkgeo.pipeline.revision.drivers import with_stored_drivers
from parkgeo.pipeline.today.books import Period
from parkgeo.pipeline.today.evidence import Evidence, read_evidence
from parkgeo.pipeline.today.fit import fit_to_books
from parkgeo.pipeline.week.offer import Offer
from parkgeo.pipeline.week.terms import TERMS, WeekTerms
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.settings.notation import Shift, parse_shifts
from parkgeo.shifts.week.slots import DAY_SLOTS, SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters import read_meters
from parkgeo.sources.meters.doubts import doubts_about
from parkgeo.units import Bools, Floats, Ints

_log = logging.getLogger(__name__)

_SLOTS = np.arange(WEEK_SLOTS)
_KIND, _HOUR = KIND_OF_WEEKDAY[_SLOTS // DAY_SLOTS], _SLOTS % DAY_SLOTS // SLOTS_AN_HOUR


@dataclass(frozen=True, eq=False)
class WeekDemand:
    """Tables are by half hour and block."""

    settings: Settings
    place: Place
    """With paid hours for every meter."""
    paid: PaidWeek
    terms: WeekTerms
    hours: Floats
    """Those that are paid, and not at a price of 0."""
    offer: Offer
    evidence: Evidence | None = None

    @classmethod
    def of(cls, settings: Settings) -> Self:
        place = find_place(settings, _hours_on_the_street(settings))
        links, unknowns = with_hours(place.links, settings)
        for text in (doubts := doubts_about(Meters(place.meters, doubts=unknowns), settings)):
            _log.warning("%s", text, extra={"doubt": True})
        place = replace(place, links=links, doubts=(*doubts, *place.doubts))
        paid = PaidWeek.of(links, place.blocks["spaces"].to_numpy(float))
        hours = (
            paid.minutes.reshape(len(paid.minutes), WEEK_SLOTS, -1).sum(axis=2)[paid.kind].T / 60
        )
        terms = WeekTerms.read(place, settings, hours.any(axis=1))
        hours = hours * ~terms.free_blocks(links["block"])
        if not hours.any():
            raise InputError("No meter is paid at any time of the week. Check their hours.")
        offer = Offer.of(settings, (hours > 0) @ paid.spaces, paid.spaces.sum())
        week = cls(settings, place, paid, terms, hours, offer)
        return week._fitted(evidence) if (evidence := read_evidence(place, settings)) else week

    def _fitted(self, evidence: Evidence) -> Self:
        """The books are of the hours in which the department works, which may not be all."""
        fitted = fit_to_books(self.place, self.settings, evidence, self._period(self.hours))
        if fitted.fit.has_books and self.hours[~self.offer.is_open].any():
            worked = self._period(self.hours * self.offer.is_open[:, None])
            fitted = fit_to_books(self.place, self.settings, evidence, worked)
        if self.place.earlier:
            fitted = with_stored_drivers(
                fitted, replace(self, evidence=fitted).typical(), self.settings
            )
        officers = self.settings.present_officers if fitted.fit.keeps_staff else None
        settings = self.settings.implying(meter_time=fitted.fit.meter_time, officers=officers)
        return replace(self, settings=settings, evidence=fitted)

    def _period(self, hours: Floats) -> Period:
        usual, each = self.offer.usual_hours, self.settings.fte_hours
        return Period(_by_hour_of_day(hours), hours.sum(axis=0), usual, self.weeks_worked, each)

    @property
    def weeks_worked(self) -> float:
        """In a year. On a holiday nobody patrols, and nobody has to pay."""
        days = self.offer.is_open.reshape(7, -1).any(axis=1).sum()
        return max(WEEKS_A_YEAR - self.settings.holidays / float(days), 1.0)

    @property
    def has_books(self) -> bool:
        return bool(self.evidence and self.evidence.fit.has_books)

    @property
    def most_hours(self) -> float | None:
        """The officer-hours of a week, where the plan is for a given staff or for today's."""
        settings = self.settings
        if settings.staff:
            return max(settings.staff * settings.fte_hours, settings.weekly_hours)
        if self.evidence and self.evidence.fit.keeps_staff and not settings.officers:
            return max(self.evidence.fit.staff * settings.fte_hours, self.offer.shortest_hours)
        return None

    def objective(self, typical: Demand) -> Objective:
        """Return that of the typical shift, unless the week's hours are capped.

        The officers at the peak then follow from the roster, and one stands in for them.
        """
        return typical.objective.with_officers(1) if self.most_hours else typical.objective

    @cached_property
    def drivers_of(self) -> Ints:
        """By half hour, its place in `hourly`, or -1 where nothing is paid."""
        varies = bool(self.evidence and self.evidence.known.hourly)
        kinds = np.column_stack([self.terms.table_of, _KIND * varies, _HOUR * varies])
        is_paid, index = self.hours.any(axis=1), np.full(WEEK_SLOTS, -1)
        index[is_paid] = np.unique(kinds[is_paid], axis=0, return_inverse=True)[1]
        return index

    @cached_property
    def hourly(self) -> list[Demand]:
        """Each distinct set of prices and drivers, as if every block were paid all day."""
        kinds = (self.drivers_of == index for index in range(self.drivers_of.max() + 1))
        return [
            self._all_day(np.flatnonzero(own), own[:, None] | (self.hours < 0)) for own in kinds
        ]

    def typical(self, **changes: object) -> Demand:
        """Return the shift for which the week's one set of beats or routes is drawn.

        It has every block that is ever to be patrolled, at its highest price, with its drivers'
        mean over the week.
        """
        hours = self.hours * self.offer.is_open[:, None]
        return self._all_day(np.flatnonzero(hours.any(axis=1)), hours, **changes)

    def in_shift(self, days: Sequence[int], hours: Shift) -> Demand:
        """Return the demand of one shift alone, at each meter's highest price in it."""
        slots = np.concatenate([DayShift(day, *hours).slots for day in days])
        terms = self.terms.highest(slots[self.drivers_of[slots] >= 0])
        paid_hours = self.place.links["paid_hours"].mask(terms["is_free"], "off")
        return self._assess(days, hours, terms, paid_hours, None, {})

    def _all_day(self, slots: Ints, hours: Floats | Bools, **changes: object) -> Demand:
        is_paid = (hours.sum(axis=0) > 0)[self.place.links["block"]]
        shift, terms = Shift(0, self.offer.usual_hours), self.terms.highest(slots)
        weights = _by_hour_of_day(hours)
        return self._assess([0], shift, terms, np.where(is_paid, "24/7", "off"), weights, changes)

    def _assess(
        self,
        days: Sequence[int],
        hours: Shift,
        terms: pd.DataFrame,
        paid_hours: object,
        weights: Floats | None,
        changes: dict[str, Any],
    ) -> Demand:
        settings = self.settings.changed(
            **dict.fromkeys(("week", "shifts", "staff", "present_staff")),
            shift=str(hours),
            day=WEEKDAYS[days[0]],
            days=len(days),
            days_per_year=max(round(self.weeks_worked * len(days)), 1),
            **changes,
        )
        if self.settings.officers and "officers" not in changes:
            settings = settings.implying(officers=self.settings.officers)
        links = self.place.links.assign(**terms[TERMS], paid_hours=paid_hours)
        return assess_days(replace(self.place, links=links), settings, days, self.evidence, weights)

    def total(self, figure: Callable[[Demand, Ints], Floats]) -> Floats:
        """Return a figure over each block's paid time in each half hour.

        `figure` is given drivers and their half hours, and returns its value for an hour.
        """
        table = np.zeros(self.hours.shape)
        for index, demand in enumerate(self.hourly):
            slots = np.flatnonzero(self.drivers_of == index)
            table[slots] = figure(demand, slots) * self.hours[slots]
        return table

    def violations(self, frequency: Floats) -> Floats:
        """Return the space-hours in violation."""
        return self.total(lambda demand, slots: demand.response.violations(frequency[slots]))

    def by_half_hour(self, column: str) -> Floats:
        """Return one of the drivers' values, such as the frequency that they require."""
        return np.array([own.governing[column] for own in self.hourly])[self.drivers_of]

    def is_paid(self, block: int, time: float) -> bool:
        minute = int(time * 60 + 1e-6) % self.paid.minutes.shape[1]
        is_charged = self.hours[minute * SLOTS_AN_HOUR // 60, block]
        return bool(is_charged and self.paid.minutes[self.paid.kind[block], minute])


def _by_hour_of_day(hours: Floats | Bools) -> Floats:
    """Return a table's sums by block, kind of day and hour."""
    sums = np.zeros((len(DAY_KINDS), 24, hours.shape[1]))
    np.add.at(sums, (_KIND, _HOUR), hours)
    return sums.transpose(2, 0, 1)


def _hours_on_the_street(settings: Settings) -> tuple[tuple[float, float], ...]:
    """When officers may be out. One network serves every shift, so any closure then counts."""
    if settings.shifts:
        own = parse_shifts(settings.shifts)
        return tuple(
            (24 * day + start, 24 * day + end) for days, (start, end) in own for day in days
        )
    if settings.meters:
        try:
            meters = read_meters(settings).records
        except InputError:  # Some files can be read only beside their streets.
            return ((0, 168),)
        used = meters[meters["skip_reason"].isna()].assign(block=0, record=0)
        if len(used):
            paid = PaidWeek.of(with_hours(used, settings)[0], np.ones(1)).minutes[0]
            edges = np.flatnonzero(np.diff(paid, prepend=False, append=False)) / 60
            return tuple(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True)) or ((0, 168),)
    return ((0, 168),)
