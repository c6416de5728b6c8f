"""How long cars stay. Time is counted in mean stays, so a distribution needs only its spread."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from parkgeo.units import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Stays(ABC):
    spread: Floats
    """The standard deviation over the mean."""

    @abstractmethod
    def survival(self, time: Floats) -> Floats:
        """P(T > time)."""

    @abstractmethod
    def outlasted_by(self, share: Floats) -> Floats:
        """The time that this share of stays outlasts; never negative."""

    @abstractmethod
    def overstay(self, paid: Floats) -> Floats:
        """E[(T - paid)+]."""

    @abstractmethod
    def overstay_per_stay(self, paid: Floats) -> Floats:
        """E[(T - paid)+ / T], equation 3.9."""


class NormalStays(Stays):
    """A draw below zero counts as a stay of no length."""

    def survival(self, time: Floats) -> Floats:
        return special.ndtr((1 - time) / self.spread)

    def outlasted_by(self, share: Floats) -> Floats:
        return np.maximum(1 - self.spread * special.ndtri(share), 0)

    def overstay(self, paid: Floats) -> Floats:
        z = (paid - 1) / self.spread
        return self.spread * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * special.ndtr(-z))

    def overstay_per_stay(self, paid: Floats) -> Floats:
        # By parts this is the integral of paid / x² * survival(x) from `paid` up. Survival is 1
        # below `low` and negligible above `high`; between them the integrand is smooth in log x.
        paid = np.maximum(paid, 1e-9)
        low = np.maximum(paid, 1 - 5.5 * self.spread)
        z = np.maximum((low - 1) / self.spread, 0)
        high = 1 + self.spread * np.sqrt(z * z + 32)
        half_width = np.log(high / low) / 2
        total = np.zeros_like(half_width)
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            x = low * np.exp(half_width * (node + 1))
            total += weight * self.survival(x) / x
        return 1 - paid / low + paid * half_width * total


class LognormalStays(Stays):
    @property
    def _sigma(self) -> Floats:
        return np.sqrt(np.log1p(self.spread**2))

    def _z(self, time: Floats) -> Floats:
        return np.log(np.maximum(time, _TINY)) / self._sigma + self._sigma / 2

    def survival(self, time: Floats) -> Floats:
        return special.ndtr(-self._z(time))

    def outlasted_by(self, share: Floats) -> Floats:
        return np.exp(-self._sigma * (special.ndtri(share) + self._sigma / 2))

    def overstay(self, paid: Floats) -> Floats:
        z = self._z(paid)
        return special.ndtr(self._sigma - z) - paid * special.ndtr(-z)

    def overstay_per_stay(self, paid: Floats) -> Floats:
        z = self._z(paid)
        return special.ndtr(-z) - paid * (1 + self.spread**2) * special.ndtr(-z - self._sigma)


class GammaStays(Stays):
    @property
    def _shape(self) -> Floats:
        # The closed form of equation 3.9 has a removable singularity at shape 1.
        shape = self.spread**-2.0
        return np.where(np.abs(shape - 1) < 1e-6, 1 + 1e-6, shape)

    def survival(self, time: Floats) -> Floats:
        return special.gammaincc(self._shape, self._shape * time)

    def outlasted_by(self, share: Floats) -> Floats:
        return special.gammainccinv(self._shape, share) / self._shape

    def _time_by_density(self, time: Floats) -> Floats:
        x = self._shape * time
        return np.exp(special.xlogy(self._shape, x) - x - special.gammaln(self._shape))

    def overstay(self, paid: Floats) -> Floats:
        return (1 - paid) * self.survival(paid) + self._time_by_density(paid) / self._shape

    def overstay_per_stay(self, paid: Floats) -> Floats:
        tail, shape = self.survival(paid), self._shape
        return tail - (shape * paid * tail - self._time_by_density(paid)) / (shape - 1)


DISTRIBUTIONS: dict[str, type[Stays]] = {
    "normal": NormalStays,
    "lognormal": LognormalStays,
    "gamma": GammaStays,
}
