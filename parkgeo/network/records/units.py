"""The things that logs name: a meter, several meters under one id, or a whole block."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from parkgeo.model.supply import Supply
from parkgeo.sources.records.observed import OFF_PLAN, Sites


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

    def supply(self) -> Supply:
        pairs = [(unit, meter) for (meters, _), unit in self._numbers.items() for meter in meters]
        unit, meter = np.array(pairs, dtype=int).reshape(-1, 2).T
        blocks = np.array([block for _, block in self._numbers], dtype=int)
        spaces = (own["spaces"].to_numpy(float) for own in (self.sites.meters, self.sites.blocks))
        return Supply(blocks, (unit, meter), self._blocks, *spaces)

    def table(self) -> pd.DataFrame:
        """By unit: `block`, `place`, `spaces`, `time_limit`, `price`, `opens` and `closes`."""
        supply = self.supply()
        blocks, (unit, meter) = supply.block, supply.members
        terms = self.sites.meters.reindex(columns=["time_limit", "price", "paid_hours"]).iloc[meter]
        terms = terms.groupby(unit).first().reindex(range(len(blocks)))
        hours = {text: _open_hours(text) for text in terms["paid_hours"].dropna().unique()}
        opens, closes = np.reshape(
            [hours.get(text, (np.nan, np.nan)) for text in terms["paid_hours"]], (-1, 2)
        ).T
        named = self.sites.blocks[["block_id", "street"]].fillna("").astype(str).to_numpy()[blocks]
        places = [own if street in own else f"{own}, {street}" for own, street in named]
        terms = terms[["time_limit", "price"]].astype(float).assign(opens=opens, closes=closes)
        return terms.assign(block=blocks, place=places, spaces=supply.spaces)


def _open_hours(paid_hours: str) -> tuple[float, float]:
    """The earliest start and latest end of charging, unless it runs through midnight."""
    spans = [
        (int(a) + int(b) / 60, int(c) + int(d) / 60)
        for a, b, c, d in re.findall(r"(\d\d):(\d\d)-(\d\d):(\d\d)", paid_hours)
    ]
    if not spans or any(end <= start for start, end in spans):
        return np.nan, np.nan
    return min(start for start, _ in spans), max(end for _, end in spans)
