"""Which kerbs a stretch has, where a road is drawn as two carriageways."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.network.snapping import as_complex, heading_along
from parkgeo.sources.street_names import street_stem

_WIDEST_ROAD_M = 40.0
_ALIGNED = np.cos(np.radians(30))


def kerb_sides(stretches: gpd.GeoDataFrame) -> pd.Series:
    """Both, or a carriageway's outer side; missing for a street's few metres across the median."""
    sides = pd.Series("both", index=stretches.index, dtype="str")
    outer = _outer_sides(stretches[stretches["flow"] != 0])
    sides[outer.index] = outer
    short = stretches[(stretches.length <= _WIDEST_ROAD_M) & (sides == "both")]
    starts, ends = (_roads_at(short, end, stretches.loc[outer.index]) for end in (0, -1))
    return sides.mask(sides.index.isin([stretch for stretch, _ in starts & ends]))


def _outer_sides(one_way: gpd.GeoDataFrame) -> pd.Series:
    """A carriageway has a namesake abreast of it, whose traffic runs the other way."""
    lines, flow = one_way.geometry.to_numpy(), one_way["flow"].to_numpy()
    names = np.array([street_stem(name) for name in one_way["street"]], dtype=object)
    half = shapely.length(lines) / 2
    middles = shapely.line_interpolate_point(lines, half)
    own, twin = shapely.STRtree(lines).query(middles, "dwithin", _WIDEST_ROAD_M)
    offset = shapely.line_locate_point(lines[twin], middles[own])
    heading = heading_along(lines[own], half[own]).conj()
    opposed = (heading_along(lines[twin], offset) * heading).real * flow[own] * flow[twin]
    abreast = as_complex(shapely.line_interpolate_point(lines[twin], offset))
    across = (abreast - as_complex(middles[own])) * heading
    paired = (names[own] == names[twin]) & (opposed < -_ALIGNED)
    paired &= np.abs(across.imag) > _ALIGNED * np.abs(across)
    sides = pd.Series(np.where(across.imag > 0, "right", "left"), index=one_way.index[own])
    return sides[paired].groupby(level=0).first()


def _roads_at(
    stretches: gpd.GeoDataFrame, end: int, carriageways: gpd.GeoDataFrame
) -> set[tuple[int, str]]:
    """Each stretch with the name of any divided road, other than itself, at this end of it."""
    points = shapely.get_point(stretches.geometry.to_numpy(), end)
    at, road = carriageways.sindex.query(points, "dwithin", distance=0.01)
    names = carriageways["street"].to_numpy()[road]
    crosses = names != stretches["street"].to_numpy()[at]
    return set(zip(stretches.index[at[crosses]], map(street_stem, names[crosses]), strict=True))
