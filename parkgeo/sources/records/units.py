"""The things that logs name: a meter, several meters under one id, or a whole block."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from parkgeo.sources.records.observed import Sites
from parkgeo.units import Ints

UNKNOWN = -1
OFF_PLAN = -2
"""Stand in for a unit: nothing in the meter file, or only meters that are on no block."""


class Units:
    """Numbers each set of meters, so that logs which name the same one agree."""

    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self._blocks = sites.meters["block"].to_numpy(dtype=int)
        self._on_block = sites.meters.reset_index(drop=True).groupby("block").indices
        self._numbers: dict[tuple[tuple[int, ...], int], int] = {}

    def of_meters(self, positions: Iterable[int]) -> int:
        """A unit that spans blocks is counted, with all its spaces, on the one with most meters."""
        meters = tuple(sorted(int(p) for p in positions if self._blocks[p] >= 0))
        if not meters:
            return OFF_PLAN
        blocks = self._blocks[list(meters)].tolist()
        block = max(sorted(set(blocks)), key=blocks.count)
        return self._numbers.setdefault((meters, block), len(self._numbers))

    def of_block(self, block: int) -> int:
        if block < 0:
            return OFF_PLAN
        meters = tuple(np.asarray(self._on_block.get(block, [])).tolist())
        return self._numbers.setdefault((meters, int(block)), len(self._numbers))

    def table(self) -> pd.DataFrame:
        """By unit: `block`, `place`, `spaces`, `limit`, `price`, `opens` and `closes`."""
        unit, meter = self._members()
        blocks = np.array([block for _, block in self._numbers], dtype=int)
        spaces = np.bincount(unit, self.meter_spaces()[meter], len(blocks))
        whole = self.sites.blocks["spaces"].to_numpy(dtype=float)[blocks]
        terms = self.sites.meters.reindex(columns=["time_limit", "price", "paid_hours"]).iloc[meter]
        terms = terms.groupby(unit).first().reindex(range(len(blocks)))
        hours = {text: _open_hours(text) for text in terms["paid_hours"].dropna().unique()}
        opens, closes = np.reshape(
            [hours.get(text, (np.nan, np.nan)) for text in terms["paid_hours"]], (-1, 2)
        ).T
        named = self.sites.blocks[["block_id", "street"]].fillna("").astype(str).to_numpy()[blocks]
        places = [", ".join(filter(None, dict.fromkeys(names))) for names in named]
        columns = {"block": blocks, "place": places, "spaces": np.where(spaces > 0, spaces, whole)}
        columns |= {
            "limit": terms["time_limit"].astype(float),
            "price": terms["price"].astype(float),
        }
        return pd.DataFrame(columns | {"opens": opens, "closes": closes}).fillna({"spaces": 1})

    def meter_spaces(self) -> np.ndarray:
        """Meters with no count share what is left of their block's."""
        spaces = self.sites.meters["spaces"].to_numpy(dtype=float)
        blocks, is_unknown = self._blocks + 1, np.isnan(spaces)
        whole = np.append(0, self.sites.blocks["spaces"].to_numpy(dtype=float))
        left = whole - np.bincount(blocks, np.nan_to_num(spaces), len(whole))
        share = left / np.maximum(np.bincount(blocks, is_unknown, len(whole)), 1)
        return np.where(is_unknown, np.fmax(share[blocks], 1), spaces)

    def areas(self, used: Ints, spaces: np.ndarray) -> tuple[Ints, np.ndarray]:
        """Each unit's area and each area's spaces. Units that share a meter are one area."""
        unit, meter = self._members()
        is_used = np.isin(unit, used)
        unit, meter, count = unit[is_used], meter[is_used], len(self._numbers)
        size = count + len(self._blocks)
        links = coo_array((np.ones(len(unit)), (unit, count + meter)), shape=(size, size))
        labels = connected_components(links, directed=False)[1]
        meter = np.unique(meter)
        totals = np.bincount(labels[count + meter], self.meter_spaces()[meter], size)
        np.maximum.at(totals, labels[used], spaces[used])
        return labels[:count], totals

    def _members(self) -> tuple[Ints, Ints]:
        pairs = [(unit, meter) for (meters, _), unit in self._numbers.items() for meter in meters]
        unit, meter = np.array(pairs, dtype=int).reshape(-1, 2).T
        return unit, meter


def _open_hours(paid_hours: str) -> tuple[float, float]:
    """The earliest start and latest end of charging, unless it runs through midnight."""
    spans = [
        (int(a) + int(b) / 60, int(c) + int(d) / 60)
        for a, b, c, d in re.findall(r"(\d\d):(\d\d)-(\d\d):(\d\d)", paid_hours)
    ]
    if not spans or any(end <= start for start, end in spans):
        return np.nan, np.nan
    return min(start for start, _ in spans), max(end for _, end in spans)
