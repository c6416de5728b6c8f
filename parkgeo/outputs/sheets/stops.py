"""Where on its line a loop checks each block."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.sheets.ground import Ground


def locate(ground: Ground, pieces: np.ndarray, stops: Sequence[Any]) -> dict[int, int]:
    """By stop, a piece: the next that passes the middle of its block, the right way round."""
    found: dict[int, int] = {}
    tree, here, previous = shapely.STRtree(pieces), 0, None
    for stop in stops:
        block = ground.blocks[stop.block_id]
        middle = block.geometry.interpolate(0.5, normalized=True)
        nearest = middle.distance(pieces[tree.nearest(middle)])
        passing = np.sort(tree.query(middle, "dwithin", nearest + 0.5))
        is_repeat = stop.kind == "kerb" and block.geometry.equals(previous)
        ahead = passing[passing >= here + is_repeat].tolist() or [here]
        fitting = (i for i in ahead if _runs_as_told(pieces[i], block, stop))
        found[stop.stop] = here = next(fitting, ahead[0])
        previous = block.geometry if stop.kind == "kerb" else None
    return found


def _runs_as_told(piece: shapely.LineString, block: Any, stop: Any) -> bool:
    """A visit's cross streets and side are as travelled, so they tell its direction."""
    if block.kind == "lot" or (block.from_street == block.to_street and block.side == "both"):
        return True
    start, end = shapely.line_locate_point(block.geometry, shapely.get_point(piece, [0, -1]))
    return bool(start < end) == ((stop.from_street, stop.side) == (block.from_street, block.side))


def checked_runs(
    ground: Ground, pieces: np.ndarray, stops: Sequence[Any], piece_of: dict[int, int]
) -> list[np.ndarray]:
    """For each block of kerb, all the pieces of that pass along it."""
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    turns_back = shapely.distance(middles[:-1], middles[1:]) < 0.1
    runs = []
    for stop in stops:
        if stop.kind == "kerb":
            block = ground.blocks[stop.block_id].geometry
            first = last = piece_of[stop.stop]
            while first and not turns_back[first - 1] and block.dwithin(middles[first - 1], 0.1):
                first -= 1
            while (
                last < len(turns_back)
                and not turns_back[last]
                and block.dwithin(middles[last + 1], 0.1)
            ):
                last += 1
            runs.append(pieces[first : last + 1])
    return runs
