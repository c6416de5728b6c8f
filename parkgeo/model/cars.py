"""Cars arrive, pay, overstay and are ticketed, event by event, at every space.

This is the check on `drivers.py`, so it shares no formula with it and imports nothing from it.
A simulated driver finds the best payment by trying them all, and everything else is counted.
All spaces advance together, one car each per step, since no space affects another.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import lru_cache, partial

import numpy as np
from scipy import special

from parkgeo.units import Floats, Ints

_REMEMBERED_STAYS = 20_000
_SPACE_DAYS_AT_ONCE = 1_000_000
_LONGEST_WARM_UP_STAYS = 100
_REAL_WARM_UP_HOURS = 48
_HOURS_APART = 1e4
"""Blocks share one sorted list of visits, each shifted this far along the clock."""
_Cars = Callable[[Ints], tuple[Floats, Floats]]
"""For a car at each of these blocks, the hours that it stays and the hours that it may."""


@dataclass(frozen=True, eq=False)
class Habits:
    """How drivers differ, by block. `RealDrivers` explains each."""

    regard: Floats
    ceiling: Floats
    past_limit: Floats
    violation_hours: Floats
    violation_spread: Floats
    regard_spread: float
    doubt: float


@dataclass(frozen=True, eq=False)
class Kerbs:
    """The blocks to simulate, by block, with times in hours."""

    spaces: Ints
    price: Floats
    fine: Floats
    arrival_rate: Floats
    mean_stay: Floats
    stay_sd: Floats
    frequency: Floats
    """How often drivers believe that an officer comes."""
    opens: Floats
    closes: Floats
    distribution: str = "normal"
    one_ticket_a_stay: bool = False
    habits: Habits | None = None
    """Without them, all the drivers of a block are alike."""


@dataclass(frozen=True, eq=False)
class Tally:
    """What happened between opening and closing, by day and block."""

    occupied_hours: Floats
    expired_hours: Floats
    stays: Floats
    expired_fractions: Floats
    """The sum over stays of the part of each that was not paid for."""
    payments: Floats
    tickets: Floats
    ticketed_stays: Floats


def simulate_days(
    kerbs: Kerbs, visit_block: Ints, visit_time: Floats, days: int, seed: int
) -> Tally:
    """Run independent days under one timetable."""
    random = np.random.default_rng(seed)
    visits = np.sort(visit_block * _HOURS_APART + visit_time)
    if habits := kerbs.habits:
        kerbs = _with_enough_cars(kerbs, habits)
        # The paid hours follow on from a day like this one, whose visits have given their tickets.
        earlier = visit_time - (kerbs.closes - kerbs.opens)[visit_block]
        visits = np.sort([*visits, *(visit_block * _HOURS_APART + earlier)])
        cars: _Cars = partial(_differing_cars, kerbs, habits, random)
    else:
        cars = partial(_alike_cars, kerbs, chosen_payments(kerbs), random)
    at_once = max(1, _SPACE_DAYS_AT_ONCE // int(kerbs.spaces.sum()))
    batches = [
        _run(kerbs, cars, visits, min(at_once, days - done), random)
        for done in range(0, days, at_once)
    ]
    return Tally(*np.concatenate(batches, axis=1))


def chosen_payments(kerbs: Kerbs) -> Floats:
    """By block, the hours bought by a driver who knows the frequency but not the timetable."""
    situations = np.column_stack(
        [kerbs.stay_sd / kerbs.mean_stay, kerbs.mean_stay, kerbs.price, kerbs.fine, kerbs.frequency]
    )
    distinct, which = np.unique(situations.round(9), axis=0, return_inverse=True)
    rules = kerbs.distribution, kerbs.one_ticket_a_stay
    return np.array([_cheapest_payment(*rules, *situation) for situation in distinct])[which]


def _alike_cars(
    kerbs: Kerbs, paid: Floats, random: np.random.Generator, block: Ints
) -> tuple[Floats, Floats]:
    stay = _draw(kerbs.distribution, (kerbs.stay_sd / kerbs.mean_stay)[block], random)
    return stay.clip(min=0) * kerbs.mean_stay[block], paid[block]


def _differing_cars(
    kerbs: Kerbs, habits: Habits, random: np.random.Generator, block: Ints
) -> tuple[Floats, Floats]:
    """Each means to stay a time of its own, misjudges it, and weighs the fine in its own way."""

    def drawn(mean: Floats, spread: Floats) -> Floats:
        return mean[block] * _draw("lognormal", spread[block], random)

    between = (1 + (kerbs.stay_sd / kerbs.mean_stay) ** 2) / (1 + habits.doubt**2) - 1
    meant = drawn(kerbs.mean_stay, np.sqrt(between.clip(min=1e-6)))
    stay = meant * random.normal(1, habits.doubt, len(block)).clip(min=0)
    stake = (habits.regard * kerbs.fine * kerbs.frequency / kerbs.price)[block]
    stake *= random.lognormal(0, habits.regard_spread, len(block))
    bought = meant * np.interp(stake, *_payments_by_stake(habits.doubt), left=0)

    wants_longer = random.random(len(block)) < _overstayers(kerbs, habits)[block]
    extra = wants_longer * drawn(habits.violation_hours, habits.violation_spread)
    allowed = np.where(stake <= 1, stay * (1 - habits.ceiling[block]), stay)
    limited = habits.past_limit[block] > 0
    return np.where(limited, allowed + extra * (stake <= 1), stay), np.where(
        limited, allowed, bought
    )


def _overstayers(kerbs: Kerbs, habits: Habits) -> Floats:
    """The share of heedless drivers whose errand outlasts the time limit."""
    return habits.past_limit * habits.ceiling * kerbs.mean_stay / habits.violation_hours


def _with_enough_cars(kerbs: Kerbs, habits: Habits) -> Kerbs:
    """Where the stay taken leaves fewer cars than overstays, shorten it at the same occupancy."""
    more = np.maximum(_overstayers(kerbs, habits), 1)
    stays = {name: getattr(kerbs, name) / more for name in ("mean_stay", "stay_sd")}
    return replace(kerbs, arrival_rate=kerbs.arrival_rate * more, **stays)


@lru_cache(maxsize=4)
def _payments_by_stake(doubt: float) -> tuple[Floats, Floats]:
    """Expected fines over the price, and the share of the stay meant that is then bought."""
    stakes = 1 + np.geomspace(1e-4, 1e5, 200)
    return stakes, np.array([_cheapest_payment("normal", False, doubt, 1, 1, s, 1) for s in stakes])


def _cheapest_payment(
    distribution: str,
    once: bool,
    spread: float,
    mean_stay: float,
    price: float,
    fine: float,
    frequency: float,
) -> float:
    """Price every possible payment against a long memory of stays, and take the cheapest."""
    if frequency == 0:
        return 0.0
    stays = mean_stay * _remembered_stays(distribution, spread)
    options = np.concatenate([[0], stays])
    longer_total = np.concatenate([np.cumsum(stays[::-1])[::-1], [0]])

    def hours_beyond(limits: Floats) -> Floats:
        first = np.searchsorted(stays, limits)
        return longer_total[first] - (len(stays) - first) * limits

    at_risk = hours_beyond(options)
    if once:
        at_risk -= hours_beyond(options + 1 / frequency)
    outlay = price * options * len(stays) + fine * frequency * at_risk
    # Where paying saves nothing, nobody pays.
    return float(options[np.argmax(outlay <= outlay.min() * (1 + 1e-12))])


@lru_cache(maxsize=64)
def _remembered_stays(distribution: str, spread: float) -> Floats:
    evenly = (np.arange(_REMEMBERED_STAYS) + 0.5) / _REMEMBERED_STAYS
    return np.maximum(_quantile(distribution, spread, evenly), 0)


def _draw(distribution: str, spread: Floats, random: np.random.Generator) -> Floats:
    """Stays with a mean of 1. scipy.stats has these, but takes half a second to import."""
    if distribution == "gamma":
        return random.standard_gamma(1 / np.square(spread)) * np.square(spread)
    return _from_normal(distribution, spread, random.standard_normal(len(spread)))


def _quantile(
    distribution: str, spread: Floats | float, share: Floats | float, *, upper: bool = False
) -> Floats:
    """The stay that this share fall short of, or with `upper`, outlast."""
    if distribution == "gamma":
        inverse = special.gammainccinv if upper else special.gammaincinv
        return inverse(1 / np.square(spread), share) * np.square(spread)
    return _from_normal(distribution, spread, special.ndtri(share) * (-1 if upper else 1))


def _from_normal(distribution: str, spread: Floats | float, z: Floats) -> Floats:
    if distribution == "lognormal":
        variance = np.square(spread)
        return np.exp(np.sqrt(np.log(1 + variance)) * z) * (1 + variance) ** -0.5
    return z * spread + 1


def _run(
    kerbs: Kerbs, cars: _Cars, visits: Floats, days: int, random: np.random.Generator
) -> Floats:
    """Tallies by field, day and block."""
    count = len(kerbs.spaces)
    spread = kerbs.stay_sd / kerbs.mean_stay
    cell = np.repeat(np.arange(days * count), np.tile(kerbs.spaces, days))
    totals = np.zeros((len(fields(Tally)), days * count))

    # Spaces start empty, long enough before opening that even a very long stay can reach it.
    longest = np.minimum(
        _quantile(kerbs.distribution, spread, 1e-6, upper=True), _LONGEST_WARM_UP_STAYS
    )
    warm_up = np.minimum(
        (longest + 4) * kerbs.mean_stay, _REAL_WARM_UP_HOURS if kerbs.habits else np.inf
    )
    free_at = (kerbs.opens - warm_up)[cell % count]
    free_at -= random.uniform(0, 2, len(cell)) * kerbs.mean_stay[cell % count]
    while len(cell):
        block = cell % count
        # Cars that find the space taken drive on, so the next to park is the next to come.
        arrives = free_at + random.exponential(1 / kerbs.arrival_rate[block])
        stay, paid = cars(block)
        leaves = arrives + stay
        seen = (leaves >= kerbs.opens[block]) & (arrives < kerbs.closes[block])
        counts = _observe(kerbs, block[seen], arrives[seen], leaves[seen], paid[seen], visits)
        totals += [np.bincount(cell[seen], weights, days * count) for weights in counts]
        still_open = leaves < kerbs.closes[block]
        cell, free_at = cell[still_open], leaves[still_open]
    return totals.reshape(-1, days, count)


def _observe(
    kerbs: Kerbs, block: Ints, arrives: Floats, leaves: Floats, paid: Floats, visits: Floats
) -> tuple[Floats, ...]:
    """What each of these cars adds to the fields of `Tally`, in their order."""
    opens, closes = kerbs.opens[block], kerbs.closes[block]
    expires = np.minimum(arrives + paid, leaves)

    def hours_from(start: Floats) -> Floats:
        return np.clip(leaves, opens, closes) - np.clip(start, opens, closes)

    late = np.flatnonzero(expires < leaves)

    def visits_until(time: Floats) -> Ints:
        """Counted only for the few cars whose time runs out, since no visit finds another."""
        count = np.zeros(len(time), dtype=int)
        shifted = block[late] * _HOURS_APART + np.clip(time[late], -48, _HOURS_APART / 2)
        count[late] = np.searchsorted(visits, shifted)
        return count

    came_today = (arrives >= opens).astype(float)
    in_time = visits_until(expires)
    found_expired = (visits_until(leaves) - in_time).astype(float)
    found_earlier = visits_until(np.clip(opens - 1e-6, expires, leaves)) > in_time
    ticketed = np.minimum(found_expired, 1) * ~found_earlier
    return (
        hours_from(arrives),
        hours_from(expires),
        came_today,
        came_today * (leaves - expires) / np.maximum(leaves - arrives, 1e-12),
        came_today * paid * kerbs.price[block],
        ticketed if kerbs.one_ticket_a_stay else found_expired,
        ticketed,
    )
