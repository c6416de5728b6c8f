"""Numbered steps for a route, or for all the loops of a beat at once.

A beat's loops keep to one order and differ only around its quiet blocks. They are laid over one
another, so that what they share is told once, and the rest with the letters of its loops.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property, reduce
from typing import Any

import shapely

from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.legs import Leg, legs_of
from parkgeo.outputs.sheets.pieces import Piece, cut


@dataclass(frozen=True, eq=False)
class Step:
    """A leg that has blocks to check, and the legs that lead to it."""

    number: int
    leg: Leg
    way_there: list[Leg]


@dataclass(frozen=True, eq=False)
class Directions:
    steps: list[Step]
    way_back: list[Leg]
    lines: dict[int, list[Piece]]
    """By route, the whole of it. Legs leave out what is told as part of a turn."""

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for step in self.steps for leg in (*step.way_there, step.leg)] + self.way_back

    @property
    def stops(self) -> list[Any]:
        return [stop for step in self.steps for stop in step.leg.stops]

    def step_of(self, visit: Any) -> Step:
        return self._steps_by_stop[visit.route_id, visit.stop]

    def part(self, visits: Sequence[Any]) -> tuple[Step, Step] | None:
        """The first and last step of a tour with these visits, unless it takes its whole route."""
        own = [
            step for (route, _), step in self._steps_by_stop.items() if route == visits[0].route_id
        ]
        ends = self.step_of(visits[0]), self.step_of(visits[-1])
        return None if ends == (own[0], own[-1]) else ends

    @cached_property
    def _steps_by_stop(self) -> dict[tuple[int, int], Step]:
        return {(s.route_id, s.stop): step for step in self.steps for s in step.leg.stops}


def directions(
    ground: Ground, routes: Mapping[int, tuple[shapely.LineString, Sequence[Any]]]
) -> Directions:
    """From each route's line, and the visits that it makes in order."""
    lines = {route_id: cut(ground, *route) for route_id, route in routes.items()}
    apart = [_taken_apart(legs_of(ground, *line)) for line in lines.items()]
    steps: list[Step] = []
    way: list[Leg] = []
    for leg in _put_together(reduce(_overlaid, apart)):
        if leg.stops:
            steps.append(Step(len(steps) + 1, leg, way))
        way = [] if leg.stops else [*way, leg]
    return Directions(steps, way, lines)


def _taken_apart(legs: list[Leg]) -> list[Leg]:
    """A leg for each piece."""
    return [
        Leg(leg.street, [piece], dict.fromkeys(leg.turns) if index else leg.turns)
        for leg in legs
        for index, piece in enumerate(leg.pieces)
    ]


def _overlaid(ours: list[Leg], theirs: list[Leg]) -> list[Leg]:
    """Uses up both, for a list that holds them in order with their common pieces shared."""
    both = []
    while ours and theirs and ours[0].pieces[0].key == theirs[0].pieces[0].key:
        # Loops begin together, even if one passes that place again with more in common.
        both.append(_shared(ours.pop(0), theirs.pop(0)))
    a, b = ([leg.pieces[0].key for leg in legs] for legs in (ours, theirs))
    for kind, i, i_end, j, j_end in SequenceMatcher(None, a, b, autojunk=False).get_opcodes():
        if kind == "equal":
            both += map(_shared, ours[i:i_end], theirs[j:j_end])
        else:
            both += ours[i:i_end] + theirs[j:j_end]
    return both


def _shared(ours: Leg, theirs: Leg) -> Leg:
    [piece], [same] = ours.pieces, theirs.pieces
    piece = replace(piece, stops=piece.stops + same.stops)
    return Leg(ours.street or theirs.street, [piece], ours.turns | theirs.turns)


def _put_together(parts: list[Leg]) -> list[Leg]:
    """A leg ends where any of its routes turns, joins it or leaves it."""
    legs: list[Leg] = []
    for part in parts:
        if legs and part.turns.keys() == legs[-1].turns.keys() and not any(part.turns.values()):
            legs[-1].pieces += part.pieces
        else:
            legs.append(part)
    return legs
