"""Move the ends of lines onto the streets that they were meant to meet. Lengths are in meters."""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from parkgeo.sources.tables.table import Shapes
from parkgeo.units import Bools, Floats, Ints

TOUCH_M = 0.5
_ONE_CORNER_M = 3.0


def close_gaps(shapes: Shapes, lines: pd.DataFrame, gap_m: float) -> tuple[Shapes, int]:
    """Return the mended lines, and how many loose ends were joined to something.

    A loose end touches no other line. It goes to any ends within `gap_m`, or else to the nearest
    line, which also trims an overshoot. It never changes level, or enters a freeway but by a ramp.
    """
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    at = end_positions(owner)
    ends, line = points[at], owner[at]
    level = lines[["start", "end"]].to_numpy().ravel()
    tree = shapely.STRtree(shapes)
    end, near = tree.query(shapely.points(ends), "dwithin", TOUCH_M)
    is_loose = ~np.isin(np.arange(len(ends)), end[near != line[end]])
    is_loose &= ~shapely.is_closed(shapes)[line]

    a, b = KDTree(ends).query_pairs(max(gap_m, TOUCH_M), output_type="ndarray").T
    apart = np.hypot(*(ends[a] - ends[b]).T)
    touch = apart <= TOUCH_M
    corner = _groups(a[touch], b[touch], len(ends))
    # The far end of a short stub is near the corner that it starts from, and is no gap.
    is_stub = (corner[a ^ 1] == corner[b]) | (corner[b ^ 1] == corner[a])
    # Ends that touch in pairs may still be of one corner, unless they are a curve's short pieces.
    is_long = shapely.length(shapes)[line] > 2 * _ONE_CORNER_M
    is_near = (apart <= _ONE_CORNER_M) & is_long[a] & is_long[b]
    is_gap = (is_loose[a] | is_loose[b] | is_near) & ~is_stub & ~(np.abs(level[a] - level[b]) > 0)
    is_gap &= _may_meet(lines, line[a], line[b]) | (is_loose[a] & is_loose[b])
    group = _groups(a[touch | is_gap], b[touch | is_gap], len(ends))
    firmest = pd.Series(np.bincount(corner)[corner] - is_loose / 2).groupby(group).idxmax()
    is_alone = np.bincount(group)[group] == 1
    points[at] = ends = ends[firmest.to_numpy()[group]]
    shapes = shapely.linestrings(points, indices=owner)

    # Ends that have only found each other may still fall short of the street that they cross.
    is_adrift = pd.Series(is_loose).groupby(group).transform("all").to_numpy()
    adrift = np.flatnonzero(is_adrift)
    found, near = shapely.STRtree(shapes).query(shapely.points(ends[adrift]), "dwithin", gap_m)
    end = adrift[found]
    is_own = (group[2 * near] == group[end]) | (group[2 * near + 1] == group[end])
    target = _nearest_points(shapes[near], ends[end])
    is_stub = np.hypot(*(target - ends[end ^ 1]).T) <= TOUCH_M
    is_stub |= (group[2 * near] == group[end ^ 1]) | (group[2 * near + 1] == group[end ^ 1])
    is_level = ~(np.abs(level[end] - lines["middle"].to_numpy()[near]) > 0)
    fits = ~is_own & ~is_stub & is_level & _may_meet(lines, line[end], near)
    moves = pd.DataFrame(target, columns=["x", "y"]).assign(
        group=group[end], distance=np.hypot(*(target - ends[end]).T)
    )
    best = moves[fits].sort_values("distance").drop_duplicates("group").set_index("group")
    is_moved = np.isin(group, best.index)
    points[at[is_moved]] = best.loc[group[is_moved], ["x", "y"]].to_numpy()
    closed = int((is_loose & (is_moved | ~is_alone)).sum())
    return shapely.linestrings(points, indices=owner), closed


def end_positions(owner: Ints) -> Ints:
    """Return where each line starts and ends among all points. End i faces end i ^ 1."""
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    return np.column_stack([first, np.append(first[1:], len(owner)) - 1]).ravel()


def _may_meet(lines: pd.DataFrame, one: Ints, other: Ints) -> Bools:
    tier, is_ramp = lines["tier"].to_numpy(), (lines["class"] == "ramp").to_numpy()
    return np.asarray((tier[one] == tier[other]) | is_ramp[one] | is_ramp[other])


def _groups(a: Ints, b: Ints, count: int) -> Ints:
    pairs = coo_array((np.ones(len(a)), (a, b)), shape=(count, count))
    return np.asarray(connected_components(pairs, directed=False)[1])


def _nearest_points(shapes: Shapes, points: Floats) -> Floats:
    joins = shapely.shortest_line(shapes, shapely.points(points))
    return np.asarray(shapely.get_coordinates(joins)[::2])
