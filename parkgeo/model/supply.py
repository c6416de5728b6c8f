"""The spaces behind a log. A unit is what a row names: one meter, several, or a whole block."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from parkgeo.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Supply:
    block: Ints
    """By unit."""
    members: tuple[Ints, Ints]
    """Pairs of a unit and one of its meters."""
    meter_block: Ints
    """-1 for a meter that is on no block."""
    counted_spaces: Floats
    """By meter, and NaN where it has no count."""
    block_spaces: Floats

    @cached_property
    def meter_spaces(self) -> Floats:
        """Meters with no count share what is left of their block's."""
        blocks, is_unknown = self.meter_block + 1, np.isnan(self.counted_spaces)
        whole = np.append(0, self.block_spaces)
        left = whole - np.bincount(blocks, np.nan_to_num(self.counted_spaces), len(whole))
        share = left / np.maximum(np.bincount(blocks, is_unknown, len(whole)), 1)
        return np.where(is_unknown, np.fmax(share[blocks], 1), self.counted_spaces)

    @cached_property
    def spaces(self) -> Floats:
        """By unit: those of its meters, or else of its block."""
        unit, meter = self.members
        own = np.bincount(unit, self.meter_spaces[meter], len(self.block))
        return np.nan_to_num(np.where(own > 0, own, self.block_spaces[self.block]), nan=1)

    def areas(self, used: Ints, spaces: Floats) -> tuple[Ints, Floats]:
        """Return each unit's area and each area's spaces. Units that share a meter are one area."""
        unit, meter = self.members
        is_used = np.isin(unit, used)
        unit, meter, count = unit[is_used], meter[is_used], len(self.block)
        size = count + len(self.meter_block)
        links = coo_array((np.ones(len(unit)), (unit, count + meter)), shape=(size, size))
        labels = connected_components(links, directed=False)[1]
        meter = np.unique(meter)
        totals = np.bincount(labels[count + meter], self.meter_spaces[meter], size).astype(float)
        np.maximum.at(totals, labels[used], spaces[used])
        return labels[:count], totals
