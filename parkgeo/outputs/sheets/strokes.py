"""Lines and arrows in the units of a drawing."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely

from parkgeo.units import Bools, Floats, Ints

_ARROW_SPACING = 46
_SHORTEST_WITH_ARROW = 9
_ARROWHEAD = np.array([(-3.5, 3.4), (4.5, 0), (-3.5, -3.4), (-3.5, 3.4)])
_SHARPEST_MITRE = 0.4
_EMPTY = shapely.LineString()


def pairs(points: Sequence[complex]) -> Floats:
    """Return complex numbers as rows of x and y."""
    return np.array(points, dtype=complex).view(float).reshape(-1, 2)


def shifted(points: Floats, line: Ints, right: float) -> np.ndarray:
    """Lines, from their points and the number of the line that each is on.

    Unlike an offset curve, this keeps all of a line that crosses itself or doubles back.
    """
    lines = np.full(line.max(initial=-1) + 1, _EMPTY)
    moves = _is_first(line) | np.diff(points, axis=0, prepend=0).any(axis=1)
    kept = moves & (np.bincount(line, moves)[line] > 1)
    points, line, at = points[kept], line[kept], np.arange(kept.sum())
    normals, is_first = _right_of(_unit(np.diff(points, axis=0))), _is_first(line)
    before = normals[at - ~is_first]
    after = normals[at - _is_first(line[::-1])[::-1]]
    alike = 1 + (before * after).sum(axis=1, keepdims=True)
    mitre = (before + after) / np.maximum(alike, _SHARPEST_MITRE)
    sides = np.where(alike > _SHARPEST_MITRE, mitre, [before, after]).swapaxes(0, 1)
    corners = (points[:, None] + right * sides).reshape(-1, 2)
    return shapely.linestrings(corners, indices=line.repeat(2), out=lines) if len(at) else lines


def arrowheads(lines: np.ndarray) -> np.ndarray:
    """Evenly along each line that has room for one."""
    lengths = shapely.length(lines)
    counts = np.maximum(lengths / _ARROW_SPACING, 1).round() * (lengths > _SHORTEST_WITH_ARROW)
    line = np.repeat(np.arange(len(lines)), counts.astype(int))
    if not len(line):
        return np.empty(0, dtype=object)
    nth = np.arange(len(line)) - np.searchsorted(line, line)
    along = (nth + 0.6) / counts[line] * lengths[line]
    behind, ahead = _points_along(lines, line, np.minimum([along - 2, along + 2], lengths[line]))
    forward = _unit(ahead - behind)
    axes = np.stack([forward, _right_of(forward)], axis=1)
    return shapely.linestrings((behind + ahead)[:, None] / 2 + _ARROWHEAD @ axes)


def path(lines: np.ndarray, grain: float = 0.5) -> str:
    """Return an SVG path, with each point rounded to the grain and given as a step."""
    points, line = _points_of_parts(shapely.simplify(lines, grain / 2, preserve_topology=False))
    moves = np.diff((points / grain).round(), axis=0, prepend=0) * grain + 0.0
    texts = list(map(_number, moves.ravel().tolist()))
    for start in np.flatnonzero(_is_first(line)).tolist():
        texts[2 * start] = "m" + texts[2 * start].lstrip()
    return "".join(texts)


@cache
def _number(value: float) -> str:
    """Return it as it follows another in a path, where a minus sign does for a space."""
    return f"{value: g}"


def _points_of_parts(lines: np.ndarray) -> tuple[Floats, Ints]:
    """Taking lines apart copies them all, so it is done only if one is in pieces."""
    is_whole = (shapely.get_num_geometries(lines) <= 1).all()
    return shapely.get_coordinates(
        lines if is_whole else shapely.get_parts(lines), return_index=True
    )


def _points_along(lines: np.ndarray, line: Ints, along: Floats) -> Floats:
    """Measure the lines once, end to end, where shapely would measure one for each point."""
    points, owner = shapely.get_coordinates(lines, return_index=True)
    reached = np.hypot(*np.diff(points, axis=0, prepend=0).T).cumsum()
    wanted = reached[owner.searchsorted(line)] + along
    return np.stack([np.interp(wanted, reached, axis) for axis in points.T], axis=-1)


def _is_first(line: Ints) -> Bools:
    """Tell of each point whether it begins its line."""
    return line != np.append(-1, line[:-1])


def _unit(runs: Floats) -> Floats:
    return runs / np.maximum(np.hypot(*runs.T), 1e-9)[:, None]


def _right_of(directions: Floats) -> Floats:
    return directions[:, ::-1] * (-1, 1)
