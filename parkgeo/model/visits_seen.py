"""Tell how often officers came to each block from how much drivers offended there.

A log counts the two together. But a ticket of any kind shows a visit, and the tickets that one
visit yields show the drivers. Each block has three unknowns: its visits, and the meter tickets and
other tickets that a visit yields for each space. Each is lognormal between blocks, with a mean and
a spread that are fitted to the whole city (empirical Bayes). docs/model.md has the mathematics.
"""

from typing import NamedTuple

import numpy as np

from parkgeo.units import Bools, Floats, Ints

SAME_VISIT_HOURS = 1 / 3
"""Tickets on one block that follow each other within this time are from one visit."""

_SPREADS_OUT = np.linspace(-3, 3, 13)
"""The values tried for each unknown, in standard deviations from its mean."""
_ROUNDS, _FITTED_ON, _AT_ONCE = 12, 400, 500
_LEAST_SPREAD, _MOST_SPREAD = 0.15, 1.5


class Counts(NamedTuple):
    """By block, over the whole log."""

    visits: Floats
    """The visits that left at least one ticket."""
    meter_tickets: Floats
    other_tickets: Floats
    spaces: Floats

    @classmethod
    def of(cls, block: Ints, time: Floats, is_meter: Bools, spaces: Floats) -> "Counts":
        order = np.lexsort((time, block))
        is_new = np.ones(len(order), dtype=bool)
        is_new[1:] = (np.diff(block[order]) != 0) | (np.diff(time[order]) > SAME_VISIT_HOURS)
        rows = block[order][is_new], block[is_meter], block[~is_meter]
        visits, meter, other = (
            np.bincount(own, minlength=len(spaces)).astype(float) for own in rows
        )
        return cls(visits, meter, other, spaces)

    def take(self, blocks: Ints | slice) -> "Counts":
        return Counts(*(column[blocks] for column in self))


def visits_and_yields(counts: Counts) -> tuple[Floats, Floats]:
    """Return each block's expected visits, and the meter tickets of a visit for each space.

    The visits are good for comparing blocks. Their level is too low where tickets come in bursts.
    """
    visits = max(counts.visits.sum(), 1)
    yields = np.maximum([counts.meter_tickets.sum(), counts.other_tickets.sum()], 1e-3) / visits
    typical = np.average(counts.spaces, weights=counts.visits + 1e-9)
    mean = np.log([2 * visits / len(counts.spaces), *yields / 2 / typical])
    spread = np.full(3, 0.8)
    sample = counts.take(np.unique(np.linspace(0, len(counts.spaces) - 1, _FITTED_ON).astype(int)))
    for _ in range(_ROUNDS):
        values = mean[:, None] + spread[:, None] * _SPREADS_OUT
        chance = _chances(sample, np.exp(values)).mean(axis=0)
        margins = np.array([chance.sum(axis=axes) for axes in ((1, 2), (0, 2), (0, 1))])
        mean = (margins * values).sum(axis=1)
        variance = (margins * (values - mean[:, None]) ** 2).sum(axis=1)
        spread = np.sqrt(variance).clip(_LEAST_SPREAD, _MOST_SPREAD)

    values = np.exp(mean[:, None] + spread[:, None] * _SPREADS_OUT)
    parts = (counts.take(slice(n, n + _AT_ONCE)) for n in range(0, len(counts.spaces), _AT_ONCE))
    chance = np.concatenate([_chances(part, values).sum(axis=3) for part in parts])
    expected = np.einsum("bvm,v->b", chance, values[0])
    return expected, np.einsum("bvm,v,m->b", chance, values[0], values[1]) / expected


def _chances(counts: Counts, values: Floats) -> Floats:
    """Return the chance of each block's visits, meter yield and other yield, given its counts.

    Visits and a visit's tickets are Poisson, and a visit with no ticket leaves no trace.
    """
    seen, meter, other, spaces = (column[:, None, None, None] for column in counts)
    visits = values[0][:, None, None]
    of_meter, of_other = spaces * values[1][:, None], spaces * values[2]
    both = of_meter + of_other
    fit = meter * np.log(of_meter) + other * np.log(of_other) - seen * both
    fit = fit + seen * np.log(visits) + visits * np.expm1(-both)
    unusual = _SPREADS_OUT**2 / 2
    fit -= unusual[:, None, None] + unusual[:, None] + unusual
    chance = np.exp(fit - fit.max(axis=(1, 2, 3), keepdims=True))
    return chance / chance.sum(axis=(1, 2, 3), keepdims=True)
