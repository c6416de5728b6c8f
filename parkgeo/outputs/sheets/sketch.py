"""The maps of one day, in black and white: its streets, arrows and numbered steps."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.common import words
from parkgeo.outputs.map.frame import WIDTH, Frame
from parkgeo.outputs.sheets import strokes
from parkgeo.outputs.sheets.backdrop import Backdrop, Backdrops
from parkgeo.outputs.sheets.days import Day
from parkgeo.outputs.sheets.frames import (
    CROWD,
    JAM,
    frames_for,
    most_neighbors,
    outline,
    shows,
    whole_frame,
)
from parkgeo.outputs.sheets.labels import Labels
from parkgeo.outputs.sheets.steps import Step
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.outputs.sheets.strokes import Lines
from parkgeo.settings import Settings
from parkgeo.units import Floats

_LANE = 2.8
"""How far the line keeps to one side of the street, so that both directions show."""
_SCREEN_ROOM, _OVERVIEW_ROOM, _MOST_STEPS_BY_FIVES = 660, 270, 120


@dataclass(frozen=True)
class _View:
    backdrops: list[Backdrop]
    """Of the whole, and then of any closer maps."""
    edges: frozenset[int]
    is_crowded: bool
    """If so, paper has one map with some of the numbers, and a screen has more maps with all."""
    has_crowd: bool
    """If only this, paper has every number, and a screen still has those closer maps."""


@dataclass
class _Panel:
    backdrop: Backdrop
    steps: dict[int, Step]
    """Those that it draws, by number."""
    caption: str = ""
    is_printed: bool = True
    inset: Frame | None = None
    numbers_apart: int = 1
    numbers: list[int] = field(default_factory=list)
    """The steps that link to it."""
    echoes: list[int] = field(default_factory=list)
    """Steps that it numbers too, although they link to another."""
    flags: dict[complex, tuple[str, ...]] = field(default_factory=dict)


class Sketcher:
    def __init__(self, streets: Streets, settings: Settings) -> None:
        self._streets, self._settings, self._backdrops = streets, settings, Backdrops(streets)
        self._views: dict[Any, _View] = {}
        # Officers who share a route share its lines and the places of its numbers.
        self._paths, self._labels = cache(self._draw), cache(Labels)

    def maps(self, day: Day, busy: set[Any], room: int) -> list[dict[str, Any]]:
        """Return what sheets/sketch.html draws. Each number is on the closest map that shows it.

        `room` is their height on paper, or 0 if they are only for the screen.
        """
        anchors = {number: self._anchor(step) for number, step in day.steps.items()}
        flags: dict[complex, list[str]] = defaultdict(list)
        for halt in day.landmarks:
            flags[self._streets.point(halt.place.node)].append(halt.kind)
        passed = self._points(step.arcs for step in day.steps.values())
        passed = np.vstack([strokes.pairs(list(flags)), passed])
        view = self._view(day.duty.beat_ids, day.steps, passed, room)
        panels = _panels(view, day.steps)
        for point, kinds in flags.items():
            _closest(panels, strokes.pairs([point]), [None])[0].flags[point] = tuple(kinds)
        points = strokes.pairs(list(anchors.values()))
        on_paper = _closest(panels, points, list(anchors))
        for caption, steps in _by_route(day).items() if view.has_crowd else ():
            own = _panels(self._view(caption, steps, None, 0), steps)
            panels += [replace(panel, caption=caption, is_printed=False) for panel in own]
        on_screen = _closest(panels, points, list(anchors))
        apart = panels[0].numbers_apart = _numbers_apart(day) if view.is_crowded else 1
        for number, panel, printed in zip(anchors, on_screen, on_paper, strict=True):
            panel.numbers.append(number)
            if room and not panel.is_printed and number % apart == 0:
                printed.echoes.append(number)
        return [self._map(panel, anchors, busy) for panel in panels]

    def _view(self, name: Any, steps: dict[int, Step], passed: Floats | None, room: int) -> _View:
        """Return a view of what these steps check, and of what is passed if that is given.

        A beat or a route keeps its view for as long as that shows all that it must.
        """
        checks = [step.check.arcs for step in steps.values() if step.check]
        edges = frozenset(arc // 2 for arcs in checks for arc in arcs)
        view = self._views.get((name or edges, room))
        is_whole = view and (passed is None or shows(view.backdrops[0].frame, passed).all())
        if view and is_whole and edges <= view.edges:
            return view
        checked = outline(self._points(checks or [step.arcs for step in steps.values()]))
        whole = checked if passed is None else outline(np.vstack([passed, checked]))
        anchors = strokes.pairs([self._anchor(step) for step in steps.values()])
        frames = frames_for(whole, checked, anchors, room or _SCREEN_ROOM)
        crowd = 0 if passed is None else most_neighbors(frames, anchors)
        is_crowded = crowd >= JAM
        frames = [whole_frame(whole, room or _OVERVIEW_ROOM)] if is_crowded else frames
        backdrops = [self._backdrops.of(frame, steps.values()) for frame in frames]
        self._views[name or edges, room] = view = _View(
            backdrops, edges, is_crowded, crowd >= CROWD
        )
        return view

    def _map(self, panel: _Panel, anchors: dict[int, complex], busy: set[Any]) -> dict[str, Any]:
        frame, steps = panel.backdrop.frame, panel.steps.values()
        curbs = [step.check for step in steps if step.check and not step.check.lot]
        lines = {
            **self._paths(frame, "travel", _once(step.arcs for step in steps)),
            **self._paths(frame, "check", _once(check.arcs for check in curbs)),
            **self._paths(frame, "busy", _once(c.arcs for c in curbs if busy & {*c.block_ids})),
        }
        if panel.inset:
            corners = frame.points(shapely.get_coordinates(panel.inset.ground))
            lines["inset"] = strokes.path(Lines(corners, np.zeros(len(corners), int)), frame.height)
        numbers = panel.numbers + panel.echoes
        labels = self._labels(frame, panel.backdrop.lettering, tuple(panel.flags.items()))
        places = labels.numbers([anchors[number] for number in numbers])
        return {
            "size": (WIDTH, frame.height),
            "backdrop": panel.backdrop,
            "scale": frame.scale_bar(self._settings.units),
            "caption": panel.caption,
            "is_printed": panel.is_printed,
            "numbers_apart": panel.numbers_apart,
            "lines": lines,
            "flags": labels.flags,
            "numbers": [
                (number, index < len(panel.numbers), *place)
                for index, (number, place) in enumerate(zip(numbers, places, strict=True))
            ],
        }

    def _draw(self, frame: Frame, kind: str, arcs: tuple[int, ...]) -> dict[str, str]:
        """Return the SVG path of these arcs under its kind. Travel has arrows too."""
        if not arcs:
            return {}
        points, line = self._streets.trace(arcs)
        lane = _LANE if self._settings.driving_side == "right" else -_LANE
        lines = {kind: strokes.shifted(Lines(frame.points(points), line), lane)}
        if kind == "travel":
            lines["arrows"] = strokes.arrowheads(lines[kind])
        return {name: strokes.path(own, frame.height) for name, own in lines.items()}

    def _points(self, parts: Iterable[Sequence[int]]) -> Floats:
        edges = np.array(_once(parts), dtype=int) // 2
        return shapely.get_coordinates(self._streets.lines[edges])

    def _anchor(self, step: Step) -> complex:
        """Return a point early in a step's check, or else at its goal.

        The ways back to the depot are numbered where they begin, or they would crowd around it.
        """
        if step.check and step.check.lot:
            return step.check.lot.point
        if step.goal and (abs(end := self._streets.point(step.goal.node)) > 1 or not step.arcs):
            return end
        start, onward, *_ = self._streets.shape((step.check or step).arcs[0]).points
        return (start + onward) / 2


def _numbers_apart(day: Day) -> int:
    """Return how many steps there are to each number on a crowded map."""
    return 5 if len(day.steps) <= _MOST_STEPS_BY_FIVES else 10


def _once(parts: Iterable[Sequence[int]]) -> tuple[int, ...]:
    """Return each arc once and in order, since dashes drawn twice would fill in."""
    return tuple(dict.fromkeys(chain.from_iterable(parts)))


def _panels(view: _View, steps: dict[int, Step]) -> list[_Panel]:
    insets = [*(backdrop.frame for backdrop in view.backdrops[1:]), None]
    return [_Panel(b, steps, inset=inset) for b, inset in zip(view.backdrops, insets, strict=True)]


def _by_route(day: Day) -> dict[str, dict[int, Step]]:
    """Return the steps of each route or beat under its name."""
    routes: dict[str, dict[int, Step]] = defaultdict(dict)
    for work in day.work:
        tour = work.tour
        name = f"Route {tour.route_id}" if tour.beat_id is None else words.beat(tour.beat_id)
        routes[name][work.number] = work.step
    return routes


def _closest(panels: list[_Panel], points: Floats, numbers: Sequence[int | None]) -> list[_Panel]:
    """Return for each point the last panel that shows it, and draws its step if it has one."""
    closest = [panels[0]] * len(points)
    for panel in panels[1:]:
        for index in np.flatnonzero(shows(panel.backdrop.frame, points)).tolist():
            if numbers[index] is None or numbers[index] in panel.steps:
                closest[index] = panel
    return closest
