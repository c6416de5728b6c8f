"""How long each beat or route takes in each half hour, and how often it should be made."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array

from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.need import Outlook, least_frequency
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.shifts.week.orders import Orders
from parkgeo.shifts.week.posts import Workloads
from parkgeo.shifts.week.slots import DAY_SLOTS, SLOTS_AN_HOUR, slot_at
from parkgeo.units import METRES_PER_MILE, Floats

_EARLY, _RATHER_THAN_WAIT = 0.9, 0.3
"""The share of its headway after which a route may leave again: under limits, and where every hour
on duty is to be used."""
_BEAT_OVER_HIGHEST = 2
"""A beat may be looped this many times as often as the most frequent route."""
_CYCLES_A_WEEK = 1.5
"""What the quietest circuit is owed."""
_GAPS = 2.0 ** (np.arange(-8, 13) / 2)


@dataclass(frozen=True, eq=False)
class Workload:
    """Tables are by half hour and circuit."""

    outlook: Outlook
    circuits: Circuits
    work: Floats
    """By half hour, the officer-hours an hour that the roster gives, or 0 before there is one."""
    margin: Floats | float = 1.0
    """How much more often than its limits require a circuit is to be made, as gaps are uneven."""

    @cached_property
    def loop_hours(self) -> Floats:
        week, circuits = self.outlook.week, self.circuits
        patterns, pattern = np.unique(week.hours > 0, axis=0, return_inverse=True)
        travel = np.array([circuits.loop_travel(paid) for paid in patterns])[pattern]
        frequency = self._wanted[0]
        visit = week.total(
            lambda own, slots: own.checking_hours + own.ticket_hours(frequency[slots])
        )
        visit /= np.maximum(week.hours, 1e-9)
        return travel + (visit * circuits.share_of_loops) @ self._members

    @cached_property
    def rate(self) -> Floats:
        """Loops an hour."""
        week, objective = self.outlook.week, self.outlook.objective
        is_due = ((week.hours > 0) @ self._members > 0) & (self.loop_hours > 0)
        cycles = np.array([len(loops) for loops in self.circuits.loops])
        rate = is_due * _CYCLES_A_WEEK * cycles * SLOTS_AN_HOUR / np.maximum(is_due.sum(axis=0), 1)
        if objective.penalty or not objective.holds_block_limits:
            parts = self._wanted[1] @ self._members
            shares = parts / np.maximum(parts.sum(axis=1, keepdims=True), 1e-12)
            best = shares * self.work[:, None] / np.maximum(self.loop_hours, 1e-9)
            rate = np.maximum(rate, np.minimum(best, week.settings.frequencies[-1]))
        if objective.holds_block_limits:
            # The gap on either side of a dear hour reaches into it.
            rate = np.maximum(rate, with_neighbors(self._required) * self.margin)
        return rate * is_due

    @property
    def hours_an_hour(self) -> Floats:
        return self.rate * self.loop_hours

    @cached_property
    def of_beats(self) -> Workloads:
        week, outlook = self.outlook.week, self.outlook
        centres = shapely.get_coordinates(week.place.blocks.centroid) @ (1, 1j)
        middles = centres @ self._members / self._members.sum(axis=0)
        middles /= METRES_PER_MILE * self.circuits.problem.speed_mph
        spaces = (week.hours > 0) * week.paid.spaces @ self._members
        # Beats are joined anew when prices change, or much of one of them stops being paid.
        paid = np.ceil(2 * spaces / spaces.max(axis=0).clip(min=1))
        kinds = np.column_stack([week.terms.table_of, paid])
        pattern = np.unique(kinds, axis=0, return_inverse=True)[1]
        load = self.hours_an_hour / outlook.work_share(week.offer.usual_hours)
        return Workloads(load, self.rate, middles, pattern)

    @property
    def orders(self) -> Orders:
        week, settings = self.outlook.week, self.outlook.week.settings
        least_gap = 1 / np.maximum(self.rate, 1e-9)
        if self.outlook.objective.holds_block_limits:
            least_gap *= _EARLY
        else:
            least_gap = np.maximum(least_gap * _RATHER_THAN_WAIT, _EARLY / settings.frequencies[-1])
        if self.circuits.are_beats:
            least_gap = np.full(
                self.rate.shape, 1 / (_BEAT_OVER_HIGHEST * settings.frequencies[-1])
            )
        is_limited = settings.given("max_tour_minutes") and not self.circuits.are_beats
        return Orders(
            circuits=self.circuits,
            rate=self.rate,
            least_gap=least_gap,
            loop_hours=self.loop_hours,
            is_paid=week.is_paid,
            checking=self._checking,
            dawn=dawn_of(week) / SLOTS_AN_HOUR,
            workday=self.outlook.workday,
            longest_tour=settings.max_tour_minutes / 60 if is_limited else np.inf,
            seed=settings.seed,
        )

    def _checking(self, block: int, time: float, last_visit: float) -> float:
        """A visit finds more to ticket after a longer gap. The day's first has the usual gap."""
        slot, gap = slot_at(time), abs(time - last_visit)
        if gap > self.outlook.week.offer.usual_hours:
            gap = 1 / max(self._wanted[0][slot, block], 1 / _GAPS[-1])
        table = self._checking_tables[self.outlook.week.drivers_of[slot]]
        return float(np.interp(gap, _GAPS, table[block]))

    @cached_property
    def _checking_tables(self) -> list[Floats]:
        rates = np.broadcast_to(1 / _GAPS[:, None], (len(_GAPS), self._members.shape[0]))
        return [(d.checking_hours + d.ticket_hours(rates)).T for d in self.outlook.week.hourly]

    @cached_property
    def _wanted(self) -> tuple[Floats, Floats]:
        return self.outlook.wanted(self.work)

    @cached_property
    def _members(self) -> csr_array:
        """By block and circuit."""
        circuit = self.circuits.circuit_of
        blocks = np.flatnonzero(circuit >= 0)
        shape = len(circuit), len(self.circuits)
        return csr_array((np.ones(len(blocks)), (blocks, circuit[blocks])), shape)

    @property
    def _required(self) -> Floats:
        week, circuits = self.outlook.week, self.circuits
        least = np.array([least_frequency(own) for own in week.hourly])[week.drivers_of]
        by_block = least * (week.hours > 0) / np.maximum(circuits.share_of_loops, 1e-9)
        own = (np.flatnonzero(circuits.circuit_of == index) for index in range(len(circuits)))
        return np.column_stack([by_block[:, blocks].max(axis=1) for blocks in own])


def with_neighbors(table: Floats) -> Floats:
    """Return the greatest value of each half hour and the two beside it."""
    return np.max([np.roll(table, shift, axis=0) for shift in (-1, 0, 1)], axis=0)


def dawn_of(week: WeekDemand) -> int:
    """Return the half hour of the day in which least is paid, where one day ends for patrols."""
    return int((week.hours @ week.paid.spaces).reshape(7, DAY_SLOTS).sum(axis=0).argmin())
