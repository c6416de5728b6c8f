"""When a stay passed its time limit, where the log does not say."""

import numpy as np
import pandas as pd

from parkgeo.units import Bools, Floats, Ints

_USUAL_H = np.array([0, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 480, 600, 720]) / 60
_IS_RARE = np.isin(np.round(_USUAL_H * 60), (0, 20, 45, 90))
_GRACE_H = 5.5 / 60


def past_limit(
    start: Floats, end: Floats, limit: Floats, unit: Ints, terms: pd.DataFrame
) -> Floats:
    """Infinite for a stay within the limit, which runs only during paid hours where known."""
    over = start + limit
    if terms["opens"].notna().any():
        opens, closes = (terms[name].to_numpy()[unit] for name in ("opens", "closes"))
        midnight = start // 24 * 24
        today = np.fmax(start, midnight + opens) + limit
        over = np.where(today >= midnight + closes, midnight + 24 + opens + limit, today)
    return np.where(over >= end, np.inf, over)


def inferred_limits(unit: Ints, length: Floats, flagged: Bools, blocks: Ints) -> Floats:
    """For each flagged stay, the usual limit that best parts its bay's flagged stays from the rest.

    The bay's block settles ties, and then the city.
    """
    width = len(_USUAL_H) + 1

    def histogram(rows: Bools, grace: float) -> Ints:
        cell = unit[rows].astype(np.int64) * width + np.searchsorted(_USUAL_H + grace, length[rows])
        return np.bincount(cell, minlength=len(blocks) * width).reshape(-1, width)

    too_short = histogram(flagged, 0).cumsum(axis=1)[:, :-1]
    too_long = histogram(~flagged, _GRACE_H)[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:]
    wrong = too_short + too_long
    on_block = np.zeros((blocks.max() + 1, width - 1))
    np.add.at(on_block, blocks, wrong)
    on_block = (on_block - on_block.min(axis=1, keepdims=True))[blocks]
    in_city = wrong.sum(axis=0) / max(wrong.sum(axis=0).max(), 1)
    score = wrong + 0.6 * on_block / (on_block + 3) + 0.1 * in_city + 0.2 * _IS_RARE
    # A bay's limit can change through the day, so a flagged stay takes the best one below it.
    best_below = np.column_stack([score[:, :top].argmin(axis=1) for top in range(1, width)])
    reached = np.searchsorted(_USUAL_H, length[flagged]).clip(min=1) - 1
    return _USUAL_H[best_below[unit[flagged], reached]]
