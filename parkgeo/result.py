"""A finished plan: its layers and its figures."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd

from parkgeo.inputs import Input
from parkgeo.settings import Settings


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
    streets: gpd.GeoDataFrame
    """The network around the routes, as the map's background."""

    status: Literal["optimal", "feasible"]
    cost_per_hour: float
    lower_bound: float
    """No plan under the same settings costs less an hour."""
    gap: float
    avoidable_gap: float
    """The gap as a share of the cost that routing can change, which leaves inspection out."""
    officer_hours_per_hour: float
    expected_violations: float
    """Spaces in violation at any one moment."""
    skipped: dict[str, int]
    """Meter records left out, by reason."""

    @property
    def spaces(self) -> int:
        return int(self.blocks["spaces"].sum())

    @property
    def violation_share(self) -> float:
        return self.expected_violations / self.spaces

    @property
    def guessed_blocks(self) -> int:
        """How many blocks are a guess at where the meters are."""
        return int((self.blocks["source"] == "assumed").sum())

    def __repr__(self) -> str:
        return (
            f"<Plan for {self.name}: {len(self.blocks)} blocks, {len(self.routes)} routes, "
            f"{self.cost_per_hour:.2f} an hour>"
        )
