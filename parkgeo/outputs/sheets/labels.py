"""Where a map's step numbers go, and the flags of the start, the break and the finish."""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from parkgeo.outputs.map.frame import WIDTH, Frame
from parkgeo.outputs.map.lettering import Lettering
from parkgeo.outputs.sheets.frames import shows
from parkgeo.outputs.sheets.strokes import pairs
from parkgeo.units import Floats

_NUMBER_RADIUS = 7.5
_RINGS = [
    np.array([(r * np.cos(a), r * np.sin(a)) for r in radii for a in np.arange(n) * 2 * np.pi / n])
    for radii, n in (((11, 19), 10), ((28, 38, 50), 16), ((64, 80, 100, 125), 30))
]
"""Where a number may go, about its place. A ring is tried only if those within it are full."""
_TIE_LENGTHS = [np.hypot(*ring.T) for ring in _RINGS]
_FLAG_OFFSETS = np.array([(x, y) for y in (-18, 18, -32, 32, -50, 50) for x in (0, -1, 1)])
_FLAG_LETTER, _WIDEST_FLAG = 5.2, 56
_FLAG_MARGIN = 12
"""A flag that touches the side of the map looks cut off."""


class Labels:
    """Those of one map. Days that share it share their places, which are found once."""

    def __init__(
        self, frame: Frame, lettering: Lettering, flags: Iterable[tuple[complex, Sequence[str]]]
    ) -> None:
        self._frame, self._lettering = frame, copy.deepcopy(lettering)
        self.flags = [_place_flag(self._lettering, frame, pairs([at])[0], k) for at, k in flags]
        self._places: dict[complex, list[tuple[str, str]]] = defaultdict(list)

    def numbers(self, anchors: Sequence[complex]) -> Iterator[tuple[str, str]]:
        """Yield a place for the number of each anchor, and the point that it is tied to."""
        taken: Counter[complex] = Counter()
        for anchor, point in zip(anchors, self._frame.points(pairs(anchors)), strict=True):
            if taken[anchor] == len(places := self._places[anchor]):
                places.append(_place_number(self._lettering, point))
            yield places[taken[anchor]]
            taken[anchor] += 1


def _place_number(lettering: Lettering, anchor: Floats) -> tuple[str, str]:
    at = anchor
    for offsets, lengths in zip(_RINGS, _TIE_LENGTHS, strict=True):
        if (best := lettering.spot(anchor + offsets, _NUMBER_RADIUS, lengths)) is not None:
            at = anchor + offsets[best]
            break
    return "{:.0f} {:.0f}".format(*at.tolist()), "{:.0f} {:.0f}".format(*anchor.tolist())


def reserve_depot_flag(lettering: Lettering, frame: Frame) -> None:
    """Keep street names off the place where the depot's flag goes."""
    point = frame.points(np.zeros(2))
    if shows(frame, np.zeros((1, 2))).all():
        _reserve(lettering, point, _flag_choices(frame, point, _WIDEST_FLAG)[0], _WIDEST_FLAG)


def _place_flag(
    lettering: Lettering, frame: Frame, at: Floats, kinds: Sequence[str]
) -> dict[str, Any]:
    text = ", ".join(kinds).replace("finish", "back").capitalize()
    point = frame.points(at).round()
    half = round(_FLAG_LETTER * len(text) / 2 + 5)
    choices = _flag_choices(frame, point, half)
    flag = choices[0 if "start" in kinds else lettering.spot(choices, 13) or 0]
    _reserve(lettering, point, flag, half)
    return {"text": text, "kinds": kinds, "half": half, "at": flag, "place": point}


def _reserve(lettering: Lettering, point: Floats, flag: Floats, half: int) -> None:
    lettering.reserve(point[0], point[1], 4, 4)
    lettering.reserve(flag[0], flag[1], half, 8)


def _flag_choices(frame: Frame, point: Floats, half: int) -> Floats:
    choices = _FLAG_OFFSETS * (half, 1) + point
    return choices.clip((half + _FLAG_MARGIN, 10), (WIDTH - half - _FLAG_MARGIN, frame.height - 10))
