"""The maps of one day, in black and white: its streets, arrows and numbered steps."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from parkgeo.outputs.map.frame import WIDTH, Frame
from parkgeo.outputs.sheets import strokes
from parkgeo.outputs.sheets.backdrop import Backdrop, Backdrops
from parkgeo.outputs.sheets.days import Day
from parkgeo.outputs.sheets.frames import frames_for, is_legible, shows, whole_frame
from parkgeo.outputs.sheets.labels import place_flag, place_number
from parkgeo.outputs.sheets.steps import Step
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.settings import Settings
from parkgeo.units import Floats

_LANE = 2.8
"""How far the line keeps to one side of the street, so that both directions show."""
_SCREEN_ROOM, _SOME_NUMBERS = 660, 5


@dataclass(frozen=True)
class _View:
    backdrops: list[Backdrop]
    """Of the whole, and then of any closer maps."""
    edges: frozenset[int]
    is_crowded: bool
    """If so, paper has one map with some of the numbers, and a screen has more maps with all."""


@dataclass
class _Panel:
    backdrop: Backdrop
    steps: dict[int, Step]
    """Those that it draws, by number."""
    caption: str = ""
    is_printed: bool = True
    inset: Frame | None = None
    numbers: list[int] = field(default_factory=list)
    """The steps that link to it."""
    echoes: list[int] = field(default_factory=list)
    """Steps that it numbers too, although they link to another."""
    flags: dict[complex, list[str]] = field(default_factory=dict)


class Sketcher:
    def __init__(self, streets: Streets, settings: Settings) -> None:
        self._streets, self._settings, self._backdrops = streets, settings, Backdrops(streets)
        self._views: dict[Any, _View] = {}

    def maps(self, day: Day, busy: set[Any], room: int) -> list[dict[str, Any]]:
        """Return what sheets/sketch.html draws. Each number is on the closest map that shows it."""
        anchors = {number: self._anchor(step) for number, step in day.steps.items()}
        flags: dict[complex, list[str]] = defaultdict(list)
        for halt in day.landmarks:
            flags[self._streets.point(halt.place.node)].append(halt.kind)
        passed = strokes.pairs([*flags, *self._points(step.arcs for step in day.steps.values())])
        view = self._view(day.duty.beat_id, day.steps, passed, room)
        panels = _panels(view, day.steps)
        for point, kinds in flags.items():
            _closest(panels, strokes.pairs([point]), [None])[0].flags[point] = kinds
        for caption, steps in _by_route(day).items() if view.is_crowded else ():
            own = _panels(self._view((day.duty.beat_id, caption), steps, None, _SCREEN_ROOM), steps)
            panels += [replace(panel, caption=caption, is_printed=False) for panel in own]
        points = strokes.pairs(list(anchors.values()))
        for number, panel in zip(anchors, _closest(panels, points, list(anchors)), strict=True):
            panel.numbers.append(number)
            if not panel.is_printed and number % _SOME_NUMBERS == 0:
                panels[0].echoes.append(number)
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
        checked = strokes.pairs(self._points(checks or [step.arcs for step in steps.values()]))
        whole = checked if passed is None else np.vstack([passed, checked])
        anchors = strokes.pairs([self._anchor(step) for step in steps.values()])
        frames = frames_for(whole, checked, anchors, room)
        is_crowded = passed is not None and not is_legible(frames, anchors)
        frames = [whole_frame(whole, room)] if is_crowded else frames
        backdrops = [self._backdrops.of(frame, steps.values()) for frame in frames]
        self._views[name or edges, room] = view = _View(backdrops, edges, is_crowded)
        return view

    def _map(self, panel: _Panel, anchors: dict[int, complex], busy: set[Any]) -> dict[str, Any]:
        frame, lettering = panel.backdrop.frame, copy.deepcopy(panel.backdrop.lettering)
        checks = [s.check for s in panel.steps.values() if s.check]
        curbs = [check for check in checks if not check.is_lot]
        lines = {
            "travel": self._drawn(frame, (step.arcs for step in panel.steps.values())),
            "check": self._drawn(frame, (check.arcs for check in curbs)),
            "busy": self._drawn(frame, (c.arcs for c in curbs if busy and {*c.block_ids} & busy)),
        }
        lines["arrows"] = strokes.arrowheads(lines["travel"])
        if panel.inset:
            lines["inset"] = frame.place(np.array([panel.inset.ground.exterior]))
        flags = [
            place_flag(lettering, frame, strokes.pairs([point])[0], kinds)
            for point, kinds in panel.flags.items()
        ]
        numbers = panel.numbers + panel.echoes
        points = frame.points(strokes.pairs([anchors[number] for number in numbers]))
        return {
            "size": (WIDTH, frame.height),
            "backdrop": panel.backdrop,
            "scale": frame.scale_bar(self._settings.units),
            "caption": panel.caption,
            "is_printed": panel.is_printed,
            "lines": {
                name: strokes.path(frame.clip(own)) for name, own in lines.items() if len(own)
            },
            "flags": flags,
            "numbers": [
                (number, index < len(panel.numbers), *place_number(lettering, point))
                for index, (number, point) in enumerate(zip(numbers, points, strict=True))
            ],
        }

    def _drawn(self, frame: Frame, parts: Iterable[Sequence[int]]) -> np.ndarray:
        """Return unbroken lines that hold each arc once, since dashes drawn twice would fill in."""
        points: list[complex] = []
        starts = []
        for arc in dict.fromkeys(arc for arcs in parts for arc in arcs):
            own = self._streets.shape(arc).points
            if points and points[-1] == own[0]:
                points += own[1:]
            else:
                starts.append(len(points))
                points += own
        if not points:
            return np.empty(0, dtype=object)
        line = np.arange(len(starts)).repeat(np.diff([*starts, len(points)]))
        lane = _LANE if self._settings.driving_side == "right" else -_LANE
        return strokes.shifted(frame.points(strokes.pairs(points)), line, lane)

    def _points(self, parts: Iterable[Sequence[int]]) -> list[complex]:
        arcs = {arc & ~1 for arcs in parts for arc in arcs}
        return [point for arc in arcs for point in self._streets.shape(arc).points]

    def _anchor(self, step: Step) -> complex:
        """Return a point early in a step's check, or the end of a step that has none."""
        if step.check is None:
            return self._streets.shape(step.arcs[-1]).points[-1]
        start, onward, *_ = self._streets.shape(step.check.arcs[0]).points
        return (start + onward) / 2


def _panels(view: _View, steps: dict[int, Step]) -> list[_Panel]:
    insets = [*(backdrop.frame for backdrop in view.backdrops[1:]), None]
    return [_Panel(b, steps, inset=inset) for b, inset in zip(view.backdrops, insets, strict=True)]


def _by_route(day: Day) -> dict[str, dict[int, Step]]:
    """Return the steps of each route under its name, or all those of a beat."""
    routes: dict[str, dict[int, Step]] = defaultdict(dict)
    for work in day.work:
        name = f"Route {work.tour.route_id}" if work.tour.beat_id is None else "The beat"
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
