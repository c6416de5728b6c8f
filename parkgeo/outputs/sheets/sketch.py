"""The maps of one day, in black and white: its streets, arrows and numbered steps."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.map.frame import WIDTH, Frame
from parkgeo.outputs.map.lettering import Lettering
from parkgeo.outputs.sheets import strokes
from parkgeo.outputs.sheets.backdrop import Backdrop
from parkgeo.outputs.sheets.days import Day
from parkgeo.outputs.sheets.frames import frames_for
from parkgeo.outputs.sheets.steps import Step
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.settings import Settings
from parkgeo.units import Floats

_LANE = 2.8
"""How far the line keeps to one side of the street, so that both directions show."""
_NUMBER_RADIUS = 7.5
_RINGS = [
    np.array([(r * np.cos(a), r * np.sin(a)) for r in radii for a in np.arange(n) * 2 * np.pi / n])
    for radii, n in (((11, 19), 10), ((28, 38, 50), 16), ((64, 80, 100, 125), 30))
]
"""Where a number may go, about its place. A ring is tried only if those within it are full."""
_FLAG_OFFSETS = np.array([(x, y) for y in (-20, 20, -34, 34) for x in (0, -1, 1)])
_FLAG_LETTER, _EDGE = 2.9, 14


class Sketcher:
    def __init__(self, streets: Streets, settings: Settings) -> None:
        self._streets, self._settings, self._backdrop = streets, settings, Backdrop(streets)

    def maps(self, day: Day, busy: Collection[Any], room: int) -> list[dict[str, Any]]:
        """Return what sheets/sketch.html draws. Each number is on the closest map that shows it."""
        steps = list(day.steps.values())
        checks = [step.check for step in steps if step.check]
        lines = {
            "travel": self._runs(step.arcs for step in steps),
            "check": self._runs(check.arcs for check in checks if not check.is_lot),
            "busy": self._runs(c.arcs for c in checks if any(b in busy for b in c.block_ids)),
        }
        anchors = _pairs([self._anchor(step) for step in steps])
        flags: dict[complex, list[str]] = {}
        for halt in day.landmarks:
            flags.setdefault(self._streets.point(halt.place.node), []).append(halt.kind)
        checked = _pairs([point for run in self._runs(c.arcs for c in checks) for point in run])
        passed = _pairs([*flags, *(point for run in lines["travel"] for point in run)])
        frames = frames_for(np.vstack([passed, checked]), checked, anchors, room)
        number_map, flag_map = _closest(frames, anchors), _closest(frames, _pairs(list(flags)))
        return [
            self._map(
                frame,
                day,
                lines,
                {n: p for n, p, m in zip(day.steps, anchors, number_map, strict=True) if m == index},
                {p: kinds for (p, kinds), m in zip(flags.items(), flag_map, strict=True) if m == index},
                frames[index + 1 :][:1],
            )
            for index, frame in enumerate(frames)
        ]

    def _map(
        self,
        frame: Frame,
        day: Day,
        lines: dict[str, list[list[complex]]],
        numbers: dict[int, Floats],
        flags: dict[complex, list[str]],
        closer: list[Frame],
    ) -> dict[str, Any]:
        lane = _LANE if self._settings.driving_side == "right" else -_LANE
        drawn = {name: _drawn(frame, runs, lane) for name, runs in lines.items()}
        drawn["arrows"] = strokes.arrowheads(drawn["travel"])
        drawn = {name: frame.clip(own) for name, own in drawn.items()}
        lettering = Lettering(frame.height)
        lettering.reserve(70, frame.height, 70, 22)  # The scale.
        lettering.reserve(WIDTH, frame.height, 130, 12)  # The credit.
        lettering.avoid(drawn["travel"], 2)
        corners = np.array([(20, 22), (WIDTH - 20, 22), (20, frame.height - 42)])
        compass = corners[lettering.spot(corners, 16) or 0]
        placed_flags = [_flag(lettering, frame, *flag) for flag in flags.items()]
        anchors = frame.points(np.reshape(list(numbers.values()), (-1, 2)))
        placed = [(n, *_number(lettering, at)) for n, at in zip(numbers, anchors, strict=True)]
        insets = frame.place(np.array([each.ground.exterior for each in closer], dtype=object))
        return {
            "size": (WIDTH, frame.height),
            "compass": (*compass, frame.north),
            "scale": frame.scale_bar(self._settings.units),
            **self._backdrop.draw(frame, lettering, day.steps.values(), len(numbers)),
            **{name: strokes.path(own) for name, own in drawn.items()},
            "inset": strokes.path(insets),
            "numbers": placed,
            "flags": placed_flags,
        }

    def _runs(self, parts: Iterable[Sequence[int]]) -> list[list[complex]]:
        """Return unbroken lines that hold each arc once, since dashes drawn twice would fill in."""
        runs: list[list[complex]] = []
        for arc in dict.fromkeys(arc for arcs in parts for arc in arcs):
            points = self._streets.shape(arc).points
            if runs and runs[-1][-1] == points[0]:
                runs[-1] += points[1:]
            else:
                runs.append(list(points))
        return runs

    def _anchor(self, step: Step) -> complex:
        """Return a point early in a step's check, or the end of a step that has none."""
        if step.check is None:
            return self._streets.shape(step.arcs[-1]).points[-1]
        start, onward, *_ = self._streets.shape(step.check.arcs[0]).points
        return (start + onward) / 2


def _pairs(points: list[complex]) -> Floats:
    return np.array(points, dtype=complex).view(float).reshape(-1, 2)


def _closest(frames: list[Frame], points: Floats) -> list[int]:
    closest = np.zeros(len(points), dtype=int)
    for index, frame in enumerate(frames):
        at = frame.points(points)
        closest[((at > _EDGE) & (at < (WIDTH - _EDGE, frame.height - _EDGE))).all(axis=1)] = index
    return closest.tolist()


def _drawn(frame: Frame, runs: list[list[complex]], lane: float) -> np.ndarray:
    line = np.arange(len(runs)).repeat([len(run) for run in runs])
    return strokes.shifted(frame.points(_pairs([p for run in runs for p in run])), line, lane)


def _number(lettering: Lettering, anchor: Floats) -> tuple[str, str]:
    """Return a place for a step's number, and the point that it is tied to."""
    at = anchor
    for offsets in _RINGS:
        best = lettering.spot(anchor + offsets, _NUMBER_RADIUS, np.hypot(*offsets.T))
        if best is not None:
            at = anchor + offsets[best]
            break
    return "{:.0f} {:.0f}".format(*at), "{:.0f} {:.0f}".format(*anchor)


def _flag(lettering: Lettering, frame: Frame, point: complex, kinds: list[str]) -> dict[str, Any]:
    """Return the label of the start, the break or the finish, beside its place."""
    text, (x, y) = ", ".join(kinds).capitalize(), frame.points(_pairs([point]))[0].round()
    half = round(_FLAG_LETTER * len(text) + 4)
    lettering.reserve(x, y, 4, 4)
    choices = _FLAG_OFFSETS * (half, 1) + (x, y)
    choices = choices.clip((half + 2, 10), (WIDTH - half - 2, frame.height - 10))
    at = choices[lettering.spot(choices, 9) or 0]
    lettering.reserve(*at, half, 8)
    return {"text": text, "kinds": kinds, "half": half, "at": at.tolist(), "place": (x, y)}
