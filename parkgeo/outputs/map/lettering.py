"""Places for the names and numbers on a drawing, so that none covers another."""

import math
from functools import cache
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
import shapely

from parkgeo.outputs.map.frame import WIDTH
from parkgeo.units import Floats, Ints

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
        self._shape = WIDTH // _CELL + 2, height // _CELL + 2
        cost = np.full(self._shape, _TAKEN)
        cost[1:-1, 1:-1] = 0
        self._cost = cost.ravel()

    def avoid(self, lines: np.ndarray, reach: float, cost: float = 1) -> None:
        """Cover these lines only for want of a better place."""
        points = shapely.get_coordinates(shapely.segmentize(lines, _CELL))
        self._cost[self._cells(points, _patch(reach, reach))] += cost

    def reserve(self, x: float, y: float, half_width: float, half_height: float) -> None:
        self._cost[self._cells(np.array([x, y]), _patch(half_width, half_height))] = _TAKEN

    def spot(self, choices: Floats, radius: float, dislike: Floats | float = 0) -> int | None:
        """Which of these places a round mark takes, if any is free."""
        return self._take(self._cells(choices, _disc(radius)), dislike)

    def name(
        self, text: str, street: np.ndarray, size: float, gap: float, most_cost: float = _TAKEN
    ) -> Name | None:
        """Beside a straight part of the street's lines, with its middle `gap` away."""
        half = _LETTER_WIDTH * size * sum(1 + (east_asian_width(c) == "W") for c in text) / 2
        if 2 * half > WIDTH:
            return None
        middles, along, overhang = _straights(street, half)
        if not len(middles):
            return None
        across = along[:, ::-1] * (1, -1)
        centres = np.array([middles + gap * across, middles - gap * across])
        patches = _patch(half + 1, size / 2) @ np.hstack([along, across]).reshape(-1, 2, 2)
        best = self._take(self._cells(centres, patches), overhang, most_cost)
        if best is None:
            return None
        (x, y), (dx, dy) = centres.reshape(-1, 2)[best].round(1).tolist(), along[best % len(along)]
        return Name(text, x, y, round(math.degrees(math.atan2(dy, dx))))

    def _take(self, cells: Ints, dislike: Floats | float, most: float = _TAKEN) -> int | None:
        """The last axis holds the cells of one choice."""
        costs = self._cost.take(cells).sum(axis=-1)
        best = int((costs + dislike).argmin())
        if costs.flat[best] >= most:
            return None
        self._cost[cells.reshape(costs.size, -1)[best]] = _TAKEN
        return best

    def _cells(self, centres: Floats, patch: Floats) -> Ints:
        """Everything off the drawing falls in its border, which is taken."""
        # An axis at a time, since numpy is slow along a last axis of two.
        column, row = (
            ((centres[..., axis, None] + patch[..., axis]) * (1 / _CELL) + 1).astype(np.int32)
            for axis in (0, 1)
        )
        for cells, size in zip((column, row), self._shape, strict=True):
            np.minimum(np.maximum(cells, 0, out=cells), size - 1, out=cells)
        return column * self._shape[1] + row


@cache
def _disc(radius: float) -> Floats:
    patch = _patch(radius, radius)
    return patch[np.hypot(*patch.T) <= radius + 0.5]


@cache
def _patch(half_width: float, half_height: float) -> Floats:
    """Points that fill a rectangle about the origin, one or more to a cell."""
    xs, ys = (np.linspace(-r, r, math.ceil(2 * r / _CELL) + 1) for r in (half_width, half_height))
    return np.column_stack([np.repeat(xs, len(ys)), np.tile(ys, len(xs))])


def _straights(street: np.ndarray, half: float) -> tuple[Floats, Floats, Floats]:
    """Points on the street, its direction there from left to right, and how ill a name fits."""
    parts = shapely.get_parts(shapely.simplify(street, 2, preserve_topology=False))
    corners, part = shapely.get_coordinates(parts, return_index=True)
    runs = corners[1:] - corners[:-1]
    lengths = np.hypot(*runs.T) * (part[1:] == part[:-1])
    tries = (lengths // _SLIDE).clip(1, 10).astype(int) * (lengths >= 0.6 * half)
    run = np.arange(len(runs)).repeat(tries)
    share = (np.arange(len(run)) - run.searchsorted(run) + 0.5) / tries[run]
    runs, lengths = runs[run], lengths[run]
    along = runs / lengths[:, None] * np.where(runs[:, :1] < 0, -1, 1)
    misfit = np.maximum(half - np.minimum(share, 1 - share) * lengths, 0) + abs(share - 0.5)
    return corners[run] + share[:, None] * runs, along, misfit
