"""A place's demand at any time of the week: its paid hours, its prices and its drivers then."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil
from typing import Self

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.model.calibration import averaged
from parkgeo.model.tally import KIND_OF_WEEKDAY
from parkgeo.pipeline.assessment import assess_days
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.place import Place, find_place
from parkgeo.pipeline.place.paid_hours import block_hours, shift_windows
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR, PaidWeek, with_hours
from parkgeo.pipeline.today.books import Period
from parkgeo.pipeline.today.evidence import Evidence, read_evidence
from parkgeo.pipeline.today.fit import fit_to_books
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.settings.notation import Shift, parse_shifts
from parkgeo.shifts.week.choice import DayShift
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters import read_meters
from parkgeo.sources.meters.doubts import doubts_about

_log = logging.getLogger(__name__)

_FIRST_OF_KIND = (0, 5, 6)
_TERMS = ["price", "time_limit"]


@dataclass(frozen=True, eq=False)
class WeekDemand:
    settings: Settings
    place: Place
    """With paid hours for every meter."""
    paid: PaidWeek
    evidence: Evidence | None
    _seen: list[pd.DataFrame] = field(default_factory=list, repr=False)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        place = find_place(settings, _hours_on_the_street(settings))
        links, unknowns = with_hours(place.links, settings)
        for text in (doubts := doubts_about(Meters(place.meters, doubts=unknowns), settings)):
            _log.warning("%s", text, extra={"doubt": True})
        paid = PaidWeek.of(links, place.blocks["spaces"].to_numpy())
        if not paid.minutes.any():
            raise InputError("No meter is paid at any time of the week. Check their hours.")
        place = replace(place, links=links, doubts=(*doubts, *place.doubts))
        if evidence := read_evidence(place, settings):
            evidence = fit_to_books(place, settings, evidence, Period.of_week(paid, settings))
        return cls(_implying(settings, evidence), place, paid, evidence)

    def worked_in(self, shifts: Sequence[DayShift]) -> Self:
        """Fit today again as if it had the plan's shifts, so that their losses fall on both."""
        if not (self.evidence and self.evidence.fit.has_books):
            return self
        settings, hours = self.settings.changed(), block_hours(self.place.links).sort_index()
        periods = []
        for shift in shifts:
            own = settings.model_copy(update={"shift": Shift(shift.start, shift.end)})
            periods.append(
                Period.of_shift(shift_windows(hours, own, [shift.day]), [shift.day], own)
            )
        period = Period.of_shifts(periods, self.paid.spaces, settings)
        evidence = fit_to_books(self.place, settings, self.evidence, period)
        week = replace(self, settings=_implying(settings, evidence), evidence=evidence)
        vars(week)["by_hour"] = self.by_hour  # Reading the prices again would be slow.
        return week

    def in_shift(self, days: Sequence[int], hours: Shift, **changes: object) -> Demand:
        """At each meter's highest price in the shift, so that the limit holds all through it."""
        settings = self.settings.changed(
            **dict.fromkeys(("week", "shifts", "staff", "present_staff")),
            shift=str(hours),
            day=WEEKDAYS[days[0]],
            days=len(days),
            days_per_year=WEEKS_A_YEAR * len(days),
            **changes,
        )
        terms = self.terms(days[0], hours)
        links = self.place.links.assign(**terms[_TERMS])
        links["paid_hours"] = links["paid_hours"].mask(terms["is_free"], "off")
        return assess_days(replace(self.place, links=links), settings, days, self.evidence)

    def at(self, day: int, hour: int, terms: pd.DataFrame) -> Demand:
        """As if every block were paid through a whole shift that is all like this one hour."""
        evidence = self.evidence
        if evidence and self.varies_by_hour:
            weights = np.zeros((len(self.place.blocks), 3, 24))
            weights[:, KIND_OF_WEEKDAY[day], hour] = 1
            hourly = {
                name: np.broadcast_to(values[:, None, None], weights.shape)
                for name, values in averaged(evidence.known.hourly, weights).items()
            }
            evidence = replace(evidence, known=replace(evidence.known, hourly=hourly))
        links = self.place.links.assign(**terms[_TERMS], paid_hours="24/7")
        return assess_days(replace(self.place, links=links), self.settings, [day], evidence)

    @property
    def todays_hours(self) -> float | None:
        """The officer-hours of today's week, where the plan is to share out the same ones."""
        if not (self.evidence and self.evidence.fit.keeps_staff) or self.settings.officers:
            return None
        return self.evidence.fit.staff * self.settings.fte_hours

    @property
    def varies_by_hour(self) -> bool:
        return bool(self.evidence and self.evidence.known.hourly)

    def terms(self, day: int, hours: Shift) -> pd.DataFrame:
        """By link: its highest price in these hours with the limit then, and whether it is free."""
        touched = (divmod(24 * day + hour, 24) for hour in range(int(hours.start), ceil(hours.end)))
        found = (self.by_hour[KIND_OF_WEEKDAY[day % 7]].get(hour) for day, hour in touched)
        distinct = {id(terms): terms for terms in found if terms is not None}
        every = pd.concat([*distinct.values()] or [self._usual_terms])
        every = every.sort_values(["is_free", "price"], ascending=[True, False], kind="stable")
        return every[~every.index.duplicated()].reindex(self.place.links.index)

    @cached_property
    def by_hour(self) -> list[dict[int, pd.DataFrame]]:
        """The terms in each paid hour of each kind of day. Monday speaks for the weekdays."""
        paid = self.paid.minutes.reshape(-1, 7, 24, 60).sum(axis=(0, 3)) > 0
        hours = (np.flatnonzero(paid[kind == KIND_OF_WEEKDAY].any(axis=0)) for kind in range(3))
        return [
            self._through(day, own.tolist()) for day, own in zip(_FIRST_OF_KIND, hours, strict=True)
        ]

    def _through(self, day: int, hours: list[int]) -> dict[int, pd.DataFrame]:
        """Reading is slow, so hours between two with the same terms are taken to have them too."""
        terms = {
            hour: self._read(day, hour)
            for hour in {*hours[:1], *hours[len(hours) // 2 :][:1], *hours[-1:]}
        }
        for hour in hours:
            while hour not in terms:
                before, after = max(h for h in terms if h < hour), min(h for h in terms if h > hour)
                if terms[before] is terms[after]:
                    terms[hour] = terms[before]
                else:
                    middle = (before + after) // 2
                    terms[middle] = self._read(day, middle)
        return terms

    def _read(self, day: int, hour: int) -> pd.DataFrame:
        """Equal terms are one and the same table."""
        settings, links, terms = self.settings, self.place.links, self._usual_terms
        if settings.meters and not settings.given("price") and links["price"].notna().any():
            asked = settings.model_copy(
                update={"day": WEEKDAYS[day], "shift": Shift(hour, hour + 1)}
            )
            near = tuple(self.place.network.edges.to_crs(self.place.meters.crs).total_bounds)
            read = read_meters(asked, near).records.reindex(links["record"]).set_axis(links.index)
            is_free = read["price"] == 0
            terms = read[_TERMS].mask(is_free).fillna(terms).assign(is_free=is_free)
        self._seen.append(next((seen for seen in self._seen if seen.equals(terms)), terms))
        return self._seen[-1]

    @property
    def _usual_terms(self) -> pd.DataFrame:
        return self.place.links[_TERMS].assign(is_free=False)


def _implying(settings: Settings, evidence: Evidence | None) -> Settings:
    if not evidence:
        return settings
    officers = settings.present_officers if evidence.fit.keeps_staff else settings.officers
    return settings.implying(meter_time=evidence.fit.meter_time, officers=officers)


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
