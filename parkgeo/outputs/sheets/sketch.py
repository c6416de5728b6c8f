"""The map of one loop, in black and white: its streets, arrows and numbered turns."""

from collections.abc import Collection
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.map.frame import WIDTH, Frame, svg_path
from parkgeo.outputs.map.lettering import Lettering, Name
from parkgeo.outputs.sheets import strokes, wording
from parkgeo.outputs.sheets.directions import Directions
from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.legs import Leg
from parkgeo.settings import Settings
from parkgeo.units import Floats, Ints

_LANE = 2.8
"""How far the line keeps to one side of the street, so that both directions show."""
_MOST_OWN_NAMES, _MOST_OTHER_NAMES = 30, 14
_FINEST_STREETS = 0.08
"""Units to the metre, below which minor streets would be a grey wash."""
_NUMBER_RADIUS = 7.5
_NUMBER_OFFSETS = np.array(
    [(r * np.cos(a), r * np.sin(a)) for r in (11, 18, 27) for a in np.arange(12) * np.pi / 6]
)
_NUMBER_DISLIKE = np.add.outer([0, 5], np.hypot(*_NUMBER_OFFSETS.T)).ravel()


def sketch(
    ground: Ground,
    told: Directions,
    frame: Frame,
    settings: Settings,
    busy: Collection[Any] = (),
) -> dict[str, Any]:
    """What sheets/sketch.html draws."""
    stops = list({stop.block_id: stop for stop in told.stops}.values())
    blocks = np.array([ground.blocks[stop.block_id].geometry for stop in stops])
    lane = _LANE if settings.driving_side == "right" else -_LANE

    def drawn(runs: list[Floats]) -> np.ndarray:
        points, line = _numbered(runs)
        return strokes.shifted(frame.points(points), line, lane)

    route = frame.clip(drawn(_runs(told, only_checked=False)))
    legs = drawn([leg.points for leg in told.legs])
    line_of = dict(zip(told.legs, legs, strict=True))
    is_lot = np.array([stop.kind == "lot" for stop in stops])
    lots = frame.points(shapely.get_coordinates(shapely.centroid(blocks[is_lot]))).round(1)
    depot = frame.points(np.zeros(2)).round(1)

    lettering = Lettering(frame.height)
    lettering.reserve(70, frame.height, 70, 22)  # The scale.
    lettering.reserve(WIDTH, frame.height, 130, 12)  # The credit.
    for x, y in (depot, *lots):
        lettering.reserve(x, y, 6, 6)
    lettering.avoid(route, 2)
    corners = np.array([(20, 22), (WIDTH - 20, 22), (20, frame.height - 42)])
    compass = corners[lettering.spot(corners, 16) or 0]
    numbers = [(step.number, _number(lettering, line_of[step.leg])) for step in told.steps]
    streets = ground.streets_in(frame.ground)
    lines = frame.clip(frame.place(streets["line"].to_numpy()))
    own, others = _names(lettering, frame, told, streets["name"].to_numpy(), lines)
    rank_of = streets["rank"].to_numpy()
    ranks = ("path", "minor", "main") if frame.units_per_metre > _FINEST_STREETS else ("main",)
    return {
        "size": (WIDTH, frame.height),
        "compass": (*compass, frame.north),
        "scale": frame.scale_bar(settings.units),
        "streets": {rank: svg_path(lines[rank_of == rank], decimals=0) for rank in ranks},
        "busy": svg_path(frame.place(blocks[[stop.block_id in busy for stop in stops]])),
        "route": svg_path(route),
        "checked": svg_path(drawn(_runs(told, only_checked=True))),
        "arrows": svg_path(frame.clip(strokes.arrowheads(legs))),
        "lots": lots,
        "numbers": [(number, *places) for number, places in numbers if places],
        "own_names": own,
        "other_names": others,
        "depot": depot,
    }


def _runs(told: Directions, only_checked: bool) -> list[Floats]:
    """Unbroken lines that hold each piece once, since dashes drawn twice would fill in."""
    runs: list[list[Floats]] = []
    seen = set()
    for pieces in told.lines.values():
        runs.append([])
        for piece in pieces:
            if piece.key in seen or (only_checked and not piece.is_checked):
                runs.append([])
            else:
                runs[-1].append(piece.points)
                seen.add(piece.key)
    return [np.concatenate(run) for run in runs if run]


def _numbered(runs: list[Floats]) -> tuple[Floats, Ints]:
    """All their points, and the run of each."""
    line = np.arange(len(runs)).repeat([len(run) for run in runs])
    return np.concatenate([np.empty((0, 2)), *runs]), line


def _number(lettering: Lettering, leg: shapely.LineString) -> tuple[str, str] | None:
    """A place for a step's number, and the point just after the turn that it is tied to."""
    after_turn = np.minimum([5, 18], leg.length * np.array([0.25, 0.6]))
    anchors = shapely.get_coordinates(shapely.line_interpolate_point(leg, after_turn))
    choices = (anchors[:, None] + _NUMBER_OFFSETS).reshape(-1, 2)
    best = lettering.spot(choices, _NUMBER_RADIUS, _NUMBER_DISLIKE)
    if best is None:
        return None
    x, y, turn_x, turn_y = np.round(
        [*choices[best], *anchors[best // len(_NUMBER_OFFSETS)]], 1
    ).tolist()
    return f"{x} {y}", f"{turn_x} {turn_y}"


def _names(
    lettering: Lettering, frame: Frame, told: Directions, names: np.ndarray, lines: np.ndarray
) -> tuple[list[Name], list[Name]]:
    """Of the streets that the loop takes, and then of those that cross it or are long."""
    taken: dict[str, list[Leg]] = {}
    in_view = set(names) - {""}
    for leg in sorted(told.legs, key=lambda leg: (not leg.stops, -leg.metres)):
        if leg.street in in_view:
            taken.setdefault(leg.street, []).append(leg)
    own = []
    for name, legs in list(taken.items())[:_MOST_OWN_NAMES]:
        text, (points, line) = wording.short(name), _numbered([leg.points for leg in legs])
        used = frame.clip(shapely.linestrings(frame.points(points), indices=line))
        own.append(
            lettering.name(text, used, size=10.5, gap=11, most_cost=50)
            or lettering.name(text, lines[names == name], size=10.5, gap=8, most_cost=50)
        )
    crossing = [name for stop in told.stops for name in (stop.from_street, stop.to_street)]
    longest = names[np.argsort(-shapely.length(lines))]
    rest = [name for name in dict.fromkeys([*crossing, *longest]) if name and name not in taken]
    others = [
        lettering.name(wording.short(name), lines[names == name], size=8.5, gap=6, most_cost=1)
        for name in rest[:_MOST_OTHER_NAMES]
    ]
    return list(filter(None, own)), list(filter(None, others))
