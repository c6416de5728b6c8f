"""Decide where lines meet, and give them a node there. Lengths are in meters.

`lines` has a row for each line: its `class`; the levels of its `start`, `middle` and `end`, which
may be missing; and its `tier`, which differs between a street and a bridge, tunnel or freeway.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from parkgeo.sources.centerlines.gaps import TOUCH_M, end_positions
from parkgeo.sources.tables.table import Shapes
from parkgeo.units import Bools, Floats, Ints

_GRID_M = 0.01
_STRAIGHT_ON = -0.5
"""The cosine between two arms of a junction that make one road through it."""
_BESIDE_A_CORNER_M = 2.0


class Crossings(NamedTuple):
    """Where two lines that could meet cross with no point in common."""

    points: Floats
    pairs: Ints
    is_sure: Bools
    """Whether it is a junction in any layer: it is an alley's, or just beside a line's end."""
    junctions: int
    """How many junctions the layer itself draws."""


def find_crossings(shapes: Shapes, lines: pd.DataFrame) -> Crossings:
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    ends = points[end_positions(owner)]
    one, other = shapely.STRtree(shapes).query(shapes, "crosses")
    tier, middle, kind = (lines[name].to_numpy() for name in ("tier", "middle", "class"))
    could_meet = (one < other) & (tier[one] == tier[other]) & (tier[one] == 0)
    could_meet &= ~(np.abs(middle[one] - middle[other]) > 0)
    could_meet &= (kind[one] != "ramp") & (kind[other] != "ramp")
    pairs = np.column_stack([one, other])[could_meet]
    parts, pair = shapely.get_parts(shapely.intersection(*shapes[pairs.T]), return_index=True)
    is_point = shapely.get_dimensions(parts) == 0
    at, pairs = shapely.get_coordinates(parts[is_point]), pairs[pair[is_point]]

    arms = np.full(len(points), 2)
    arms[end_positions(owner)] = 1
    spots = pd.Series(arms).groupby(_spots(points)).sum()
    to_end = KDTree(ends).query(at)[0]
    is_bare = (to_end > TOUCH_M) & ~np.isin(_spots(at), spots.index[spots > 3])
    is_sure = (kind[pairs] == "alley").any(axis=1) | (to_end <= _BESIDE_A_CORNER_M)
    return Crossings(at[is_bare], pairs[is_bare], is_sure[is_bare], int((spots > 2).sum()))


def number_nodes(shapes: Shapes, lines: pd.DataFrame, joined: Crossings) -> pd.DataFrame:
    """Return every line's points in order, as `line`, `x`, `y` and `node`."""
    vertices = _with_meeting_points(shapes, joined)
    line, at = vertices["line"].to_numpy(), end_positions(vertices["line"].to_numpy())
    level = lines["middle"].to_numpy()[line]
    level[at] = lines[["start", "end"]].to_numpy().ravel()
    xy = vertices[["x", "y"]].to_numpy()
    spot = pd.factorize(_spots(xy))[0]
    meeting = vertices.assign(
        spot=spot,
        level=level,
        tier=lines["tier"].to_numpy()[line],
        is_ramp=(lines["class"] == "ramp").to_numpy()[line],
        is_end=np.isin(np.arange(len(line)), at),
    )
    is_mixed = (meeting.groupby("spot")[["level", "tier"]].transform("nunique") > 1).any(axis=1)
    steps = np.diff(xy @ [1, 1j])
    steps = np.where(np.diff(line) == 0, steps / np.maximum(np.abs(steps), _GRID_M), np.nan)
    arms = np.column_stack([np.append(np.nan, -steps), np.append(steps, np.nan)])
    deck = np.zeros(len(line))
    columns = [meeting[name].to_numpy() for name in ("level", "tier", "is_ramp", "is_end")]
    mixed = np.flatnonzero(is_mixed)
    for members in meeting[is_mixed].groupby("spot").indices.values():
        here = mixed[members]
        deck[here] = _decks(arms[here], *(column[here] for column in columns))
    node = pd.DataFrame({"spot": spot, "deck": deck}).groupby(["spot", "deck"]).ngroup()
    return vertices.assign(node=node.to_numpy())


def _decks(arms: np.ndarray, level: Floats, tier: Floats, is_ramp: Bools, is_end: Bools) -> Floats:
    """Return a number for each line at one spot, which is the same for those that meet."""
    if len(arms) == 2 and is_end.all():
        return np.zeros(2)  # One road goes on, whatever its levels say.
    if len(set(level[np.isfinite(level)])) > 1:
        return np.nan_to_num(level)

    def passes(members: Bools) -> bool:
        own = arms[members].ravel()
        return bool(((own[:, None] * own.conj()).real < _STRAIGHT_ON).any())

    # A bridge meets the street at its end, and not one that it passes over on the way.
    deck = np.zeros(len(arms))
    for own in set(tier) - {0}:
        above, below = tier == own, (tier != own) & ~is_ramp
        if passes(above) and (passes(below) or not is_end[above].all()):
            deck[above | (is_ramp & is_end)] = own
    return deck


def _with_meeting_points(shapes: Shapes, joined: Crossings) -> pd.DataFrame:
    """Add a point to each line where another ends on it, or crosses it at a junction."""
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    at = end_positions(owner)
    ends = points[at]
    end, near = shapely.STRtree(shapes).query(shapely.points(ends), "dwithin", TOUCH_M)
    to_its_ends = np.hypot(*(ends.reshape(-1, 2, 2)[near] - ends[end, None]).T).min(axis=0)
    is_midway = to_its_ends > TOUCH_M
    line = np.concatenate([near[is_midway], joined.pairs.ravel()])
    added = np.concatenate([ends[end[is_midway]], np.repeat(joined.points, 2, axis=0)])

    run = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    along = run - run[at[::2]][owner]
    along[at[::2]], along[at[1::2]] = -np.inf, np.inf
    xy = np.concatenate([points, added])
    vertices = pd.DataFrame(
        {
            "line": np.concatenate([owner, line]),
            "along": np.append(
                along, shapely.line_locate_point(shapes[line], shapely.points(added))
            ),
            "x": xy[:, 0],
            "y": xy[:, 1],
        }
    )
    return vertices.sort_values(["line", "along"], ignore_index=True).drop(columns="along")


def _spots(points: Floats) -> np.ndarray:
    """Return one value for each point, the same for those that coincide."""
    east, north = np.round(points / _GRID_M).astype(np.int64).T
    return np.asarray((east << 32) + north)
