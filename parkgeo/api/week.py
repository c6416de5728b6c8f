"""A week is a few plans joined: choose the shifts, plan each once, and roster the people."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from string import ascii_uppercase

import numpy as np
import pandas as pd

from parkgeo.analysis.week_need import Need
from parkgeo.analysis.week_summary import join_shifts
from parkgeo.api.one_shift import plan_shift
from parkgeo.model.tally import KIND_OF_WEEKDAY
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.territory.effort import plan_budget
from parkgeo.pipeline.territory.given_beats import read_given_beats
from parkgeo.pipeline.week import WeekShift
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.settings.notation import Shift, day_names
from parkgeo.shifts.week.choice import DayShift
from parkgeo.shifts.week.people import Rules


def plan_week(settings: Settings) -> Plan:
    week = WeekDemand.of(settings)
    step(20, "Choosing the shifts")
    need = Need.of(week)
    day_shifts = need.shifts()
    need = replace(need, week=week.worked_in(day_shifts))
    rules = Rules(settings.weekly_hours, settings.days_off, settings.rest_hours)
    demands = _distinct_shifts(day_shifts, need, rules)
    given = [read_given_beats(demand) for demand in demands]

    budget = plan_budget(demands[0])
    sizes, shifts = [int(demand.due.sum()) for demand in demands], []
    with budget.interruptible():
        seconds = budget.seconds
        for index, demand in enumerate(demands):
            name, hours = _name(index), demand.settings.shift
            # Only searching counts against the limit, so each shift's share starts afresh.
            share = sizes[index] / sum(sizes)
            own = replace(budget.part(share), seconds=seconds * share)
            done = sum(sizes[:index]) / sum(sizes)
            with _part_of_run(25 + 65 * done, 25 + 65 * (done + share)):
                step(0, f"Shift {name}: {day_names(demand.weekdays)} {hours}")
                plan = plan_shift(demand, given[index], own)
                shifts.append(WeekShift(name, demand.weekdays, hours, plan))
    step(90, "Making the roster")
    return join_shifts(shifts, demands, need, rules)


def _distinct_shifts(shifts: list[DayShift], need: Need, rules: Rules) -> list[Demand]:
    """Days share a plan where they have the same hours, officers, prices and drivers."""
    week, settings = need.week, need.week.settings
    officers = dict.fromkeys(shifts, settings.officers)
    if settings.staff:
        on_roster = max(int(settings.staff * (1 - settings.leave) + 1e-9), 1)
        officers = {s: n for s, n in need.share(shifts, on_roster, rules).items() if n}
    elif week.todays_hours:
        officers = {s: n for s, n in need.share_hours(shifts, week.todays_hours).items() if n}
    days = defaultdict(list)
    for shift, count in officers.items():
        hours, kind = Shift(shift.start, shift.end), KIND_OF_WEEKDAY[shift.day]
        prices = pd.util.hash_pandas_object(week.terms(shift.day, hours)).sum()
        # A day on which far fewer spaces are paid needs routes of its own.
        spaces = np.round(4 * np.log(need.spaces[shift.slots].max()))
        days[hours, count, prices, spaces, kind * week.varies_by_hour].append(shift.day)
    order = sorted(
        days.items(), key=lambda item: (KIND_OF_WEEKDAY[item[1][0]], item[0][0], item[1])
    )
    return [week.in_shift(own, hours, officers=count) for (hours, count, *_), own in order]


def _name(index: int) -> str:
    rounds, letter = divmod(index, len(ascii_uppercase))
    return ascii_uppercase[letter] * (rounds + 1)


@contextmanager
def _part_of_run(first: float, last: float) -> Iterator[None]:
    """Fit the progress of one shift's plan between these percentages of the whole."""

    def scaled(record: logging.LogRecord) -> bool:
        if hasattr(record, "percent"):
            record.percent = round(first + (last - first) * record.percent / 100)
        return True

    log = logging.getLogger("parkgeo")
    log.addFilter(scaled)
    try:
        yield
    finally:
        log.removeFilter(scaled)
