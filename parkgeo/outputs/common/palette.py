"""Colours shared by the map, the report and the QGIS styles, safe for colour-blind readers."""

from collections.abc import Iterable
from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from parkgeo.outputs.common.words import duration, how_often

Ramp = tuple[tuple[int, int, int], ...]

# Lightness falls steadily along a ramp, so its order survives any color blindness and a
# black-and-white printer. Its lightest end still has a contrast of 3 to 1 with the map.
PATROL_RAMP: Ramp = ((200, 130, 0), (222, 84, 30), (190, 30, 90), (116, 26, 130), (30, 12, 70))
VIOLATION_RAMP: Ramp = (
    *((110, 155, 40), (0, 148, 120), (0, 125, 185)),
    *((85, 50, 175), (90, 10, 90), (16, 10, 36)),
)
_ROUND_HEADWAYS_MIN = np.array([360, 240, 180, 120, 90, 60, 45, 30, 20])
_UNPATROLLED = "#7f8c99"
_ROUTES = ("#0072b2", "#009e73", "#222222", "#3fa7e0", "#6b7a00", "#004b63", "#8c5a2b", "#5560d8")
_BEATS = ("#0072b2", "#009e73", "#e69f00", "#cc79a7", "#8c5a2b", "#6b7a00")
_NEIGHBOURS_DEGREES = 0.002
_MOST_CLASSES = 8


@dataclass(frozen=True)
class Band:
    """A class of the legend: values from `low` to `high`."""

    low: float
    high: float
    label: str
    colour: str
    weight: float
    """From 0 to 1, for line width: a second cue beside colour."""


def frequency_classes(frequencies: Iterable[float]) -> list[Band]:
    """A class for each frequency in use, or for ranges of them if there are many; highest first."""
    distinct = np.unique([f for f in frequencies if np.isfinite(f)])
    patrolled = distinct[distinct > 0]
    cuts = np.arange(len(patrolled))
    if len(patrolled) > _MOST_CLASSES:
        cuts = np.unique(patrolled.searchsorted(60 / (_ROUND_HEADWAYS_MIN + 0.5)))
        cuts = cuts[:: 1 + (len(cuts) >= _MOST_CLASSES)]
    groups = [group for group in np.split(patrolled, cuts) if group.size]
    weights = np.linspace(0, 1, len(groups)) if len(groups) > 1 else [0.5] * len(groups)
    classes = [
        Band(group[0], group[-1], _label(group), along(PATROL_RAMP, weight), float(weight))
        for group, weight in zip(groups, weights, strict=True)
    ]
    if 0 in distinct:
        classes.insert(0, Band(0, 0, how_often(0), _UNPATROLLED, 0))
    return classes[::-1]


def class_of(value: float, classes: list[Band]) -> int:
    """The highest class that a value reaches, or else the lowest."""
    reached = (index for index, group in enumerate(classes) if value >= group.low - 1e-9)
    return next(reached, len(classes) - 1)


def route_colour(route_id: int) -> str:
    return _ROUTES[(route_id - 1) % len(_ROUTES)]


def beat_colours(beats: gpd.GeoDataFrame) -> list[str]:
    """Each takes the colour that its neighbours have least, and then that all have least."""
    areas, chosen = beats.geometry.to_numpy(), np.zeros(len(beats), int)
    shifts = beats["shift"].to_numpy() if "shift" in beats else np.zeros(len(beats))
    for index, area in enumerate(areas):
        near = beats.sindex.query(area, "dwithin", distance=_NEIGHBOURS_DEGREES)
        near = near[shifts[near] == shifts[index]]
        uses = [chosen[:index], chosen[near[near < index]]]
        chosen[index] = np.lexsort([np.bincount(u, minlength=len(_BEATS)) for u in uses])[0]
    return [_BEATS[index] for index in chosen]


def _label(frequencies: np.ndarray) -> str:
    shortest, longest = (duration(60 / f) for f in (frequencies[-1], frequencies[0]))
    if shortest == longest:
        return how_often(frequencies[0])
    if "h" not in shortest + longest:
        shortest = shortest.removesuffix(" min")
    return f"every {shortest} to {longest}"


def along(ramp: Ramp, position: float) -> str:
    """Return the color at a position from 0, the lightest, to 1."""
    stops, channels = np.linspace(0, 1, len(ramp)), np.transpose(ramp)
    return "#" + "".join(f"{round(np.interp(position, stops, own)):02x}" for own in channels)
