"""How a day is set on the two sides of one sheet. Lengths are in CSS pixels."""

from dataclasses import dataclass
from functools import cache, lru_cache
from unicodedata import east_asian_width

import numpy as np

from parkgeo.outputs.sheets.lines import Line, with_repeats
from parkgeo.outputs.sheets.wording import Words
from parkgeo.units import Floats

_WIDTH, _HEIGHT = 724, 984
"""What the margins leave of both A4 and Letter."""
_FRONT_HEADING, _BACK_HEADING = 198, 24
_SLACK = 15
"""For text that is wider than was reckoned. On the front, the maps shrink instead."""
_COLUMN_GAP, _LEADING = 10, 1.15
_NUMBER_EM, _TIME_EM, _LETTER_EM = 2.3, 3.0, 0.472
_MAP_SCALE = 1.1
"""The pixels to a unit of a map that is as wide as the page."""
_NOT_ASCII = dict.fromkeys(range(128))
_MAP_HEIGHTS = (700, 600, 500, 420, 340, 270, 200)


@dataclass(frozen=True)
class Type:
    size: float
    columns: int
    folds: bool
    """Whether steps that come again are left to a line that says to repeat them."""
    least_map: int
    """In drawing units."""

    @property
    def is_tight(self) -> bool:
        """Whether a step's turns and its check run on in one paragraph."""
        return self.size < 10

    @property
    def reprints(self) -> bool:
        """Whether there is room to print again a short step that comes again alone."""
        return self.size >= 9


_TYPES = (
    Type(12, 2, False, 500),
    Type(11, 3, False, 500),
    Type(12, 2, True, 500),
    Type(11, 3, True, 500),
    Type(10, 3, True, 500),
    Type(9.5, 3, True, 420),
    Type(9, 3, True, 340),
    Type(8.5, 3, True, 270),
    Type(8, 3, True, 200),
    Type(7.5, 3, True, 200),
    Type(7, 3, True, 200),
)
"""In order of preference."""
_OF_MORE_SHEETS = Type(10, 3, True, 500)


@dataclass(frozen=True)
class Paper:
    type: Type
    map_height: int
    pages: list[list[Line]]
    """Always an even number, so that the next officer's day starts a sheet of its own."""


def lay_out(lines: list[Line]) -> Paper:
    """Choose the largest type that fits. A day too long for the smallest takes more sheets."""

    @cache
    def measured(folds: bool, reprints: bool) -> tuple[list[Line], Floats]:
        own = list(with_repeats(lines, reprints)) if folds else lines
        return own, _sizes(own, folds)

    for each in (*_TYPES, _OF_MORE_SHEETS):
        paper = _pages(*measured(each.folds, each.reprints), each)
        if len(paper.pages) == 2:
            break
    return paper


def _pages(lines: list[Line], sizes: Floats, each: Type) -> Paper:
    """Keep to the front if all fits there, and otherwise leave most of it to the maps."""
    width = (_WIDTH - _COLUMN_GAP * (each.columns - 1)) / each.columns / each.size - _NUMBER_EM
    heights = _heights(sizes, each, width)
    # A step is never split, so the end of each column may go unused.
    waste = 3 * each.size
    front, back = _HEIGHT - _FRONT_HEADING - waste, _HEIGHT - _BACK_HEADING - waste - _SLACK
    total = sum(heights) / each.columns
    fits_front = total <= front - each.least_map * _MAP_SCALE
    on_front = total if fits_front else max(total - back + waste, 0)
    maps = (height for height in _MAP_HEIGHTS if height * _MAP_SCALE <= front - on_front)
    map_height = max(next(maps, 0), each.least_map)
    pages: list[list[Line]] = [[]]
    room = (front - map_height * _MAP_SCALE) * each.columns if on_front else 0
    for line, height in zip(lines, heights, strict=True):
        if height > room + 1e-6:
            # A tour's heading stays with its first step.
            is_heading = pages[-1] and pages[-1][-1].kind == "tour"
            pages.append([pages[-1].pop()] if is_heading else [])
            room = back * each.columns
        pages[-1].append(line)
        room -= height
    return Paper(each, map_height, pages + [[]] * (len(pages) % 2))


def _sizes(lines: list[Line], folds: bool) -> Floats:
    """Return the two widths and the padding of each line, in ems, which hold for every type."""
    sizes = [
        (0.0, 0.0, 0.0)
        if line.kind == "again" and folds
        else (*_ems(line.words), 0.24 if line.number or line.kind == "repeat" else 0.9)
        for line in lines
    ]
    return np.array(sizes)


def _heights(sizes: Floats, each: Type, width_em: float) -> list[float]:
    way_there, check, padding = sizes.T
    # A row ends, on average, half a word short of the edge.
    row = width_em - 1.2
    rows = np.ceil(way_there / row) + np.ceil(check / row)
    if each.is_tight:
        rows = np.ceil((way_there + check) / row)
    return ((rows * _LEADING + padding) * each.size).tolist()


@lru_cache(maxsize=4096)
def _ems(words: Words) -> tuple[float, float]:
    """Return the widths of the way there, and of the rest with its time."""
    way_there, rest = (
        len(text) + sum(east_asian_width(c) == "W" for c in text.translate(_NOT_ASCII))
        for text in (words.way_there, "".join(words[1:]))
    )
    return way_there * _LETTER_EM, rest * _LETTER_EM + _TIME_EM
