"""When and where a city's records show the most of something."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from parkgeo.model.tally import DAY_KINDS
from parkgeo.pipeline.today.calibration import Calibration
from parkgeo.sources.street_names import as_on_a_sign, street_key
from parkgeo.units import Floats

LENGTHS = ("violation_hours", "mean_stay", "mean_purchase")
_FEWEST_TIMED = 10
_MOST_STREETS = 10
_LEAST_SPACES, _LEAST_SPACES_IN_A_TOWN = 20, 10
"""One car makes a street of a few spaces the worst, so such a street is not ranked."""


class Peak(NamedTuple):
    day: str
    hour: int
    value: float


@dataclass(frozen=True, eq=False)
class Places:
    """One value by block and by street, over the shift or else over all the hours recorded."""

    is_of_shift: bool
    by_block: Floats
    """NaN where a block has no records in these hours."""
    streets: pd.DataFrame
    """The highest first: `name`, `spaces`, `value`, and the positions of its `blocks`."""

    @property
    def least_spaces(self) -> int:
        is_city = (self.streets["spaces"] >= _LEAST_SPACES).sum() >= _MOST_STREETS
        return _LEAST_SPACES if is_city else _LEAST_SPACES_IN_A_TOWN

    @property
    def highest(self) -> pd.DataFrame:
        return self.streets[self.streets["spaces"] >= self.least_spaces].head(_MOST_STREETS)


def through_the_day(calibration: Calibration, name: str) -> Floats:
    """Return the citywide value, low and high by kind of day and hour. NaN is too few records."""
    figures = np.full((len(DAY_KINDS), 24, 3), np.nan)
    is_known = calibration.watched.any(axis=0)
    if name in LENGTHS:
        is_known &= calibration.counted[name].exposure.sum(axis=0) >= _FEWEST_TIMED
    for day, hour in np.argwhere(is_known):
        hours = np.zeros(is_known.shape)
        hours[day, hour] = 1
        figures[day, hour] = calibration.city_wide(hours, [name]).get(name, np.nan)
    return figures


def peaks(figures: Floats) -> list[Peak]:
    """Return the highest hour of each kind of day in `through_the_day`, the highest first."""
    found = [
        Peak(day, int(np.nanargmax(values)), float(np.nanmax(values)))
        for day, values in zip(DAY_KINDS, figures[..., 0], strict=True)
        if (values > 0).any()
    ]
    return sorted(found, key=lambda peak: -peak.value)


def places(calibration: Calibration, name: str) -> Places:
    """The values are the pooled ones, so that a few records cannot put a street on top."""
    is_of_shift = name in calibration.in_shift
    hours = calibration.shift_weights if is_of_shift else np.ones((len(DAY_KINDS), 24))
    values, blocks = calibration.hourly[name].value, calibration.sites.blocks
    rates = calibration.counted.get(name)
    is_watched = ((rates.exposure if rates else calibration.watched) * hours).any(axis=(1, 2))
    weights = hours * np.isfinite(values)
    total = np.where(is_watched, weights.sum(axis=(1, 2)), np.nan)
    by_block = np.nansum(values * weights, axis=(1, 2)) / np.maximum(total, 1e-9)

    named = blocks.assign(value=by_block, spaces=blocks["spaces"].fillna(1))
    named = named[is_watched & (blocks["street"].fillna("") != "") & (named["spaces"] > 0)]
    rows = [
        (
            as_on_a_sign(own["street"].mode()[0]),
            own["spaces"].sum(),
            np.average(own["value"], weights=own["spaces"]),
            own.index.to_numpy(),
        )
        for _, own in named.groupby(named["street"].map(street_key))
    ]
    streets = pd.DataFrame(rows, columns=["name", "spaces", "value", "blocks"])
    return Places(is_of_shift, by_block, streets.sort_values("value", ascending=False))
