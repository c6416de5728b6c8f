"""Cut blocks into compact cells of equal load. Straight cuts leave hulls that do not overlap."""

import numpy as np

from parkgeo.units import Floats, Ints

_ANGLES = 12
_SHARES = (0.3, 0.4, 0.5, 0.6, 0.7)


def cut(points: np.ndarray, load: Floats, count: int, rng: np.random.Generator) -> list[Ints]:
    """The positions of the points, which are complex numbers, in each of `count` cells."""
    return [cell for cell, _ in districts(points, load, count, 0, rng)]


def districts(
    points: np.ndarray, load: Floats, count: int, most: int, rng: np.random.Generator
) -> list[tuple[Ints, int]]:
    """Stop cutting at parts of `most` points, and give each with the cells that it would make."""
    waiting, done = [(np.arange(len(points)), min(count, len(points)))], []
    while waiting:
        members, cells = waiting.pop()
        if cells == 1 or len(members) <= most:
            done.append((np.sort(members), cells))
            continue
        order, size, share = _best_cut(points[members], load[members], cells, rng)
        waiting += [(members[order[:size]], share), (members[order[size:]], cells - share)]
    return done


def _best_cut(
    points: np.ndarray, load: Floats, cells: int, rng: np.random.Generator
) -> tuple[Ints, int, int]:
    """An order of the points, and how many of them and of the cells lie before the cut."""
    count, points = len(points), points - points.mean()
    turns = np.exp(2j * np.pi * (np.arange(2 * _ANGLES) + rng.random()) / (2 * _ANGLES))
    orders = (points * turns[:, None]).real.argsort(axis=1, kind="stable")
    loads, sums = load[orders].cumsum(axis=1), points[orders].cumsum(axis=1)
    squares, rows = (abs(points) ** 2)[orders].cumsum(axis=1), np.arange(len(turns))
    options = []
    for share in np.unique(np.clip(np.round(np.multiply(_SHARES, cells)), 1, cells - 1)):
        size = abs(loads - load.sum() * share / cells).argmin(axis=1) + 1
        size = size.clip(int(share), count - cells + int(share))
        moment, inner = abs(sums[rows, size - 1]) ** 2, squares[rows, size - 1]
        # Cutting a side into k cells will leave about a k-th of its spread.
        spread = (inner - moment / size) / share
        spread += (squares[:, -1] - inner - moment / (count - size)) / (cells - share)
        best = spread.argmin()
        options.append((spread[best], best, size[best], int(share)))
    _, best, size, share = min(options)
    return orders[best], size, share
