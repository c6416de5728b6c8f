"""The map of what the records show, with the highest streets numbered."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from parkgeo.analysis.hot_spots import Places
from parkgeo.outputs.common import palette
from parkgeo.outputs.map.data import merged_streets
from parkgeo.outputs.map.frame import WIDTH, Frame, svg_path
from parkgeo.outputs.map.layers import share_classes
from parkgeo.outputs.map.lettering import Lettering
from parkgeo.outputs.map.still import outlines, street_names
from parkgeo.pipeline.today.calibration import Calibration
from parkgeo.units import WGS84

_HEIGHTS = 380, 620
_TYPE_SIZE = 12
_ROOM_FOR_NUMBER = 16
_HIGHLIGHT = "#ffe14d"
_NO_RECORDS = palette.Band(-1, 0, "no records", "#8a9199", -0.6)


def still(calibration: Calibration, name: str, places: Places) -> dict[str, Any] | None:
    """Return what map/still.html draws and its `legend`, or None if nothing has coordinates."""
    shapes = _shapes(calibration)
    if shapes.empty:
        return None
    lon, lat = np.median(shapely.get_coordinates(shapes), axis=0)
    crs = f"+proj=tmerc +lon_0={lon} +lat_0={lat} +datum=WGS84"
    metres = shapes.to_crs(crs).to_numpy()
    frame = Frame.around(shapely.get_coordinates(metres), *_HEIGHTS)
    placed = _as_lines(frame.place(metres))
    lettering = Lettering(frame.height)
    lettering.reserve(WIDTH / 2, frame.height, WIDTH / 2, 15 + _TYPE_SIZE)
    lettering.avoid(placed, 2)

    classes = share_classes((20, 10, 5, 2, 1) if name == "violation_share" else (85, 70, 50, 30))
    classes.append(_NO_RECORDS)
    group = np.array([palette.class_of(value, classes) for value in places.by_block])[shapes.index]
    numbered = [
        (str(number), shapely.union_all(shapely.buffer(own, 7, quad_segs=4)), _HIGHLIGHT)
        for number, blocks in enumerate(places.highest["blocks"], start=1)
        if len(own := placed[shapes.index.isin(blocks)])
    ]
    drawn = {
        "size": (WIDTH, frame.height),
        "type_size": _TYPE_SIZE,
        "thickness": 3,
        "blocks": [
            (classes[at], False, svg_path(placed[group == at])) for at in np.unique(group)[::-1]
        ],
        "legend": [classes[at] for at in np.unique(group)],
        "beats": outlines(numbered, lettering, _ROOM_FOR_NUMBER),
        "streets": None,
        "names": [],
        "depot": None,
        "credits_osm": calibration.credits_osm,
        "scale": frame.scale_bar(calibration.settings.units),
    }
    if calibration.streets is not None:
        streets = merged_streets(calibration.streets)
        lines = frame.clip(frame.place(streets.geometry.to_crs(crs).to_numpy()))
        drawn["streets"] = {r: svg_path(lines[streets["rank"] == r]) for r in ("minor", "main")}
        drawn["names"] = street_names(streets, lines, lettering, _TYPE_SIZE)
    return drawn


def _shapes(calibration: Calibration) -> gpd.GeoSeries:
    """Return the blocks' lines, or without streets their meters, indexed by block."""
    blocks, meters = calibration.sites.blocks, calibration.sites.meters
    if "geometry" in blocks:
        return blocks["geometry"]
    meters = meters[(meters["block"] >= 0) & (shapely.get_num_coordinates(meters.geometry) > 0)]
    return gpd.GeoSeries(shapely.centroid(meters.geometry.to_numpy()), meters["block"], WGS84)


def _as_lines(shapes: np.ndarray) -> np.ndarray:
    """A point becomes a line so short that its round ends make a dot."""
    is_point = shapely.get_dimensions(shapes) == 0
    points, lines = shapely.get_coordinates(shapes[is_point]), shapes.copy()
    lines[is_point] = shapely.linestrings(np.stack([points, points + 0.3], axis=1))
    return lines
