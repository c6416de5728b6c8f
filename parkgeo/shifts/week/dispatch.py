"""The week's timetable, made as a dispatcher would make it.

An officer who is free takes the most overdue of the beats or routes of their post, and goes once
round it, leaving out what is not paid. What a shift's end cuts short is taken up by the next
officer where it was left. Each day begins at another place, so that drivers cannot learn the times.
"""

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from parkgeo.model.problem import DEPOT
from parkgeo.shifts.week.circuits import Stop
from parkgeo.shifts.week.orders import Orders
from parkgeo.shifts.week.posts import Duty, Post, break_minutes_into
from parkgeo.shifts.week.progress import Progress, Turn
from parkgeo.shifts.week.slots import slot_at, slot_end

_MINUTE = 1 / 60


class Visit(NamedTuple):
    stop: Stop
    arrive: float
    leave: float
    checking: float


@dataclass(eq=False)
class Leg:
    """Visits made without a pause, on one loop."""

    circuit: int
    from_depot: bool
    visits: list[Visit] = field(default_factory=list)
    to_depot: bool = False


@dataclass(frozen=True, eq=False)
class Day:
    """What a duty came to. Times are hours from the start of Monday."""

    legs: list[Leg]
    break_start: float | None
    """When the officer stops work for it, which is before any travel to where it is spent."""


def dispatch(
    orders: Orders, posts: Mapping[Duty, Mapping[int, Post]], breaks: Mapping[Duty, float]
) -> dict[Duty, Day]:
    """`posts` are each duty's circuits by half hour, and `breaks` the times aimed for."""
    last_visit: dict[int, float] = {}
    progress = [Progress(orders, index, last_visit) for index in range(len(orders.circuits))]
    officers = [
        _Officer(orders, duty, posts[duty], breaks.get(duty), progress, last_visit)
        for duty in sorted(posts)
    ]
    waiting = [(officer.time, number) for number, officer in enumerate(officers)]
    heapq.heapify(waiting)
    while waiting:
        officer = officers[number := heapq.heappop(waiting)[1]]
        officer.go_on()
        if officer.time < officer.end:
            heapq.heappush(waiting, (officer.time, number))
    return {officer.duty: officer.finished() for officer in officers}


class _Officer:
    """One duty, as it is being worked."""

    def __init__(
        self,
        orders: Orders,
        duty: Duty,
        posts: Mapping[int, Post],
        break_at: float | None,
        progress: Sequence[Progress],
        last_visit: dict[int, float],
    ) -> None:
        self.orders, self.duty, self.posts, self.break_at = orders, duty, posts, break_at
        self.progress, self.last_visit = progress, last_visit
        self.time, self.end = duty.shift.in_week
        self.at, self.legs = DEPOT, list[Leg]()
        self.break_start: float | None = None
        day = orders.workday(duty.shift)
        self.break_hours, self.meter_time = day.break_minutes / 60, day.meter_time
        self.work_left, allowed = day.working_hours, break_minutes_into(day)
        self.break_from, self.break_by = (self.time + allowed[i] / 60 for i in (0, -1))
        self.has_begun = False
        self.post: Post = ()
        self.entered = set[int]()
        """The beats of that post to which the officer has been."""

    def go_on(self) -> None:
        """Make one turn, take the break, or wait until there may be more to do."""
        orders, slot = self.orders, slot_at(self.time)
        if (post := self.posts.get(slot, ())) != self.post:
            self.post, self.entered = post, set()
        due = [own for own in post if orders.rate[slot, own]]
        offers = {own: self.progress[own].offer(self.time) for own in due}
        ready = [own for own in due if offers[own][1] <= self.time + 1e-9]
        circuit = max(ready, key=lambda own: (*self._precedence(own), offers[own][0]), default=None)
        hours = 0.0 if circuit is None else orders.loop_hours[slot, circuit]
        if self._is_time_for_break(hours):
            self._take_break()
        elif circuit is None:
            next_slot = slot_end(self.time)
            self.time = min([next_slot, *(at for _, at in offers.values()), *self._break_ahead])
        elif self.meter_time < 1 and not self.has_begun:
            # Officers begin with different parts of their other duties, or none would be out late.
            rng = np.random.default_rng([orders.seed, self.duty.person, self.duty.shift.day])
            self.has_begun = True
            self._do_other_duties(rng.random() * min(hours, self.work_left))
        else:
            self._make_turn(circuit)

    def finished(self) -> Day:
        if self._break_ahead:
            self.time = self._break_ahead[0]
            self._take_break()
        self._go_home()
        return Day(self.legs, self.break_start)

    @property
    def _break_ahead(self) -> list[float]:
        return [] if self.break_at is None or self.break_start is not None else [self.break_at]

    def _precedence(self, circuit: int) -> tuple[bool, bool]:
        """Each beat is entered once before any twice, and first those that are to be handed on."""
        is_new = self.orders.circuits.are_beats and circuit not in self.entered
        return is_new, is_new and circuit not in self.posts.get(slot_at(self._post_ends), ())

    @property
    def _post_ends(self) -> float:
        end = self.time
        while end < self.end and self.posts.get(slot_at(end)) == self.post:
            end = slot_end(end)
        return end

    def _is_time_for_break(self, turn_hours: float) -> bool:
        """A break is moved to the depot where it can be, as it would make a tour's stops late."""
        if not self._break_ahead:
            return False
        early = 0.0 if self.orders.circuits.are_beats else turn_hours / 2
        return self.time >= max(self._break_ahead[0] - early, self.break_from) - 1e-9

    def _take_break(self) -> None:
        self.break_start = self.time
        self.time += self.break_hours

    def _do_other_duties(self, after_hours: float) -> None:
        """They come between turns, and never take time that the meters are still owed."""
        rest = self.break_hours * len(self._break_ahead)
        spare = self.end - self.time - rest - self.work_left
        hours = max(min(after_hours * (1 / self.meter_time - 1), spare), 0)
        if self._break_ahead and self.time + hours >= self._break_ahead[0]:
            start = max(self.time, self._break_ahead[0])
            self.time, hours = start, hours - (start - self.time)
            self._take_break()
        self.time += hours

    def _make_turn(self, circuit: int) -> None:
        progress, work_before = self.progress[circuit], self.work_left
        turn, leg, move_on = progress.take(self.time), None, self._time_to_move_on(circuit)
        for position in range(turn.first, turn.after):
            stop = progress.cycle[position % len(progress.cycle)]
            if self._must_stop_for_break(stop):
                self._take_break()
                leg = None
            if (visit := self._visit_to(stop)) is None:
                continue
            hours_out = work_before - self.work_left
            is_over = bool(hours_out) and self.time >= move_on
            if is_over or not self._can_make(visit, circuit, hours_out):
                lateness = 0.0 if is_over and len(self.post) > 1 else 1.0
                progress.unfinished.append(Turn(position, turn.after, self.time, lateness))
                break
            if not leg or leg.visits[-1].stop.route != stop.route or _is_behind(stop, leg):
                self.legs.append(leg := Leg(circuit, from_depot=self.at == DEPOT))
            leg.visits.append(visit)
            self.work_left -= visit.leave - self.time
            self.at, self.time, self.last_visit[stop.block] = stop.way, visit.leave, visit.arrive
        progress.last_worked = self.time
        if not self.orders.circuits.are_beats:
            self._go_home()
        if self.work_left == work_before:
            self.time += _MINUTE
        else:
            self._do_other_duties(work_before - self.work_left)

    def _time_to_move_on(self, circuit: int) -> float:
        """Where joined beats take longer than the officer has, each gets its share of the time."""
        orders, slot = self.orders, slot_at(self.time)
        self.entered.add(circuit)
        if not orders.circuits.are_beats:
            return np.inf
        end = self._post_ends
        waiting = [own for own in self.post if own not in self.entered and orders.rate[slot, own]]
        if not waiting:
            gains_one = end < self.end and set(self.posts.get(slot_at(end), ())) - set(self.post)
            return end if gains_one else np.inf
        rest = self.break_hours * sum(at < end for at in self._break_ahead)
        home = orders.circuits.hours_between(self.progress[circuit].cycle[0].way, DEPOT)
        left = min(min(end, self.end - home) - self.time - rest, self.work_left - home)
        hours = orders.loop_hours[slot]
        return (
            self.time + rest / 2 + left * hours[circuit] / (hours[circuit] + hours[waiting].sum())
        )

    def _must_stop_for_break(self, stop: Stop) -> bool:
        if not self._break_ahead:
            return False
        if self.orders.circuits.are_beats and self.time >= self._break_ahead[0]:
            return True
        visit = self._visit_to(stop)
        return bool(visit and visit.leave > self.break_by) and self.time >= self.break_from

    def _visit_to(self, stop: Stop) -> Visit | None:
        """Return None for a stop that would not be paid when the officer came."""
        orders, circuits = self.orders, self.orders.circuits
        if not (orders.is_paid(stop.block, self.time) or orders.is_paid(stop.block, self.time + 1)):
            return None
        arrive = self.time + circuits.hours_between(self.at, stop.way)
        if not orders.is_paid(stop.block, arrive):
            return None
        checking = orders.checking(stop.block, arrive, self.last_visit.get(stop.block, -np.inf))
        moving = circuits.problem.pass_miles[stop.way] / circuits.problem.speed_mph
        return Visit(stop, arrive, arrive + moving + checking, checking)

    def _can_make(self, visit: Visit, circuit: int, hours_out: float) -> bool:
        orders = self.orders
        home = visit.leave + orders.circuits.hours_between(visit.stop.way, DEPOT)
        rest = self.break_hours * len(self._break_ahead)
        return (
            home + rest <= self.end
            and home - self.time <= self.work_left
            and (not hours_out or hours_out + home - self.time <= orders.longest_tour)
            and circuit in self.posts.get(slot_at(visit.arrive), ())
        )

    def _go_home(self) -> None:
        if self.at != DEPOT:
            hours = self.orders.circuits.hours_between(self.at, DEPOT)
            self.legs[-1].to_depot, self.at = True, DEPOT
            self.time, self.work_left = self.time + hours, self.work_left - hours


def _is_behind(stop: Stop, leg: Leg) -> bool:
    """Tell whether a loop has come round to its start again."""
    return stop.number <= leg.visits[-1].stop.number
