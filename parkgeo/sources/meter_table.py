"""Meters as the sources hand them on, whichever file or service they came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from parkgeo.sources.doubts import Doubt
from parkgeo.units import WGS84

METER_TEXT_COLUMNS = (
    "record_id",  # the publisher's id, or the row number; need not be unique
    "source",  # inventory, osm_tag, osm_machine, zone or assumed
    "kind",  # kerb, or lot for an off-street car park
    "street",
    "side",  # left, right or both, along the record's own line, where the record says
    "paid_hours",  # in OSM's opening_hours syntax
    "paid_days",  # Mo-Su, where hours that name no days were stated to hold on all seven
    "assumed",  # the names of those of its values that are estimates, parted by commas
    "skip_reason",  # missing for a record that is to be used
)
METER_NUMBER_COLUMNS = (
    "spaces",  # missing where it is to be taken from the length of kerb
    "price",  # an hour
    "time_limit",  # hours
    "arrival_rate",  # cars a space an hour
    "occupancy",  # 0 to 1
    "mean_stay",  # hours
    "stay_sd",  # hours
    "fine",
    "max_violation",
)


@dataclass(frozen=True, eq=False)
class Meters:
    """Every input record, used or not, as made by `meter_table`."""

    records: gpd.GeoDataFrame
    notes: tuple[str, ...] = ()
    """Choices made while reading, each with how to change it."""
    roles: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The file's columns that were read for each role."""
    doubts: tuple[Doubt, ...] = ()
    currency: str | None = None
    """The symbol or code that the prices are stated in, where the data says."""
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The columns that were read, as the file has them."""
    unused: Mapping[str, str] = field(default_factory=dict)
    """The columns with no role whose values could bear on a plan, and what they look like."""
    periods: frozenset[tuple[frozenset[int], tuple[float, float]]] = frozenset()
    """The days and hours for which the file has prices or limits of their own."""
    areas: pd.DataFrame = field(default_factory=pd.DataFrame)
    """By record, the city's own zones, districts and the like, which the layers carry."""
    districts: "Meters | None" = None
    """The paid districts that records were made from, with a record for each."""

    @property
    def columns(self) -> dict[str, str]:
        """Each role's columns as one text."""
        return {role: ", ".join(names) for role, names in self.roles.items()}


def meter_table(geometry: ArrayLike, **columns: ArrayLike | str | float) -> gpd.GeoDataFrame:
    """Records in longitude and latitude with every meter column; those not given are missing."""
    shapes = gpd.GeoSeries(np.asarray(geometry, dtype=object), crs=WGS84)
    values = {name: getattr(value, "array", value) for name, value in columns.items()}
    types = dict.fromkeys(METER_TEXT_COLUMNS, "str") | dict.fromkeys(METER_NUMBER_COLUMNS, float)
    if unknown := values.keys() - types.keys():
        raise TypeError(f"not meter columns: {sorted(unknown)}")
    table = pd.DataFrame(values, index=shapes.index).reindex(columns=list(types)).astype(types)
    return gpd.GeoDataFrame(table, geometry=shapes)


def marked_assumed(records: pd.DataFrame, name: str) -> pd.Series:
    """Return which records call this value an estimate, which it stays on arriving in a file."""
    marks = [text for text in records["assumed"].dropna().unique() if name in text.split(", ")]
    return records["assumed"].isin(marks)
