"""Colours shared by the map, the report and the QGIS styles, safe for colour-blind readers."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import geopandas as gpd
import numpy as np

from parkgeo.outputs.common.words import duration, how_often

# Lightness falls steadily along the ramp, so its order survives any colour blindness and a
# black-and-white printer.
_RAMP = np.array([(246, 180, 60), (236, 118, 62), (196, 58, 94), (124, 30, 120), (40, 14, 84)])
_VIOLATION_RAMP = np.array([(168, 214, 170), (62, 170, 184), (32, 100, 170), (12, 24, 80)])
_ROUND_SHARES = np.array([0.1, 0.2, 0.5, 1, 2, 3, 5, 8, 10, 15, 20, 25, 30, 40, 50]) / 100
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
        Band(group[0], group[-1], _label(group), _ramp(weight), float(weight))
        for group, weight in zip(groups, weights, strict=True)
    ]
    if 0 in distinct:
        classes.insert(0, Band(0, 0, how_often(0), _UNPATROLLED, 0))
    return classes[::-1]


def violation_classes(shares: Iterable[float]) -> list[Band]:
    """Between round percentages that divide these blocks about evenly; highest first."""
    cuts = np.quantile(list(shares), (0.2, 0.45, 0.7, 0.9))
    nearest = np.abs(np.log(_ROUND_SHARES[:, None] / np.maximum(cuts, 1e-9))).argmin(axis=0)
    edges = [0.0, *np.unique(_ROUND_SHARES[nearest]).tolist(), 1.0]
    classes = []
    for (low, high), weight in zip(pairwise(edges), np.linspace(0, 1, len(edges) - 1), strict=True):
        label = f"{100 * low:g}% to {100 * high:g}%" if low else f"under {100 * high:g}%"
        label = f"{100 * low:g}% or more" if high == 1 else label
        classes.append(Band(low, high, label, _ramp(weight, _VIOLATION_RAMP), float(weight)))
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


def _ramp(position: float, ramp: np.ndarray = _RAMP) -> str:
    stops = np.linspace(0, 1, len(ramp))
    return "#" + "".join(f"{round(np.interp(position, stops, channel)):02x}" for channel in ramp.T)
