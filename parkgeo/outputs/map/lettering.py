"""Places for the names and numbers on a drawing, so that none covers another."""

import math
from functools import cache
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
import shapely

from parkgeo.outputs.map.frame import WIDTH
from parkgeo.units import Floats

_CELL = 2
_TAKEN = 10_000.0
_LETTER_WIDTH = 0.56
"""As a share of the type size."""
_SLIDE = 12
"""Between the places tried along a street."""


class Name(NamedTuple):
    text: str
    x: float
    y: float
    angle: int


class Lettering:
    """Keeps what it costs to cover each cell of the drawing. The first to ask gets the best."""

    def __init__(self, height: int) -> None:
        self._cost = np.full((WIDTH // _CELL + 2, height // _CELL + 2), _TAKEN)
        self._cost[1:-1, 1:-1] = 0

    def avoid(self, lines: np.ndarray, reach: float, cost: float = 1) -> None:
        """Cover these lines only for want of a better place."""
        points = shapely.get_coordinates(shapely.segmentize(lines, _CELL))
        self._cost[self._cells(points[:, None] + _patch(reach, reach))] += cost

    def reserve(self, x: float, y: float, half_width: float, half_height: float) -> None:
        self._cost[self._cells(np.add((x, y), _patch(half_width, half_height)))] = _TAKEN

    def spot(self, choices: Floats, radius: float, dislike: Floats | float = 0) -> int | None:
        """Which of these places a round mark takes, if any is free."""
        patch = _patch(radius, radius)
        patch = patch[np.hypot(*patch.T) <= radius + 0.5]
        return self._take(choices[:, None] + patch, dislike)

    def name(
        self, text: str, street: np.ndarray, size: float, gap: float, most_cost: float = _TAKEN
    ) -> Name | None:
        """Beside a straight part of the street's lines, with its middle `gap` away."""
        half = _LETTER_WIDTH * size * sum(1 + (east_asian_width(c) == "W") for c in text) / 2
        middles, along, overhang = _straights(street, half)
        if not len(middles):
            return None
        across = along[:, ::-1] * (1, -1)
        centres = np.vstack([middles + gap * across, middles - gap * across])
        axes = np.tile(np.stack([along, across], axis=1), (2, 1, 1))
        covered = centres[:, None] + _patch(half + 1, size / 2) @ axes
        best = self._take(covered, np.tile(overhang, 2), most_cost)
        if best is None:
            return None
        (x, y), (dx, dy) = centres[best].round(1), axes[best, 0]
        return Name(text, x, y, round(math.degrees(math.atan2(dy, dx))))

    def _take(self, covered: Floats, dislike: Floats | float, most: float = _TAKEN) -> int | None:
        columns, rows = self._cells(covered)
        costs = self._cost[columns, rows].sum(axis=1)
        best = int((costs + dislike).argmin())
        if costs[best] >= most:
            return None
        self._cost[columns[best], rows[best]] = _TAKEN
        return best

    def _cells(self, points: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Everything off the drawing falls in its border, which is taken."""
        cells = np.clip((points / _CELL + 1).astype(int), 0, np.array(self._cost.shape) - 1)
        return cells[..., 0], cells[..., 1]


@cache
def _patch(half_width: float, half_height: float) -> Floats:
    """Points that fill a rectangle about the origin, one or more to a cell."""
    xs, ys = (np.linspace(-r, r, math.ceil(2 * r / _CELL) + 1) for r in (half_width, half_height))
    return np.column_stack([np.repeat(xs, len(ys)), np.tile(ys, len(xs))])


def _straights(street: np.ndarray, half: float) -> tuple[Floats, Floats, Floats]:
    """Points on the street, its direction there from left to right, and how ill a name fits."""
    parts = shapely.get_parts(shapely.simplify(street, 2, preserve_topology=False))
    corners, part = shapely.get_coordinates(parts, return_index=True)
    runs = np.diff(corners, axis=0)
    lengths = np.hypot(*runs.T) * (np.diff(part) == 0)
    tries = np.where(lengths >= 0.6 * half, np.clip(lengths // _SLIDE, 1, 10), 0).astype(int)
    run = np.repeat(np.arange(len(runs)), tries)
    share = (np.arange(len(run)) - np.repeat(tries.cumsum() - tries, tries) + 0.5) / tries[run]
    along = runs[run] / lengths[run, None] * np.where(runs[run, :1] < 0, -1, 1)
    room = np.minimum(share, 1 - share) * lengths[run]
    misfit = np.maximum(half - room, 0) + abs(share - 0.5)
    return corners[run] + share[:, None] * runs[run], along, misfit
