"""Lines and arrows in the units of a drawing.

Lines stay in arrays, since making shapes of them would take longer than drawing them.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from parkgeo.outputs.map.frame import WIDTH
from parkgeo.units import Bools, Floats, Ints

_ARROW_SPACING = 46
_SHORTEST_WITH_ARROW = 9
_ARROWHEAD = np.array([(-3.5, 3.4), (4.5, 0), (-3.5, -3.4), (-3.5, 3.4)])
_SHARPEST_MITRE = 0.4
_LONGEST_COMMON_MOVE = 400


class Lines(NamedTuple):
    points: Floats
    line: Ints
    """The number of the line that each point is on, in ascending order."""


def pairs(points: Sequence[complex]) -> Floats:
    """Return complex numbers as rows of x and y."""
    return np.array(points, dtype=complex).view(float).reshape(-1, 2)


def shifted(lines: Lines, right: float) -> Lines:
    """Unlike an offset curve, this keeps all of a line that crosses itself or doubles back."""
    points, line = lines
    moves = _is_first(line) | np.diff(points, axis=0, prepend=0).any(axis=1)
    kept = moves & (np.bincount(line, moves)[line] > 1)
    points, line, at = points[kept], line[kept], np.arange(kept.sum())
    normals, is_first = _right_of(_unit(np.diff(points, axis=0))), _is_first(line)
    before = normals[at - ~is_first]
    after = normals[at - _is_first(line[::-1])[::-1]]
    alike = 1 + (before * after).sum(axis=1, keepdims=True)
    mitre = (before + after) / np.maximum(alike, _SHARPEST_MITRE)
    sides = np.where(alike > _SHARPEST_MITRE, mitre, [before, after]).swapaxes(0, 1)
    return Lines((points[:, None] + right * sides).reshape(-1, 2), line.repeat(2))


def arrowheads(lines: Lines) -> Lines:
    """Return them evenly along each line that has room for one."""
    points, is_first = lines.points, _is_first(lines.line)
    reached = np.hypot(*np.diff(points, axis=0, prepend=0).T).cumsum()
    starts = reached[is_first]
    lengths = reached[np.roll(is_first, -1)] - starts
    counts = np.maximum(lengths / _ARROW_SPACING, 1).round() * (lengths > _SHORTEST_WITH_ARROW)
    line = np.repeat(np.arange(len(starts)), counts.astype(int))
    if not len(line):
        return Lines(np.empty((0, 2)), line)
    nth = np.arange(len(line)) - np.searchsorted(line, line)
    along = (nth + 0.6) / counts[line] * lengths[line]
    wanted = starts[line] + np.minimum([along - 2, along + 2], lengths[line])
    behind, ahead = np.stack([np.interp(wanted, reached, axis) for axis in points.T], axis=-1)
    forward = _unit(ahead - behind)
    heads = (behind + ahead)[:, None] / 2 + _ARROWHEAD @ np.stack([forward, _right_of(forward)], 1)
    return Lines(heads.reshape(-1, 2), np.arange(len(line)).repeat(len(_ARROWHEAD)))


def path(lines: Lines, height: int, grain: float = 0.5) -> str:
    """Return an SVG path of what is in view, with each point on the grain and given as a move."""
    points, line = lines
    x, y = points.T
    beyond = (x < 0) + 2 * (x > WIDTH) + 4 * (y < 0) + 8 * (y > height)
    is_drawn = (line[1:] == line[:-1]) & (beyond[1:] & beyond[:-1] == 0)
    ends, begins = np.append(False, is_drawn), np.append(is_drawn, False)
    if not is_drawn.any():
        return ""
    moves = np.diff((points[ends | begins] / grain).round().astype(int), axis=0, prepend=0)
    is_start = ~ends[ends | begins]
    kept = is_start | (moves[:, 0] != 0) | (moves[:, 1] != 0)
    moves = moves[kept].ravel()
    texts = _common_moves(grain).take(moves + _LONGEST_COMMON_MOVE, mode="clip")
    is_long = abs(moves) > _LONGEST_COMMON_MOVE
    texts[is_long] = [f"{move * grain: g}" for move in moves[is_long].tolist()]
    starts = 2 * np.flatnonzero(is_start[kept])
    texts[starts] = "m" + texts[starts]
    return "".join(texts.tolist())


@cache
def _common_moves(grain: float) -> np.ndarray:
    """Return each as it follows another in a path, where a minus sign does for a space."""
    moves = range(-_LONGEST_COMMON_MOVE, _LONGEST_COMMON_MOVE + 1)
    return np.array([f"{move * grain: g}" for move in moves], dtype=object)


def _is_first(line: Ints) -> Bools:
    """Tell of each point whether it begins its line."""
    return line != np.append(-1, line[:-1])


def _unit(runs: Floats) -> Floats:
    return runs / np.maximum(np.hypot(*runs.T), 1e-9)[:, None]


def _right_of(directions: Floats) -> Floats:
    return directions[:, ::-1] * (-1, 1)
