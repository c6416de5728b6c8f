"""Share officer-hours among rounds or blocks, so that the fewest spaces are in violation."""

import numpy as np

from parkgeo.units import Floats, Ints

_BISECTIONS = 50


def hour_price(hours: Floats, violations: Floats, budget: float) -> float:
    """The violations that a further officer-hour would prevent, where the budget runs out.

    Both tables are by item and option. An option that is not open has infinite violations.
    """
    low, high = 1e-9, 1e9
    for _ in range(_BISECTIONS):
        price = np.sqrt(low * high)
        spent = chosen(hours, (violations + price * hours).argmin(axis=1)).sum()
        low, high = (price, high) if spent > budget else (low, price)
    return float(high)


def allocate(hours: Floats, violations: Floats, budget: float) -> Ints:
    """An option for each item: the best at the price of an hour, then whatever else fits."""
    option = (violations + hour_price(hours, violations, budget) * hours).argmin(axis=1)
    while True:
        extra = hours - chosen(hours, option)[:, None]
        gain = chosen(violations, option)[:, None] - violations
        fits = (gain > 0) & (extra <= budget - chosen(hours, option).sum())
        if not fits.any():
            return option
        worth = np.where(fits, gain / np.maximum(extra, 1e-12), 0)
        best, rate = worth.argmax(axis=1), worth.max(axis=1)
        order = np.argsort(-rate, kind="stable")[: np.count_nonzero(rate)]
        spent = chosen(hours, option).sum() + chosen(extra, best)[order].cumsum()
        taken = order[: max(1, np.count_nonzero(spent <= budget))]
        option[taken] = best[taken]


def chosen(table: Floats, option: Ints) -> Floats:
    return table[np.arange(len(table)), option]
