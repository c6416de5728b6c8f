"""Fit today to the books, by the same model that a plan is held to.

Officers' hours give today's frequency, and the tickets at that frequency give the violations.
Where either of those is known from elsewhere, the books give the share that would otherwise be
assumed: that of officers' time on meters, or that of the violations found which get a ticket.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from parkgeo.model.continuum_forms import FITTED
from parkgeo.model.officer import BUSY_SHARE, Officer
from parkgeo.network.zones_spacing import Spacing
from parkgeo.notes import Kind, Note
from parkgeo.pipeline.officer import officer_of
from parkgeo.pipeline.place import Place
from parkgeo.pipeline.response.driver_values import settle
from parkgeo.pipeline.response.fitting import (
    as_today,
    drivers_of,
    fitted_to_today,
    for_real_drivers,
)
from parkgeo.pipeline.today.books import Books, Fit, Period, read_books
from parkgeo.pipeline.today.calibration import Basis
from parkgeo.pipeline.today.evidence import Evidence, Today, find_today
from parkgeo.settings import Settings
from parkgeo.sources.drawn_beats import draws_beats
from parkgeo.units import Floats

_ROUNDS, _SETTLED = 25, 1e-5
_FIRST_GUESS = 0.05
"""The share in violation from which a fit to tickets alone starts."""
_LEAST_FOR_VISITS = 0.1
"""The share of officers' time that is left for visits where tickets would take it all."""
_COMPETENT = 0.95
"""The share of the best loops' visits that loops drawn by hand are taken to make."""
_AGREES = 0.03
_METER_TIMES = np.arange(5, 101) / 100
_AIMS = ("officers", "staff", "max_violation", "net_cost", "mixed_rounds")


class _Levels(NamedTuple):
    """The unknowns. The first two multiply today's patterns of patrols and of violations."""

    frequency: float
    violation: float
    ticket_share: float


@dataclass(frozen=True, eq=False)
class _Streets:
    """Today's tickets and work over one period, at any levels. Arrays are by block."""

    settings: Settings
    today: Today
    values: pd.DataFrame
    origins: pd.DataFrame
    period: Period
    spaces: Floats
    travel_hours: Floats
    commute_hours: float

    @classmethod
    def of(cls, place: Place, settings: Settings, today: Today, period: Period) -> Self:
        first = place.links.drop_duplicates("block").sort_values("block").index
        values, origins = (table.loc[first] for table in settle(place.links, settings))
        spaces = place.blocks["spaces"].to_numpy(float)
        travel = travel_hours_of(place, officer_of(settings), period.passed_hours > 0)
        return cls(settings, today, values, origins, period, spaces, *travel)

    @property
    def space_hours(self) -> Floats:
        return self.spaces * self.period.paid_hours.sum(axis=(1, 2))

    @property
    def frequency(self) -> Floats:
        return self.today.values["present_frequency"].to_numpy()

    def tickets(self, levels: _Levels) -> float:
        frequency = self.frequency * levels.frequency
        violation = (self.today.values["present_violation"] * levels.violation).clip(1e-9, 0.9)
        known = self.today.values.assign(present_frequency=frequency, present_violation=violation)
        block = pd.Series(np.arange(len(known)), self.values.index)
        today = replace(self.today, values=known)
        settings = self.settings.model_copy(update={"ticket_share": levels.ticket_share})
        values, _ = fitted_to_today(self.values, self.origins, block, today, settings)
        a_space = drivers_of(as_today(values), settings).tickets_per_hour(frequency)
        return float(self.space_hours @ a_space)

    def work_hours(self, frequency_level: float, tickets: float) -> float:
        """Return the hours of travel, checking and writing tickets."""
        officer = officer_of(self.settings)
        visits = frequency_level * self.frequency * self.period.passed_hours
        each = self.travel_hours + officer.checking_hours(self.spaces)
        return float(visits @ each) + officer.writing_hours(tickets)

    def patrol_share(self, meter_time: float) -> float:
        """Return the share of an hour on duty that is left for that work."""
        shift = self.period.shift_hours
        on_meters = max(shift - self.settings.break_minutes / 60, 0.1 * shift) * meter_time
        on_beat = max(on_meters - self.commute_hours, _LEAST_FOR_VISITS * on_meters)
        return on_beat * BUSY_SHARE * _COMPETENT / shift


def fit_to_books(place: Place, settings: Settings, evidence: Evidence, period: Period) -> Evidence:
    settings, knows_level = for_real_drivers(settings)[0], _knows_level(settings, evidence)
    guess = Fit(violation_factor=1.0 if knows_level or evidence.known.hourly else _FIRST_GUESS)
    today = find_today(place, settings, replace(evidence, fit=guess), period.paid_hours)
    streets = _Streets.of(place, settings, today, period)
    books = read_books(settings, evidence.calibration, period, streets.spaces)
    on_duty, meter_time = (books.staff or 0) * period.hours_each, books.meter_time or 1.0

    usual = 1.0
    if evidence.calibration and "frequency_today" in today.values:
        # A log's pattern has the usual frequency over all its hours, and these are only some.
        mean = np.average(streets.frequency, weights=streets.space_hours)
        usual = float(evidence.frequency[0] / mean)
    stated = usual if _states_frequency(evidence) else np.inf
    at_hand = on_duty * streets.patrol_share(meter_time)
    start = _Levels(usual, 1.0, settings.ticket_share)
    levels = _solve(streets, start, books.tickets, at_hand, stated, knows_level=knows_level)
    tickets = streets.tickets(levels)
    work = streets.work_hours(levels.frequency, tickets)

    basis, notes = dict(books.basis), []
    if books.staff and levels.frequency != stated:
        basis["present_frequency"] = Basis("inferred", "from the officers' hours")
    elif books.staff and not books.meter_time:
        meter_time = min(_METER_TIMES, key=lambda m: abs(on_duty * streets.patrol_share(m) - work))
        basis["meter_time"] = Basis("inferred", "from the time that today's patrols take")
    if books.tickets and not knows_level:
        basis["present_violation"] = Basis("inferred", "from tickets and today's patrols")
    elif levels.ticket_share != settings.ticket_share:
        basis["ticket_share"] = Basis("inferred", "from tickets and the violations found")
    if 0 < levels.frequency / stated < 1 - _AGREES:
        notes.append(Note(Kind.PATROLS_BEYOND_STAFF, share=levels.frequency / stated))
    if books.tickets and abs(tickets / books.tickets - 1) > _AGREES:
        theirs, ours = (count * period.times_a_year for count in (books.tickets, tickets))
        notes.append(Note(Kind.TICKETS_OUT_OF_REACH, books=theirs, model=ours))
    if 0 < (1 - _LEAST_FOR_VISITS) * at_hand < streets.work_hours(0, books.tickets or tickets):
        notes.append(Note(Kind.TICKETS_BEYOND_STAFF, seconds=settings.ticket_seconds))

    fit = Fit(
        frequency_factor=levels.frequency,
        violation_factor=levels.violation * guess.violation_factor,
        meter_time=float(meter_time),
        ticket_share=levels.ticket_share,
        keeps_staff=_keeps_staff(settings, books),
        travel_hours=streets.travel_hours,
        patrol_share=streets.patrol_share(meter_time),
        staff=books.staff or work / streets.patrol_share(meter_time) / period.hours_each,
        tickets_per_year=float(tickets * period.times_a_year),
        is_of_week=settings.week,
        basis=basis,
        notes=tuple(notes),
    )
    return replace(evidence, fit=fit)


def _solve(
    streets: _Streets,
    levels: _Levels,
    tickets: float | None,
    at_hand: float,
    stated: float,
    *,
    knows_level: bool,
) -> _Levels:
    """Return the levels at which the work fills the hours `at_hand` and gives these `tickets`.

    Either may be unknown. The frequency goes no higher than one that was `stated`.
    """
    written = tickets or streets.tickets(levels)
    for _ in range(_ROUNDS if tickets or at_hand else 0):
        before = (*levels, written)
        if at_hand:
            for_visits = max(at_hand - streets.work_hours(0, written), _LEAST_FOR_VISITS * at_hand)
            levels = levels._replace(frequency=min(for_visits / streets.work_hours(1, 0), stated))
        modelled = streets.tickets(levels)
        written = min(tickets or np.inf, modelled) if knows_level else tickets or modelled
        if tickets and not knows_level:
            levels = levels._replace(violation=min(levels.violation * tickets / modelled, 1e6))
        elif tickets and not streets.settings.given("ticket_share"):
            share = np.clip(levels.ticket_share * tickets / modelled, 0.01, 1)
            levels = levels._replace(ticket_share=float(share))
        if np.allclose(before, (*levels, written), rtol=_SETTLED, atol=0):
            break
    return levels


def _states_frequency(evidence: Evidence) -> bool:
    """Tell whether today's patrols were given, as a frequency, as beats or in a table."""
    known = evidence.known
    is_in_table = "frequency_today" in known.hourly.keys() - known.not_measured
    return evidence.frequency_basis.kind != "assumed" or (is_in_table and not evidence.calibration)


def _knows_level(settings: Settings, evidence: Evidence) -> bool:
    """Tell whether anything but tickets says how many cars are in violation."""
    if settings.present_violation:
        return True
    if evidence.calibration:
        return evidence.calibration.shows_violations
    return bool(evidence.known.hourly) and "violation_share" not in evidence.known.not_measured


def travel_hours_of(place: Place, officer: Officer, is_paid: np.ndarray) -> tuple[Floats, float]:
    """Return the hours of travel of a visit to each block, and of a day's way out and back.

    Today's officers are credited with competent loops, so that no gain comes from assuming less.
    """
    spacing, blocks = Spacing.of(place.routing), np.flatnonzero(is_paid)
    *weights, haul = FITTED
    miles = spacing.length_miles.copy()
    miles[blocks] += spacing.detours(blocks, np.zeros(len(blocks), dtype=int)) @ weights
    commute = 2 * haul * spacing.depot_miles[blocks].mean() / officer.commute_mph
    return miles / officer.speed_mph, float(commute)


def _keeps_staff(settings: Settings, books: Books) -> bool:
    """With the books and no other aim, a plan shows what today's staff can achieve."""
    has_aim = any(settings.given(name) and getattr(settings, name) for name in _AIMS)
    has_beats = settings.patrol == "beats" and settings.beats and draws_beats(settings.beats)
    return bool(books.staff) and not (has_aim or has_beats)
