"""Lines and arrows in the units of a drawing."""

import numpy as np
import shapely

from parkgeo.units import Floats, Ints

_ARROW_SPACING = 46
_SHORTEST_WITH_ARROW = 9
_ARROWHEAD = np.array([(-3.5, 3.4), (4.5, 0), (-3.5, -3.4), (-3.5, 3.4)])
_SHARPEST_MITRE = 0.4


def pairs(points: list[complex]) -> Floats:
    """Return complex numbers as rows of x and y."""
    return np.array(points, dtype=complex).view(float).reshape(-1, 2)


def shifted(points: Floats, line: Ints, right: float) -> np.ndarray:
    """Lines, from their points and the number of the line that each is on.

    Unlike an offset curve, this keeps all of a line that crosses itself or doubles back.
    """
    lines = np.full(line.max(initial=-1) + 1, shapely.LineString())
    moves = (np.diff(line, prepend=-1) > 0) | np.diff(points, axis=0, prepend=0).any(axis=1)
    kept = moves & (np.bincount(line, moves)[line] > 1)
    points, line, at = points[kept], line[kept], np.arange(kept.sum())
    normals = _right_of(_unit(np.diff(points, axis=0)))
    before = normals[at - (np.diff(line, prepend=-1) == 0)]
    after = normals[at - (np.diff(line, append=-1) != 0)]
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
    nth = np.arange(len(line)) - np.searchsorted(line, line)
    along = (nth + 0.6) / counts[line] * lengths[line]
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[line], along + d))
        for d in (-2, 2)
    )
    forward = _unit(ahead - behind)
    axes = np.stack([forward, _right_of(forward)], axis=1)
    return shapely.linestrings((behind + ahead)[:, None] / 2 + _ARROWHEAD @ axes)


def path(lines: np.ndarray, grain: float = 0.5) -> str:
    """Return an SVG path, with each point rounded to the grain and given as a step."""
    parts = shapely.get_parts(shapely.simplify(lines, grain / 2, preserve_topology=False))
    points, line = shapely.get_coordinates(parts, return_index=True)
    moves = np.diff((points / grain).round(), axis=0, prepend=0) * grain + 0.0
    pattern = "".join(np.where(np.diff(line, prepend=-1) > 0, "m%g %g", " %g %g").tolist())
    return (pattern % tuple(moves.ravel().tolist())).replace(" -", "-")


def _unit(runs: Floats) -> Floats:
    return runs / np.maximum(np.hypot(*runs.T), 1e-9)[:, None]


def _right_of(directions: Floats) -> Floats:
    return directions[:, ::-1] * (-1, 1)
