"""A loop as the streets that it takes, and the turn into each."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.pieces import Piece
from parkgeo.units import Floats

_JOG_M = 25
_SLIP_ROAD_M = 60
"""A shorter run with nothing to check is told as part of a turn; the second, if it is nameless."""
_HEADING_M = 15
_CORNER_DEGREES = 60
"""A sharper turn is told even where the street keeps its name."""
_TURNS = ((25, "ahead"), (50, "bear {}"), (150, "{}"), (181, "turn back"))
_COMPASS = "east north-east north north-west west south-west south south-east"


@dataclass(frozen=True)
class Turn:
    words: str
    corner: str = ""
    """The cross street, where the name of the street taken does not tell the place."""


@dataclass(eq=False)
class Leg:
    """Along one street, from one turn to the next."""

    street: str
    pieces: list[Piece]
    turns: dict[int, Turn | None] = field(default_factory=dict)
    """By the id of each route that takes it; None for one that is on the street already."""

    @property
    def stops(self) -> list[Any]:
        return [stop for piece in self.pieces for stop in piece.stops]

    @property
    def points(self) -> Floats:
        return np.concatenate([piece.points for piece in self.pieces])

    @property
    def metres(self) -> float:
        return sum(piece.metres for piece in self.pieces)


def legs_of(ground: Ground, route_id: int, pieces: list[Piece]) -> list[Leg]:
    legs = _joined([Leg(piece.street, [piece]) for piece in pieces])
    legs = _joined([leg for leg in legs if not _is_part_of_a_turn(leg)] or legs)
    for before, leg in zip([None, *legs], legs, strict=False):
        corner = ""
        if before is None or before.street == leg.street:
            corner = ground.crossing(shapely.Point(leg.pieces[0].points[0]), leg.street)
        leg.turns[route_id] = Turn(_turn(before, leg), corner)
    return legs


def _joined(legs: list[Leg]) -> list[Leg]:
    joined = legs[:1]
    for leg in legs[1:]:
        if leg.street == joined[-1].street and abs(_bend(joined[-1], leg)) < _CORNER_DEGREES:
            joined[-1].pieces += leg.pieces
        else:
            joined.append(leg)
    return joined


def _is_part_of_a_turn(leg: Leg) -> bool:
    return not leg.stops and leg.metres < (_JOG_M if leg.street else _SLIP_ROAD_M)


def _turn(before: Leg | None, leg: Leg) -> str:
    if before is None:
        return f"go {_COMPASS.split()[round(_heading(leg) / 45) % 8]}"
    bend = _bend(before, leg)
    told = next(words for most, words in _TURNS if abs(bend) < most)
    if told == "turn back" and leg.street != before.street:
        told = "sharp {}"
    return told.format("left" if bend > 0 else "right")


def _bend(before: Leg, after: Leg) -> float:
    """Degrees to the left."""
    return (_heading(after) - _heading(before, -1)) % 360 - 180


def _heading(leg: Leg, way: int = 1) -> float:
    """Degrees to the left of east, over the first few metres, or with -1 back over the last."""
    points = (point for piece in leg.pieces[::way] for point in piece.points[::way].tolist())
    x, y = start = next(points)
    for x, y in points:
        if math.hypot(x - start[0], y - start[1]) >= _HEADING_M:
            break
    return math.degrees(math.atan2(y - start[1], x - start[0]))
