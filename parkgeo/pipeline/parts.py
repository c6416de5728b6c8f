"""The parts of a plan, as the steps make them. `Plan` describes each attribute."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import pandas as pd

from parkgeo.sources.meter_table import Meters
from parkgeo.sources.street_map import StreetsAsRead


@dataclass(frozen=True, eq=False)
class Layers:
    blocks: gpd.GeoDataFrame
    routes: gpd.GeoDataFrame
    meters: gpd.GeoDataFrame
    depot: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    skipped: dict[str, int]
    doubts: tuple[str, ...] = ()
    beats: gpd.GeoDataFrame | None = None
    meters_as_read: Meters | None = None
    stops: pd.DataFrame | None = None
    streets_as_read: StreetsAsRead | None = None


@dataclass(frozen=True, eq=False)
class WorkingDay:
    tours: pd.DataFrame
    breaks: pd.DataFrame
    visits: pd.DataFrame
    tracks: gpd.GeoDataFrame
    officers: int
    officers_lower_bound: int
    cost_per_shift: float
    tickets_per_shift: float = 0.0
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Figures:
    status: Literal["optimal", "feasible"]
    cost_per_hour: float
    lower_bound: float
    gap: float
    avoidable_gap: float
    officer_hours_per_hour: float
    citation_cost_per_hour: float
    meter_revenue_per_hour: float
    fine_revenue_per_hour: float
    expected_violations: float
    mixed_saving_per_hour: float | None = None
    violations_lower_bound: float | None = None
