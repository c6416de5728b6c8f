"""A week's timetable and roster as tables. Days run from 1 for Monday, and people from 1."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from string import ascii_uppercase
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.model.problem import DEPOT
from parkgeo.network.beat_shapes import follow
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.schedule.tables import TRACK_KEY, visit_table
from parkgeo.pipeline.week.worked import ShiftDays, Worked
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import Shift
from parkgeo.shifts.week.circuits import Circuits
from parkgeo.shifts.week.dispatch import Day
from parkgeo.shifts.week.posts import Duty, Post
from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, DayShift
from parkgeo.shifts.week.work_weeks import FULL_TIME
from parkgeo.units import WGS84

OF_DUTY = ["day", "officer", "shift", "sheet"]


@dataclass(frozen=True, eq=False)
class Labels:
    """What people and shifts are called. Letters and home beats are given only to keep old ones."""

    numbers: Mapping[int, int]
    """By person."""
    names: Mapping[int, str]
    home_beats: Mapping[int, str] = field(default_factory=dict)
    """Both by number."""
    letters: Mapping[DayShift, str] = field(default_factory=dict)

    def letter(self, index: int, shift: ShiftDays) -> str:
        return self.letters.get(DayShift(shift.days[0], *shift.hours)) or _shift_name(index)


def names_by_number(
    names: Sequence[str], numbers: Collection[int], kept: Mapping[int, str]
) -> tuple[dict[int, str], tuple[str, ...]]:
    """Return the names on the roster, and those left over.

    Whoever has a number in `kept` stays on that line. The others fill the free lines in order.
    """
    named = {number: kept[number] for number in numbers if number in kept}
    others = list(names)
    for name in named.values():
        others.remove(name)
    free = sorted(set(numbers) - named.keys())
    return named | dict(zip(free, others, strict=False)), tuple(others[len(free) :])


def _shift_name(index: int) -> str:
    rounds, letter = divmod(index, len(ascii_uppercase))
    return ascii_uppercase[letter] * (rounds + 1)


def roster_table(worked: Worked, labels: Labels) -> pd.DataFrame:
    """Return a row for each duty, in order. `sheet` numbers those on one shift on one day."""
    numbers, names = labels.numbers, labels.names
    shift_of = {
        (day, *own.hours): labels.letter(index, own)
        for index, own in enumerate(worked.shifts)
        for day in own.days
    }
    roster = pd.DataFrame(
        {"officer": numbers[duty.person], "day": duty.shift.day + 1}
        | {
            "weekday": WEEKDAYS[duty.shift.day],
            "start_h": duty.shift.start,
            "end_h": duty.shift.end,
        }
        | _beats_of(duty, worked)
        | {"shift": shift_of[duty.shift.day, *duty.shift.times]}
        | ({"name": names.get(numbers[duty.person])} if names else {})
        for duty in worked.days
    )
    roster.insert(5, "sheet", roster.groupby(["day", "shift"]).cumcount() + 1)
    hours = (roster["end_h"] - roster["start_h"]).groupby(roster["officer"]).transform("sum")
    is_full_time = hours >= FULL_TIME * worked.week.settings.weekly_hours - 1e-9
    roster = roster.assign(contract=np.where(is_full_time, "full-time", "part-time"))
    return _with_home_beats(roster, labels.home_beats) if "beat_id" in roster else roster


def post_table(worked: Worked, numbers: Mapping[int, int]) -> pd.DataFrame | None:
    if not (beats := worked.circuits.beats):
        return None
    rows = [
        (duty.shift.day + 1, numbers[duty.person], *hours, beats.names[beat])
        for duty in worked.days
        for hours, post in _stints(duty, worked)
        for beat in post
    ]
    return pd.DataFrame(rows, columns=["day", "officer", "start_h", "end_h", "beat_id"])


def timetable(worked: Worked, roster: pd.DataFrame, demand: Demand) -> dict[str, Any]:
    """Return the tours, breaks, visits and tracks."""
    tours, breaks, visits, tracks = [], [], [], dict[tuple[int, ...], int]()
    shown = [name for name in ("name", "home_beat") if name in roster]
    for (duty, day), row in zip(worked.days.items(), roster.to_dict("records"), strict=True):
        who, midnight = {name: row[name] for name in OF_DUTY}, 24 * duty.shift.day
        own = list(_tours(day, worked.circuits, demand))
        for number, (tour, leg) in enumerate(zip(own, day.legs, strict=True), start=1):
            times = {edge: tour[edge] - midnight for edge in ("start_h", "end_h")}
            track = tracks.setdefault((tour["route_id"], *tour.pop("ways")), len(tracks) + 1)
            about = {"weekday": row["weekday"], "tour": number} | tour | times | {"track": track}
            tours.append(who | about | {name: row[name] for name in shown})
            visits += [
                (*who.values(), number, *v.stop, v.arrive - midnight, v.leave - midnight)
                for v in leg.visits
            ]
        if day.break_start is not None:
            start = _break_start(day, own) - midnight
            length = worked.week.offer.break_minutes[duty.shift.hours] / 60
            breaks.append(who | {"start_h": start, "end_h": start + length})
    columns = [*OF_DUTY, "tour", "pass", "block", "route_id", "stop", "time_h", "leave_h"]
    made = pd.DataFrame(visits, columns=columns)
    rests = pd.DataFrame(breaks, columns=[*OF_DUTY, "start_h", "end_h"])
    tables = {
        "tours": pd.DataFrame(tours),
        "breaks": rests.astype(
            {"day": int, "officer": int, "sheet": int, "start_h": float, "end_h": float}
        ),
        "visits": visit_table(demand, made).join(made[["shift", "sheet"]]),
    }
    tables = {
        n: t.sort_values(["day", "officer"], kind="stable", ignore_index=True)
        for n, t in tables.items()
    }
    return tables | {"tracks": _track_layer(demand, tables["tours"], list(tracks))}


def _tours(day: Day, circuits: Circuits, demand: Demand) -> Iterator[dict[str, Any]]:
    """A tour that does not end at the depot runs on to the start of the next."""
    officer = demand.officer
    for leg, following in zip(day.legs, [*day.legs[1:], day.legs[0]], strict=True):
        first, last = leg.visits[0], leg.visits[-1]
        onward = DEPOT if leg.to_depot else following.visits[0].stop.way
        out = circuits.hours_between(DEPOT, first.stop.way) * leg.from_depot
        away = circuits.hours_between(last.stop.way, onward)
        checking, commuting = sum(v.checking for v in leg.visits), out + away * leg.to_depot
        # Rounding must not make a tour overlap the next.
        start, end = first.arrive - out, last.leave + away - 1e-9
        moving = end - start - checking
        ridden = commuting * (officer.commute_mph - officer.speed_mph)
        yield {
            "route_id": first.stop.route,
            "start_h": start,
            "end_h": end,
            "first_stop": first.stop.number,
            "last_stop": last.stop.number,
            "from_depot": leg.from_depot,
            "to_depot": leg.to_depot,
            "blocks": len(leg.visits),
            "miles": moving * officer.speed_mph + ridden,
            # A lift costs what the officer's own time on the way would.
            "cost": moving * officer.speed_mph * officer.cost_per_mile + checking * officer.wage,
            "ways": (*[DEPOT] * leg.from_depot, *(v.stop.way for v in leg.visits), onward),
        } | ({"beat_id": circuits.beats.names[leg.circuit]} if circuits.beats else {})


def _break_start(day: Day, tours: Sequence[dict[str, Any]]) -> float:
    """A break on the street is spent where the next tour begins, so the way there comes first."""
    assert day.break_start is not None
    before = [
        (leg, t) for leg, t in zip(day.legs, tours, strict=True) if t["start_h"] < day.break_start
    ]
    return max([day.break_start, *(tour["end_h"] for _, tour in before[-1:])])


def _track_layer(
    demand: Demand, tours: pd.DataFrame, ways: list[tuple[int, ...]]
) -> gpd.GeoDataFrame:
    kinds = tours[["track", *TRACK_KEY, "from_depot", "to_depot"]].drop_duplicates(
        ignore_index=True
    )
    lines = [follow(demand.place.routing, ways[track - 1][1:]).line for track in kinds["track"]]
    return gpd.GeoDataFrame(kinds, geometry=lines, crs=demand.place.network.crs).to_crs(WGS84)


def _stints(duty: Duty, worked: Worked) -> Iterator[tuple[Shift, Post]]:
    """Yield each stretch of a duty in which its beats stay the same."""
    posts, time = worked.posts[duty], duty.shift.start
    for post, slots in groupby(posts.get(slot, ()) for slot in duty.shift.slots.tolist()):
        end = min((int(time * SLOTS_AN_HOUR) + len(list(slots))) / SLOTS_AN_HOUR, duty.shift.end)
        yield Shift(time, end), post
        time = end


def _beats_of(duty: Duty, worked: Worked) -> dict[str, str]:
    """Return the beat that a duty has most to itself, and the hours in which it has others."""
    if not (beats := worked.circuits.beats):
        return {}
    stints, alone = list(_stints(duty, worked)), defaultdict[int, float](float)
    for hours, post in stints:
        for beat in post:
            alone[beat] += hours.hours / len(post) ** 2
    # A beat that the officer has no time to reach is not on their card either.
    reached = {leg.circuit for leg in worked.days[duty].legs}
    own = max(reached, key=alone.__getitem__)
    stints = [(hours, tuple(beat for beat in post if beat in reached)) for hours, post in stints]
    others = (
        f"{hours}: {' + '.join(beats.names[beat] for beat in post)}"
        for hours, post in stints
        if post not in ((), (own,))
    )
    return {"beat_id": beats.names[own], "joined": "; ".join(others)}


def _with_home_beats(roster: pd.DataFrame, given: Mapping[int, str]) -> pd.DataFrame:
    """A person's home beat is their commonest. Those who work others too are relief officers."""
    beats = roster.groupby("officer")["beat_id"]
    home = beats.transform(lambda own: Counter(own).most_common(1)[0][0])
    return roster.assign(
        home_beat=roster["officer"].map(given).astype("str").fillna(home),
        is_relief=beats.transform("nunique") > 1,
    )
