"""Each meter's price and time limit in every half hour of the week."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from parkgeo.pipeline.place import Place
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.settings.notation import Shift
from parkgeo.shifts.week.slots import DAY_SLOTS, SLOTS_AN_HOUR, WEEK_SLOTS
from parkgeo.sources.meters import read_meters
from parkgeo.sources.meters.times import overlap
from parkgeo.units import Bools, Ints

TERMS = ["price", "time_limit"]


@dataclass(frozen=True, eq=False)
class WeekTerms:
    tables: list[pd.DataFrame]
    """Each has, by link, the terms and whether it `is_free`."""
    table_of: Ints
    """By half hour."""

    @classmethod
    def read(cls, place: Place, settings: Settings, is_paid: Bools) -> Self:
        """Reading is slow, so it is done once for all the half hours that the file treats alike."""
        usual = place.links[TERMS].assign(is_free=False)
        periods = place.meters_as_read.periods if place.meters_as_read else frozenset()
        tables, table_of = list[pd.DataFrame](), np.zeros(WEEK_SLOTS, dtype=int)
        if not periods or settings.given("price"):
            return cls([usual], table_of)
        read: dict[frozenset[object], int] = {}
        for slot in np.flatnonzero(is_paid).tolist():
            day, start = slot // DAY_SLOTS, slot % DAY_SLOTS / SLOTS_AN_HOUR
            hours = Shift(start, start + 1 / SLOTS_AN_HOUR)
            in_force = frozenset(
                (days, span) for days, span in periods if day in days and overlap(span, hours)
            )
            if in_force not in read:
                terms = _terms_in(day, hours, place, settings, usual)
                same = (index for index, table in enumerate(tables) if table.equals(terms))
                read[in_force] = next(same, len(tables))
                tables += [terms] * (read[in_force] == len(tables))
            table_of[slot] = read[in_force]
        return cls(tables, table_of)

    def highest(self, slots: Ints) -> pd.DataFrame:
        """Return each link's highest price in these half hours, with its limit then."""
        every = pd.concat([self.tables[index] for index in np.unique(self.table_of[slots])])
        every = every.sort_values(["is_free", "price"], ascending=[True, False], kind="stable")
        return every[~every.index.duplicated()].reindex(self.tables[0].index)

    def free_blocks(self, block: pd.Series) -> Bools:
        """Return, by half hour and block, whether all its meters have a price of 0."""
        free = [table["is_free"].groupby(block).all().to_numpy() for table in self.tables]
        return np.array(free)[self.table_of]


def _terms_in(
    day: int, hours: Shift, place: Place, settings: Settings, usual: pd.DataFrame
) -> pd.DataFrame:
    asked = settings.model_copy(update={"day": WEEKDAYS[day], "shift": hours})
    near = tuple(place.network.edges.to_crs(place.meters.crs).total_bounds)
    read = read_meters(asked, near).records.reindex(place.links["record"]).set_axis(usual.index)
    is_free = read["price"] == 0
    return read[TERMS].mask(is_free).fillna(usual[TERMS]).assign(is_free=is_free)
