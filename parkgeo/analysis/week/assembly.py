"""Put a worked week together as a `Plan`. Each of its shifts is a view of the same timetable."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from parkgeo.analysis.against_today import disagreements
from parkgeo.analysis.options.forecast import Forecast, Totals
from parkgeo.analysis.options.offer import with_options
from parkgeo.analysis.other_patrol import other_patrol
from parkgeo.analysis.present_beats import Evaluation
from parkgeo.analysis.review import coverage, quick_simulation
from parkgeo.analysis.staffing import curve_table
from parkgeo.analysis.week.layers import blocks_in, mean_share, routes_of_week
from parkgeo.analysis.week.notes import week_notes
from parkgeo.analysis.week.outcome import Outcome
from parkgeo.analysis.week.today import WeekToday, patrolled
from parkgeo.analysis.what_if import WhatIf
from parkgeo.analysis.year import paid_hours_by_use, yearly_pay
from parkgeo.model.problem import share_of
from parkgeo.pipeline.assembly import recording
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.findings import OtherPatrol, Review
from parkgeo.pipeline.layers import layers_around, stop_table
from parkgeo.pipeline.objective import Objective
from parkgeo.pipeline.parts import Layers
from parkgeo.pipeline.place.paid_hours import block_hours
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR
from parkgeo.pipeline.plan import Plan, attributes_of
from parkgeo.pipeline.territory.beat_layers import beat_layer
from parkgeo.pipeline.territory.bounds import least_travel_hours
from parkgeo.pipeline.week import Week, WeekShift
from parkgeo.pipeline.week.tables import Labels, post_table, roster_table, timetable
from parkgeo.pipeline.week.worked import ShiftDays, Worked
from parkgeo.shifts.week.slots import DAY_SLOTS, SLOTS_AN_HOUR, WEEK_SLOTS
from parkgeo.sources.stored_plan import StoredPlan, visits_in_shift
from parkgeo.units import Bools, Floats

_OF_THE_WEEK = (
    *("week", "shifts", "staff", "present_staff", "shift", "day", "days", "days_per_year"),
    "officers",
)
"""The settings that a shift's plan sets for itself."""
_ALL_WEEK = np.ones(WEEK_SLOTS, dtype=bool)


@dataclass(frozen=True, eq=False)
class WeekPlanner:
    worked: Worked
    objective: Objective
    what_if: WhatIf
    """Of the week's typical shift."""
    labels: Labels
    present: Evaluation | None = None

    def plan(self, officers_needed: Floats, hours_bound: float) -> Plan:
        week, typical, roster = self.worked.week, self.what_if.demand, self.roster
        shifts = tuple(map(self._simulated, self.shifts()))
        plan = self._plan(typical, _ALL_WEEK, roster, self._tables)
        busiest = max(shifts, key=lambda shift: len(shift.plan.visits))
        main = busiest.plan
        blocks = plan.blocks.assign(
            paid_hours=block_hours(week.place.links),
            shift=busiest.name,
            **main.blocks[["patrol_from_h", "patrol_to_h"]],
        )
        hours, people = self.worked.paid_hours, roster["officer"].nunique()
        peak = self.worked.on_duty.max() * week.offer.is_open.sum() / SLOTS_AN_HOUR
        bound = plan.fte * hours_bound / hours
        need, posts = (
            self._need_table(officers_needed),
            post_table(self.worked, self.labels.numbers),
        )
        plan = replace(
            recording(plan, week.settings, _OF_THE_WEEK),
            blocks=blocks,
            routes=_with_shifts(plan.routes, plan.tours, "route_id"),
            beats=None if plan.beats is None else _with_shifts(plan.beats, plan.tours, "beat_id"),
            week=Week(shifts, roster, need, hours / people, float(peak), bound, posts),
        )
        notes = (*week_notes(plan, week, typical.notes), *disagreements(plan.today))
        inputs = plan.inputs | {"paid_hours": main.inputs["paid_hours"]}
        return with_options(replace(plan, notes=notes, inputs=inputs), self._forecast(plan))

    def _forecast(self, plan: Plan) -> Forecast:
        worked, outcome = self.worked, self._outcome
        today = self._today.frequency if self._today else 0 * worked.frequency
        yearly = (outcome.meter_revenue, outcome.tickets, outcome.tickets * outcome.fine)
        planned = Totals(
            plan.violation_share, *(worked.week.weeks_worked * float(own.sum()) for own in yearly)
        )
        return Forecast(patrolled(worked, _ALL_WEEK, today), planned)

    def shifts(self) -> Iterator[WeekShift]:
        """The days and officers of each are numbered from 1, as those of a plain plan are."""
        tracks = self._tables["tracks"]
        for index, shift in enumerate(self.worked.shifts):
            name, demand = (
                self.labels.letter(index, shift),
                self.worked.week.in_shift(shift.days, shift.hours),
            )
            tables = {
                key: _renumbered(self._tables[key], name, shift)
                for key in ("tours", "breaks", "visits")
            }
            tables["tracks"] = tracks[tracks["track"].isin(tables["tours"]["track"])]
            plan = self._plan(
                demand, shift.slots, self.roster[self.roster["shift"] == name], tables
            )
            yield WeekShift(name, shift.days, shift.hours, plan)

    def _simulated(self, shift: WeekShift) -> WeekShift:
        plan, visits = shift.plan, visits_in_shift(self._tables["visits"], shift.days, shift.hours)
        simulation = quick_simulation(StoredPlan(plan.name, plan.settings, plan.blocks, visits))
        return replace(
            shift, plan=replace(plan, review=replace(plan.review, simulation=simulation))
        )

    def _plan(
        self, demand: Demand, slots: Bools, roster: pd.DataFrame, tables: Mapping[str, Any]
    ) -> Plan:
        """Return the streets in these half hours, with the tours of these duties."""
        worked, week, outcome, tours = self.worked, self.worked.week, self._outcome, tables["tours"]
        shifts, officers = (
            roster.groupby(["day", "shift"]).ngroups,
            roster.groupby("day").size().max(),
        )
        if not slots.all():
            shifts = roster["day"].nunique()
        hours = (slots & (worked.on_duty > 0)).sum() / SLOTS_AN_HOUR
        layers = self._layers(demand, slots)
        blocks, space_hours = layers.blocks, week.hours[slots] @ week.paid.spaces
        review = self._review(blocks, roster, tables)
        cost, tickets = tours["cost"].sum() / hours, outcome.tickets[slots].sum()
        violation_share = float(outcome.violations[slots].sum() / space_hours.sum())
        bound, floor = (share * cost for share in self._bound_shares)
        touring = (tours["end_h"] - tours["start_h"]).sum()
        covered = worked.staffed_hours[slots] @ (week.paid.spaces * (blocks["frequency"] > 0))
        staff = max(roster["officer"].nunique(), math.ceil(review.fte - 1e-9))
        return Plan(
            name=demand.place.name,
            settings=demand.settings,
            inputs=demand.inputs,
            notes=demand.shift_notes,
            optimized=self.objective,
            **attributes_of(layers),
            **tables,
            zones=self.what_if.estimate.zones,
            staffing_curve=_staffing_curve(demand, blocks, int(officers))[
                : 0 if slots.all() else None
            ],
            status="feasible",
            cost_per_hour=float(cost),
            lower_bound=bound,
            gap=share_of(cost - bound, cost),
            avoidable_gap=share_of(cost - bound, cost - floor),
            officer_hours_per_hour=float(touring / hours),
            officers=int(officers),
            officers_lower_bound=min(math.ceil(touring / hours - 1e-9), int(officers)),
            cost_per_shift=float(tours["cost"].sum() / shifts),
            citation_cost_per_hour=float(demand.settings.citation_cost * tickets / hours),
            meter_revenue_per_hour=float(outcome.meter_revenue[slots].sum() / hours),
            fine_revenue_per_hour=float(outcome.fines[slots].sum() / hours),
            expected_violations=float(blocks["spaces"] @ blocks["paid_in_shift"] * violation_share),
            estimated_cost_per_hour=None,
            review=review,
            other_patrol=self._other_patrol(int(officers), violation_share),
            present=self.present.score if self.present else None,
            tickets_per_shift=float(tickets / shifts),
            today=self._today.in_hours(slots, shifts, int(officers), review.fte)
            if self._today
            else None,
            paid_hours_covered=float(covered.sum() / (week.hours @ week.paid.spaces).sum()),
            staff=min(staff, week.settings.staff or staff),
        )

    def _layers(self, demand: Demand, slots: Bools) -> Layers:
        worked, week, tours = self.worked, self.worked.week, self._tables["tours"]
        blocks = blocks_in(worked, demand, slots).join(self.what_if.estimate.blocks[["zone_id"]])
        blocks = blocks.join(self.present.blocks if self.present else [])
        if self._today:
            space_hours = week.hours[slots] * week.paid.spaces
            today = mean_share(self._today.outcome.violations[slots], space_hours)
            blocks["violation_today"] = blocks["violation_today"].mask(
                blocks["paid_in_shift"], today
            )
        layers = replace(self._shared_layers, blocks=blocks)
        if not (beats := worked.circuits.beats):
            return layers
        days = slots.reshape(7, DAY_SLOTS)[tours["day"].unique() - 1].any(axis=1).sum()
        workload = (tours["end_h"] - tours["start_h"]).groupby(tours["beat_id"]).sum()
        workload = workload.reindex(beats.names, fill_value=0) / tours["day"].nunique()
        tickets = self._outcome.tickets[slots].sum(axis=0) / max(days, 1)
        return replace(
            layers, beats=beat_layer(week.place, blocks, layers.routes, tickets, workload)
        )

    def _review(
        self, blocks: pd.DataFrame, roster: pd.DataFrame, tables: Mapping[str, Any]
    ) -> Review:
        week, tours, typical = self.worked.week, tables["tours"], self.what_if.demand
        on_duty = (roster["end_h"] - roster["start_h"]).sum()
        # One person alone may work more than leave allows, and nobody is paid to cover for them.
        employed = (week.settings.staff or np.inf) * week.settings.weekly_hours
        leave = min(week.settings.leave, 1 - on_duty / employed)
        times = week.weeks_worked, WEEKS_A_YEAR - week.weeks_worked
        hours = paid_hours_by_use(tours, tables["breaks"], on_duty, times, leave)
        miles, areas = week.weeks_worked * tours["miles"].sum(), week.place.neighbourhoods
        return Review(
            **yearly_pay(hours, week.settings),
            vehicles_per_year=float(miles * typical.officer.vehicle_cost_per_mile),
            fine_curve=self.what_if.fine_curve(
                blocks["frequency"].to_numpy(), self.worked.on_duty.max()
            ),
            sensitivity={},
            wide_stays=self.what_if.wide_stays(blocks["frequency"].to_numpy()),
            neighbourhoods=None if areas is None else coverage(blocks, areas),
            simulation=None,
        )

    @cached_property
    def _other_patrol(self) -> Callable[[int, float], OtherPatrol]:
        objective = self.objective
        typical = self.what_if.demand
        return other_patrol(
            self.worked.week.typical(officers=objective.officers) if objective.officers else typical
        )

    def _need_table(self, officers_needed: Floats) -> pd.DataFrame:
        week = self.worked.week
        day, hour = np.divmod(np.arange(WEEK_SLOTS) / SLOTS_AN_HOUR, 24)
        table = {
            "day": day.astype(int) + 1,
            "time_h": hour,
            "spaces_paid": (week.hours > 0) @ week.paid.spaces,
        }
        return pd.DataFrame(
            table | {"officers_needed": officers_needed, "officers_on_duty": self.worked.on_duty}
        )

    @cached_property
    def roster(self) -> pd.DataFrame:
        return roster_table(self.worked, self.labels)

    @cached_property
    def _tables(self) -> dict[str, Any]:
        return timetable(self.worked, self.roster, self.what_if.demand)

    @cached_property
    def _shared_layers(self) -> Layers:
        """With the blocks still to come."""
        demand = self.what_if.demand
        routes = routes_of_week(self.worked, demand, self._tables["tours"])
        stops = stop_table(demand.place, self.worked.circuits.loops)
        layers = layers_around(self.worked.week.place, demand.place.blocks, routes)
        return replace(layers, stops=stops)

    @cached_property
    def _outcome(self) -> Outcome:
        return Outcome.of(self.worked, [own.response for own in self.worked.week.hourly])

    @cached_property
    def _today(self) -> WeekToday | None:
        return WeekToday(self.worked, self.what_if) if self.what_if.demand.today else None

    @cached_property
    def _bound_shares(self) -> tuple[float, float]:
        """The least that these visits could cost, and their checking, as shares of their cost."""
        demand, officer = self.what_if.demand, self.what_if.demand.officer
        made = [
            visit for day in self.worked.days.values() for leg in day.legs for visit in leg.visits
        ]
        visits = np.bincount(self.worked.visits[0], minlength=len(demand.due)).astype(float)
        travel = visits @ least_travel_hours(demand, visits, is_one_tour=True)
        floor, cost = (
            officer.wage * sum(v.checking for v in made),
            self._tables["tours"]["cost"].sum(),
        )
        return min(
            (floor + travel * officer.speed_mph * officer.cost_per_mile) / cost, 1
        ), floor / cost


def _staffing_curve(demand: Demand, blocks: pd.DataFrame, officers: int) -> pd.DataFrame:
    """Return what one shift would leave if all its patrols were more frequent, or less."""
    frequency, counts = blocks["frequency"].to_numpy(), range(max(officers - 3, 1), officers + 4)
    return curve_table({n: frequency * n / officers for n in counts}, {officers}, demand.response)


def _with_shifts(layer: pd.DataFrame, tours: pd.DataFrame, key: str) -> pd.DataFrame:
    """Name the shifts that work each route or beat."""
    shifts = tours.groupby(key)["shift"].agg(lambda names: ", ".join(sorted(set(names))))
    return layer.assign(shift=layer[key].map(shifts).fillna(""))


def _renumbered(week_table: pd.DataFrame, name: str, shift: ShiftDays) -> pd.DataFrame:
    table = week_table[week_table["shift"] == name]
    day = np.searchsorted(shift.days, table["day"] - 1) + 1
    own = table.assign(day=day, officer=table["sheet"]).drop(columns=["shift", "sheet"])
    return own.reset_index(drop=True)
