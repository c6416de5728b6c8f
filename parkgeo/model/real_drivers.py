"""Drivers who differ in how much a ticket weighs with them. docs/model.md has the mathematics.

Each weighs the expected fine by a factor of their own, lognormal between drivers, and then decides
as the thesis's driver does. Those for whom it falls short of the price are *heedless*: they pay
nothing and ignore the time limit. With a factor of 1 for everyone, this is the thesis.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from parkgeo.model.drivers import Drivers
from parkgeo.model.stays import LognormalStays, NormalStays
from parkgeo.units import Bools, Floats

DOUBT = 0.2
"""How far a driver misjudges their own stay. The spread between cars is far wider."""
HEEDLESS_TODAY = 0.31
"""Taken where records cannot show it: the share of Seattle's counted cars that had not paid."""

_SLIP, _SLIP_SPREAD = 0.15, 0.85
"""The mean overrun of a driver who paid and was late, as a share of the stay, and its spread."""
_STEP = 0.01
_STAKES = (np.arange(-3000, 3000) + 0.5) * _STEP
"""Logarithms of the median driver's expected fine over the price."""


class _Curves(NamedTuple):
    """By stake, as shares of the time parked."""

    heedless: Floats
    unpaid: Floats
    bought: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class RealDrivers(Drivers):
    regard: Floats
    """The median driver's weight on the expected fine."""
    regard_spread: float
    """The standard deviation of its logarithm. The wider, the less drivers answer patrols."""
    past_limit: Bools
    """Whether a violation is a stay past the time limit, as against parking unpaid."""
    ceiling: Floats
    """The share of parked time that would be in violation if every driver were heedless."""
    violation_hours: Floats
    violation_spread: Floats
    """The mean length of a heedless driver's violation, and its deviation over that mean."""
    ticket_share: float = 1.0
    """The share of the violations that an officer finds which get a ticket."""

    def heedless_share(self, frequency: ArrayLike) -> Floats:
        return self._read(self._curves.heedless, frequency)

    def violation(self, frequency: ArrayLike) -> Floats:
        unpaid = self._read(self._curves.unpaid, frequency)
        share = np.where(self.past_limit, self.heedless_share(frequency), unpaid)
        return self.occupancy * self.ceiling * share

    def paid_hours(self, frequency: ArrayLike) -> Floats:
        within_limit = 1 - self.ceiling * self.heedless_share(frequency)
        bought = self._read(self._curves.bought, frequency)
        return self.mean_stay * np.where(self.past_limit, within_limit, bought)

    def tickets_per_hour(self, frequency: ArrayLike) -> Floats:
        rate = np.asarray(frequency, dtype=float)
        return rate * self.tickets_per_visit(rate, 1 / np.maximum(rate, 1e-9))

    def tickets_per_visit(self, frequency: ArrayLike, gap_hours: ArrayLike) -> Floats:
        """A car is ticketed once, so these are the violations that began since the last visit."""
        gap = np.minimum(gap_hours, 1e6)
        heedless = self.occupancy * self.ceiling * self.heedless_share(frequency)
        late = np.maximum(self.violation(frequency) - heedless, 0)
        spread = np.sqrt((1 + (self.stay_sd / self.mean_stay) ** 2) * (1 + _SLIP_SPREAD**2) - 1)
        of_heedless = heedless * begun_within(gap, self.violation_hours, self.violation_spread)
        of_late = late * begun_within(gap, _SLIP * self.mean_stay, spread)
        return self.ticket_share * (of_heedless + of_late)

    def required_fine(self, frequency: ArrayLike, max_violation: ArrayLike) -> Floats:
        return self.fine * self.required_frequency(max_violation) / np.asarray(frequency)

    def required_frequency(self, max_violation: ArrayLike) -> Floats:
        share = np.asarray(max_violation) / (self.occupancy * self.ceiling)
        stake = _stake_for(share, self.past_limit, self._curves)
        return np.where(share < 1, np.exp(stake) * self.price / (self.fine * self.regard), 0.0)

    @property
    def _curves(self) -> _Curves:
        return _curves(self.regard_spread, self.measure)

    def _read(self, curve: Floats, frequency: ArrayLike) -> Floats:
        ratio = self.regard * self.fine * np.asarray(frequency, dtype=float) / self.price
        return np.exp(np.interp(np.log(np.maximum(ratio, 1e-300)), _STAKES, curve))


def fitted(
    drivers: Drivers, violation: Floats, frequency: Floats, past_limit: Bools, regard_spread: float
) -> tuple[Floats, Floats]:
    """The `regard` and `ceiling` that give this share of spaces in violation at this frequency.

    Stays that were recorded under patrols cannot show how long drivers would stay without them,
    so the ceiling of overstays follows from `HEEDLESS_TODAY`.
    """
    of_parked_time = violation / drivers.occupancy
    ceiling = np.where(past_limit, np.minimum(of_parked_time / HEEDLESS_TODAY, 1), 1.0)
    stake = _stake_for(of_parked_time / ceiling, past_limit, _curves(regard_spread, "time-share"))
    return np.exp(stake) * drivers.price / (drivers.fine * frequency), ceiling


def begun_within(gap_hours: ArrayLike, mean_hours: Floats, spread: Floats) -> Floats:
    """Of the violations in progress, the share that began in the last `gap_hours`."""
    return 1 - LognormalStays(spread).overstay(np.asarray(gap_hours) / mean_hours)


def _stake_for(share: Floats, past_limit: Bools, curves: _Curves) -> Floats:
    by_offence = (np.interp(-np.log(share), -c, _STAKES) for c in (curves.heedless, curves.unpaid))
    return np.where(past_limit, next(by_offence), next(by_offence))


@lru_cache(maxsize=32)
def _curves(regard_spread: float, measure: str) -> _Curves:
    """Their logarithms: one driver's answer to each stake, averaged over the drivers."""
    doubt = NormalStays(np.array(DOUBT))
    bought = doubt.outlasted_by(np.exp(-np.maximum(_STAKES, 0)))
    late = doubt.overstay_per_stay(bought) if measure == "per-stay" else doubt.overstay(bought)
    reach = int(8 * regard_spread / _STEP) + 1
    below = special.ndtr((np.arange(-reach, 1) - 0.5) * _STEP / max(regard_spread, 1e-9))
    half = np.diff(below)
    weights = np.concatenate([half, [1 - 2 * half.sum()], half[::-1]])

    def averaged(answer: Floats) -> Floats:
        shares = np.convolve(np.pad(answer, reach, mode="edge"), weights, "valid")
        return np.log(np.maximum(shares, 1e-300))

    heedless = _STAKES < 0
    none, unpaid = (np.minimum.accumulate(averaged(np.where(heedless, 1.0, x))) for x in (0, late))
    return _Curves(none, unpaid, averaged(bought))
