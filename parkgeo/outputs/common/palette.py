"""Colours shared by the map, the report and the QGIS styles, safe for colour-blind readers."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from parkgeo.outputs.common.words import how_often

# Lightness falls steadily along the ramp, so its order survives any colour blindness and a
# black-and-white printer.
_RAMP = np.array([(246, 180, 60), (236, 118, 62), (196, 58, 94), (124, 30, 120), (40, 14, 84)])
_UNPATROLLED = "#7f8c99"
_ROUTES = ("#0072b2", "#009e73", "#222222", "#3fa7e0", "#6b7a00", "#004b63", "#8c5a2b", "#5560d8")
_MOST_CLASSES = 8


@dataclass(frozen=True)
class FrequencyClass:
    """Frequencies from `low` to `high`, both included."""

    low: float
    high: float
    label: str
    colour: str
    weight: float
    """From 0 to 1, for line width: a second cue beside colour."""


def frequency_classes(frequencies: Iterable[float]) -> list[FrequencyClass]:
    """A class for each frequency in use, or for ranges of them if there are many; highest first."""
    distinct = np.unique([f for f in frequencies if np.isfinite(f)])
    patrolled = distinct[distinct > 0]
    groups = np.array_split(patrolled, min(len(patrolled), _MOST_CLASSES)) if patrolled.size else []
    weights = np.linspace(0, 1, len(groups)) if len(groups) > 1 else [0.5] * len(groups)
    classes = [
        FrequencyClass(group[0], group[-1], _label(group), _ramp(weight), float(weight))
        for group, weight in zip(groups, weights, strict=True)
    ]
    if 0 in distinct:
        classes.insert(0, FrequencyClass(0, 0, how_often(0), _UNPATROLLED, 0))
    return classes[::-1]


def class_of(frequency: float, classes: list[FrequencyClass]) -> int:
    """The highest class that a frequency reaches, or else the lowest."""
    reached = (index for index, group in enumerate(classes) if frequency >= group.low - 1e-9)
    return next(reached, len(classes) - 1)


def route_colour(route_id: int) -> str:
    return _ROUTES[(route_id - 1) % len(_ROUTES)]


def _label(frequencies: np.ndarray) -> str:
    ends = dict.fromkeys(how_often(f) for f in (frequencies[-1], frequencies[0]))
    return " to ".join(ends).replace("to every", "to")


def _ramp(position: float) -> str:
    stops = np.linspace(0, 1, len(_RAMP))
    return "#" + "".join(f"{round(np.interp(position, stops, channel)):02x}" for channel in _RAMP.T)
