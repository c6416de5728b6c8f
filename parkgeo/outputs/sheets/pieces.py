"""A loop's line cut at every junction, with the blocks that it checks on each piece."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.sheets.ground import Ground
from parkgeo.units import Floats

_SAME_PLACE_M = 0.1


@dataclass(eq=False)
class Piece:
    points: Floats
    street: str
    stops: list[Any] = field(default_factory=list)
    """Rows of `visits`, for the blocks whose middle is here."""
    is_checked: bool = False
    """Whether it is any part of a block of kerb that is being checked."""

    @cached_property
    def metres(self) -> float:
        return sum(starmap(math.dist, pairwise(self.points.tolist())))

    @cached_property
    def key(self) -> bytes:
        """The same whenever this piece of street is taken in this direction."""
        return self.points.round(1).tobytes()


def cut(ground: Ground, line: shapely.LineString, stops: Sequence[Any]) -> list[Piece]:
    """Each stop is made the next time that the line passes its block, the right way round."""
    lines, names = ground.follow(line)
    pieces = [Piece(*each) for each in zip(map(shapely.get_coordinates, lines), names, strict=True)]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    blocks, here = [ground.blocks[stop.block_id] for stop in stops], 0
    for stop, block, passing in zip(stops, blocks, _passing(lines, blocks), strict=True):
        ahead = [
            i for i in passing if i >= here and not (stop.kind == "kerb" and pieces[i].is_checked)
        ]
        fitting = (i for i in ahead if _runs_as_told(lines[i], block, stop))
        here = next(fitting, ahead[0] if ahead else here)
        pieces[here].stops.append(stop)
        if stop.kind == "kerb":
            pieces[here].street = pieces[here].street or stop.street
            for index in _pass_along(block.geometry, middles, here):
                pieces[index].is_checked = True
    return pieces


def _passing(lines: np.ndarray, blocks: list[Any]) -> list[list[int]]:
    """By block, the lines that come nearest to its middle, in order."""
    tree, shapes = shapely.STRtree(lines), np.array([b.geometry for b in blocks], dtype=object)
    middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
    reach = shapely.distance(middles, lines[tree.nearest(middles)]) + _SAME_PLACE_M
    passing: list[list[int]] = [[] for _ in blocks]
    for block, line in sorted(tree.query(middles, "dwithin", reach).T.tolist()):
        passing[block].append(line)
    return passing


def _runs_as_told(line: shapely.LineString, block: Any, stop: Any) -> bool:
    """A visit's cross streets and side are as travelled, so they tell its direction."""
    if block.kind == "lot" or (block.from_street == block.to_street and block.side == "both"):
        return True
    probes = shapely.line_interpolate_point(line, [0.4, 0.6], normalized=True)
    start, end = shapely.line_locate_point(block.geometry, probes)
    return bool(start < end) == ((stop.from_street, stop.side) == (block.from_street, block.side))


def _pass_along(block: shapely.LineString, middles: np.ndarray, here: int) -> list[int]:
    """The pieces on either side of this one that are on the block, as far as any U-turn."""
    found = [here]
    for step in (-1, 1):
        at = here
        while 0 <= at + step < len(middles):
            on_block, turns_back = shapely.dwithin(
                [block, middles[at]], middles[at + step], _SAME_PLACE_M
            )
            if turns_back or not on_block:
                break
            at += step
            found.append(at)
    return found
