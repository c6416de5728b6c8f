"""A finished plan: its layers and its figures."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import pandas as pd

from parkgeo.findings import Review
from parkgeo.inputs import Input
from parkgeo.settings import Settings


@dataclass(frozen=True)
class Score:
    """Any set of routes, such as the city's present beats, by the measures of a plan."""

    routes: int
    cost_per_hour: float
    officers: int
    expected_violations: float
    violation_share: float
    blocks_over_limit: int
    blocks_unpatrolled: int


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """What `parkgeo.plan` returns. Layers are in longitude and latitude; see docs/outputs.md."""

    name: str
    settings: Settings
    inputs: dict[str, Input]
    notes: tuple[str, ...]

    blocks: gpd.GeoDataFrame
    routes: gpd.GeoDataFrame
    meters: gpd.GeoDataFrame
    depot: gpd.GeoDataFrame
    zones: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    """The network around the routes, as the map's background."""

    tours: pd.DataFrame
    """A row for each departure. docs/shifts.md lists the columns of these five tables."""
    breaks: pd.DataFrame
    visits: pd.DataFrame
    tracks: gpd.GeoDataFrame
    """The streets driven by the tours that share a route, a first stop and a last stop."""
    staffing_curve: pd.DataFrame

    status: Literal["optimal", "feasible"]
    cost_per_hour: float
    """Travel and inspection, whatever the plan's aim."""
    lower_bound: float
    """No plan under the same settings costs less an hour. Where the aim is not the least cost,
    it bounds the plans that visit every block as often as this one."""
    gap: float
    avoidable_gap: float
    """The gap as a share of the cost that routing can change, which leaves inspection out."""
    officer_hours_per_hour: float
    officers: int
    """On the busiest day."""
    officers_lower_bound: int
    """Fewer officers have too few working hours for these tours, however they share them."""
    cost_per_shift: float
    """What the tours of the first day cost."""
    citation_cost_per_hour: float
    meter_revenue_per_hour: float
    fine_revenue_per_hour: float
    expected_violations: float
    """Spaces in violation at any one moment."""
    estimated_cost_per_hour: float | None
    """Of meeting the limit, by continuum approximation; None where that finds no room."""
    review: Review
    skipped: dict[str, int]
    """Meter records left out, by reason."""
    mixed_saving_per_hour: float | None = None
    """With `mixed_rounds`, against the plain routes that they were made from."""
    present: Score | None = None
    """The beats given with `beats`."""

    @property
    def aim(self) -> Literal["cost", "net cost", "violations"]:
        """What the plan makes as small as it can."""
        if self.settings.officers:
            return "violations"
        return "net cost" if self.settings.net_cost else "cost"

    @property
    def payroll_per_shift(self) -> float:
        """Wages for the whole shift, with breaks and the time between tours."""
        return self.officers * self.settings.shift.hours * self.settings.wage

    @property
    def net_cost_per_hour(self) -> float:
        revenue = self.meter_revenue_per_hour + self.fine_revenue_per_hour
        return self.cost_per_hour + self.citation_cost_per_hour - revenue

    @property
    def blocks_over_limit(self) -> int:
        return int((~self.blocks["meets_target"]).sum())

    @property
    def blocks_unpatrolled(self) -> int:
        """Blocks that are paid in the shift and on no route."""
        return int((self.blocks["paid_in_shift"] & (self.blocks["frequency"] == 0)).sum())

    @property
    def spaces(self) -> int:
        return int(self.blocks["spaces"].sum())

    @property
    def paid_spaces(self) -> int:
        """Those that are paid during the shift."""
        return int(self.blocks["spaces"] @ self.blocks["paid_in_shift"])

    @property
    def violation_share(self) -> float:
        return self.expected_violations / self.paid_spaces

    @property
    def guessed_blocks(self) -> int:
        """How many blocks are a guess at where the meters are."""
        return int((self.blocks["source"] == "assumed").sum())

    def __repr__(self) -> str:
        return (
            f"<Plan for {self.name}: {len(self.blocks)} blocks, {len(self.routes)} routes, "
            f"{self.cost_per_hour:.2f} an hour>"
        )
