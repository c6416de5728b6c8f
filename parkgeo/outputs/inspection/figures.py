"""What `inspect` found, and the figures that a calling program gets."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import shapely

from parkgeo.sources.meter_table import Meters
from parkgeo.sources.street_map import StreetsAsRead


@dataclass(frozen=True, eq=False)
class Inspection:
    meters: Meters
    doubts: tuple[str, ...]
    records: gpd.GeoDataFrame
    """Those of `meters`, or with streets, the same with their blocks and further skips."""
    spaces_on_blocks: float | None = None
    streets: StreetsAsRead | None = None

    @property
    def used(self) -> gpd.GeoDataFrame:
        return self.records[self.records["skip_reason"].isna()]

    def figures(self) -> dict[str, Any]:
        spaces = self.spaces_on_blocks
        if spaces is None and self.used["spaces"].notna().all():
            spaces = self.used["spaces"].sum()
        return {
            "records": len(self.records),
            "records_used": len(self.used),
            "spaces": None if spaces is None else round(spaces),
            "columns": {role: list(names) for role, names in self.meters.roles.items()},
            "doubts": list(self.doubts),
            "currency": self.meters.currency,
        }

    def layer(self) -> gpd.GeoDataFrame:
        """A point for each record."""
        points = shapely.point_on_surface(self.records.geometry.to_numpy())
        return self.records.set_geometry(points, crs=self.records.crs)
