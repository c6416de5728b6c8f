"""How much of the paper a loop's maps take, and what each shows. Heights are in drawing units."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from parkgeo.outputs.map.frame import Frame
from parkgeo.outputs.sheets.legs import Leg
from parkgeo.outputs.sheets.wording import Teller, street
from parkgeo.units import Floats

_LEAST_MAP, _ROUTE_MAP, _CLOSE_UP = 200, 420, 250
_PAGE = 690
"""What the heading of a card leaves of a sheet of Letter, which is shorter than A4."""
_ROUTE_PAGE = 790
_LETTERS_TO_A_LINE, _LINE = 38, 4.5
"""A line's height is shared among three columns."""
_LEAST_ROOM = 300
_BACK_PAGE_LINES = {"two-pages large": 115, "two-pages": 185, "two-pages close": 330}
_CROWD_REACH, _CROWD = 32, 7
"""So many turns this near to one of them cannot be told apart."""
_MOST_ZOOM = 4


@dataclass(frozen=True)
class Layout:
    frames: list[Frame]
    """Of the whole, and of its most crowded part if that needs a close-up."""
    style: str = ""
    """Classes of sheet.css."""


def route_layout(teller: Teller) -> Layout:
    """The way from the depot and back may leave the map."""
    told = teller.told
    legs = told.legs[len(told.steps[0].way_there) : len(told.legs) - len(told.way_back)]
    # A route keeps to one page where a smaller map allows it. A step's times often take a line.
    room = round(_ROUTE_PAGE - (_lines(teller) + len(told.steps) / 2) * _LINE)
    points, turns = _points(legs), np.array([step.leg.points[0] for step in told.steps])
    if _LEAST_ROOM <= room < _ROUTE_MAP:
        smaller = Frame.turned_to_fit(points, _LEAST_MAP, room)
        if _crowd(smaller, turns) is None:
            return Layout([smaller])
    return Layout([Frame.turned_to_fit(points, _LEAST_MAP, _ROUTE_MAP)])


def card_layout(teller: Teller) -> Layout:
    """One page if that is legible, and otherwise the maps in front and the steps on the back."""
    points, lines = _points(teller.told.legs), _lines(teller)
    turns = np.array([step.leg.points[0] for step in teller.told.steps])
    room = round(_PAGE - lines * _LINE)
    if room >= _LEAST_ROOM:
        frames = _frames(points, turns, room)
        if len(frames) > 1 or _crowd(frames[0], turns) is None:
            return Layout(frames, "one-page")
    for style, most in _BACK_PAGE_LINES.items():
        if lines <= most:
            return Layout(_frames(points, turns, _PAGE), style)
    return Layout([Frame.turned_to_fit(points, _LEAST_MAP, _ROUTE_MAP)], "closest")


def _frames(points: Floats, turns: Floats, room: int) -> list[Frame]:
    whole = Frame.turned_to_fit(points, _LEAST_MAP, room)
    if _crowd(whole, turns) is None or room - _CLOSE_UP < min(whole.height, _ROUTE_MAP):
        return [whole]
    whole = Frame.turned_to_fit(points, _LEAST_MAP, room - _CLOSE_UP)
    crowd = _crowd(whole, turns, widened=2)
    if crowd is None:
        return [whole]
    height = min(room - whole.height, _ROUTE_MAP)
    close = Frame.around(crowd, height, height, whole.north)
    zoom = np.clip(close.units_per_metre / whole.units_per_metre, 2, _MOST_ZOOM)
    return [whole, replace(close, units_per_metre=zoom * whole.units_per_metre)]


def _crowd(frame: Frame, turns: Floats, widened: float = 1) -> Floats | None:
    """The turns of the most crowded place, if any is."""
    tree, reach = KDTree(turns), _CROWD_REACH / frame.units_per_metre
    counts = tree.query_ball_point(turns, reach, return_length=True)
    if counts.max() < _CROWD:
        return None
    return turns[tree.query_ball_point(turns[counts.argmax()], reach * widened)]


def _points(legs: list[Leg]) -> Floats:
    return np.vstack([leg.points for leg in legs])


def _lines(teller: Teller) -> int:
    """About how many the steps take."""
    told = teller.told
    ways = [*(step.way_there for step in told.steps), told.way_back]
    texts = [f"{loops} {text}" for legs in ways for loops, text in teller.ways(legs)]
    for leg in (step.leg for step in told.steps):
        spans = "; ".join(f"{s.loops} {s} ({s.spaces})" for s in teller.spans(leg))
        texts.append(f"{teller.only(leg.turns)} {teller.turn(leg)} on {street(leg)}:{spans}")
    return 1 + sum(math.ceil(len(text) / _LETTERS_TO_A_LINE) for text in texts)
