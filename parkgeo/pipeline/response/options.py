"""The frequencies that a search may choose from, and what follows from each."""

from collections.abc import Callable

import numpy as np

from parkgeo.model.problem import FREQUENCY_TOLERANCE
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.response import tabulate
from parkgeo.solvers.fixed_staff import FrequencyOptions
from parkgeo.units import Floats

_MOST_OPTIONS, _MOST_DAILY = 48, 6


def frequency_options(
    demand: Demand, figure: Callable[[float], Floats] | None = None
) -> FrequencyOptions:
    """Return the options with their spaces in violation, or with another figure in that place."""
    frequencies = offered_frequencies(demand)
    table = tabulate(figure or demand.response.violations, frequencies)
    extra_hours = np.zeros(table.shape)
    if demand.officer.ticket_seconds:
        allowed = demand.ticket_hours(demand.once_a_day)
        extra_hours = tabulate(lambda f: f * (demand.ticket_hours(f) - allowed), frequencies)
    least = np.minimum(demand.least_frequency, frequencies[-1])
    too_rare = frequencies < least[:, None] - FREQUENCY_TOLERANCE
    return FrequencyOptions(frequencies, table, extra_hours, too_rare)


def offered_frequencies(demand: Demand) -> Floats:
    """Return the usual frequencies and whole numbers of visits in a shift, from none up.

    Where the user chose the frequencies, others are added only below the lowest of them.
    """
    settings = demand.settings
    hours, usual = settings.shift.hours, np.array(settings.frequencies)
    most = usual[0 if settings.given("frequencies") else -1] * hours
    visits = np.arange(int(most + 1e-9) + 1)
    if len(visits) > _MOST_OPTIONS:
        visits = np.append(0, np.unique(np.geomspace(1, visits[-1], _MOST_OPTIONS).round()))
    rates = visits / hours
    # One visit in a block's paid hours can be more than one in a shift.
    daily, blocks = np.unique(demand.least_frequency[demand.due], return_counts=True)
    daily = daily[np.argsort(-blocks, kind="stable")[:_MOST_DAILY]]
    rates = np.append(rates, [r for r in daily if r < rates[-1] and not np.isclose(r, rates).any()])
    added = [rate for rate in rates if not np.isclose(rate, usual).any()]
    return np.sort([*usual, *added])
