"""Lines and arrows in the units of a drawing."""

import numpy as np
import shapely

from parkgeo.units import Floats

_ARROW_SPACING = 46
_SHORTEST_WITH_ARROW = 9
_ARROWHEAD = np.array([(-3.5, 3.4), (4.5, 0), (-3.5, -3.4), (-3.5, 3.4)])
_SHARPEST_MITRE = 0.4


def shifted(points: Floats, right: float) -> shapely.LineString:
    """Unlike an offset curve, this keeps all of a line that crosses itself or doubles back."""
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    normals = _right_of(_unit(np.diff(points, axis=0)))
    before, after = np.vstack([normals[:1], normals]), np.vstack([normals, normals[-1:]])
    alike = 1 + (before * after).sum(axis=1, keepdims=True)
    mitre = (before + after) / np.maximum(alike, _SHARPEST_MITRE)
    sides = np.where(alike > _SHARPEST_MITRE, mitre, [before, after]).swapaxes(0, 1)
    return shapely.linestrings((points[:, None] + right * sides).reshape(-1, 2))


def arrowheads(lines: list[shapely.LineString]) -> np.ndarray:
    """Evenly along each line that has room for one."""
    lengths = shapely.length(lines)
    counts = np.maximum(lengths / _ARROW_SPACING, 1).round() * (lengths > _SHORTEST_WITH_ARROW)
    line = np.repeat(np.arange(len(lines)), counts.astype(int))
    nth = np.arange(len(line)) - np.searchsorted(line, line)
    along = (nth + 0.6) / counts[line] * lengths[line]
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(np.array(lines)[line], along + d))
        for d in (-2, 2)
    )
    forward = _unit(ahead - behind)
    axes = np.stack([forward, _right_of(forward)], axis=1)
    return shapely.linestrings((behind + ahead)[:, None] / 2 + _ARROWHEAD @ axes)


def _unit(runs: Floats) -> Floats:
    return runs / np.maximum(np.hypot(*runs.T), 1e-9)[:, None]


def _right_of(directions: Floats) -> Floats:
    return directions[:, ::-1] * (-1, 1)
