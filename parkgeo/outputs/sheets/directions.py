"""A loop as someone would tell it: turn by turn, with the blocks of one street joined."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.stops import checked_runs, locate
from parkgeo.units import Floats

_JOG_M = 25
_SLIP_ROAD_M = 60
"""A shorter run with nothing to check is told as part of a turn; the second, if it is nameless."""
_HEADING_M = 15
_CORNER_DEGREES = 60
"""A sharper turn is told even where the street keeps its name."""
_TURNS = ((25, "ahead"), (50, "bear {}"), (150, "{}"), (181, "turn back"))
_COMPASS = (
    "east",
    "north-east",
    "north",
    "north-west",
    "west",
    "south-west",
    "south",
    "south-east",
)


@dataclass(eq=False)
class Leg:
    """Along one street, from one turn to the next."""

    street: str
    pieces: list[shapely.LineString]
    stops: list[Any]
    """Rows of `visits`."""
    turn: str = ""
    corner: str = ""
    """The cross street at the turn, where the name of this one does not tell the place."""

    @property
    def line(self) -> shapely.LineString:
        return shapely.linestrings(_points(self.pieces))

    @property
    def metres(self) -> float:
        return float(shapely.length(self.pieces).sum())


@dataclass(frozen=True, eq=False)
class Step:
    """A numbered leg, which has blocks to check, and the legs that lead to it."""

    number: int
    leg: Leg
    way_there: list[Leg]


@dataclass(frozen=True, eq=False)
class Directions:
    steps: list[Step]
    way_back: list[Leg]
    step_of: dict[int, Step]
    """By stop."""
    pieces: np.ndarray
    """The whole line, cut at every junction."""
    checked: list[np.ndarray]
    """For each block of kerb, the pieces along it."""
    framed: slice
    """The pieces from the first block to the last."""

    @property
    def legs(self) -> list[Leg]:
        return [leg for step in self.steps for leg in (*step.way_there, step.leg)] + self.way_back

    @property
    def stops(self) -> list[Any]:
        return [stop for step in self.steps for stop in step.leg.stops]


def directions(ground: Ground, line: shapely.LineString, stops: Sequence[Any]) -> Directions:
    """`stops` are the visits that the line makes, in order."""
    pieces, names = ground.follow(line)
    piece_of = locate(ground, pieces, stops)
    legs = [Leg(name, [piece], []) for name, piece in zip(names, pieces, strict=True)]
    for stop in stops:
        leg = legs[piece_of[stop.stop]]
        leg.stops.append(stop)
        if stop.kind == "kerb" and not leg.street:
            leg.street = stop.street
    legs = _joined(legs)
    legs = _joined([leg for leg in legs if not _is_part_of_a_turn(leg)] or legs)
    steps: list[Step] = []
    way: list[Leg] = []
    for before, leg in zip([None, *legs], legs, strict=False):
        leg.turn = _turn(before, leg)
        if before is None or before.street == leg.street:
            leg.corner = ground.crossing(shapely.get_point(leg.pieces[0], 0), leg.street)
        if leg.stops:
            steps.append(Step(len(steps) + 1, leg, way))
        way = [] if leg.stops else [*way, leg]
    step_of = {stop.stop: step for step in steps for stop in step.leg.stops}
    checked = checked_runs(ground, pieces, stops, piece_of)
    framed = slice(min(piece_of.values()), max(piece_of.values()) + 1)
    return Directions(steps, way, step_of, pieces, checked, framed)


def _joined(legs: list[Leg]) -> list[Leg]:
    joined = legs[:1]
    for leg in legs[1:]:
        last = joined[-1]
        if leg.street == last.street and abs(_bend(last, leg)) < _CORNER_DEGREES:
            last.pieces += leg.pieces
            last.stops += leg.stops
        else:
            joined.append(leg)
    return joined


def _is_part_of_a_turn(leg: Leg) -> bool:
    return not leg.stops and leg.metres < (_JOG_M if leg.street else _SLIP_ROAD_M)


def _turn(before: Leg | None, leg: Leg) -> str:
    if before is None:
        return f"go {_COMPASS[round(_heading(_points(leg.pieces[:3])) / 45) % 8]}"
    bend = _bend(before, leg)
    told = next(words for most, words in _TURNS if abs(bend) < most)
    if told == "turn back" and leg.street != before.street:
        told = "sharp {}"
    return told.format("left" if bend > 0 else "right")


def _bend(before: Leg, after: Leg) -> float:
    """Degrees to the left."""
    backward = _heading(_points(before.pieces[-3:])[::-1])
    return (_heading(_points(after.pieces[:3])) - backward) % 360 - 180


def _points(pieces: list[shapely.LineString]) -> Floats:
    return shapely.get_coordinates(pieces)


def _heading(points: Floats) -> float:
    """Degrees to the left of east, over the first few metres."""
    offsets = (points - points[0]).tolist()
    x, y = next((each for each in offsets if math.hypot(*each) >= _HEADING_M), offsets[-1])
    return math.degrees(math.atan2(y, x))
