"""What a user knows that beats must respect: blocks that stay together, and districts' edges."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.pipeline.demand import Demand
from parkgeo.sources.areas import name_column
from parkgeo.sources.beats import matches
from parkgeo.sources.tables import columns_named, read_table
from parkgeo.units import Bools, Ints


@dataclass(frozen=True, eq=False)
class Pins:
    """Arrays are by block."""

    group: Ints
    """Blocks of one group share a beat. It is -1 for those in none."""
    district: Ints
    """No beat has blocks of two. Those outside all that were given make one more."""
    district_count: int

    @classmethod
    def read(cls, demand: Demand) -> Self:
        settings, due = demand.settings, demand.due
        group, district = np.full((2, len(due)), -1)
        if settings.together:
            group = np.where(due, _parts(settings.together, "--together", demand), -1)
        if settings.districts:
            district = _parts(settings.districts, "--districts", demand)
        district = np.unique(district, return_inverse=True)[1]
        crossed = pd.Series(district[group >= 0]).groupby(group[group >= 0]).nunique() > 1
        if crossed.any():
            ids = demand.place.blocks["block_id"][group == crossed.idxmax()]
            raise InputError(
                f"The blocks {ids.iloc[0]} to {ids.iloc[-1]} are to stay --together, but lie in "
                "two --districts. Change one of those files."
            )
        return cls(group, district, len(np.unique(district[due])))

    @property
    def is_pinned(self) -> Bools:
        return self.group >= 0

    def gathered(self, beat_of: Ints) -> Ints:
        """Return each block's beat, with every group in the beat that had most of it."""
        beat_of = beat_of.copy()
        for group in np.unique(self.group[self.is_pinned]):
            beat_of[self.group == group] = np.bincount(beat_of[self.group == group]).argmax()
        return beat_of

    def require_enough(self, officers: int | None) -> None:
        if officers and officers < self.district_count:
            raise InputError(
                f"The blocks lie in {self.district_count} --districts, counting any outside "
                f"them as one. Each takes a beat, but there are {officers} officers at most. Join "
                "some districts, or add officers."
            )


def _parts(path: Path, flag: str, demand: Demand) -> Ints:
    """Each polygon is a part, as are the rows that share a name. Other rows all make one."""
    table, place = read_table(path, flag), demand.place
    (block, _), key = matches(table, place.blocks, place.links)
    if block.empty:
        raise InputError(
            f"Nothing in {table.name} matches a metered block by {key}. Give {flag} polygons, or "
            "a table with block_id and group."
        )
    is_area = table.shapes is not None and any(own is not None and own.area for own in table.shapes)
    named = columns_named(table, "group(id|name|no)?", "district(id|name|no)?")
    column = named[0] if named else name_column(table) if is_area else None
    rows = pd.Series(table.cells.index * is_area).astype("str")
    names = table.text(column).fillna("row " + rows) if column else rows
    part = np.full(len(place.blocks), -1)
    part[block.to_numpy()[::-1]] = names.factorize()[0][block.index][::-1]
    return part
