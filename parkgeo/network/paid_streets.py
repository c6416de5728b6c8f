"""Meter records for whole streets: where there can be any, and a guess at the commercial core."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from parkgeo.network.divided_roads import kerb_sides
from parkgeo.network.parts import NO_PART
from parkgeo.sources.meter_table import Meters, meter_table
from parkgeo.units import WGS84

_SHORTEST_BLOCK_M = 20.0
_FEWEST_SHOPS = 10
_CLUSTER_RADIUS_M = 250.0
_CORE_RADIUS_M = 600.0
_FRONTAGE_M = 50.0
_CENTRE_RADIUS_M = 400.0


def guess_meters(
    stretches: gpd.GeoDataFrame,
    town: shapely.Geometry,
    centre_degrees: shapely.Point,
    shops_degrees: Sequence[shapely.Geometry],
) -> Meters:
    """The streets at the densest cluster of shops and restaurants, or else at the centre."""
    located = gpd.GeoSeries([centre_degrees, *shops_degrees], crs=WGS84).to_crs(stretches.crs)
    centre, points = located[0], located[1:].centroid
    streets = main_streets(mostly_inside(with_kerbs(stretches), town))
    core = _shopping_streets(streets, shapely.get_coordinates(points[points.within(town)]))
    where = "at its densest cluster of shops and restaurants"
    if core.empty:
        distance = streets.interpolate(0.5, normalized=True).distance(centre)
        core = streets[distance <= distance.min() + _CENTRE_RADIUS_M]
        where = "around its centre point"
    note = (
        f"OpenStreetMap shows no paid parking here, so the streets {where} were assumed to be "
        "metered. --no-guess turns this off."
    )
    return Meters(street_records(core, "assumed"), (note,))


def _shopping_streets(streets: gpd.GeoDataFrame, shops: np.ndarray) -> gpd.GeoDataFrame:
    tree = KDTree(shops)
    neighbours = tree.query_ball_point(shops, _CLUSTER_RADIUS_M, return_length=True)
    if neighbours.max(initial=0) < _FEWEST_SHOPS:
        return streets[:0]
    core = shops[tree.query_ball_point(shops[neighbours.argmax()], _CORE_RADIUS_M)]
    return streets[streets.dwithin(shapely.multipoints(core), _FRONTAGE_M)]


def main_streets(streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return those that are long enough for a block, in the largest part that is connected."""
    part_m = streets.length.groupby(streets["part"]).sum().drop(NO_PART, errors="ignore")
    streets = streets[streets["part"].isin(part_m.nlargest(1).index)]
    return streets[streets.length >= _SHORTEST_BLOCK_M]


def with_kerbs(stretches: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The stretches where parking can be assumed, with the `side` that it is on."""
    streets = stretches.assign(side=kerb_sides(stretches)).dropna(subset="side")
    raised = shapely.intersection(streets["flyover"].to_numpy(), streets.geometry.to_numpy())
    return streets[~streets["minor"] & ~(shapely.length(raised) > streets.length / 2)]


def mostly_inside(stretches: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    near = stretches.iloc[np.sort(stretches.sindex.query(area, "intersects"))]
    return near[near.intersection(area).length > near.length / 2]


def street_records(stretches: gpd.GeoDataFrame, source: str) -> gpd.GeoDataFrame:
    return meter_table(
        stretches.geometry.to_crs(WGS84),
        record_id=[f"{source}-{number}" for number in range(1, len(stretches) + 1)],
        source=source,
        kind="kerb",
        side=stretches["side"],
        street=stretches["street"],
    )
