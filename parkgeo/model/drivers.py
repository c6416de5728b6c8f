"""How drivers answer a patrol frequency (Liu 2015, section 3.1), for many blocks at once.

A driver buys the time `t` that minimises `price * t + fine * expected tickets`. With a ticket
at every patrol that finds the meter expired, that is a newsvendor problem: pay until only
`price / (fine * frequency)` of stays last longer.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from parkgeo.model.stays import DISTRIBUTIONS, Stays
from parkgeo.units import Bools, Floats, Ints

_PER_BLOCK = ("price", "fine", "arrival_rate", "mean_stay", "stay_sd")
_NEGLIGIBLE = 1e-14
_BISECTIONS = 36


@dataclass(frozen=True, eq=False)
class Drivers:
    """The drivers of each block. Times are hours; `of` takes plain numbers too."""

    price: Floats
    fine: Floats
    arrival_rate: Floats
    mean_stay: Floats
    stay_sd: Floats
    distribution: Literal["normal", "lognormal", "gamma"] = "normal"
    measure: Literal["per-stay", "time-share"] = "per-stay"
    ticketing: Literal["repeated", "once"] = "repeated"

    @classmethod
    def of(cls, **values: ArrayLike) -> "Drivers":
        """Drivers from numbers or arrays, which are broadcast to one length."""
        numbers = (np.atleast_1d(np.asarray(values[name], dtype=float)) for name in _PER_BLOCK)
        arrays = dict(zip(_PER_BLOCK, np.broadcast_arrays(*numbers), strict=True))
        return cls(**(values | arrays))  # type: ignore[arg-type]

    def take(self, blocks: ArrayLike) -> "Drivers":
        arrays = {name: value for name, value in vars(self).items() if np.ndim(value)}
        return replace(self, **{name: value[blocks] for name, value in arrays.items()})

    @property
    def occupancy(self) -> Floats:
        """The share of time that a space is taken, equation 3.8."""
        load = self.arrival_rate * self.mean_stay
        return load / (1 + load)

    def paid_hours(self, frequency: ArrayLike) -> Floats:
        """The time that a driver does best to buy."""
        return self._paid(frequency) * self.mean_stay

    def violation(self, frequency: ArrayLike) -> Floats:
        """The chance that a space holds a car whose time has run out, by `measure`."""
        return self.occupancy * _expired_share(self.measure, self._stays, self._paid(frequency))

    def tickets_per_hour(self, frequency: ArrayLike) -> Floats:
        """Tickets at one space."""
        rate = np.asarray(frequency, dtype=float)
        return self._parkers_per_hour * self._tickets_per_stay(self._paid(rate), rate)

    def tickets_per_visit(self, frequency: ArrayLike, gap_hours: ArrayLike) -> Floats:
        """At one space. These drivers' overstays are short, so the gap before the visit is moot."""
        rate = np.maximum(frequency, 1e-9)
        return self.tickets_per_hour(rate) / rate

    def tickets_in_day(self, frequency: Floats, block: Ints, time: Floats, hours: Floats) -> Floats:
        """By block, the tickets at one space from these visits, in a day of these paid hours."""
        found = self.take(block).tickets_per_visit(
            frequency[block], gaps_before(block, time, hours)
        )
        return np.bincount(block, found, len(frequency)).astype(float)

    def meter_revenue_per_hour(self, frequency: ArrayLike) -> Floats:
        """Payments at one space."""
        return self._parkers_per_hour * self.price * self.paid_hours(frequency)

    def required_frequency(self, max_violation: ArrayLike) -> Floats:
        """The lowest frequency that keeps violation to the limit; infinite where none does."""
        limit = np.broadcast_to(np.asarray(max_violation, dtype=float), self.price.shape)
        # A city has thousands of meters but few kinds of them.
        values = np.column_stack([*(getattr(self, name) for name in _PER_BLOCK), limit])
        rows = np.ascontiguousarray(values).view(f"V{values.shape[1] * values.itemsize}").ravel()
        _, first, kind = np.unique(rows, return_index=True, return_inverse=True)
        return self.take(first)._required_frequency(limit[first])[kind]

    def required_fine(self, frequency: ArrayLike, max_violation: ArrayLike) -> Floats:
        """The lowest fine that keeps violation to the limit at this frequency."""
        if self.ticketing == "repeated":
            # Only the product of fine and frequency matters.
            return self.fine * self.required_frequency(max_violation) / np.asarray(frequency)

        def enough(multiple: Floats) -> np.ndarray:
            harsher = replace(self, fine=self.fine * multiple)
            return harsher.violation(frequency) <= np.asarray(max_violation)

        return self.fine * _least(enough, len(self.fine))

    def _required_frequency(self, limit: Floats) -> Floats:
        needed = np.zeros(limit.shape)
        busy = self.violation(0.0) > limit
        drivers = self.take(busy)
        if self.ticketing == "once":
            needed[busy] = _least(lambda rate: drivers.violation(rate) <= limit[busy], busy.sum())
        elif busy.any():
            outlasting = drivers._stays.survival(drivers._paid_for(limit[busy]))
            # Where a ticket costs exactly what it saves, nobody pays; stay clear of that edge.
            needed[busy] = drivers.price / (drivers.fine * np.minimum(outlasting, 1 - 1e-6))
        return needed

    @property
    def _stays(self) -> Stays:
        return DISTRIBUTIONS[self.distribution](self.stay_sd / self.mean_stay)

    @property
    def _parkers_per_hour(self) -> Floats:
        return self.occupancy / self.mean_stay

    def _tickets_per_stay(self, paid: Floats, rate: Floats) -> Floats:
        patrols = rate * self.mean_stay
        exposed = self._stays.overstay(paid)
        if self.ticketing == "once":
            # Overstaying by more than one headway adds no risk.
            exposed = exposed - self._stays.overstay(paid + 1 / np.maximum(patrols, 1e-9))
        return patrols * exposed

    def _paid(self, frequency: ArrayLike) -> Floats:
        """The best payment, in mean stays."""
        rate = np.asarray(frequency, dtype=float)
        risk = np.maximum(self.fine * rate, _NEGLIGIBLE * self.price)
        critical = np.clip(self.price / risk, _NEGLIGIBLE, 1)
        paid = self._stays.outlasted_by(critical)
        return paid if self.ticketing == "repeated" else self._paid_if_once(rate, critical, paid)

    def _paid_if_once(self, rate: Floats, critical: Floats, upper: Floats) -> Floats:
        """One ticket a stay caps the loss, so the cost has a second minimum at paying nothing."""
        stays = self._stays
        headway = 1 / np.maximum(rate * self.mean_stay, 1e-9)

        def saving(paid: Floats) -> Floats:
            """The share of stays whose risk falls if a little more is paid."""
            return stays.survival(paid) - stays.survival(paid + headway)

        # `saving` has one peak, and a minimum of cost lies where it falls through `critical`.
        low, high = np.zeros_like(upper), upper
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            here = saving(middle)
            later = (here > critical) | (saving(middle + 1e-6) >= here)
            low, high = np.where(later, middle, low), np.where(later, high, middle)

        def cost(paid: Floats) -> Floats:
            tickets = self._tickets_per_stay(paid, rate)
            return self.price * self.mean_stay * paid + self.fine * tickets

        return np.where(cost(low) < cost(np.zeros_like(low)), low, 0)

    def _paid_for(self, violation: Floats) -> Floats:
        """The payment, in mean stays, that leaves this much violation."""
        spread, target = self._stays.spread, violation / self.occupancy
        return _payments(self.distribution, self.measure, spread.tobytes(), target.tobytes())


def _expired_share(measure: str, stays: Stays, paid: Floats) -> Floats:
    if measure == "per-stay":
        return stays.overstay_per_stay(paid)
    return stays.overstay(paid) / stays.overstay(np.zeros_like(paid))


@lru_cache(maxsize=16)
def _payments(distribution: str, measure: str, spreads: bytes, shares: bytes) -> Floats:
    """Those that leave these shares expired. What-ifs on a fine, price or cost all ask the same."""
    family = DISTRIBUTIONS[distribution]

    def excess(paid: Floats, spread: Floats, target: Floats) -> Floats:
        share = _expired_share(measure, family(spread), paid)
        return np.log(np.maximum(share, 1e-300) / target)

    spread, target = np.frombuffer(spreads), np.frombuffer(shares)
    bracket = np.zeros_like(target), family(spread).outlasted_by(target * 1e-5)
    found = elementwise.find_root(
        excess, bracket, args=(spread, target), tolerances={"xrtol": 1e-9}
    )
    return found.x


def gaps_before(block: Ints, time: Floats, hours: Floats) -> Floats:
    """By visit, the paid time since the last at its block. A day follows the paid `hours` of one
    like it, which are by block."""
    order, gaps = np.lexsort((time, block)), np.zeros(len(block))
    block, time = block[order], time[order]
    first, last = np.diff(block, prepend=-1) != 0, np.diff(block, append=-1) != 0
    before = np.roll(time, 1)
    before[first] = time[last] - hours[block[last]]
    gaps[order] = np.maximum(time - before, 0)
    return gaps


def over_limit(violation: ArrayLike, limit: ArrayLike) -> Bools:
    """A frequency that just meets a limit may pass it by rounding, which does not count."""
    return np.asarray(violation) > np.asarray(limit) * (1 + 1e-6)


def arrivals_for(occupancy: Floats | float, mean_stay: Floats) -> Floats:
    """The arrival rate that keeps a space taken this share of the time."""
    return occupancy / ((1 - occupancy) * mean_stay)


def _least(enough: Callable[[Floats], np.ndarray], count: int) -> Floats:
    """By block, the least value from 1e-4 to 1e6 that is enough, or else infinity."""
    low, high = np.full(count, 1e-4), np.full(count, 1e6)
    reachable = enough(high)
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        met = enough(middle)
        low, high = np.where(met, low, middle), np.where(met, middle, high)
    return np.where(reachable, high, np.inf)
