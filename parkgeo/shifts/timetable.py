"""Timetables: every round's departures on each day, shared among few officers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
import pandas as pd

from parkgeo.errors import InfeasibleError
from parkgeo.model.problem import Route
from parkgeo.model.rounds import Round, routes_of
from parkgeo.shifts import roster
from parkgeo.shifts.itinerary import Clock, Itinerary
from parkgeo.shifts.stagger import Choices, departures, stagger, whole_minutes
from parkgeo.shifts.workday import Workday
from parkgeo.units import Floats

_PHASES_IN_ALL, _FEWEST_PHASES, _MOST_PHASES = 12_000, 24, 270
_EFFORT, _FEWEST_TRIES, _MOST_TRIES = 1200, 2, 30
"""A day is tried `_EFFORT / (rounds + officers)` times, so that size adds little time."""


@dataclass(frozen=True, eq=False)
class Draft:
    """One day's phase for each round, and a number of officers known to be enough for them."""

    phases: tuple[float, ...]
    officers: int


@dataclass(frozen=True, eq=False)
class Timetable:
    """Tables for all the days. Days, officers, routes, tours and stops are numbered from 1."""

    officers: int
    officers_lower_bound: int
    tours: pd.DataFrame
    breaks: pd.DataFrame
    visits: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Scheduler:
    """Makes timetables for one place and shift. The same rounds always get the same ones."""

    clock: Clock
    day: Workday
    windows: Floats
    """By day and block, when patrols are due from and until; NaN for never."""
    seed: int = 0
    visited_before: Floats | None = None
    """By day and block, the time of a visit in a timetable that is to be kept if it can be."""
    _itineraries: dict[tuple[int, ...], Itinerary] = field(default_factory=dict, repr=False)

    def itinerary(self, route: Route) -> Itinerary:
        if route.passes not in self._itineraries:
            self._itineraries[route.passes] = self.clock.itinerary(route)
        return self._itineraries[route.passes]

    def fewest_officers(self, rounds: Sequence[Round]) -> list[Draft]:
        drafts: list[Draft] = []
        for _ in self.windows:
            enough = max((draft.officers for draft in drafts), default=0)
            drafts.append(self._draft(rounds, drafts, enough, most=None))
        return drafts

    def within(self, rounds: Sequence[Round], officers: int) -> list[Draft] | None:
        """Drafts that this many officers can work, if any are found."""
        drafts: list[Draft] = []
        for _ in self.windows:
            drafts.append(self._draft(rounds, drafts, officers, most=officers))
            if drafts[-1].officers > officers:
                return None
        return drafts

    def timetable(self, rounds: Sequence[Round], drafts: Sequence[Draft]) -> Timetable:
        days = [self._day(rounds, draft, index) for index, draft in enumerate(drafts)]
        tours, breaks, visits = (
            pd.concat(part, ignore_index=True) for part in zip(*days, strict=True)
        )
        if tours.empty:
            raise InfeasibleError(
                "No officer can reach a block while it is paid and be back by the end of the "
                "shift. Choose a --shift that takes in more of the paid hours."
            )
        break_starts = self._break_starts(rounds)
        minutes = (tours[["start_h", "end_h"]] - self.day.start) * 60
        bounds = (
            roster.lower_bound(own["start_h"].values, own["end_h"].values, break_starts, self.day)
            for _, own in minutes.groupby(tours["day"])
        )
        return Timetable(
            officers=int(tours["officer"].max()),
            officers_lower_bound=max(bounds),
            tours=tours,
            breaks=breaks,
            visits=visits,
        )

    def _break_starts(self, rounds: Sequence[Round]) -> range:
        return self.day.break_starts(max(self.itinerary(r).hours for r in routes_of(rounds)))

    def _draft(
        self, rounds: Sequence[Round], earlier: Sequence[Draft], enough: int, most: int | None
    ) -> Draft:
        """The next day's draft. The search stops at `enough` officers, and counts to `most`."""
        day, break_starts = self.day, self._break_starts(rounds)
        rng = np.random.default_rng([self.seed, len(earlier)])
        each = min(max(_PHASES_IN_ALL // len(rounds), _FEWEST_PHASES), _MOST_PHASES)
        windows = self.windows[len(earlier)]
        choices = [
            Choices.of(round_, [*map(self.itinerary, round_.routes)], windows, day, each)
            for round_ in rounds
        ]
        allowed = [c.fresh([d.phases[i] for d in earlier]) for i, c in enumerate(choices)]
        least = max(
            math.ceil(sum(c.least_minutes(part) for c in choices) / (len(part) - day.rest))
            for part in roster.periods(break_starts, day)
        )
        in_all = sum(c.least_minutes(range(day.minutes)) for c in choices)
        least = max(least, math.ceil(in_all / day.most_minutes))
        best = Draft((), most + 1 if most else sum(c.start.shape[1] for c in choices) + 1)
        tries = min(max(_EFFORT // (len(rounds) + least), _FEWEST_TRIES), _MOST_TRIES)
        tries *= least < best.officers
        fresh = (stagger(choices, allowed, least, break_starts, day, rng) for _ in range(tries))
        for picks in chain(self._as_before(rounds, choices, len(earlier)), fresh):
            picked = list(zip(choices, picks, strict=True))
            start, end = np.hstack([(c.start[pick], c.end[pick]) for c, pick in picked])
            start, end = start[start < end], end[start < end]
            peak = int(roster.officers_out(start, end, day).max())
            for officers in range(max(least, peak), best.officers):
                if roster.assign(start, end, officers, break_starts, day) is not None:
                    best = Draft(tuple(c.phases[pick] for c, pick in picked), officers)
                    break
            if best.officers <= max(least, enough):
                break
        return best

    def _as_before(
        self, rounds: Sequence[Round], choices: Sequence[Choices], day: int
    ) -> Iterator[list[int]]:
        """Yield the phases that keep each round's earliest known stop at its old time, if any."""
        if self.visited_before is None:
            return
        picks = []
        for round_, own in zip(rounds, choices, strict=True):
            stops = self.itinerary(round_.routes[0])
            left = self.visited_before[day, stops.blocks] - stops.arrive
            phase = np.append(left[np.isfinite(left)], 0)[0] - self.day.start - round_.lags[0]
            apart = (own.phases - phase + own.cycle / 2) % own.cycle - own.cycle / 2
            picks.append(int(abs(apart).argmin()))
        yield picks

    def _day(
        self, rounds: Sequence[Round], draft: Draft, index: int
    ) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        day, break_starts = self.day, self._break_starts(rounds)
        tours, visits = self._departures(rounds, draft, self.windows[index])
        start, end = whole_minutes(tours["start_h"].to_numpy(), tours["end_h"].to_numpy(), day)
        owner = roster.assign(start, end, draft.officers, break_starts, day)
        assert owner is not None
        rng = np.random.default_rng([self.seed, index])
        owner = roster.balance(start, end, owner, draft.officers, break_starts, day, rng)
        in_order = start.argsort(kind="stable")
        owner[in_order] = pd.factorize(owner[in_order])[0] + 1

        tours = tours.assign(day=index + 1, officer=owner).sort_values(["officer", "start_h"])
        tours["tour"] = tours.groupby("officer").cumcount() + 1
        rests = {
            officer: roster.best_break(start[own], end[own], break_starts, day)
            for officer, own in (tours.groupby("officer").groups.items() if day.rest else ())
        }
        begin = day.start + np.array(list(rests.values()), dtype=float) / 60
        breaks = pd.DataFrame({"day": index + 1, "officer": np.array(list(rests), dtype=int)})
        breaks = breaks.assign(start_h=begin, end_h=begin + day.break_minutes / 60)
        visits = visits.join(tours[["day", "officer", "tour", "route_id"]], on="departure")
        visits = visits.drop(columns="departure").sort_values(["officer", "tour", "stop"])
        return tours, breaks, visits

    def _departures(
        self, rounds: Sequence[Round], draft: Draft, windows: Floats
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A day's tours and visits, before they have officers."""
        problem, tours, visits, count = self.clock.problem, [], [], 0
        timed = (
            (route, lag, phase)
            for round_, phase in zip(rounds, draft.phases, strict=True)
            for route, lag in zip(round_.routes, round_.lags, strict=True)
        )
        for route_id, (route, lag, phase) in enumerate(timed, start=1):
            stops = self.itinerary(route)
            times = departures(np.array(phase), lag, 1 / route.frequency, stops.hours, self.day)
            served = stops.served(times, windows, self.day)
            times, served = times[served.any(axis=1)], served[served.any(axis=1)]
            first, last, start, end = stops.span(times, served)
            checked = np.append(0, stops.checking.cumsum())
            miles = (end - start - checked[last + 1] + checked[first]) * problem.speed_mph
            inspections = served @ problem.inspection_cost[stops.blocks]
            tours.append(
                {
                    "route_id": np.full(len(times), route_id),
                    "start_h": start.clip(min=self.day.start),
                    "end_h": end.clip(max=self.day.end),
                    "first_stop": first + 1,
                    "last_stop": last + 1,
                    "blocks": served.sum(axis=1),
                    "miles": miles,
                    "cost": miles * problem.cost_per_mile + inspections,
                }
            )
            tour, stop = np.nonzero(served)
            visits.append(
                {
                    "departure": count + tour,
                    "stop": stop + 1,
                    "block": stops.blocks[stop],
                    "pass": np.array(route.passes)[stop],
                    "time_h": times[tour] + stops.arrive[stop],
                    "leave_h": times[tour] + stops.leave[stop],
                }
            )
            count += len(times)
        return _table(tours), _table(visits)


def _table(parts: Sequence[dict[str, np.ndarray]]) -> pd.DataFrame:
    return pd.DataFrame({name: np.concatenate([p[name] for p in parts]) for name in parts[0]})
