"""Who has which beats in each half hour, and when each takes a break."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy.optimize import linear_sum_assignment

from parkgeo.shifts.week.slots import SLOTS_AN_HOUR, WEEK_SLOTS, DayShift
from parkgeo.shifts.workday import Workday
from parkgeo.units import Floats, Ints

Post = tuple[int, ...]
"""The beats that one officer answers for."""

_BREAK_BETWEEN = (0.3, 0.64)
"""Shares of the working time, so that nobody works much over six hours without one."""
_FEW_BEATS = 2
"""As many as a person can know well."""
_DUTIES_DEALT, _MOST_TRIES, _PASSES = 2000, 40, 3


@dataclass(frozen=True, order=True)
class Duty:
    person: int
    shift: DayShift


@dataclass(frozen=True, eq=False)
class Workloads:
    """The work of the beats, as shares of an officer."""

    load: Floats
    """By half hour and beat."""
    rate: Floats
    """By half hour and beat, the loops an hour that make that load."""
    middles: np.ndarray
    """By beat, as complex numbers in hours of travel."""
    pattern: Ints
    """By half hour. While it and the officers on duty stay the same, so do their posts."""

    def joinings(self, slots: Sequence[int]) -> Iterator[tuple[list[Post], float]]:
        """Yield ever fewer posts for these half hours, each time with the load of the heaviest.

        The lightest post is joined to the one with which it is least work, travel included.
        """
        load, rate = self.load[list(slots)].mean(axis=0), self.rate[list(slots)].mean(axis=0)
        beats = np.flatnonzero(load)
        posts: list[Post] = [(beat,) for beat in beats.tolist()]
        load, rate, middles = load[beats], rate[beats], self.middles[beats]
        yield list(posts), 0.0
        heaviest = 0.0
        while len(posts) > 1:
            light = int(load.argmin())
            joined = load + load[light] + 2 * abs(middles - middles[light]) * rate[light]
            joined[light] = np.inf
            other = int(joined.argmin())
            share = load[light] / (load[light] + load[other])
            middles[other] += share * (middles[light] - middles[other])
            posts[other], load[other] = tuple(sorted(posts[other] + posts[light])), joined[other]
            heaviest = max(heaviest, float(joined[other]))
            del posts[light]
            load, rate, middles = (np.delete(own, light) for own in (load, rate, middles))
            yield list(posts), heaviest

    def posts(self, slots: Sequence[int], officers: int) -> list[Post]:
        return next(posts for posts, _ in self.joinings(slots) if len(posts) <= officers)

    def fewest_officers(self, capacity: float) -> Ints:
        """Return, by half hour, the fewest who can work the beats with no more than this load."""
        _, first, kind = np.unique(self.load, axis=0, return_index=True, return_inverse=True)
        fewest = [
            min(len(posts) for posts, load in self.joinings([slot]) if load <= capacity)
            for slot in first
        ]
        return np.array(fewest)[kind]


def assign_posts(
    duties: Sequence[Duty], work: Workloads, before: Mapping[Duty, Mapping[int, Post]] | None = None
) -> dict[Duty, Mapping[int, Post]]:
    """Return each duty's post by half hour, so that people keep to few beats.

    The posts that there were `before` stand on each day whose people and beats they still fit.
    """
    before, days = before or {}, _chained(duties, work)
    standing = {duty: before[duty] for duty in _on_standing_days(days, before)}
    known = np.zeros((max(duty.person for duty in (*duties, *before)) + 1, work.load.shape[1]))
    for duty, posts in before.items():
        known[duty.person] += _time_on(posts, known.shape[1])
    if not (duties := [duty for duty in duties if duty not in standing]):
        return dict(standing)
    beats = np.array([_time_on(days[duty], known.shape[1]) for duty in duties])
    rng, tries = np.random.default_rng(0), min(_DUTIES_DEALT // len(duties) + 1, _MOST_TRIES)
    _, taken = min(
        (_dealt(duties, beats, known, rng) for _ in range(tries)), key=lambda own: own[0]
    )
    return standing | {duty: days[duties[index]] for duty, index in zip(duties, taken, strict=True)}


def _on_standing_days(
    needed: Mapping[Duty, Mapping[int, Post]], before: Mapping[Duty, Mapping[int, Post]]
) -> Iterator[Duty]:
    def manned(posts: Mapping[Duty, Mapping[int, Post]], duties: set[Duty]) -> set[tuple[int, int]]:
        return {(slot, beat) for d in duties for slot, post in posts[d].items() for beat in post}

    for day in range(7):
        now, then = ({duty for duty in own if duty.shift.day == day} for own in (needed, before))
        if (
            now == then
            and manned(needed, now) <= manned(before, then)
            and all(map(before.get, now))
        ):
            yield from now


def _time_on(posts: Mapping[int, Post], beats: int) -> Floats:
    """Return a duty's time on each beat. One that is joined to others counts for little."""
    time = np.zeros(beats)
    for post in posts.values():
        time[list(post)] += 1 / max(len(post), 1) ** 2
    return time


def _chained(duties: Sequence[Duty], work: Workloads) -> dict[Duty, dict[int, Post]]:
    """Link posts through each shift, whoever works it.

    Those on duty when few are get their beats first, and then keep one of them at the peak.
    """
    days: dict[Duty, dict[int, Post]] = {duty: {} for duty in duties}
    for slots, present in sorted(_periods(duties, work.pattern), key=lambda own: len(own[1])):
        posts = work.posts(slots, len(present))
        post_of = {beat: number for number, post in enumerate(posts) for beat in post}
        known = np.zeros((len(present), len(posts)))
        for row, duty in zip(known, present, strict=True):
            for post in days[duty].values():
                np.add.at(row, [post_of[beat] for beat in post if beat in post_of], 1 / len(post))
        for row, column in zip(*linear_sum_assignment(known, maximize=True), strict=True):
            days[present[row]] |= dict.fromkeys(slots, posts[column])
    return days


def _dealt(
    duties: Sequence[Duty], beats: Floats, known_before: Floats, rng: np.random.Generator
) -> tuple[float, Ints]:
    """Deal out each shift's chains of posts among its people, by what they have on other days.

    `beats` has the time of each chain on each beat. Returns the burden, and each duty's chain.
    """
    on_shift = defaultdict(list)
    for index, duty in enumerate(duties):
        on_shift[duty.shift].append(index)
    groups, person = list(on_shift.values()), np.array([duty.person for duty in duties])
    held, taken = known_before.copy(), np.full(len(duties), -1)
    for group in np.concatenate([rng.permutation(len(groups)) for _ in range(_PASSES)]):
        own = np.array(groups[group])
        held[person[own]] -= beats[taken[own]] * (taken[own] >= 0)[:, None]
        known, offered = (table > 1e-9 for table in (held[person[own]], beats[own]))
        count = known.sum(axis=1)[:, None] + ~known @ offered.T.astype(float)
        at_home = held[person[own]] @ beats[own].T
        burden = _burden(count) - 0.1 * at_home / max(at_home.max(), 1)
        taken[own] = own[linear_sum_assignment(burden + 1e-3 * rng.random(burden.shape))[1]]
        held[person[own]] += beats[taken[own]]
    return float(_burden((held > 1e-9).sum(axis=1)).sum()), taken


def _burden(beats: np.ndarray) -> Floats:
    return (beats > _FEW_BEATS) + 0.3 * beats


def break_minutes_into(day: Workday) -> range:
    """Return the minutes of a shift at which its break may begin."""
    first, last = (round((day.minutes - day.rest) * share) for share in _BREAK_BETWEEN)
    return range(first, last + 1)


def stagger_breaks(
    duties: Sequence[Duty], workday: Callable[[DayShift], Workday], busy: Floats
) -> dict[Duty, float]:
    """Return when each break is to begin, in hours of the week.

    Each falls in the middle of its shift, where the work to be done for each officer who stays
    out is least. So breaks keep apart, and go to the quiet hours.
    """
    out = np.zeros(WEEK_SLOTS)
    for duty in duties:
        out[duty.shift.slots] += 1
    starts = {}
    for duty in sorted(duties, key=lambda duty: (duty.shift.hours, duty)):
        if not (minutes := workday(duty.shift).break_minutes):
            continue
        allowed = break_minutes_into(workday(duty.shift))
        middle = (allowed[0] + allowed[-1]) / 2
        options = [minute for minute in allowed if minute % 30 == 0] or [round(middle)]
        begins = duty.shift.in_week[0] + np.array(options) / 60
        rests = [DayShift(0, begin, begin + minutes / 60).slots for begin in begins]
        strain = [(busy[slots] / np.maximum(out[slots] - 1, 0.1)).mean() for slots in rests]
        best = np.lexsort((abs(np.array(options) - middle), np.round(strain, 6)))[0]
        starts[duty] = float(begins[best])
        out[rests[best]] -= min(minutes / 60 * SLOTS_AN_HOUR, 1)
    return starts


def _periods(duties: Sequence[Duty], pattern: Ints) -> Iterator[tuple[list[int], list[Duty]]]:
    """Yield each run of half hours with the same pattern of work, and those on duty in it."""
    on_duty: list[list[Duty]] = [[] for _ in range(WEEK_SLOTS)]
    for duty in sorted(duties):
        for slot in duty.shift.slots:
            on_duty[slot].append(duty)
    for (present, _), slots in groupby(range(WEEK_SLOTS), lambda s: (on_duty[s], pattern[s])):
        if present:
            yield list(slots), present
