"""The days of all the beats as tours, breaks and visits, in the tables that routes have."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from parkgeo.model.beat import Beat
from parkgeo.shifts.beat_days import BeatDay, Diary


@dataclass(frozen=True, eq=False)
class BeatTimetable:
    """Days, officers, routes, tours and stops are numbered from 1, and beat n is officer n's."""

    loops: list[tuple[int, ...]]
    """The passes of each route."""
    routes: pd.DataFrame
    """By route: its `officer`, its `loop` in the cycle, whether it is `reversed`, its `hours`."""
    tours: pd.DataFrame
    """With the hours `moving` on the beat, `commuting` and `checking`."""
    breaks: pd.DataFrame
    visits: pd.DataFrame


def beat_timetable(
    diaries: Sequence[Diary], days: Sequence[Sequence[BeatDay | None]]
) -> BeatTimetable:
    loops: list[tuple[int, ...]] = []
    routes, tours, breaks, visits = [], [], [], []
    for officer, (diary, own) in enumerate(zip(diaries, days, strict=True), start=1):
        beat, first_id = diary.beat, {}
        cycles = {beat.loops: diary.forwards} | {day.loops: day.cycle for day in own if day}
        for kind, cycle in cycles.items():
            first_id[kind] = len(loops) + 1
            loops += kind
            hours = np.bincount(_loop_of(cycle), cycle["busy"] + cycle["leg"])
            routes += [(officer, n, kind != beat.loops, h) for n, h in enumerate(hours, start=1)]
        for number, day in enumerate(own, start=1):
            if day:
                who = {"day": number, "officer": officer}
                its_tours, its_visits = _tours(beat, day, first_id[day.loops], diary.hours.rest)
                tours += [who | tour for tour in its_tours]
                visits.append(
                    {n: np.full(day.served.sum(), v) for n, v in who.items()} | its_visits
                )
                start = _break_start(day, its_tours, diary.hours.rest)
                breaks += [(number, officer, start, start + diary.hours.rest)] * bool(
                    diary.hours.rest
                )
    columns = {name: np.concatenate([part[name] for part in visits]) for name in visits[0]}
    tables = (
        pd.DataFrame(tours),
        pd.DataFrame(breaks, columns=["day", "officer", "start_h", "end_h"]).astype(
            {"day": int, "officer": int, "start_h": float, "end_h": float}
        ),
        pd.DataFrame(columns),
    )
    return BeatTimetable(
        loops,
        pd.DataFrame(routes, columns=["officer", "loop", "reversed", "hours"]),
        *(table.sort_values("day", kind="stable", ignore_index=True) for table in tables),
    )


def _loop_of(cycle: np.ndarray) -> np.ndarray:
    return cycle["ends_loop"].cumsum() - cycle["ends_loop"]


def _tours(
    beat: Beat, day: BeatDay, first_id: int, rest: float
) -> tuple[list[dict[str, Any]], dict[str, np.ndarray]]:
    """From the first stop that is paid to the last. A tour runs on to the start of the next."""
    stops, served, times = day.cycle[day.positions], day.served, day.times
    loop_of = _loop_of(day.cycle)
    loop = loop_of[day.positions]
    number = day.positions - loop_of.searchsorted(loop) + 1
    begin, end = np.flatnonzero(served)[[0, -1]] + (0, 1)
    cuts = np.union1d(np.flatnonzero(stops["ends_loop"]) + 1, [day.rested] if rest else [])
    edges = np.array([begin, *cuts[(begin < cuts) & (cuts < end)], end], dtype=int)
    checking = beat.checking[stops["block"]]
    moving = stops["busy"] - checking + stops["leg"] * (np.arange(len(stops)) < end - 1)
    tours: list[dict[str, Any]] = []
    for first, after in pairwise(edges):
        own, last = slice(first, after), after - 1
        out = stops["outward"][first] if first == begin else 0.0
        home = stops["homeward"][last] if after == end else 0.0
        tours.append(
            {
                "tour": len(tours) + 1,
                "route_id": first_id + loop[first],
                "start_h": times[first] - out,
                "end_h": times[last] + moving[last] + checking[last] + home,
                "first_stop": number[first],
                "last_stop": number[last],
                "from_depot": first == begin,
                "to_depot": after == end,
                "blocks": served[own].sum(),
                "moving": moving[own].sum(),
                "commuting": out + home,
                "checking": checking[own] @ served[own],
            }
        )
    for tour, following in pairwise(tours):  # Rounding must not make two tours overlap.
        tour["end_h"] = min(tour["end_h"], following["start_h"])
    visits = {
        "tour": edges.searchsorted(np.arange(len(stops)), "right"),
        "route_id": first_id + loop,
        "stop": number,
        "block": beat.blocks[stops["block"]],
        "pass": stops["way"],
        "time_h": times,
        "leave_h": times + stops["busy"],
    }
    return tours, {name: column[served] for name, column in visits.items()}


def _break_start(day: BeatDay, tours: list[dict[str, Any]], rest: float) -> float:
    """At the depot, if nothing is paid before the break or nothing after it."""
    paid = np.flatnonzero(day.served)
    if day.rested <= paid[0]:
        return float(tours[0]["start_h"] - rest)
    if day.rested > paid[-1]:
        return float(tours[-1]["end_h"])
    return float(max(t["end_h"] for t in tours if t["start_h"] < day.times[day.rested]))
