"""Where each name lies on an edge that OSMnx merged from streets of several names.

A saved graph lists the names in no order. The streets at the edge's ends tell the order, and its
corners tell where one street gives way to the next.
"""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise, permutations

import numpy as np
import shapely

from parkgeo.sources.street_map import Signs

_METRES_PER_DEGREE = 111_000
_WIGGLE_M = 6
_CORNER_DEGREES = 30
_MOST_NAMES = 3
"""With more, the two ends cannot tell the order of those between them."""


def signs_along(
    names: Sequence[str],
    degrees: Sequence[tuple[float, float]],
    at_start: Collection[str],
    at_end: Collection[str],
) -> Signs:
    """Return the names in their places, or all of them as one where the places cannot be told."""
    order, corners = _order(names, at_start, at_end), _corners(degrees)[: len(names) - 1]
    if order is None or len(corners) < len(names) - 1:
        # "Elm Street" is on the signs of "Elm Street Extension" too.
        own = [name for name in names if not any(name.startswith(f"{n} ") for n in names)]
        return ((len(degrees) - 1, " / ".join(own)),)
    cuts = [0, *sorted(corners), len(degrees) - 1]
    return tuple((b - a, name) for (a, b), name in zip(pairwise(cuts), order, strict=True))


def _order(
    names: Sequence[str], at_start: Collection[str], at_end: Collection[str]
) -> tuple[str, ...] | None:
    if len(names) > _MOST_NAMES:
        return None
    fit = {order: (order[0] in at_start) + (order[-1] in at_end) for order in permutations(names)}
    best, second, *_ = sorted(fit, key=lambda order: -fit[order])
    return best if fit[best] > fit[second] else None


def _corners(degrees: Sequence[tuple[float, float]]) -> list[int]:
    """Return the positions of the points where a line turns, the sharpest first."""
    scale = np.array([math.cos(math.radians(degrees[0][1])), 1]) * _METRES_PER_DEGREE
    points = np.array(degrees) * scale
    outline = shapely.get_coordinates(shapely.LineString(points).simplify(_WIGGLE_M)) @ [1, 1j]
    runs = np.diff(outline)
    bends = np.abs(np.angle(runs[1:] * runs[:-1].conj(), deg=True))
    sharp = [outline[i + 1] for i in np.argsort(-bends) if bends[i] >= _CORNER_DEGREES]
    found = (int(np.abs(points[1:-1] @ [1, 1j] - corner).argmin()) + 1 for corner in sharp)
    return list(dict.fromkeys(found))
