"""From a file's own coordinates to longitude and latitude."""

from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Proj, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from parkgeo.errors import InputError
from parkgeo.sources.street_map import Bounds
from parkgeo.sources.tables.table import Shapes
from parkgeo.units import WGS84, Floats

KM_PER_DEGREE = 111.2
_SUGGESTED_WITHIN_KM = 15


def parse_crs(text: str) -> CRS:
    with suppress(ProjError):
        crs = CRS(int(text) if text.strip().isdigit() else text.strip().replace(": ", ":"))
        if crs.is_projected or crs.is_geographic:
            return crs
    raise InputError(f'--crs "{text}" is no known map coordinate system. Write it as EPSG:3735.')


def centres(shapes: Shapes) -> Floats:
    """The middle of each shape's rectangle; NaN where there is no shape."""
    bounds = shapely.bounds(shapes)
    return (bounds[:, :2] + bounds[:, 2:]) / 2


def are_degrees(points: Floats) -> bool:
    return bool(np.mean(np.abs(points).max(axis=1) <= 180) > 0.5)


def to_degrees(points: Floats, crs: CRS) -> Floats:
    transformer = Transformer.from_crs(crs, WGS84, always_xy=True)
    return np.column_stack(transformer.transform(*_axes(points)))


def _axes(points: Floats) -> list[Any]:
    """pyproj takes an array of one number for a scalar, which numpy no longer allows."""
    return points.T.tolist() if len(points) == 1 else list(points.T)


def km_outside(points: Floats, bounds: Bounds) -> Floats:
    """How far each point lies from a rectangle; infinite for one that is not on the globe."""
    on_globe = (np.abs(points[:, 0]) <= 180) & (np.abs(points[:, 1]) <= 90)
    points = np.where(on_globe[:, None], points, 0)
    east, north = (points - np.clip(points, bounds[:2], bounds[2:])).T
    km = KM_PER_DEGREE * np.hypot(east * np.cos(np.radians(bounds[1])), north)
    return np.where(on_globe, km, np.inf)


def local_metres(points: Floats, latitude: float | None = None) -> Floats:
    """Degrees as metres, near enough within one city. The scale is that of the first point."""
    latitude = next(iter(points[np.isfinite(points[:, 1]), 1]), 0) if latitude is None else latitude
    return points * (np.cos(np.radians(latitude)), 1) * KM_PER_DEGREE * 1000


def suggest_crs(points: Floats, near: Bounds) -> list[str]:
    """The EPSG systems that put these points on the street map, best first, one of each kind."""
    sample = points[:: len(points) // 200 + 1]
    fits: dict[tuple[float, ...], tuple[float, int, str]] = {}
    systems = query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*near))
    for system in sorted(
        systems, key=lambda s: (_datum_rank(s.name), "(N-E)" in s.name, int(s.code))
    ):
        crs = CRS.from_epsg(system.code)
        try:
            # The projection alone, without a datum shift, is close enough and far quicker.
            unproject = Proj(crs)
        except ProjError:
            continue
        x, y = _axes(sample)
        placed = np.column_stack(unproject(x, y, inverse=True))
        km = km_outside(placed, near)
        if np.quantile(km, 0.1, method="lower") <= _SUGGESTED_WITHIN_KM:
            place = (*np.round(placed[km.argmin()], 4),)
            miss = round(float(np.median(km)) / 10)
            fits.setdefault(place, (miss, len(fits), f"EPSG:{system.code} ({system.name})"))
    return [name for *_, name in sorted(fits.values())[:3]]


def _datum_rank(name: str) -> int:
    """Today's usual datums come first, and their many later realisations last."""
    datum = name.partition(" / ")[0]
    if datum in ("NAD83", "ETRS89", "GDA94", "GDA2020"):
        return 0
    return 2 if "(" in datum or datum.startswith(("WGS 72", "NAD27", "ED50")) else 1
